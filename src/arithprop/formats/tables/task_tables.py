"""Tables of tasks: `task, duration, predecessors`, and what project tools add to them."""

from __future__ import annotations

import datetime
import shlex
from typing import Any

from arithprop.formats.plans.entries import finished, name_apart
from arithprop.formats.tables.dates import Dates, is_date
from arithprop.formats.tables.planning import links, terms
from arithprop.formats.tables.planning.durations import ESTIMATES, read_durations
from arithprop.formats.tables.planning.summaries import read_outline
from arithprop.formats.tables.planning.task_rows import TaskRows
from arithprop.formats.tables.sheets import Table, open_table
from arithprop.tasks.task import Setting, Task

_DATED = ("start", "finish", "release", "deadline", "fixed", "constraint-date")


def read(source: Any, **options: Any) -> list[Task]:
    """The options are those of `open_table`."""
    with open_table(source, **options) as table:
        header = table.header
        if header.kind is None and header.is_data:
            raise header.incomplete()
        if header.kind == "arcs" and not header.has("task", "predecessors", "successors"):
            raise header.refusal(
                "this looks like a table of arcs, and not one of tasks", "task", "duration", "predecessors"
            )
        return tasks_of(table)


def tasks_of(table: Table) -> list[Task]:
    plan = TaskRows(table)
    header = plan.header
    at, lists = links.link_lists(plan)
    links.find_ids(plan, lists)
    name_apart(plan.entries)
    keys = links.keys_of(plan)
    dates = Dates(text for role in _DATED for column in header.candidates(role) for text in set(plan.texts[column]))
    times = read_durations(plan, dates, lists)
    terms.read_active(plan)
    terms.refuse_delays(plan)
    terms.read_limits(plan, times, dates)
    fault = terms.read_resources(plan)
    if at is not None:
        links.Links(plan, at, lists, keys, times).read()
    read_outline(plan, keys, dates)
    plan.drop_headings()
    start = _start(plan, dates)
    notes = [f"these columns are ignored: {header.listed(sorted(plan.unused))}"] if plan.unused else []
    notes += [*table.notes, *times.notes]
    return finished(plan.entries, notes, Setting(unit=times.unit, start=start, fault=fault), times.day)


def _start(plan: TaskRows, dates: Dates) -> datetime.date | None:
    """The first date on which a task starts, if dates gave the durations or limit the tasks."""
    columns = plan.header.candidates("start")
    if not columns or not any(map(is_date, set(plan.texts[columns[0]]))):
        return None
    is_limited = any(isinstance(time, datetime.date) for entry in plan.entries for *_, time in entry.limits)
    if (plan.header.has("duration") or all(map(plan.header.has, ESTIMATES))) and not is_limited:
        option = shlex.quote(f"release={plan.header.names[columns[0]]}")
        plan.notes.append(
            f"tasks start as soon as their links allow; to hold them to their dates, give --column {option}"
        )
        return None
    found = plan.read(columns[0], lambda cell: dates.read(str(cell), "a start") if is_date(str(cell)) else None)
    start = min(filter(None, found)).date()
    plan.notes.append(f"unless a start is given, it is {start}, the first in {plan.header.listed(columns[:1])}")
    return start
