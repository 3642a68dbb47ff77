import functools
import itertools
import pickle
import random
import signal
from fractions import Fraction

import numpy as np
import pytest

import arithprop as ap
from arithprop.engine.core.clock import Clock
from arithprop.scheduling.chaining import handovers
from arithprop.scheduling.estimates import workloads
from arithprop.scheduling.passes import Passes
from arithprop.tasks.capacities import resources_of
from arithprop.tasks.lags import Lags
from arithprop.tasks.modelling import essential_rows

Task = ap.Task
HORIZON = 26  # beyond all the durations, lags and release times of a random project together


def random_project(rng):
    """Whole numbers: the tasks, the capacities, and the deadline."""
    count, tasks = rng.randint(2, 4), []
    for at in range(count):
        links = []
        if at and rng.random() < 0.6:
            lag = rng.choice([0, 0, -2, -1, 1, 2])
            most = rng.choice([None, lag, lag + rng.randint(0, 3)])
            links.append((f"t{rng.randrange(at)}", rng.choice(["FS", "SS", "SS", "FF", "SF"]), lag, most))
        uses = {name: rng.randint(1, most) for name, most in (("crane", 1), ("crew", 3)) if rng.random() < 0.6}
        release, deadline = rng.choice([None] * 3 + [1, 3]), rng.choice([None] * 6 + [4, 7])
        tasks.append(Task(f"t{at}", rng.choice([0, 1, 2, 3, 3]), links, uses=uses, release=release, deadline=deadline))
    capacities = {"crew": rng.choice([2, 3, 3, 4, 4, 5])} if any("crew" in task.uses for task in tasks) else {}
    return tasks, capacities, rng.choice([None, None, rng.randint(3, 9)])


def divided(tasks, time, amount):
    def part(value):
        return None if value is None else value / time

    return [
        Task(
            task.name,
            part(task.duration),
            [(link.task, link.kind, part(link.lag), part(link.max_lag)) for link in task.predecessors],
            uses={name: use / amount for name, use in task.uses.items()},
            release=part(task.release),
            deadline=part(task.deadline),
        )
        for task in tasks
    ]


class Oracle:
    """Tries the given starts, which may be every combination at once. `rows` are in the order of a plan's."""

    def __init__(self, tasks, capacities, deadline, starts=None):
        self.tasks, self.capacities, self.deadline = tasks, {"crane": 1} | capacities, deadline
        self.starts = starts or np.ix_(*[np.arange(HORIZON, dtype=np.int8)] * len(tasks))
        self.finishes = [start + task.duration for start, task in zip(self.starts, tasks, strict=True)]
        events, self.rows = {"S": self.starts, "F": self.finishes}, []
        for at, task in enumerate(tasks):
            for link in task.predecessors:
                gap = events[link.kind[1]][at] - events[link.kind[0]][int(link.task[1:])]
                self.rows += [gap >= link.lag] + ([] if link.max_lag is None else [gap <= link.max_lag])
        self.ends = range(len(self.rows), len(self.rows) + len(tasks))
        self.rows += [finish <= (99 if deadline is None else deadline) for finish in self.finishes]
        self.rows += [self.starts[at] >= task.release for at, task in enumerate(tasks) if task.release is not None]
        self.rows += [self.finishes[at] <= task.deadline for at, task in enumerate(tasks) if task.deadline is not None]
        self.holds = [(name, at) for at, task in enumerate(tasks) for name in task.uses]

    def valid(self, rows=None, holds=None):
        holds = self.holds if holds is None else holds
        masks = [self.rows[row] for row in (range(len(self.rows)) if rows is None else rows)]
        for name, at in holds:
            time = self.starts[at]
            load = sum(
                ((self.starts[other] <= time) & (time < self.finishes[other])) * np.int8(self.tasks[other].uses[name])
                for resource, other in holds
                if resource == name
            )
            masks.append(load <= self.capacities[name])
        return functools.reduce(np.logical_and, masks, np.True_)

    def shortest(self):
        ends = np.where(self.valid(), functools.reduce(np.maximum, self.finishes), np.int8(99))
        return None if ends.min() == 99 else int(ends.min())


def check_conflict(oracle, conflict):
    rows = [cause.constraint for cause in conflict if cause.constraint is not None]
    shared = [cause for cause in conflict if cause.constraint is None and "capacity" in cause.text]
    holds = [("crew" if "'crew'" in cause.text else "crane", at) for cause in shared for at in cause.variables]
    assert any(row in oracle.ends for row in rows) == conflict[-1].text.startswith("the deadline")
    assert not oracle.valid(rows, holds).any()
    if holds:
        assert all(oracle.valid(set(rows) - {row}, holds).any() for row in rows)
        assert all(oracle.valid(rows, [each for each in holds if each != hold]).any() for hold in holds)
    return "too little" if len(holds) == 1 else "clash" if holds else "links"


def check_schedule(plan, tasks, capacities, deadline, time):
    first, last = ([round(times[field] * time) for times in plan.tasks.values()] for field in (0, 2))
    for starts in (first, last):
        assert min(starts) >= 0
        assert Oracle(tasks, capacities, deadline, starts).valid()
    takes = {task.name: task.duration for task in tasks}
    begins = dict(zip(takes, first, strict=True))
    end, path = round(plan.duration * time), plan.critical_path
    assert max(begins[name] + takes[name] for name in takes) == begins[path[-1]] + takes[path[-1]] == end
    assert begins[path[0]] in (0, tasks[int(path[0][1:])].release)
    if deadline is None:
        assert max(start + task.duration for start, task in zip(last, tasks, strict=True)) == end
        assert not any(plan.tasks[name].slack for name in path)
    for one, other in itertools.pairwise(tasks[int(name[1:])] for name in path):
        linked = {one.name, other.name} & {link.task for link in one.predecessors + other.predecessors}
        assert linked or (one.uses.keys() & other.uses and begins[one.name] + one.duration == begins[other.name])


def test_random_projects_match_brute_force():
    rng, seen = random.Random(0), set()
    for _ in range(250):
        tasks, capacities, deadline = random_project(rng)
        oracle, time, amount = Oracle(tasks, capacities, deadline), rng.choice([1, 1, 10, 3]), rng.choice([1, 10])
        used = {name for task in tasks for name in task.uses}
        given = {name: capacity / amount for name, capacity in oracle.capacities.items() if name in used}
        plan = ap.schedule(
            divided(tasks, time, amount), resources=True, capacities=given, deadline=deadline and deadline / time
        )
        if (shortest := oracle.shortest()) is None:
            assert (plan.status, plan.duration, plan.tasks) == ("unsatisfiable", None, None)
            seen.add(check_conflict(oracle, plan.conflict))
        else:
            assert (plan.status, plan.duration, plan.lower_bound) == ("optimal", shortest / time, shortest / time)
            check_schedule(plan, tasks, capacities, deadline, time)
            seen.add("optimal")
    assert seen == {"optimal", "links", "too little", "clash"}


def test_the_horizon_counts_lags_and_release_times():
    crane = {"crane": 1}
    tasks = [Task("a", 1, uses=crane, release=500), Task("b", 1, [("a", "SS", 100, 100)], uses=crane)]
    assert ap.schedule([*tasks, Task("c", 200, [("a", "SS", 0, None)], uses=crane)]).duration == 801


def test_the_bound_is_the_most_work_between_a_release_and_a_tail():
    rng = random.Random(4)
    for _ in range(40):
        jobs = [[rng.randint(1, 9) for _ in range(3)] + [rng.randint(1, 2)] for _ in range(5)]
        tasks = [Task(f"t{at}", job[1], uses={"crew": job[3]}, release=job[0]) for at, job in enumerate(jobs)]
        lags = Lags(tasks + [Task(f"u{at}", job[2], f"t{at}") for at, job in enumerate(jobs)])
        (bound,) = workloads(Passes(lags, "auto", Clock()), resources_of(lags, True, {"crew": 4}))
        some = (np.array(each).T for size in range(1, 6) for each in itertools.combinations(jobs, size))
        assert bound == max(head.min() + -(-takes @ uses // 4) + tail.min() for head, takes, tail, uses in some)


def test_one_machine_with_too_many_tasks_for_pairs_is_proved_by_its_work():
    tasks = [Task(str(at), 1 + at % 7, uses="lathe") for at in range(2000)]
    plan = ap.schedule(tasks, time_limit=30)
    assert (plan.status, plan.duration) == ("optimal", sum(task.duration for task in tasks))
    assert ap.schedule(tasks, deadline=plan.duration - 1, time_limit=30).status == "unsatisfiable"


def test_a_clash_within_a_large_plan_is_found_and_narrowed_once():
    pair = [Task("beams", 3, uses="m0"), Task("panels", 4, "beams SS-2..2", uses="m0")]
    plan = ap.schedule(random_shop(20, 20) + pair)
    causes = plan.conflict
    assert {task for cause in causes for task in cause.variables} == {400, 401}
    assert plan.conflict is causes
    assert pickle.loads(pickle.dumps(plan)).conflict == causes


def test_floats_of_many_digits():
    rng = random.Random(1)
    takes = [rng.random() for _ in range(6)]
    tasks = [Task(str(at), each, uses={"crew": 0.4 + rng.random() / 100}) for at, each in enumerate(takes)]
    halves = (sum(map(Fraction, some)) for size in range(6) for some in itertools.combinations(takes, size))
    plan = ap.schedule(tasks)
    assert plan.status == "optimal"
    assert plan.duration == pytest.approx(min(max(half, sum(takes) - half) for half in halves), rel=1e-14)


def test_slack_and_the_critical_path_follow_the_order_on_a_resource():
    lifts = [Task("a", 2, uses="crane"), Task("b", 3, uses="crane")]
    plan = ap.schedule([*lifts, Task("after a", 6, "a"), Task("after b", 4, "b")])
    assert (plan.duration, plan.critical_path) == (9, ["a", "b", "after b"])
    assert [times.slack for times in plan.tasks.values()] == [0, 0, 1, 0]


def test_a_resource_takes_no_slack_that_it_need_not():
    chain = [Task("a", 5, uses="crew"), Task("wait", 1, "a"), Task("b", 4, "wait", uses="crew")]
    lags = Lags([*chain, Task("c", 1, uses="crew")])
    passed = handovers(lags, resources_of(lags, True, {"crew": 2}), np.array([0, 5, 6, 0, 10]))
    assert passed.T.tolist() == [[0, 2]]  # b takes over from a, which it follows anyway, and not from c


def test_a_task_that_needs_too_much_is_named_with_its_resource():
    (cause,) = ap.schedule([Task("dig", 2, uses={"crew": 2.5}, line=4)], capacities={"crew": 2}).conflict
    assert (cause.line, cause.text) == (4, "'dig' needs 2.5 of 'crew', but its capacity is 2")
    assert "--capacity crew=N" in ap.schedule([Task("dig", 2, uses={"crew": 2})]).conflict[0].text
    assert ap.schedule([Task("sign", 0, uses={"crew": 2})]).status == "optimal"


def test_a_clash_is_told_in_the_plans_words_after_pickling():
    tasks = [
        Task("idle", 1, uses="crane", line=2),
        Task("beams", 3, uses="crane", line=3),
        Task("panels", 4, "beams SS..2", uses="crane", line=4),
    ]
    plan = pickle.loads(pickle.dumps(ap.schedule(tasks)))
    assert [(cause.line, cause.text) for cause in plan.conflict] == [
        (4, "'panels' starts no earlier than 'beams' starts"),
        (4, "'panels' starts at most 2 after 'beams' starts"),
        (None, "'crane', of capacity 1, is needed by 'beams' (uses 1, takes 3) and 'panels' (uses 1, takes 4)"),
    ]


def test_a_clash_gives_a_machines_work_and_the_deadlines_date():
    plan = ap.schedule([Task(name, 2, uses="saw") for name in "abc"], start="2027-03-01", deadline="2027-03-05")
    assert plan.conflict[-2].text.startswith("'saw', of capacity 1, is needed for 6 in all, by 'a'")
    assert plan.conflict[-1].text == "the deadline is 2027-03-05, which is time 5"


def random_shop(jobs, machines):
    rng = random.Random(2)
    return [
        Task(f"{job}.{step}", rng.randint(1, 99), [f"{job}.{step - 1}"] * (step > 0), uses=f"m{machine}")
        for job in range(jobs)
        for step, machine in enumerate(rng.sample(range(machines), machines))
    ]


def test_ctrl_c_returns_the_best_so_far():
    told = []

    def interrupt(duration):
        told.append(duration)
        raise KeyboardInterrupt

    plan = ap.schedule(random_shop(15, 15), progress=interrupt)
    assert plan.status == "satisfiable"
    assert plan.lower_bound < plan.duration <= told[0]
    assert f"(at least {plan.lower_bound})" in repr(plan)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer's signal")
def test_ctrl_c_is_not_lost_while_rows_are_sorted_out():
    lags = Lags(random_shop(2, 2))

    def work():
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.001)
        for _ in range(100_000):
            essential_rows(lags)

    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        for _ in range(30):
            with pytest.raises(KeyboardInterrupt):
                work()
    finally:
        signal.signal(signal.SIGVTALRM, before)


def test_better_schedules_are_told_in_the_plans_unit():
    told = []
    plan = ap.schedule(divided(random_shop(4, 4), 4, 1), progress=told.append)
    assert (told, told[-1]) == (sorted(set(told), reverse=True), plan.duration)


def test_no_time_gives_no_schedule():
    plan = ap.schedule(random_shop(15, 15), time_limit=0)
    assert (plan.status, plan.tasks, plan.conflict) == ("unknown", None, None)


def test_resources_count_unasked_only_outside_tables(instances):
    table = instances / "bridge.csv"
    plain = ap.schedule(ap.read_tasks(table))
    assert (plain.status, "--resources" in plain.notes[-1]) == ("consistent", True)
    assert ap.schedule(table, capacities={"crew": 3}).duration > plain.duration
    assert ap.schedule(instances / "workshop.jobshop").status == "optimal"
    assert ap.schedule([*ap.read_tasks(instances / "house.csv"), *random_shop(2, 2)]).status == "optimal"
    assert ap.schedule(random_shop(2, 2), resources=False).status == "consistent"
    assert ap.schedule([Task("a", 1)], resources=True).status == "optimal"


def test_a_plan_as_a_network(instances):
    shop = instances / "workshop.jobshop"
    assert ap.read(shop).solve().objective == ap.schedule(shop).duration
    table, crew = instances / "bridge.csv", {"crew": 3}
    network = ap.read(table, resources=True, capacities=crew)
    assert network.solve().objective == 2 * ap.schedule(table, capacities=crew).duration
    assert any("multiplied by 2" in note for note in network.notes)
    comparison = ap.compare(shop, ["fifo", "auto"], task="solve")
    assert [row.answer for row in comparison.rows] == [f"optimal at {ap.schedule(shop).duration}"] * 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Task("a", 1, uses={"crew": -1}), "use of 'crew' cannot be -1"),
        (lambda: Task("a", 1, uses={"crew": "2"}), "must be a number"),
        (lambda: Task("a", 1, uses={1: 2}), "resource's name"),
        (lambda: Task("a", 1, uses=2), "as in"),
        (lambda: ap.schedule([Task("a", 1, uses="crew")], capacities={"crow": 2}), "did you mean 'crew'"),
        (lambda: ap.schedule([Task("a", 1, uses="crew")], capacities={"crew": np.inf}), "cannot be inf"),
        (lambda: ap.schedule([Task("a", 1, uses="crew")], capacities={"crew": 2}, resources=False), "not to be"),
        (lambda: ap.schedule([Task(name, 10**18, uses="crew") for name in "ab"]), r"10\^18"),
    ],
)
def test_bad_resources_are_refused(call, message):
    with pytest.raises(ap.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("name", "duration"),
    [
        ("jobshop/la01", 666),
        ("rcpsp/j30/j301_2.sm", 47),
        ("rcpsp/sm_j10/PSP3.SCH", 36),
        ("rcpsp/sm_j10/PSP2.SCH", None),
    ],
)
def test_published_optima(data, name, duration):
    plan = ap.schedule(data / name, resources=True, time_limit=30)
    assert (plan.status, plan.duration) == ("optimal" if duration else "unsatisfiable", duration)
