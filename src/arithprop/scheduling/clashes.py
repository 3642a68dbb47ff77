"""Why a plan with resources has no schedule: a few of its rows, and a few holders of each resource."""

from __future__ import annotations

import contextlib
import functools
import warnings
from collections import defaultdict
from collections.abc import Callable, Hashable, Set

import numpy as np

from arithprop.engine.core.clock import Clock
from arithprop.engine.search.local.components import strong_components
from arithprop.progress import stage
from arithprop.scheduling.causes import deadline_cause, resource_cause, row_cause
from arithprop.solver.results import Cause, Status
from arithprop.tasks.capacities import Resource
from arithprop.tasks.lags import Lags, Rule
from arithprop.tasks.modelling import grain_of, network_with_resources

# An item is a task's hold on a resource, as (resource, task), or else one of these with a row's number or 0.
Item = tuple[int, int]
_ROW, _DEADLINE = -1, -2
_LEAST_PATIENCE = 3.0  # seconds for narrowing a clash down
_FIRST_TRY = 0.1  # for one proof among many; those that take longer are put off


class Clash:
    """A plan that may have no schedule. Saying why takes many more proofs, so `causes` waits to be asked for."""

    def __init__(self, lags: Lags, resources: list[Resource]) -> None:
        self.lags, self.resources, self._seconds = lags, resources, 0.0
        self._items = [(_DEADLINE, 0)] * (lags.deadline is not None)
        self._items += [(at, task) for at, resource in enumerate(resources) for task in resource.demands]
        self._items += [(_ROW, row) for row in np.flatnonzero(lags.rules != Rule.START).tolist()]
        self._is_least = False

    def proved(self, clock: Clock) -> Clash:
        """Allow as long for the causes as the proof took, within the time limit."""
        self._seconds = min(max(_LEAST_PATIENCE, clock.elapsed), clock.remaining)
        return self

    def lies_in_a_cycle(self, clock: Clock) -> bool:
        """Try each set of tasks that maximum lags tie together. Alone, it is refuted far sooner than in the plan."""
        lags, links = self.lags, self.lags.rules <= Rule.PART
        components = strong_components(lags.start + 1, np.array([lags.before[links], lags.after[links]])).tolist()
        cycles: dict[int, list[Item]] = defaultdict(list)
        for item in self._items:
            if len(within := {components[task] for task in self._tasks(item)}) == 1:
                cycles[within.pop()].append(item)
        for items in sorted(cycles.values(), key=len):
            if 2 * len(items) > len(self._items):
                break
            is_shared = len({task for kind, task in items if kind >= 0}) > 1
            if is_shared and self._clashes(items, _FIRST_TRY, clock):
                self._items = items
                return True
        return False

    @functools.cached_property
    def causes(self) -> list[Cause]:
        with stage("narrowing the clash down"), contextlib.suppress(KeyboardInterrupt):
            self._narrow(Clock(self._seconds))
        if not self._is_least:
            warnings.warn("the conflict could not be reduced in full, so it may have more than it needs", stacklevel=4)
        causes = [row_cause(self.lags, row) for kind, row in self._items if kind == _ROW]
        causes += [resource_cause(self.lags, resource) for resource in self._held(self._items)]
        return causes + [deadline_cause(self.lags) for kind, _ in self._items if kind == _DEADLINE]

    def _tasks(self, item: Item) -> set[int]:
        lags, (kind, at) = self.lags, item
        if kind == _ROW:
            return {lags.before.item(at), lags.after.item(at)} - {lags.end, lags.start}
        return set() if kind == _DEADLINE else {at}

    def _narrow(self, clock: Clock) -> None:
        """Large groups of items are dropped before small ones, since that soon leaves small networks to search."""
        seconds = max(_FIRST_TRY, self._seconds / 10)
        while clock.remaining and not self._is_least:
            self._drop(lambda item: {item[0]} - {_ROW, _DEADLINE}, seconds, clock)
            holders = {task for kind, task in self._items if kind >= 0}
            if self._clashes(rest := [item for item in self._items if self._tasks(item) <= holders], seconds, clock):
                self._items = rest
            self._drop(self._tasks, seconds, clock)
            self._is_least = self._drop(lambda item: {item}, seconds, clock)
            seconds *= 4

    def _drop(self, groups_of: Callable[[Item], Set[Hashable]], seconds: float, clock: Clock) -> bool:
        """Drop runs of groups with their items, halving the runs down to one. Says whether the rest is all needed."""
        member = {item: groups_of(item) for item in self._items}
        groups = list(dict.fromkeys(group for each in member.values() for group in each))
        size, at, doubts = len(groups) + 2, 0, 0
        while size > 1 and clock.remaining:
            size, at, doubts = max(size // 2, 1), 0, 0
            while at < len(groups) and clock.remaining:
                run = set(groups[at : at + size])
                rest = [item for item in self._items if run.isdisjoint(member[item])]
                if verdict := self._clashes(rest, seconds, clock):
                    self._items = rest
                    del groups[at : at + size]
                else:
                    at, doubts = at + size, doubts + (verdict is None)
        return size == 1 and at >= len(groups) and not doubts

    def _held(self, items: list[Item]) -> list[Resource]:
        demands: dict[int, dict[int, int]] = {}
        for at, task in items:
            if at >= 0:
                demands.setdefault(at, {})[task] = self.resources[at].demands[task]
        return [self.resources[at]._replace(demands=held) for at, held in demands.items()]

    def _clashes(self, items: list[Item], seconds: float, clock: Clock) -> bool | None:
        """None if there was no time to tell."""
        if not clock.remaining:
            return None
        rows = np.array([row for kind, row in items if kind == _ROW], np.intp)
        deadline = self.lags.deadline if (_DEADLINE, 0) in items else None
        network = network_with_resources(self.lags, rows, self._held(items), grain_of(self.lags), deadline)
        status = network.solve(time_limit=min(seconds, clock.remaining)).status
        return None if status is Status.UNKNOWN else status is Status.UNSATISFIABLE
