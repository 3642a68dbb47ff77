"""A machine: tasks of fixed durations, of which no two run at once."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from arithprop.model.kinds.reification import FALSE, TRUE, Part


class Machine(NamedTuple):
    tasks: tuple[tuple[int, int], ...]  # each one's start and duration

    def size(self) -> int:
        return len(self.tasks)

    def written(self, names: Sequence[str]) -> str:
        return f"no_overlap({', '.join(f'({names[start]}, {duration})' for start, duration in self.tasks)})"

    def holds(self, values: Sequence[int]) -> bool:
        spans = sorted((values[start], duration) for start, duration in self.tasks if duration)
        return all(start + duration <= following for (start, duration), (following, _) in itertools.pairwise(spans))

    def stride(self) -> int:
        return max((duration for _, duration in self.tasks), default=0)

    def part(self, scope: Sequence[int], positive: bool = True) -> Part:
        assert positive
        starts = [scope[start] for start, duration in self.tasks if duration]
        durations = [duration for _, duration in self.tasks if duration]
        if len(set(starts)) < len(starts):
            return FALSE
        return TRUE if len(starts) < 2 else lambda poster: poster.no_overlap(starts, durations)
