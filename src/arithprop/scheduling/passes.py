"""The critical path method: the longest paths from a project's start, and those to its end."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from arithprop.engine.core.clock import Clock
from arithprop.network import Network
from arithprop.paths.single_source import shortest_paths
from arithprop.scheduling.causes import deadline_cause, row_cause
from arithprop.solver.path_results import Paths
from arithprop.solver.results import Cause, Stats
from arithprop.tasks.lags import Lags, Rule


class Passes:
    """The forward pass is made at once, and leaves either `earliest`, or a `conflict`, or neither if time ran out.

    `handovers` are further links, each from a task's finish to a task's start. `stats` are those of each pass.
    """

    def __init__(self, lags: Lags, strategy: str, clock: Clock, handovers: NDArray[np.int32] | None = None) -> None:
        self.lags, self._strategy, self._clock = lags, strategy, clock
        givers, takers = np.empty((2, 0), np.int32) if handovers is None else handovers
        self._before, self._after = np.concatenate([lags.before, givers]), np.concatenate([lags.after, takers])
        self._least = np.concatenate([lags.least, lags.durations[givers]])
        self._rules = np.concatenate([lags.rules, np.full(len(givers), Rule.MINIMUM, np.int8)])
        self.stats: list[Stats] = []
        self.earliest: NDArray[np.int64] | None = None
        self.conflict: list[Cause] | None = None

        rows = np.flatnonzero(self._rules != Rule.DEADLINE)
        self._forward = self._longest(self._before[rows], self._after[rows], self._least[rows])
        if self._forward.conflict:
            self.conflict = self._cycle(rows[[cause.constraint or 0 for cause in self._forward.conflict]])
        elif self._forward.distances is not None:
            earliest = -self._forward.distances
            self._room = earliest[self._after] - earliest[self._before] - self._least
            self.conflict = self._missed(earliest)
            self.earliest = None if self.conflict else earliest

    def _longest(self, tails: NDArray[np.int32], heads: NDArray[np.int32], least: NDArray[np.int64]) -> Paths:
        network = Network.from_arcs(self.lags.start + 1, tails, heads, -least)
        paths = shortest_paths(network, self.lags.start, strategy=self._strategy, time_limit=self._clock.remaining)
        self.stats.append(paths.stats)
        return paths

    def latest(self) -> NDArray[np.int64] | None:
        """The backward pass, from the deadlines; the project's own is its earliest end unless it was given."""
        assert self.earliest is not None
        horizon = self.earliest.item(self.lags.end) if self.lags.deadline is None else self.lags.deadline
        return self._backward((self._rules < Rule.RELEASE) | (self._rules == Rule.DEADLINE), horizon)

    def tails(self) -> NDArray[np.int64] | None:
        """The time that must pass between each task's finish and the project's end."""
        latest = self._backward(self._rules < Rule.RELEASE, 0)
        return None if latest is None else -latest - self.lags.durations

    def _backward(self, rows: NDArray[np.bool_], horizon: int) -> NDArray[np.int64] | None:
        tails, heads = np.append(self._after[rows], self.lags.start), np.append(self._before[rows], self.lags.end)
        return self._longest(tails, heads, np.append(self._least[rows], -horizon)).distances

    def _cycle(self, rows: NDArray[np.intp]) -> list[Cause]:
        """In order, from the task that comes first in the plan."""
        first = int(np.argmin(self._before[rows]))
        return [row_cause(self.lags, row) for row in np.roll(rows, -first).tolist()]

    def _missed(self, earliest: NDArray[np.int64]) -> list[Cause] | None:
        """The chain that overruns a deadline, if one does."""
        lags = self.lags
        if self._room.item(row := int(np.argmin(self._room))) < 0:
            var = self._before.item(row)
            finish = lags.ticks.number(earliest.item(var) + lags.durations.item(var))
            return [*self._chain(var), row_cause(lags, row, f", but cannot before {finish}")]
        if lags.deadline is not None and (end := earliest.item(lags.end)) > lags.deadline:
            return [*self._chain(lags.end), deadline_cause(lags, f", but this chain takes {lags.ticks.number(end)}")]
        return None

    def _chain(self, target: int) -> list[Cause]:
        path = self._forward.path_to(target) or []
        following = np.full(self.lags.start + 1, -1)
        following[path[:-1]] = path[1:]
        rows = np.flatnonzero((self._room == 0) & (following[self._before] == self._after))
        row_from = dict(zip(self._before[rows].tolist(), rows.tolist(), strict=True))
        return [row_cause(self.lags, row) for var in path[:-1] if self._rules[row := row_from[var]] != Rule.START]

    def critical_path(self) -> list[int]:
        """The tasks on a longest path, with the milestones at its two ends, which such a path is free to skip."""
        assert self.earliest is not None
        lags, earliest = self.lags, self.earliest

        def work(path: list[int]) -> list[int]:
            return [var for var in path if var < lags.end and var not in lags.outline.parts]

        path = work(self._forward.path_to(lags.end) or [])
        rows = (self._room == 0) & ((self._rules == Rule.MINIMUM) | (self._rules == Rule.PART))
        before, after = self._before[rows], self._after[rows]
        opening = (earliest[before] == 0) & (earliest[after] == 0)
        closing = earliest[after] + lags.durations[after] == earliest[lags.end]
        seen = set(path)
        for chosen, sources, targets in ((opening, after, before), (closing, before, after)):
            step = dict(zip(sources[chosen][::-1].tolist(), targets[chosen][::-1].tolist(), strict=True))
            path = path[::-1]
            while path and (task := step.get(path[-1])) is not None and task not in seen:
                seen.add(task)
                path.append(task)
        return work(path)
