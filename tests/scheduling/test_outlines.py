import functools
import random

import numpy as np
import pytest

import arithprop as ap
from arithprop.network import network_of
from arithprop.tasks.modelling import model_of_tasks

Task = ap.Task


def random_outline(rng):
    """Each link comes from a task that is listed, with all its parts, above the one that follows."""
    tasks, above = [], []
    for at in range(rng.randint(2, 10)):
        del above[rng.randint(max(len(above) - 2, 0), len(above)) :]
        done = [task.name for task in tasks if task.name not in above]
        kinds = rng.choices(["FS", "FS", "SS", "FF", "SF"], k=rng.randint(0, 2) if done else 0)
        links = [(rng.choice(done), kind, rng.randint(-2, 3)) for kind in kinds]
        parent, release = above[-1] if above else None, rng.choice([None, None, None, rng.randint(0, 9)])
        tasks.append(Task(f"t{at}", rng.randint(0, 5), links, parent=parent, release=release))
        above.append(f"t{at}")
    return tasks


def test_random_outlines_keep_to_every_link():
    rng = random.Random(0)
    for _ in range(150):
        tasks = random_outline(rng)
        plan = ap.schedule(tasks)
        parts = {task.name: [each.name for each in tasks if each.parent == task.name] for task in tasks}
        for fields in (slice(0, 2), slice(2, 4)):
            spans = {name: dict(zip("SF", times[fields], strict=True)) for name, times in plan.tasks.items()}
            for task in tasks:
                span, inside = spans[task.name], [spans[part] for part in parts[task.name]]
                if inside:
                    assert span == {"S": min(each["S"] for each in inside), "F": max(each["F"] for each in inside)}
                assert inside or span["F"] - span["S"] == task.duration
                assert (task.release or 0) <= span["S"] <= span["F"] <= plan.duration
                assert all(span[kind[1]] - spans[name][kind[0]] >= lag for name, kind, lag, *_ in task.predecessors)
        assert not any(parts[name] or plan.tasks[name].slack for name in plan.critical_path)
        assert plan.tasks[plan.critical_path[-1]].earliest_finish == plan.duration
        assert network_of(model_of_tasks(tasks)).solve(minimize="end").objective == plan.duration
        if not any(link.kind[1] == "F" and parts[task.name] for task in tasks for link in task.predecessors):
            assert {name: times.earliest_start for name, times in plan.tasks.items()} == naive_starts(tasks, parts)


def naive_starts(tasks, parts):
    named = {task.name: task for task in tasks}

    def event(name, kind):
        if parts[name]:
            return (min if kind == "S" else max)(event(part, kind) for part in parts[name])
        return floor(named[name]) + named[name].duration * (kind == "F")

    def floor(task):
        links = (
            event(name, kind[0]) + lag - task.duration * (kind[1] == "F") for name, kind, lag, *_ in task.predecessors
        )
        return max(task.release or 0, floor(named[task.parent]) if task.parent else 0, *links)

    return {name: event(name, "S") for name in named}


def tangled_outline(rng):
    """Four tasks, of which two or three are in a phase, with links of every kind to and from it."""
    parents = ["p", "p", rng.choice(["p", "q", None]), rng.choice(["q", None, None])]
    names, tasks = [*"abcd", *sorted(set(parents) - {None})], []
    links = {name: [] for name in names}
    for _ in range(rng.randint(1, 4)):
        one, other = rng.sample([rng.choice("cdq" if "q" in names else "cd"), rng.choice("pppab")], 2)
        lag = rng.randint(-1, 2)
        links[other].append((one, rng.choice(["FS", "SS", "FF", "SF"]), lag, rng.choice([None, None, lag + 1])))
    links["b"] += ["a"] * (rng.random() < 0.2)
    for name, parent in zip(names, [*parents, None, None], strict=False):
        more = {"release": rng.choice([None, None, 2]), "deadline": rng.choice([None] * 5 + [5])}
        more |= {"uses": "crane"} if name in "abcd" and rng.random() < 0.6 else {}
        tasks.append(Task(name, rng.randint(1, 3), links[name], parent=parent, **more))
    return tasks


def kept(tasks, starts, resources):
    """Whether the starts of the four tasks, which may be arrays, keep to the plan; and when it then ends."""
    spans = {task.name: {"S": at, "F": at + task.duration} for task, at in zip(tasks, starts, strict=False)}
    for summary in tasks[4:]:
        parts = [spans[task.name] for task in tasks if task.parent == summary.name]
        ends = {"S": np.minimum, "F": np.maximum}
        spans[summary.name] = {end: functools.reduce(pick, [part[end] for part in parts]) for end, pick in ends.items()}
    rules, lifts = [], [spans[task.name] for task in tasks if task.uses and resources]
    rules += [(a["F"] <= b["S"]) | (b["F"] <= a["S"]) for at, a in enumerate(lifts) for b in lifts[:at]]
    for task in tasks:
        rules += [spans[task.name]["S"] >= (task.release or 0), spans[task.name]["F"] <= (task.deadline or 99)]
        for name, kind, lag, most, _ in task.predecessors:
            gap = spans[task.name][kind[1]] - spans[name][kind[0]]
            rules.append((gap >= lag) & (gap <= (99 if most is None else most)))
    return functools.reduce(np.logical_and, rules), functools.reduce(np.maximum, [each["F"] for each in spans.values()])


@pytest.mark.parametrize("resources", [False, True])
def test_links_on_summaries_match_brute_force(resources):
    rng, solved = random.Random(3), set()
    for _ in range(150):
        tasks = tangled_outline(rng)
        plan = ap.schedule(tasks, resources=resources)
        valid, ends = kept(tasks, np.ix_(*[np.arange(21, dtype=np.int8)] * 4), resources)
        assert plan.duration == (ends[valid].min() if valid.any() else None)
        solved.add(plan.status)
        for field in (0, 2) if plan.tasks else ():
            assert kept(tasks, [times[field] for times in plan.tasks.values()], resources) == (True, plan.duration)
    assert solved == ({"optimal", "unsatisfiable"} if resources else {"consistent", "inconsistent"})


def test_the_part_that_stands_for_a_summary_is_searched_for():
    phase = [Task("p", 0), Task("a", 3, uses="crane", parent="p"), Task("b", 3, uses="crane", parent="p")]
    assert ap.schedule([*phase, Task("after b", 5, "b"), Task("sign", 8, "p SS")]).duration == 8
    late = [Task("x", 9), Task("p", 0, "x FF"), Task("a", 5, parent="p", deadline=6), Task("b", 1, parent="p")]
    assert ap.schedule(late).tasks["b"].earliest_finish == 9
    plan = ap.schedule([*late[:3], Task("b", 1, parent="p", deadline=7)])
    assert (plan.status, len(plan.conflict)) == ("inconsistent", 3)


def shed(**more):
    return [
        Task("survey", 4),
        Task("build", 99, "survey", **more),
        Task("frame", 2, parent="build"),
        Task("clad", 3, "frame", parent="build"),
        Task("door", 1, parent="build"),
        Task("done", 0, "build"),
    ]


def test_a_summary_spans_its_parts_and_is_not_critical():
    plan = ap.schedule(shed())
    assert (plan.critical_path, plan.tasks["build"]) == (["survey", "frame", "clad", "done"], (4, 9, 4, 9, 0))
    assert plan.notes == ()


def test_a_link_from_a_summarys_start_says_which_task_it_follows():
    plan = ap.schedule([*shed(), Task("sign", 9, "build SS+1")])
    assert (plan.duration, plan.notes) == (14, ("in links, the start of 'build' is taken to be that of 'frame'",))


def test_a_summary_passes_on_its_deadline_and_its_resources():
    assert [cause.text for cause in ap.schedule(shed(deadline=8)).conflict] == [
        "'build' starts after 'survey' finishes ('survey' takes 4)",
        "'frame' is part of 'build'",
        "'clad' starts after 'frame' finishes ('frame' takes 2)",
        "'build' finishes with or after its part 'clad' ('clad' takes 3)",
        "'build' must finish by 8, but cannot before 9",
    ]
    plan = ap.schedule(shed(uses="joiner"))
    assert (plan.duration, "held by each part" in plan.notes[0]) == (10, True)


def test_a_task_that_follows_its_own_summary_is_a_conflict():
    assert len(ap.schedule([Task("all", 0), Task("a", 1, "all", parent="all")]).conflict) == 2


@pytest.mark.parametrize(
    ("tasks", "message"),
    [
        ([Task("phase", 0), Task("a", 1, parent="phaze")], "did you mean 'phase'"),
        ([Task("a", 1, parent="a")], "'a' is part of itself"),
        (
            [Task("c", 0, parent="a"), Task("d", 1, parent="c"), Task("a", 1, parent="b"), Task("b", 1, parent="a")],
            "'[ab]' is part of itself",
        ),
    ],
)
def test_bad_outlines_are_refused(tasks, message):
    with pytest.raises(ap.InputError, match=message):
        ap.schedule(tasks)
