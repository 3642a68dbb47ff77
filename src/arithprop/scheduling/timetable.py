"""What scheduling returns."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from arithprop.model.numbers import Number
from arithprop.scheduling.clashes import Clash
from arithprop.solver.results import Cause, MaybeNone, Stats, Status
from arithprop.solver.tabular import Table, Tabular
from arithprop.tasks.capacities import Resource
from arithprop.tasks.lags import Lags, Rule


class Times(NamedTuple):
    earliest_start: Number
    earliest_finish: Number
    latest_start: Number
    latest_finish: Number
    slack: Number


class Dates(NamedTuple):
    """The first and the last day on which a task is worked on."""

    earliest_start: datetime.date
    earliest_finish: datetime.date
    latest_start: datetime.date
    latest_finish: datetime.date


@attrs.frozen(eq=False, repr=False)
class Schedule(Tabular):
    """The times of a plan. `duration`, `critical_path`, `tasks` and `dates` are None if no schedule was found.

    Attributes:
        status, stats: How the question ended, and the work that it took.
        duration: How long the whole plan takes.
        lower_bound: With resources, the duration that no schedule can beat, as far as that was proved.
        critical_path: The names of a chain of tasks that decides the duration.
        tasks: By name, each task's earliest and latest start and finish, and its slack.
        dates: The same as dates, if the plan has a start date.
        conflict: Rules of the plan that cannot all hold, or None.
        notes: What the reader and the scheduler had to say about the plan.
    """

    status: Status
    stats: Stats
    notes: tuple[str, ...]
    _lags: Lags
    duration: Number | MaybeNone = None
    critical_path: list[str] | MaybeNone = None
    tasks: dict[str, Times] | MaybeNone = None
    _conflict: list[Cause] | Clash | None = None
    lower_bound: Number | MaybeNone = None
    dates: dict[str, Dates] | MaybeNone = None
    _resources: list[Resource] | None = None

    @property
    def conflict(self) -> list[Cause] | MaybeNone:
        """Why there is no schedule. A clash over resources is worked out when this is first read."""
        return self._conflict.causes if isinstance(self._conflict, Clash) else self._conflict

    @property
    def unit(self) -> str | None:
        """What times are counted in, such as "days", if the plan says."""
        return self._lags.calendar.unit

    def _table(self) -> Table:
        fields, tasks = columns_of(self)
        caption = repr(self)[1:-1] if self.tasks is not None else f"Schedule {self.status}"
        return Table(caption, ("task", *fields), ((name, *cells) for name, cells in tasks.items()), len(tasks))

    def __repr__(self) -> str:
        if self.tasks is None or self.critical_path is None:
            causes = _abridged([cause.text[:100] for cause in self.conflict or ()], "; ")
            return f"<Schedule {self.status}{': ' if causes else ''}{causes}>"
        path = _abridged([name[:40] for name in self.critical_path], " > ") or "empty"
        proof = {Status.OPTIMAL: " (optimal)", Status.SATISFIABLE: f" (at least {self.lower_bound})"}
        duration = f"{self.duration}{proof.get(self.status, '')}"
        return f"<Schedule of {len(self.tasks):,} tasks: duration {duration}, critical path {path}>"


def _abridged(items: list[str], joint: str) -> str:
    return joint.join(items if len(items) <= 8 else [*items[:5], f"({len(items) - 7:,} more)", *items[-2:]])


def timetable(lags: Lags, earliest: NDArray[np.int64], latest: NDArray[np.int64]) -> dict[str, Any]:
    """A schedule's `tasks` and `dates`. A summary spans its parts, and has the least slack among them."""
    first, last, durations = earliest[: lags.end], latest[: lags.end], lags.durations[: lags.end]
    spans = first, first + durations, last, last + durations
    combined = min, max, min, max, min
    columns = map(lags.outline.gathered, map(lags.ticks.numbers, (*spans, last - first)), combined)
    found: dict[str, Any] = {"tasks": dict(zip(lags.index, map(Times, *columns), strict=True))}
    if lags.calendar.start is not None:
        # A milestone falls on the day of the work before it, unless a release time is what it waits for.
        releases, rows = np.zeros(lags.start + 1, np.int64), lags.rules == Rule.RELEASE
        releases[lags.after[rows]] = lags.least[rows]
        for summary, parts in reversed(lags.outline.parts.items()):
            releases[parts] = np.maximum(releases[parts], releases[summary])
        days = []
        for times, is_finish in zip(spans, (False, True) * 2, strict=True):
            closing = np.where(durations == 0, times > releases[: lags.end], is_finish)
            days.append(lags.calendar.dates(times, lags.ticks.per_unit, closing))
        found["dates"] = dict(zip(lags.index, map(Dates, *map(lags.outline.gathered, days, combined)), strict=True))
    return found


def columns_of(plan: Schedule) -> tuple[tuple[str, ...], Mapping[str, tuple[Any, ...]]]:
    """A schedule as a table: the names of its columns, and each task's times and then its dates."""
    tasks, dates = plan.tasks or {}, plan.dates
    if dates is None:
        return Times._fields, tasks
    fields = Times._fields + tuple(f"{field}_date" for field in Dates._fields)
    return fields, {name: times + dates[name] for name, times in tasks.items()}


# Other modules reach what a schedule keeps from users through these functions, and in no other way.


def lags_of(plan: Schedule) -> Lags:
    """The constraints that were scheduled."""
    return plan._lags


def resources_in(plan: Schedule) -> list[Resource] | None:
    """None if the plan was scheduled without them."""
    return plan._resources
