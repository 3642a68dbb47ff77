"""Scheduling a plan: by its links alone, or by a search for the order in which its tasks get their resources."""

from __future__ import annotations

import datetime
import math
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import attrs

from arithprop.engine.core.clock import Clock
from arithprop.errors import InputError
from arithprop.formats.dispatch import read_tasks
from arithprop.formats.tables.frames import Frame, is_frame
from arithprop.model.numbers import Number
from arithprop.network import start_clock, worker_count
from arithprop.plugin.strategy import AUTO
from arithprop.scheduling.causes import resource_cause
from arithprop.scheduling.chaining import handovers
from arithprop.scheduling.clashes import Clash
from arithprop.scheduling.passes import Passes
from arithprop.scheduling.results import Schedule, timetable
from arithprop.solver.results import Stats, Status, summed_counts
from arithprop.tasks.lags import Lags
from arithprop.tasks.modelling import essential_rows, grain_of, network_with_resources
from arithprop.tasks.resources import Resource, resources_of
from arithprop.tasks.task import Task
from arithprop.tasks.times import moment

_LEAST_PATIENCE = 10.0  # seconds for explaining a clash, or as long as its proof took if that is more


def schedule(
    tasks: Iterable[Task] | str | os.PathLike[str] | Frame,
    *,
    deadline: Number | datetime.timedelta | datetime.date | str | None = None,
    resources: bool | None = None,
    capacities: Mapping[str, Number] | None = None,
    start: datetime.date | str | None = None,
    holidays: Iterable[datetime.date | str] | None = None,
    columns: Mapping[str, str] | None = None,
    strategy: str = AUTO,
    time_limit: float | None = None,
    workers: int = 1,
    seed: int = 0,
    progress: Callable[[Number], object] | None = None,
) -> Schedule:
    """The earliest and latest times of each task, from time 0. With resources, the shortest schedule is sought.

    Args:
        tasks: A list of tasks, the path of a file that holds some, or a pandas or Polars frame.
        deadline: When the project must end. Latest times count back from it, or else from the earliest end.
        resources: Whether tasks compete for what they use. By default they do in a job shop, in a list of tasks
            that came from no file, and when `capacities` are given.
        capacities: How much there is of each resource, if not 1 or what the file says.
        start: The date of time 0. The result then has `dates`, which run from Monday to Friday.
        holidays: Other dates on which no work is done.
        columns: For a table or a frame, the header of the column that plays a role, as in `read_tasks`.
        strategy: The order of propagation.
        time_limit: In seconds. When it is reached, or on Ctrl-C, the best schedule so far is returned.
        workers: How many threads search.
        seed: With one worker, a search repeats for a given seed.
        progress: Is told the duration of each better schedule.

    >>> ap.schedule([ap.Task("beams", 3, uses={"crane": 1}), ap.Task("panels", 4, uses={"crane": 1})]).duration
    7
    """
    source: Any = tasks
    if isinstance(source, str | os.PathLike) or is_frame(source):
        source = read_tasks(source, columns=columns)
    elif columns:
        raise InputError("'columns' is for a table or a frame, and does not apply to a list of tasks")
    clock = start_clock(time_limit)
    workers = worker_count(workers)
    limit = math.inf if deadline is None else moment(deadline, "the deadline")
    if isinstance(limit, int | float) and limit < 0:
        raise InputError("the deadline cannot be negative: the project starts at 0")
    lags = Lags(source, None if limit == math.inf else limit, start, holidays)
    run = _Run(lags, resources_of(lags, resources, capacities), strategy, clock)
    return run.by_links() if run.resources is None else run.by_search(run.resources, workers, seed, progress)


class _Run:
    def __init__(self, lags: Lags, resources: list[Resource] | None, strategy: str, clock: Clock) -> None:
        self.lags, self.resources, self.strategy, self.clock = lags, resources, strategy, clock
        self.passes = Passes(lags, strategy, clock)
        self.stats: list[Stats] = []  # of other work than those passes

    def by_links(self) -> Schedule:
        if self.passes.earliest is None:
            return self._result(self.passes.status, conflict=self.passes.conflict)
        return self._timed(Status.CONSISTENT, self.passes.earliest.item(self.lags.end))

    def by_search(
        self, resources: list[Resource], workers: int, seed: int, progress: Callable[[Number], object] | None
    ) -> Schedule:
        lags, scarce = self.lags, [resource for resource in resources if resource.is_scarce]
        excessive = (
            [resource_cause(lags, resource._replace(demands={task: demand}))]
            for resource in scarce
            for task, demand in resource.demands.items()
            if demand > resource.capacity
        )
        if conflict := next(excessive, self.passes.conflict):
            return self._result(Status.UNSATISFIABLE, conflict=conflict)
        if self.passes.earliest is None:
            return self._result(Status.UNKNOWN)
        bound = self.passes.earliest.item(lags.end)
        if not scarce:
            return self._timed(Status.OPTIMAL, bound)

        grain = grain_of(lags)
        answer = network_with_resources(lags, essential_rows(lags), scarce, grain, lags.deadline).solve(
            self.strategy,
            minimize=lags.end,
            time_limit=self.clock.remaining,
            workers=workers,
            seed=seed,
            progress=progress and (lambda end: progress(lags.ticks.number(int(end) * grain))),
        )
        self.stats = [answer.stats]
        if answer.status is Status.UNSATISFIABLE:
            patience = min(max(_LEAST_PATIENCE, self.clock.elapsed), self.clock.remaining)
            return self._result(answer.status, conflict=Clash(lags, scarce, patience))
        bound = max(bound, int(answer.bound or 0) * grain)
        if answer.values is None:
            return self._result(Status.UNKNOWN, lower_bound=lags.ticks.number(bound))
        self.stats += self.passes.stats
        # The time limit does not apply from here on: a schedule that was found is not to be lost.
        self.passes = Passes(lags, self.strategy, Clock(), handovers(lags, scarce, answer.values * grain))
        assert self.passes.earliest is not None
        return self._timed(Status.OPTIMAL if self.passes.earliest[lags.end] == bound else Status.SATISFIABLE, bound)

    def _timed(self, status: Status, bound: int) -> Schedule:
        lags, earliest, latest = self.lags, self.passes.earliest, self.passes.latest()
        if earliest is None or latest is None:
            return self._result(Status.UNKNOWN)
        duration, lower_bound = lags.ticks.numbers([earliest[lags.end], bound])
        path = [lags.tasks[at].name for at in self.passes.critical_path()]
        times = timetable(lags, earliest, latest)
        return self._result(status, duration=duration, lower_bound=lower_bound, critical_path=path, **times)

    def _result(self, status: Status, **found: Any) -> Schedule:
        runs = self.stats + self.passes.stats
        stats = attrs.evolve(runs[0], seconds=self.clock.elapsed, **summed_counts(runs))
        return Schedule(status, stats, tuple(self.lags.notes), self.lags, resources=self.resources, **found)
