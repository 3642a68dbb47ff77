"""Summary tasks and their parts."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from arithprop.errors import InputError, UnknownNameError, suggestion
from arithprop.tasks.task import Task


class Outline:
    """Tasks go by their place in the plan. `parts` has each summary after the summaries that are within it."""

    def __init__(self, tasks: Sequence[Task], index: Mapping[str, int]) -> None:
        self.parents: dict[int, int] = {}
        parts: dict[int, list[int]] = {}
        for at, task in enumerate(tasks):
            if task.parent is not None:
                if task.parent not in index:
                    cause = f"{task.name!r} is part of {task.parent!r}, but there is no such task"
                    raise UnknownNameError(cause + suggestion(task.parent, index), line=task.line)
                self.parents[at] = index[task.parent]
                parts.setdefault(index[task.parent], []).append(at)
        downwards = [summary for summary in parts if summary not in self.parents]
        for summary in downwards:
            downwards += [part for part in parts[summary] if part in parts]
        if stranded := parts.keys() - downwards:
            at = min(stranded)
            for _ in stranded:  # so many steps up are sure to end on the circle
                at = self.parents[at]
            raise InputError(f"{tasks[at].name!r} is part of itself", line=tasks[at].line)
        self.parts = {summary: parts[summary] for summary in reversed(downwards)}
        self.summaries = list(self.parts)

    def leaves(self, summary: int) -> list[int]:
        """The tasks within a summary that are no summaries themselves."""
        within = [summary]
        for task in within:
            within += self.parts.get(task, ())
        return sorted(task for task in within if task not in self.parts)

    def gathered(self, values: list[Any], combine: Callable[[list[Any]], Any]) -> list[Any]:
        """The tasks' values, in which each summary's is made from those of its parts."""
        for summary, parts in self.parts.items():
            values[summary] = combine([values[part] for part in parts])
        return values
