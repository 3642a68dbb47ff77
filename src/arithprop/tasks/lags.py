"""A plan as difference constraints between the starts of its tasks, counted in whole units."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError, RangeError
from arithprop.limits import MAX_VALUE
from arithprop.model.numbers import Number
from arithprop.model.units import Units
from arithprop.solver.results import Cause
from arithprop.tasks.link_syntax import LinkReader
from arithprop.tasks.task import Link, Task

_LEAST_DIGITS = 6  # a plan that would be rounded more coarsely is refused
_EVENTS = {"S": "starts", "F": "finishes"}


class Lags:
    """Row k says `start[after[k]] - start[before[k]] >= least[k]`.

    The variables are the tasks, then `end` and `start` for the project's own. The rows are the links, a maximum
    lag being a row in the other direction; then each task before the end; then the start before each task.
    A number that has to be rounded is rounded towards the weaker constraint.
    """

    def __init__(self, tasks: Iterable[Task], deadline: Number | None = None) -> None:
        self.tasks = _checked(tasks)
        self.index = _indexed(self.tasks)
        self.end, self.start = len(self.tasks), len(self.tasks) + 1
        self.links: list[Link] = []  # for each row that comes from one
        before, after, lags, lines, maximal = self._gather()
        self.maximal = np.zeros(len(lags), bool)
        self.maximal[maximal] = True
        durations = [task.duration for task in self.tasks]
        self.units = _units([*durations, *lags, deadline or 0])
        self.durations, longest = self._scaled(durations)
        self.deadline = None if deadline is None else self._scaled([deadline])[1].item()

        first, then = np.array(before, np.int32), np.array(after, np.int32)
        from_finish = np.array([link.kind[0] == "F" for link in self.links], bool)
        to_finish = np.array([link.kind[1] == "F" for link in self.links], bool)
        low, high = self._scaled(lags)
        least = low + self.durations[first] * from_finish - longest[then] * to_finish
        most = high + longest[first] * from_finish - self.durations[then] * to_finish
        every = np.arange(self.end, dtype=np.int32)
        opened = every if self.tasks else np.array([self.end], np.int32)
        self.before = np.concatenate([np.where(self.maximal, then, first), every, np.full_like(opened, self.start)])
        self.after = np.concatenate([np.where(self.maximal, first, then), np.full_like(every, self.end), opened])
        links = np.where(self.maximal, -most, least)
        self.least: NDArray[np.int64] = np.concatenate([links, self.durations, np.zeros(len(opened), np.int64)])
        self.lines = np.array(lines + [task.line or 0 for task in self.tasks], np.int32)
        if (beyond := np.abs(self.least) > MAX_VALUE).any():
            line = self.lines.item(int(np.argmax(beyond))) or None
            raise RangeError("a lag and a duration add up to more than 10^18", line=line)

    def _gather(self) -> tuple[list[int], list[int], list[Number], list[int], list[int]]:
        before, after, lines, maximal = [], [], [], []
        lags: list[Number] = []
        reader = None
        for at, task in enumerate(self.tasks):
            links: Iterable[Link] = task.predecessors
            if not all(link.task in self.index for link in links):
                reader = reader or LinkReader({name: name for name in self.index})
                links = self._spelt_out(task, reader)
            for link in links:
                for is_maximum, lag in enumerate((link.lag, link.max_lag)):
                    if lag is not None:
                        if is_maximum:
                            maximal.append(len(lags))
                        self.links.append(link)
                        before.append(self.index[link.task])
                        after.append(at)
                        lags.append(lag)
                        lines.append(link.line or task.line or 0)
        return before, after, lags, lines, maximal

    def _spelt_out(self, task: Task, reader: LinkReader) -> tuple[Link, ...]:
        """The task's links, with text such as "dig SS+3" read."""
        links = []
        try:
            for link in task.predecessors:
                if link.task in self.index:
                    links.append(link)
                elif link == Link(link.task):
                    links += reader.read(link.task)
                else:
                    raise reader.unknown(link.task)
            return Task(task.name, task.duration, links).predecessors
        except InputError as error:
            raise type(error)(f"among the predecessors of {task.name!r}, {error.cause}", line=task.line) from None

    def _scaled(self, values: list[Number]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Rounded down, and rounded up."""
        if not self.units.real:
            exact = np.array(values, np.int64)
            return exact, exact
        down, up = ({value: self.units.scale(value, down)[0] for value in set(values)} for down in (True, False))
        return np.array([down[value] for value in values], np.int64), np.array(
            [up[value] for value in values], np.int64
        )

    def numbers(self, units: Any) -> list[Number]:
        """Times in the planner's own unit: integers where they are whole."""
        counts: list[int] = np.asarray(units).tolist()
        if not self.units.real:
            return list(counts)
        if not self.units.exact:  # rounding leaves crumbs, which would show as slack on a critical path
            crumb = 10 ** min(self.units.digits, _LEAST_DIGITS)
            counts = [(count + crumb // 2) // crumb * crumb for count in counts]
        one = 10**self.units.digits
        return [count / one if count % one else count // one for count in counts]

    def cause(self, row: int) -> Cause:
        """A link, or a task's place before the end, in the planner's words."""
        before, after = self.before.item(row), self.after.item(row)
        line = self.lines.item(row) or None
        if after == self.end:
            task = self.tasks[before]
            return Cause(row, line, f"the project ends after {task.name!r} finishes{_taking([task])}", (before, after))
        link, is_maximum = self.links[row], self.maximal[row]
        first, then = (self.tasks[at] for at in ((after, before) if is_maximum else (before, after)))
        lag = (link.max_lag if is_maximum else link.lag) or 0
        if lag:
            gap = f"at {'most' if is_maximum == (lag > 0) else 'least'} {abs(lag)} {'after' if lag > 0 else 'before'}"
        else:
            gap = "no later than" if is_maximum else "after" if link.kind == "FS" else "no earlier than"
        text = f"{then.name!r} {_EVENTS[link.kind[1]]} {gap} {first.name!r} {_EVENTS[link.kind[0]]}"
        lasting = [task for task, event in zip((first, then), link.kind, strict=True) if event == "F"]
        return Cause(row, line, text + _taking(lasting), (before, after))


def _taking(tasks: list[Task]) -> str:
    return f" ({', '.join(f'{task.name!r} takes {task.duration}' for task in tasks)})" if tasks else ""


def _checked(tasks: Iterable[Task]) -> list[Task]:
    if not isinstance(tasks, Iterable):
        raise InputError(f"expected a list of tasks or the path of a file, not {type(tasks).__name__}")
    listed = list(tasks)
    for task in listed:
        if not isinstance(task, Task):
            raise InputError(f"expected a Task, not {task!r:.80}")
    return listed


def _indexed(tasks: list[Task]) -> dict[str, int]:
    index: dict[str, int] = {}
    for at, task in enumerate(tasks):
        if index.setdefault(task.name, at) != at:
            raise repeated(task.name, task.line, tasks[index[task.name]].line)
    return index


def repeated(name: str, line: int | None, earlier: int | None) -> InputError:
    where = f", on line {earlier}" if earlier else ""
    return InputError(f"there is already a task named {name!r}{where}; rename one of them", line=line)


def _units(values: list[Number]) -> Units:
    reals = {value for value in values if isinstance(value, float)}
    if not reals:
        return Units()
    units = Units.finest(sum(map(abs, values)))
    units = units.needing(max(units.scale(value, False)[1] for value in reals))
    if not units.exact and units.digits < _LEAST_DIGITS:
        raise RangeError("the plan's numbers are too large to be held together with their decimals; round them")
    return units
