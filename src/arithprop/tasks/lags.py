"""A plan as difference constraints between the starts of its tasks, counted in ticks."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, product, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError, RangeError
from arithprop.limits import MAX_VALUE
from arithprop.model.numbers import Number
from arithprop.tasks.calendars import Calendar
from arithprop.tasks.link_syntax import LinkReader
from arithprop.tasks.outline import Outline
from arithprop.tasks.task import Link, Task, notes_of, setting_of
from arithprop.tasks.ticks import Ticks


class Rule:
    """What a row stands for. The rows of a plan come in this order, but that the first two are mixed.

    It is no enum, because NumPy can swallow a Ctrl-C that comes while it compares an array with a member of one.
    """

    MINIMUM = 1  # a link's lag
    MAXIMUM = 2  # a link's maximum lag, which is a row in the other direction
    END = 3  # a task finishes before the project ends
    PART = 4  # a task lies within its summary
    RELEASE = 5
    DEADLINE = 6
    START = 7  # a task starts after the project starts


class Lags:
    """Row k says `start[after[k]] - start[before[k]] >= least[k]`, and stands for `rules[k]`.

    The variables are the tasks, then the project's `end`, the finish of each summary, and the project's `start`.
    A summary's two variables take no time, and only enclose its parts. A number that has to be rounded is rounded
    towards the weaker constraint.

    A link from a summary's start, or into its finish, holds for one part or another, which no difference can say.
    `choices` has the parts that can stand for each such variable. While there are any, the rows are a relaxation.
    """

    def __init__(self, tasks: Iterable[Task], deadline: Any = None, start: Any = None, holidays: Any = None) -> None:
        self.tasks = _checked(tasks)
        self.index = _indexed(self.tasks)
        self.outline = Outline(self.tasks, self.index)
        self.setting = setting_of(self.tasks)
        self.end = len(self.tasks)
        self.start = self.end + 1 + len(self.outline.parts)
        cells = list(chain.from_iterable(self._rows()))  # kept rows would keep the garbage collector busy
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
        self.deadline_as_given = deadline
        self.deadline = None if deadline is None else self.ticks.count([limit])[1].item()
        self.durations, self._longest = self.ticks.count(self.takes + [0] * (self.start + 1 - self.end))
        low, high = self.ticks.count(self.lags)
        self._gaps = np.where((self.rules == Rule.MAXIMUM) | (self.rules == Rule.DEADLINE), -high, low)

        self.before, self.after = ends = self.events[0].copy()
        if self.outline.parts:
            closing = np.arange(self.start + 1, dtype=np.int32)
            closing[self.outline.summaries] = range(self.end + 1, self.start)
            np.copyto(ends, closing[ends], where=self.events[1] == 1)
        self.least = self._least()
        self.choices = self._choices() if self.outline.parts else {}
        if forced := {var: parts[0] for var, parts in self.choices.items() if len(parts) == 1}:
            self._give(forced)

    def summary_of(self, var: int) -> Task:
        """The summary whose start or finish a variable is."""
        return self.tasks[var if var < self.end else self.outline.summaries[var - self.end - 1]]

    def given(self, chosen: Mapping[int, int]) -> Lags:
        """The plan in which a part has been chosen for each of the `choices`."""
        plan = copy.copy(self)
        plan._give(chosen)
        taken = [
            f"the {'start' if var < self.end else 'finish'} of {self.summary_of(var).name!r} "
            f"is taken to be that of {self.tasks[part].name!r}"
            for var, part in chosen.items()
        ]
        more = [f"and so on for {len(taken) - 3:,} more"] * (len(taken) > 3)
        plan.notes = [*self.notes, f"in links, {'; '.join(taken[:3] + more)}"]
        return plan

    def _give(self, chosen: Mapping[int, int]) -> None:
        stand_in = np.arange(self.start + 1, dtype=np.int32)
        stand_in[list(chosen)] = list(chosen.values())
        from_start, to_finish = self._loose()
        self.before = np.where(from_start, stand_in[self.before], self.before)
        self.after = np.where(to_finish, stand_in[self.after], self.after)
        self.choices = {var: parts for var, parts in self.choices.items() if var not in chosen}
        self.least = self._least()

    def _loose(self) -> NDArray[np.bool_]:
        """The links that come from a summary's start, and those that lead to a summary's finish."""
        on_summary = np.isin(self.events[0], self.outline.summaries)
        return np.asarray(on_summary & (self.events[1] == [[0], [1]]) & (self.rules <= Rule.MAXIMUM))

    def _choices(self) -> dict[int, list[int]]:
        """A part that follows another of the same summary is not its first, nor is that other its last."""
        choices, links = {}, np.flatnonzero(self.rules <= Rule.MAXIMUM)
        before, after, starts_apart = self.before[links], self.after[links], self.least[links]
        finishes_apart = starts_apart + self.durations[after] - self.durations[before]
        sides = (self.before, starts_apart, after), (self.after, finishes_apart, before)
        for loose, (variables, apart, outdone) in zip(self._loose(), sides, strict=True):
            ordered = apart + (before < after) > 0  # of two that may tie, the order in the plan decides
            for var in np.unique(variables[loose]).tolist():
                parts = self.outline.leaves(self.index[self.summary_of(var).name])
                within = np.zeros(self.start + 1, bool)
                within[parts] = True
                within[outdone[ordered & within[before] & within[after]]] = False
                choices[var] = [part for part in parts if within[part]] or parts
        return choices

    def _rows(self) -> Iterator[tuple[int, int, bool, int, bool, Any, int]]:
        """The rule; the task before, and whether by its finish; the same of the one after; the time; the line."""
        index, reader = self.index, None
        for at, task in enumerate(self.tasks):
            links: Iterable[Link] = task.predecessors
            for link in links:
                if link.task not in index:
                    reader = reader or LinkReader({name: name for name in index})
                    links = self._spelt_out(task, reader)
                    break
            for name, kind, lag, max_lag, line in links:
                line = line or task.line or 0
                if lag is not None:
                    yield Rule.MINIMUM, index[name], kind[0] == "F", at, kind[1] == "F", lag, line
                if max_lag is not None:
                    yield Rule.MAXIMUM, at, kind[1] == "F", index[name], kind[0] == "F", max_lag, line
        lines = [task.line or 0 for task in self.tasks]
        yield from zip(repeat(Rule.END), range(self.end), *map(repeat, (True, self.end, False, 0)), lines)
        for part, summary in self.outline.parents.items():
            yield Rule.PART, summary, False, part, False, 0, lines[part]
            yield Rule.PART, part, True, summary, True, 0, lines[part]
        for at, task in enumerate(self.tasks):
            if task.release is not None:
                yield Rule.RELEASE, self.start, False, at, False, task.release, lines[at]
        for at, task in enumerate(self.tasks):
            if task.deadline is not None:
                yield Rule.DEADLINE, at, True, self.start, False, task.deadline, lines[at]
        yield from product([Rule.START], [self.start], [False], range(self.end or 1), [False], [0], [0])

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
                column = f"--column {'release' if rule == Rule.RELEASE else 'deadline'}="
                hint = f"; or leave that column out with {column}" * bool(line and rule >= Rule.RELEASE)
                raise type(error)(error.cause + hint, line=line or None) from None

    def _least(self) -> NDArray[np.int64]:
        from_finish, to_finish = self.events[1]
        least = self._gaps + self.durations[self.before] * from_finish - self._longest[self.after] * to_finish
        if (beyond := np.abs(least) > MAX_VALUE).any():
            line = self.lines.item(int(np.argmax(beyond))) or None
            raise RangeError("a lag and a duration add up to more than 10^18", line=line)
        return np.asarray(least)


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
