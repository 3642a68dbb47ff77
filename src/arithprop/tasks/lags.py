"""A plan as difference constraints between the starts of its tasks, counted in ticks."""

from __future__ import annotations

import enum
import itertools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError, RangeError
from arithprop.limits import MAX_VALUE
from arithprop.model.domains import Bounds
from arithprop.model.numbers import Number
from arithprop.network import Network
from arithprop.tasks.calendars import Calendar
from arithprop.tasks.link_syntax import LinkReader
from arithprop.tasks.outline import Outline
from arithprop.tasks.task import Link, Task, notes_of, setting_of
from arithprop.tasks.ticks import Ticks


class Rule(enum.IntEnum):
    """What a row stands for. The rows of a plan come in this order, but that the first two are mixed."""

    MINIMUM = enum.auto()  # a link's lag
    MAXIMUM = enum.auto()  # a link's maximum lag, which is a row in the other direction
    END = enum.auto()  # a task finishes before the project ends
    PART = enum.auto()  # a task lies within its summary
    RELEASE = enum.auto()
    DEADLINE = enum.auto()
    START = enum.auto()  # a task starts after the project starts


class Lags:
    """Row k says `start[after[k]] - start[before[k]] >= least[k]`, and stands for `rules[k]`.

    The variables are the tasks, then the project's `end`, the finish of each summary, and the project's `start`.
    A summary's two variables take no time, and only enclose its parts. A number that has to be rounded is rounded
    towards the weaker constraint.
    """

    def __init__(self, tasks: Iterable[Task], deadline: Any = None, start: Any = None, holidays: Any = None) -> None:
        self.tasks = _checked(tasks)
        self.index = _indexed(self.tasks)
        self.outline = Outline(self.tasks, self.index)
        self.setting = setting_of(self.tasks)
        self.end = len(self.tasks)
        self.start = self.end + 1 + len(self.outline.parts)
        self.links: list[Link] = []  # for each row that comes from one
        cells = list(itertools.chain.from_iterable(self._rows()))  # kept rows would keep the garbage collector busy
        rules, before, from_finish, after, to_finish, lags, lines = (cells[at::7] for at in range(7))
        self.rules, self.lines = np.frombuffer(bytes(rules), np.int8), np.array(lines, np.int32)
        # A row is from the start or the finish of one task to that of another, as the plan gives them.
        self.events = np.array([[before, after], [from_finish, to_finish]], np.int32)

        durations = [0 if at in self.outline.parts else task.duration for at, task in enumerate(self.tasks)]
        self.calendar = Calendar([*durations, *lags, deadline or 0], self.setting, start, holidays)
        self.notes = [*notes_of(self.tasks), *self.calendar.notes]
        self.lags: list[Number] = lags if self.calendar.plain else list(self._times(lags))
        self.takes: list[Number] = durations if self.calendar.plain else list(map(self.calendar.time, durations))
        limit = self.calendar.time(deadline or 0, closing=True)
        self.ticks = Ticks([*self.takes, *self.lags, limit])
        self.deadline = None if deadline is None else self.ticks.count([limit])[1].item()
        self.durations, self._longest = self.ticks.count(self.takes + [0] * (self.start + 1 - self.end))
        low, high = self.ticks.count(self.lags)
        self._gaps = np.where((self.rules == Rule.MAXIMUM) | (self.rules == Rule.DEADLINE), -high, low)

        self.before, self.after = ends = self.events[0].copy()
        if self.outline.parts:
            closing = np.arange(self.start + 1, dtype=np.int32)
            closing[list(self.outline.parts)] = range(self.end + 1, self.start)
            np.copyto(ends, closing[ends], where=self.events[1] == 1)
            self._pass_to_parts(ends)
        self.least = self._least()

    def _rows(self) -> Iterator[tuple[Rule, int, bool, int, bool, Any, int]]:
        """The rule; the task before, and whether by its finish; the same of the one after; the time; the line."""
        index, reader = self.index, None
        for at, task in enumerate(self.tasks):
            links: Iterable[Link] = task.predecessors
            if not all(link.task in index for link in links):
                reader = reader or LinkReader({name: name for name in index})
                links = self._spelt_out(task, reader)
            for link in links:
                name, kind, lag, max_lag, line = link
                line = line or task.line or 0
                if lag is not None:
                    self.links.append(link)
                    yield Rule.MINIMUM, index[name], kind[0] == "F", at, kind[1] == "F", lag, line
                if max_lag is not None:
                    self.links.append(link)
                    yield Rule.MAXIMUM, at, kind[1] == "F", index[name], kind[0] == "F", max_lag, line
        lines = [task.line or 0 for task in self.tasks]
        yield from ((Rule.END, at, True, self.end, False, 0, line) for at, line in enumerate(lines))
        for part, summary in self.outline.parents.items():
            yield Rule.PART, summary, False, part, False, 0, lines[part]
            yield Rule.PART, part, True, summary, True, 0, lines[part]
        for at, task in enumerate(self.tasks):
            if task.release is not None:
                yield Rule.RELEASE, self.start, False, at, False, task.release, lines[at]
        for at, task in enumerate(self.tasks):
            if task.deadline is not None:
                yield Rule.DEADLINE, at, True, self.start, False, task.deadline, lines[at]
        yield from ((Rule.START, self.start, False, at, False, 0, 0) for at in range(self.end or 1))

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

    def _times(self, lags: Iterable[Any]) -> Iterator[Number]:
        for lag, rule, line in zip(lags, self.rules.tolist(), self.lines.tolist(), strict=True):
            try:
                yield self.calendar.time(lag, closing=rule == Rule.DEADLINE)
            except InputError as error:
                column = f"--column {Rule(rule).name.lower()}="
                hint = f"; or leave that column out with {column}" * bool(line and rule >= Rule.RELEASE)
                raise type(error)(error.cause + hint, line=line or None) from None

    def _least(self) -> NDArray[np.int64]:
        from_finish, to_finish = self.events[1]
        least = self._gaps + self.durations[self.before] * from_finish - self._longest[self.after] * to_finish
        if (beyond := np.abs(least) > MAX_VALUE).any():
            line = self.lines.item(int(np.argmax(beyond))) or None
            raise RangeError("a lag and a duration add up to more than 10^18", line=line)
        return np.asarray(least)

    def _pass_to_parts(self, ends: NDArray[np.int32]) -> None:
        """Give a link from a summary's start to its first task, and one into a summary's finish to its last.

        Other links hold for every part, but these hold for one part or another, which no difference can say.
        A choice moves the tasks that follow, so it is made again until none changes.
        """
        tasks, finishes = self.events
        loose = np.isin(tasks, list(self.outline.parts)) & (finishes == [[0], [1]]) & (self.rules != Rule.PART)
        sides, rows = np.nonzero(loose)
        for turn in range(len(rows) + 1 if len(rows) else 0):
            if (earliest := self._earliest()) is None:
                break
            keys = np.array([earliest, -earliest - self.durations])
            ranked = (self.outline.gathered([(key, at) for at, key in enumerate(side)], min) for side in keys.tolist())
            best = np.array(list(ranked))[sides, tasks[sides, rows], 1]
            better = (keys[sides, best] < keys[sides, ends[sides, rows]]) | (turn == 0)
            if not better.any():
                break
            ends[sides[better], rows[better]] = best[better]
        for side, summary, part in dict.fromkeys(zip(sides, tasks[loose], ends[loose], strict=True)):
            if part < self.end and part != summary:
                event = f"the {'finish' if side else 'start'} of {self.tasks[summary].name!r}"
                self.notes.append(f"in links, {event} is taken to be that of {self.tasks[part].name!r}")

    def _earliest(self) -> NDArray[np.int64] | None:
        rows = self.rules != Rule.DEADLINE
        network = Network.from_arcs(self.start + 1, self.after[rows], self.before[rows], -self._least()[rows])
        network.tighten(self.start, Bounds(0, 0))
        return network.propagate().lower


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
