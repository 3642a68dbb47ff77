"""Why propagation failed: constraints that fail on their own, and the variables whose domains they need."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.arithprop.contract import _OPAQUE, _ROOT, _Origin
from cython.cimports.arithprop.engine.core.agenda import spend
from cython.cimports.arithprop.engine.core.base import data_of, i32, i64, u8, variable_of
from cython.cimports.arithprop.engine.core.events import GIVEN, HOLE
from cython.cimports.arithprop.engine.core.loop import Loop
from cython.cimports.arithprop.engine.core.records import Step
from cython.cimports.arithprop.engine.core.store import CYCLE, EMPTIED, Store, bound_before, event_at
from cython.cimports.arithprop.engine.search.explaining import Explainer, literal_at


def explain(loop: Loop, count: i64) -> tuple[list[int], list[int]]:
    """The constraints and the domains behind the store's failure, among `count` constraints."""
    loop.arcs.list_reasons()
    if loop.store.failure != EMPTIED:
        found = _chains(loop)
        if found is not None:
            return found
    return Blame(loop, count).conflict()


def _chains(loop: Loop) -> tuple | None:
    """A cycle of parents, or the chains above two bounds that crossed; None unless arcs made all of it."""
    store: Store = loop.store
    steps = cython.declare(Step[4])
    chains: list = []
    roots: list = []
    bound: i32
    for bound in (store.failed, ~store.failed):
        reasons: list = []
        places: dict = {}
        while bound not in places and store.origin[bound].parent != _ROOT:
            reason: i32 = loop.arcs.reason(bound, store.origin[bound])
            if store.origin[bound].parent == _OPAQUE or reason < 0 or not loop.arcs.records.steps(reason, steps):
                return None
            spend(loop.agenda, 64)
            places[bound] = len(reasons)
            reasons.append(reason)
            bound = store.origin[bound].parent
        if bound in places:
            cycle = reasons[places[bound] :]
            return list(dict.fromkeys(cycle[::-1] if bound >= 0 else cycle)), []
        if store.origin[bound].reason == GIVEN:
            roots.append(variable_of(bound))
        else:
            reasons.append(store.origin[bound].reason)
        chains.append(reasons)
    above, below = chains if store.failed >= 0 else chains[::-1]
    return list(dict.fromkeys(above[::-1] + below)), list(dict.fromkeys(roots))


class Blame:
    """Collects constraints by reading the trail backwards from failures."""

    def __init__(self, loop: Loop, count: i64) -> None:
        store: Store = loop.store
        self.loop, self.store, self.records = loop, store, loop.arcs.records
        self.explainer = Explainer(loop)
        self._marks, self._needed = np.zeros(store.total, np.int32), np.zeros(count, np.uint8)
        self.marks = cython.cast(cython.pointer[i32], data_of(self._marks, 4, store.total))
        self.needed = cython.cast(cython.pointer[u8], data_of(self._needed, 1, count))
        self.mark: i32 = 1  # what `marks` holds for the variables that the present failure depends on

    def _need(self, reason: i32) -> cython.void:
        if reason >= 0:
            self.needed[reason] = True
            self.marks[self.records.first[reason]] = self.marks[self.records.second[reason]] = self.mark

    def _ask(self, position: i64) -> cython.int:
        """Note what a reasoner's event depends on."""
        literals = cython.address(self.explainer.literals)
        value: i64 = bound_before(self.store, event_at(self.store, position).where, position + 1)
        constraint: i64 = self.explainer.explain(position, value) - 1
        if constraint >= 0:
            self.needed[constraint] = True
        while literals.size:
            literals.size -= 1
            self.marks[variable_of(literal_at(literals, literals.size).bound)] = self.mark
        return 0

    def trace_back(self, start: i64) -> cython.int:
        """Note the constraints that led to the present failure since the trail had `start` entries."""
        bound: i32 = self.store.failed
        self.marks[variable_of(bound)] = self.mark
        self._need(self.store.failed_reason)
        while self.store.failure == CYCLE:
            self.marks[variable_of(bound)] = self.mark
            self._need(self.loop.arcs.reason(bound, self.store.origin[bound]))
            bound = self.store.origin[bound].parent
            if bound == self.store.failed:
                break
        at: i64
        for at in range(self.store.trail.size - 1, start - 1, -1):
            event = event_at(self.store, at)
            if self.marks[event.origin.parent if event.is_word else variable_of(event.where)] == self.mark:
                self._need(event.cause)
                if event.cause < HOLE and not event.is_word:
                    self._ask(at)
        self.mark += 1
        return 0

    def conflict(self, variables: Any = None) -> tuple[list[int], list[int]]:
        """Everything that the present failure, and the ones traced before it, depend on.

        Where nothing has failed, it is what the domains of `variables` depend on.
        """
        mark: i32 = self.mark
        self._marks[self._marks > 0] = mark
        if variables is not None:
            self._marks[variables] = mark
            self.store.failure, self.store.failed, self.store.failed_reason = EMPTIED, self.store.zero, GIVEN
        self.trace_back(0)
        # Bounds from before the trail was kept were made by arcs alone, so their parents explain them.
        origins: dict = {}
        at: i64
        for at in range(self.store.trail.size - 1, -1, -1):
            event = event_at(self.store, at)
            spend(self.loop.agenda, 64)
            if not event.is_word:
                origins[event.where] = event.origin
        variables = np.flatnonzero(self._marks == mark).tolist()
        bounds = variables + [~var for var in variables]
        seen = set(bounds)
        while bounds:
            spend(self.loop.agenda, 64)
            bound: i32 = bounds.pop()
            origin: _Origin = origins.get(bound, self.store.origin[bound])
            self._need(self.loop.arcs.reason(bound, origin))
            if origin.parent < _OPAQUE and origin.parent not in seen:
                seen.add(origin.parent)
                bounds.append(origin.parent)
        return np.flatnonzero(self._needed).tolist(), np.flatnonzero(self._marks[: self.store.count] >= mark).tolist()
