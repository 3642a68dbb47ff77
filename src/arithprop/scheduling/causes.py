"""The rows and resources of a plan, in the planner's words."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from typing import Any

from arithprop.model.numbers import Number
from arithprop.solver.results import Cause
from arithprop.tasks.capacities import Resource
from arithprop.tasks.lags import Lags, Rule
from arithprop.tasks.times import Dated

_VERBS = ("starts", "finishes")
_MOST_NAMED = 12


def row_cause(lags: Lags, row: int, ending: str = "") -> Cause:
    variables = tuple(var for var in (lags.before.item(row), lags.after.item(row)) if var != lags.start)
    return Cause(row, lags.lines.item(row) or None, _row_text(lags, row) + ending, variables)


def _row_text(lags: Lags, row: int) -> str:
    rule, lag = lags.rules.item(row), lags.lags[row]
    events = list(zip(*lags.events[:, :, row].tolist(), strict=True))
    (first, from_finish), (then, to_finish) = events[::-1] if rule == Rule.MAXIMUM else events
    taking = _taking(lags, [first] * from_finish + [then] * to_finish)
    if rule == Rule.END:
        return f"the project ends after {lags.tasks[first].name!r} finishes{taking}"
    if rule == Rule.RELEASE:
        return f"{lags.tasks[then].name!r} starts no earlier than {_moment(lags.tasks[then].release, lag)}"
    if rule == Rule.DEADLINE:
        return f"{lags.tasks[first].name!r} must finish by {_moment(lags.tasks[first].deadline, lag)}{taking}"
    one, other = repr(lags.tasks[first].name), repr(lags.tasks[then].name)
    if rule == Rule.PART:
        return f"{other} finishes with or after its part {one}{taking}" if to_finish else f"{other} is part of {one}"
    is_maximum = rule == Rule.MAXIMUM
    if lag:
        gap = f"at {'most' if is_maximum == (lag > 0) else 'least'} {abs(lag)} {'after' if lag > 0 else 'before'}"
    else:
        gap = "no later than" if is_maximum else "after" if from_finish > to_finish else "no earlier than"
    return f"{other} {_VERBS[to_finish]} {gap} {one} {_VERBS[from_finish]}{taking}"


def _moment(given: Any, time: Number) -> str:
    day = given.day if isinstance(given, Dated) and not given.shift else given
    return f"{day}, which is time {time}" if isinstance(day, datetime.date) else str(time)


def _taking(lags: Lags, tasks: Iterable[int]) -> str:
    said = [f"{lags.tasks[at].name!r} takes {lags.takes[at]}" for at in tasks if at not in lags.outline.parts]
    return f" ({', '.join(said)})" if said else ""


def deadline_cause(lags: Lags, ending: str = "") -> Cause:
    assert lags.deadline is not None
    deadline = _moment(lags.deadline_as_given, lags.ticks.number(lags.deadline))
    return Cause(None, None, f"the deadline is {deadline}{ending}", (lags.end,))


def resource_cause(lags: Lags, resource: Resource) -> Cause:
    """The tasks in the resource's `demands` have too little of it."""
    tasks, name = tuple(resource.demands), repr(resource.name)
    hint = f"; give its capacity with --capacity {resource.name}=N, or capacities= in Python" * resource.assumed
    if len(tasks) == 1:
        task = lags.tasks[tasks[0]]
        text = f"{task.name!r} needs {resource.uses[tasks[0]]} of {name}, but its capacity is {resource.available}"
        return Cause(None, task.line, text + hint, tasks)
    named = tasks[:_MOST_NAMED]
    holders = [f"{lags.tasks[at].name!r} (uses {resource.uses[at]}, takes {lags.takes[at]})" for at in named]
    holders += [f"{len(tasks) - _MOST_NAMED:,} more"] * (len(tasks) > _MOST_NAMED)
    total = lags.ticks.number(sum(lags.durations[list(tasks)].tolist()))
    length = f" for {total} in all," * (len(tasks) > 2 and resource.is_machine)
    text = f"{name}, of capacity {resource.available}, is needed{length} by {', '.join(holders[:-1])} and {holders[-1]}"
    return Cause(None, None, text, tasks)
