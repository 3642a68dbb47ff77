"""Earliest and latest times, slack and a critical path: the longest paths from a project's start and to its end."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from arithprop.engine.core.clock import Clock
from arithprop.errors import InputError
from arithprop.formats.dispatch import read_tasks
from arithprop.model.numbers import Number, number
from arithprop.network import Network, start_clock
from arithprop.paths.single_source import shortest_paths
from arithprop.plugin.strategy import AUTO
from arithprop.solver.results import Cause, Paths, Stats, Status, summed_counts
from arithprop.tasks.lags import Lags
from arithprop.tasks.task import Task, notes_of


class Times(NamedTuple):
    earliest_start: Number
    earliest_finish: Number
    latest_start: Number
    latest_finish: Number
    slack: Number


@attrs.frozen(eq=False, repr=False)
class Schedule:
    """`duration`, `critical_path` and `tasks` are None unless the status is `consistent`."""

    status: Status
    stats: Stats
    notes: tuple[str, ...]
    _lags: Lags
    duration: Number | None = None
    critical_path: list[str] | None = None
    tasks: dict[str, Times] | None = None
    conflict: list[Cause] | None = None

    def __repr__(self) -> str:
        if self.tasks is None or self.critical_path is None:
            causes = _abridged([cause.text[:100] for cause in self.conflict or ()], "; ")
            return f"<Schedule {self.status}{': ' if causes else ''}{causes}>"
        path = _abridged([name[:40] for name in self.critical_path], " > ") or "empty"
        return f"<Schedule of {len(self.tasks):,} tasks: duration {self.duration}, critical path {path}>"


def lags_of(plan: Schedule) -> Lags:
    """The constraints that were scheduled."""
    return plan._lags


def _abridged(items: list[str], joint: str) -> str:
    return joint.join(items if len(items) <= 8 else [*items[:5], f"({len(items) - 7:,} more)", *items[-2:]])


def schedule(
    tasks: Iterable[Task] | str | os.PathLike[str],
    *,
    deadline: Number | None = None,
    strategy: str = AUTO,
    time_limit: float | None = None,
) -> Schedule:
    """Schedule a list of tasks, or those of a file, from time 0.

    Latest times count back from `deadline`, or without one from the earliest end.
    """
    if isinstance(tasks, str | os.PathLike):
        tasks = read_tasks(tasks)
    clock = start_clock(time_limit)
    deadline = math.inf if deadline is None else number(deadline, "the deadline")
    if deadline < 0:
        raise InputError("the deadline cannot be negative: the project starts at 0")
    lags = Lags(tasks, None if deadline == math.inf else deadline)

    def result(status: Status, *runs: Paths, **found: Any) -> Schedule:
        return Schedule(status, _total(runs, clock), notes_of(lags.tasks), lags, **found)

    forward = _longest(lags, lags.before, lags.after, lags.start, strategy, clock)
    if forward.distances is None:
        return result(forward.status, forward, conflict=forward.conflict and _cycle(lags, forward.conflict))
    earliest = -forward.distances
    path: list[int] = (forward.path_to(lags.end) or [])[1:]
    tight = np.flatnonzero(earliest[lags.after] - earliest[lags.before] == lags.least)
    end = earliest.item(lags.end)
    (duration,) = lags.numbers([end])
    if lags.deadline is not None and end > lags.deadline:
        missed = Cause(None, None, f"the deadline is {deadline}, but this chain takes {duration}", (lags.end,))
        return result(Status.INCONSISTENT, forward, conflict=[*_chain(lags, path, tight), missed])

    backward = _longest(lags, lags.after, lags.before, lags.end, strategy, clock)
    if backward.distances is None:
        return result(backward.status, forward, backward)
    first = earliest[: lags.end]
    last = (end if lags.deadline is None else lags.deadline) + backward.distances[: lags.end]
    columns = (first, first + lags.durations, last, last + lags.durations, last - first)
    times = dict(zip(lags.index, map(Times, *map(lags.numbers, columns)), strict=True))
    critical = [lags.tasks[at].name for at in _extended(lags, path[:-1], tight, earliest)]
    return result(Status.CONSISTENT, forward, backward, duration=duration, critical_path=critical, tasks=times)


def _longest(lags: Lags, tails: Any, heads: Any, source: int, strategy: str, clock: Clock) -> Paths:
    network = Network.from_arcs(lags.start + 1, tails, heads, -lags.least)
    return shortest_paths(network, source, strategy=strategy, time_limit=clock.remaining)


def _total(runs: tuple[Paths, ...], clock: Clock) -> Stats:
    return attrs.evolve(runs[0].stats, seconds=clock.elapsed, **summed_counts([run.stats for run in runs]))


def _cycle(lags: Lags, conflict: list[Cause]) -> list[Cause]:
    """In order, from the task that comes first in the plan."""
    rows = [cause.constraint for cause in conflict if cause.constraint is not None]
    first = int(np.argmin(lags.before[rows]))
    return [lags.cause(row) for row in rows[first:] + rows[:first]]


def _chain(lags: Lags, path: list[int], tight: NDArray[np.intp]) -> list[Cause]:
    following = np.full(lags.start + 1, -1)
    following[path[:-1]] = path[1:]
    rows = tight[following[lags.before[tight]] == lags.after[tight]]
    row_from = dict(zip(lags.before[rows].tolist(), rows.tolist(), strict=True))
    return [lags.cause(row_from[at]) for at in path[:-1]]


def _extended(lags: Lags, path: list[int], tight: NDArray[np.intp], earliest: NDArray[np.int64]) -> list[int]:
    """The path with the milestones at its two ends, which a longest path is free to skip."""
    rows = tight[tight < len(lags.links)]
    before, after = lags.before[rows], lags.after[rows]
    opening = (earliest[before] == 0) & (earliest[after] == 0)
    closing = earliest[after] + lags.durations[after] == earliest[lags.end]
    seen = set(path)
    for chosen, sources, targets in ((opening, after, before), (closing, before, after)):
        chosen &= ~lags.maximal[rows]
        step = dict(zip(sources[chosen][::-1].tolist(), targets[chosen][::-1].tolist(), strict=True))
        path = path[::-1]
        while path and (task := step.get(path[-1])) is not None and task not in seen:
            seen.add(task)
            path.append(task)
    return path
