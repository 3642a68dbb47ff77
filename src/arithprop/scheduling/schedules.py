"""`schedule`, which takes a plan as the user has it."""

from __future__ import annotations

import datetime
import math
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from arithprop.errors import InputError
from arithprop.formats.dispatch import read_tasks
from arithprop.formats.tables.frames import Frame, is_frame
from arithprop.model.numbers import Number, whole
from arithprop.network import start_clock, worker_count
from arithprop.plugin.strategy import AUTO
from arithprop.scheduling.planner import Planner
from arithprop.scheduling.timetable import Schedule
from arithprop.tasks.capacities import resources_of
from arithprop.tasks.lags import Lags
from arithprop.tasks.task import Task
from arithprop.tasks.times import moment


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
        resources: Whether tasks compete for what they use. By default they do in a job shop, when a task that
            came from no file uses one, and when `capacities` are given.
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
    counted = resources_of(lags, resources, capacities)
    return Planner(lags, counted, strategy, clock, workers, abs(whole(seed, "the seed")), progress).schedule()
