import itertools
import pickle
import random
from fractions import Fraction

import pytest

import arithprop as ap
from arithprop.network import network_of
from arithprop.tasks.modelling import model_of_tasks

Task = ap.Task


def exact(value):
    return Fraction(str(value))


def naive_arcs(tasks):
    """(before, after, least gap between their starts), in the order of the constraints."""
    takes = {task.name: exact(task.duration) for task in tasks}
    for task in tasks:
        for link in task.predecessors:
            offset = takes[link.task] * (link.kind[0] == "F") - takes[task.name] * (link.kind[1] == "F")
            if link.lag is not None:
                yield link.task, task.name, offset + exact(link.lag)
            if link.max_lag is not None:
                yield task.name, link.task, -offset - exact(link.max_lag)


def naive_times(tasks, deadline):
    """The duration and the earliest and latest starts, by relaxing until nothing moves; None if impossible."""
    arcs, early = list(naive_arcs(tasks)), {task.name: 0 for task in tasks}
    for _ in tasks:
        for before, after, gap in arcs:
            early[after] = max(early[after], early[before] + gap)
    end = max(early[task.name] + exact(task.duration) for task in tasks)
    if any(early[after] < early[before] + gap for before, after, gap in arcs):
        return None
    horizon = end if deadline is None else exact(deadline)
    late = {task.name: horizon - exact(task.duration) for task in tasks}
    for _ in tasks:
        for before, after, gap in arcs:
            late[before] = min(late[before], late[after] - gap)
    return (end, early, late) if end <= horizon else None


def random_plan(rng):
    count, scale = rng.randint(1, 8), rng.choice([1, 1, 10, 100])
    tasks = []
    for at in range(count):
        links = []
        for _ in range(rng.randint(0, 3)):
            other = rng.randrange(at) if at and rng.random() < 0.9 else rng.randrange(count)
            lag = rng.choice([0, 0, rng.randint(-6, 4)])
            most = rng.choice([None, None, None, (lag + rng.randint(0, 12)) / scale])
            if other != at or rng.random() < 0.1:
                links.append((f"t{other}", rng.choice(["FS", "FS", "SS", "FF", "SF"]), lag / scale, most))
        tasks.append(Task(f"t{at}", rng.choice([0, 1, 2, 3, 7]) / scale, links, line=at + 2))
    return tasks, rng.choice([None, None, rng.randint(0, 25) / scale])


@pytest.mark.parametrize("strategy", ["auto", "_F_", "PDS"])
def test_random_plans_match_a_naive_oracle(strategy):
    rng, seen = random.Random(strategy), set()
    for _ in range(200):
        tasks, deadline = random_plan(rng)
        plan, expected = ap.schedule(tasks, deadline=deadline, strategy=strategy), naive_times(tasks, deadline)
        arcs, takes = list(naive_arcs(tasks)), {task.name: exact(task.duration) for task in tasks}
        if expected is None:
            assert (plan.status, plan.tasks) == ("inconsistent", None)
            missed = plan.conflict[-1].constraint is None
            chain = [arcs[cause.constraint] for cause in plan.conflict[: -2 if missed else None]]
            assert [arc[0] for arc in chain[1:]] == [arc[1] for arc in chain[:-1]]
            total = sum(arc[2] for arc in chain)
            if missed:
                assert total + takes[tasks[plan.conflict[-2].variables[0]].name] > exact(deadline)
            else:
                assert (chain[0][0], total > 0) == (chain[-1][1], True)
            seen.add("deadline" if missed else "cycle")
            continue
        end, early, late = expected
        assert exact(plan.duration) == end
        for name, times in plan.tasks.items():
            first, last = early[name], late[name]
            assert list(map(exact, times)) == [first, first + takes[name], last, last + takes[name], last - first]
        path = plan.critical_path
        assert len(set(path)) == len(path)
        assert (early[path[0]], early[path[-1]] + takes[path[-1]]) == (0, end)
        assert all((a, b, early[b] - early[a]) in arcs for a, b in itertools.pairwise(path))
        lower = network_of(model_of_tasks(tasks)).propagate().lower.tolist()
        assert list(map(exact, lower)) == [*early.values(), end]
        seen.add("possible")
    assert seen == {"possible", "cycle", "deadline"}


def test_decimals_are_exact_and_whole_times_are_integers():
    plan = ap.schedule([Task("a", 0.1), Task("b", 0.2, "a"), Task("c", 0.7, "b")], deadline=1)
    assert repr(tuple(plan.tasks["c"])) == "(0.3, 1, 0.3, 1, 0)"
    assert ap.schedule([Task("a", 2**53), Task("b", 1, "a")]).duration == 2**53 + 1


def test_rounding_invents_neither_a_conflict_nor_slack():
    third = 1 / 3
    tasks = [Task("a", third), Task("b", third, [("a", "FS", third, third)]), Task("c", 0, ["b", ("a", "SS", 1, 1)])]
    plan = ap.schedule(tasks, deadline=1)
    assert (plan.duration, [times.slack for times in plan.tasks.values()]) == (1, [0, 0, 0])
    assert network_of(model_of_tasks(tasks)).propagate().status == "consistent"


def test_the_critical_path_takes_in_milestones_and_survives_zero_cycles():
    tasks = [Task("go", 0), Task("a", 3, "go, b SS"), Task("b", 2, "a SS"), Task("done", 0, ["a", "b"])]
    assert ap.schedule(tasks, deadline=9).critical_path == ["go", "a", "done"]


def test_every_way_to_give_a_predecessor():
    dig = Task("dig", 10)
    for given in (dig, [dig], "dig", ["dig"], [("dig",)], [(dig, "fs", 0, None)], ["dig FS+0"], "dig SS+10"):
        assert ap.schedule(iter([dig, Task("pour", 4, given)])).duration == 14


def test_conflicts_speak_of_tasks_and_lines():
    tasks = [Task("a", 1, line=2), Task("b", 2, "a", line=3), Task("c", 3, ["b+1", "a SS+0..2"], line=4)]
    assert [(cause.line, cause.text) for cause in ap.schedule(tasks).conflict] == [
        (3, "'b' starts after 'a' finishes ('a' takes 1)"),
        (4, "'c' starts at least 1 after 'b' finishes ('b' takes 2)"),
        (4, "'c' starts at most 2 after 'a' starts"),
    ]
    assert [(cause.line, cause.text) for cause in ap.schedule(tasks[:2], deadline=2.5).conflict] == [
        (3, "'b' starts after 'a' finishes ('a' takes 1)"),
        (3, "the project ends after 'b' finishes ('b' takes 2)"),
        (None, "the deadline is 2.5, but this chain takes 3"),
    ]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Task("a", -1), "cannot be -1"),
        (lambda: Task("a", float("nan")), "NaN"),
        (lambda: Task("a", "3"), "must be a number"),
        (lambda: Task(4, 1), "must be a string"),
        (lambda: Task("a", 1, [3]), "a predecessor is"),
        (lambda: Task("a", 1, [("b", "XX")]), "kind"),
        (lambda: Task("a", 1, [("b", "FS", float("inf"))]), "lag of inf"),
        (lambda: ap.schedule([Task("dig", 1), Task("b", 1, "digg SS+1")]), "did you mean 'dig'"),
        (lambda: ap.schedule([Task("dig", 1), Task("b", 1, [("digg", "SS")])]), "did you mean 'dig'"),
        (lambda: ap.schedule([Task("a", 1), Task("a", 2)]), "already a task"),
        (lambda: ap.schedule([("a", 1)]), "expected a Task"),
        (lambda: ap.schedule(None), "expected a list"),
        (lambda: ap.schedule([], deadline=-1), "negative"),
        (lambda: ap.schedule([], strategy="nope"), "no strategy"),
        (lambda: ap.schedule([Task("a", 10**18), Task("b", 1, "a")]), r"10\^18"),
        (lambda: ap.schedule([Task("a", 10**18), Task("b", 0, [("a", "FS", 1)])]), r"10\^18"),
        (lambda: ap.schedule([Task("a", 10**17), Task("b", 0.05)]), "too large"),
    ],
)
def test_bad_plans_are_refused(call, message):
    with pytest.raises(ap.InputError, match=message):
        call()


def test_an_empty_plan_and_a_task_named_end():
    assert (ap.schedule([]).duration, ap.schedule([]).critical_path) == (0, [])
    assert list(model_of_tasks([Task("end", 1)]).names) == ["end", "project end"]


def test_a_long_chain_with_a_time_limit_and_a_short_repr():
    tasks = [Task(str(at), 2, [str(at - 1)] * (at > 0)) for at in range(20_000)]
    plan = ap.schedule(tasks)
    assert repr(plan) == (
        "<Schedule of 20,000 tasks: duration 40000, critical path 0 > 1 > 2 > 3 > 4 > (19,993 more) > 19998 > 19999>"
    )
    assert ap.schedule(tasks, time_limit=0).status == "unknown"


def test_a_path_is_read_and_the_result_pickles(instances):
    plan = pickle.loads(pickle.dumps(ap.schedule(instances / "house.csv")))
    assert (plan.duration, plan.tasks["garden"].slack) == (37.5, 8)
