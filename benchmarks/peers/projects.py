"""Schedules with resources, here and in CP-SAT with one worker and no linear relaxation, its faster setting on these.

`projects.tsv` in the folder of data lists the instances: `file`, `family`, `race` ("prove" or "improve"), and `upper`,
the best makespan known. Each side starts from the list of tasks, and building its model is on the clock.
"""

from __future__ import annotations

import csv
import functools
import statistics
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import arithprop as ap
from arithprop.tasks.task import setting_of
from benchmarks.peers.bench import Bench, peer
from benchmarks.peers.racing import MismatchError, Row, race, timed

SECONDS = 10
TARGETS = {"job shop": 2, "RCPSP": 3, "RCPSP/max": 3}

Found = tuple[bool, dict[str, int] | None]  # whether the search was complete, and the starts of its best schedule
Solver = Callable[[list[ap.Task], float], Found]


class Outcome(NamedTuple):
    seconds: float  # all that there were, if the search was not complete
    complete: bool
    makespan: int | None


def _gaps(tasks: list[ap.Task]) -> list[tuple[str, str, int]]:
    """The least time from one start to another. These formats have no other links than FS and SS with a minimum."""
    takes = {task.name: task.duration for task in tasks}
    return [
        (link.task, task.name, link.lag + takes[link.task] * (link.kind == "FS"))
        for task in tasks
        for link in task.predecessors
    ]


def _holders(tasks: list[ap.Task]) -> Iterator[tuple[int, list[ap.Task], list[int]]]:
    for name, capacity in setting_of(tasks).capacities.items():
        holders = [task for task in tasks if task.duration and name in task.uses]
        yield capacity, holders, [task.uses[name] for task in holders]


def _ours(tasks: list[ap.Task], seconds: float) -> Found:
    plan = ap.schedule(tasks, resources=True, time_limit=seconds, workers=1)
    starts = plan.tasks and {name: times.earliest_start for name, times in plan.tasks.items()}
    return plan.status in ("optimal", "unsatisfiable"), starts


def _theirs(sat: Any, tasks: list[ap.Task], seconds: float) -> Found:
    model, gaps = sat.CpModel(), _gaps(tasks)
    takes = {task.name: task.duration for task in tasks}
    reach = dict(takes)
    for before, _, gap in gaps:
        reach[before] = max(reach[before], gap)
    horizon = sum(reach.values())
    end, starts = model.new_int_var(0, horizon, ""), {name: model.new_int_var(0, horizon, "") for name in takes}
    spans = {name: model.new_fixed_size_interval_var(starts[name], takes[name], "") for name in takes}
    for before, after, gap in gaps:
        model.add(starts[after] - starts[before] >= gap)
    followed = {before for before, _, gap in gaps if gap >= takes[before]}
    for name in takes:
        if name not in followed:
            model.add(end - starts[name] >= takes[name])
    for capacity, holders, demands in _holders(tasks):
        if capacity == 1 == max(demands, default=1):
            model.add_no_overlap([spans[task.name] for task in holders])
        else:
            model.add_cumulative([spans[task.name] for task in holders], demands, capacity)
    model.minimize(end)
    solver = sat.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 0
    solver.parameters.max_time_in_seconds = seconds
    status = solver.solve(model)
    found = (
        {name: solver.value(start) for name, start in starts.items()} if status in (sat.OPTIMAL, sat.FEASIBLE) else None
    )
    return status in (sat.OPTIMAL, sat.INFEASIBLE), found


def _makespan(tasks: list[ap.Task], starts: dict[str, int]) -> int:
    if min(starts.values()) < 0 or any(starts[after] - starts[before] < gap for before, after, gap in _gaps(tasks)):
        raise MismatchError("a schedule breaks a link")
    for capacity, holders, demands in _holders(tasks):
        for time in {starts[task.name] for task in holders}:
            running = (0 <= time - starts[task.name] < task.duration for task in holders)
            if sum(demand for demand, runs in zip(demands, running, strict=True) if runs) > capacity:
                raise MismatchError("a schedule overloads a resource")
    return max(starts[task.name] + task.duration for task in tasks)


def _outcome(solver: Solver, tasks: list[ap.Task], limit: float) -> Outcome:
    seconds, (complete, starts) = timed(lambda: solver(tasks, limit))()
    return Outcome(seconds if complete else max(seconds, limit), complete, starts and _makespan(tasks, starts))


def _agree(ours: list[Outcome], theirs: list[Outcome]) -> bool:
    """Neither side has a schedule that the other proved not to exist."""
    pairs = [*zip(ours, theirs, strict=True), *zip(theirs, ours, strict=True)]
    return not any(
        one.complete and other.makespan is not None and (one.makespan is None or other.makespan < one.makespan)
        for one, other in pairs
    )


def _contest(bench: Bench, chosen: dict[str, str], figure: Callable[[list[Outcome], list[int]], float]) -> Any:
    """How many instances have the `chosen` cells, and each side's figure from its outcomes and the best known."""
    sat, (table,) = peer("ortools.sat.python.cp_model"), bench.find("projects.tsv")
    listed = csv.DictReader(table.read_text("utf-8").splitlines(), delimiter="\t")
    rows = [row for row in listed if chosen.items() <= row.items()][: 1 if bench.quick else None]
    plans = [ap.read_tasks(table.parent / row["file"].removeprefix("data/")) for row in rows]

    def side(solver: Solver) -> tuple[float, list[Outcome]]:
        solver(plans[0], 0.2)  # so that no side imports its modules on the clock
        outcomes = [_outcome(solver, tasks, bench.size(SECONDS)) for tasks in plans]
        return figure(outcomes, [int(row["upper"] or 0) for row in rows]), outcomes

    sides = (functools.partial(side, solver) for solver in (_ours, functools.partial(_theirs, sat)))
    return len(rows), race(*sides, 1, _agree, warm_up=0)


def proofs(bench: Bench) -> Iterator[Row]:
    for family, target in TARGETS.items():
        chosen = {"race": "prove", "family": family}
        count, samples = _contest(bench, chosen, lambda outcomes, _: sum(each.seconds for each in outcomes))
        yield Row(f"Proving {count} {family} instances", "CP-SAT, one worker", samples, at_least=target)


def large(bench: Bench) -> Iterator[Row]:
    def mean_gap(outcomes: list[Outcome], known: list[int]) -> float:
        """In per cent. Finding no schedule counts as 100, as does any larger gap."""
        ratios = ((each.makespan or 2 * best) / best for each, best in zip(outcomes, known, strict=True))
        return 100 * statistics.mean(min(max(ratio - 1, 0), 1) for ratio in ratios)

    count, samples = _contest(bench, {"race": "improve"}, mean_gap)
    work = f"Gap to the best known on {count} large projects, after {bench.size(SECONDS)} s"
    yield Row(work, "CP-SAT, one worker", samples, at_least=2, unit="%")
