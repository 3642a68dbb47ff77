"""Bound shaving: try each variable at its ends, and remove the values that fail."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.arithprop.contract import _OPAQUE
from cython.cimports.arithprop.engine.core.agenda import spend
from cython.cimports.arithprop.engine.core.base import FAILED, finite, i32, i64, variable_of
from cython.cimports.arithprop.engine.core.events import GIVEN
from cython.cimports.arithprop.engine.core.loop import Loop
from cython.cimports.arithprop.engine.core.store import EMPTIED
from cython.cimports.arithprop.engine.search.blame import Blame


class Shaver:
    if TYPE_CHECKING:  # declared in the .pxd file
        probes: Any
        propagated: Any
        reentrant: Any

    def __init__(self, loop: Loop, blame: Blame, radius: i64) -> None:
        """`loop` must be at its fixpoint, and keep a trail. If there is a solution, one lies within `radius`."""
        self.loop, self.blame, self.radius = loop, blame, radius
        self.depth = loop.store.trail.size  # the trail's size outside any probe

    def run(self) -> bool:
        """Shave until nothing changes. Says whether every variable has a value left."""
        with cython.nogil:
            consistent: cython.bint = self._shave()
        return consistent

    def tally(self, succeeded: cython.bint) -> tuple[int, int, int]:
        """Probes, and the variables that they propagated and re-entered, for one outcome."""
        return self.probes[succeeded], self.propagated[succeeded], self.reentrant[succeeded]

    def _shave(self) -> cython.bint:
        count: i32 = self.loop.store.count
        var: i32 = 0
        quiet: i32 = 0  # variables tried in a row since the last removal
        while quiet < count:
            spend(self.loop.agenda, 16)
            outcome: cython.int = self._shave_bound(~var)
            if outcome != FAILED:
                outcome |= self._shave_bound(var)
            if outcome & FAILED:
                return False
            quiet = 0 if outcome else quiet + 1
            var = var + 1 if var + 1 < count else 0
        return True

    def _shave_bound(self, bound: i32) -> cython.int:
        """Remove failing values from one end. Returns 1 if there were any, or FAILED."""
        ends = self.loop.store.bound
        shaved: cython.int = 0
        width: i64 = 0
        while finite(ends[bound]) and ends[bound] + ends[~bound] > 0:
            # A slice fails only if each of its values does, so a wide domain can lose many at once.
            width = min(width, (ends[bound] + ends[~bound]) >> 1)
            edge: i64 = ends[bound] - width
            if self._probe(~bound, -edge):
                if not width:
                    break
                width >>= 2
                continue
            if not self._impose(bound, edge - 1):
                return FAILED
            if ends[bound] < -self.radius:  # or an endless domain could lose one value after another for ever
                return self.loop.store.fail(EMPTIED, variable_of(bound), GIVEN)
            self.depth = self.loop.store.trail.size
            if shaved and not self.loop.store.sets[variable_of(bound)].values:
                width = 2 * width + 1
            shaved = 1
        return shaved

    def _impose(self, bound: i32, value: i64) -> cython.bint:
        self.loop.begin_phase()
        events: cython.int = self.loop.store.tighten(bound, value, _OPAQUE, GIVEN)
        return self.loop.agenda.report(variable_of(bound), events) and self.loop.fixpoint()

    def _probe(self, bound: i32, value: i64) -> cython.bint:
        propagated: i64 = self.loop.agenda.propagated
        reentrant: i64 = self.loop.agenda.reentrant
        succeeded: cython.bint = self._impose(bound, value)
        if not succeeded:
            self.blame.trace_back(self.depth)
        self.loop.undo(self.depth)
        if not succeeded or self.loop.agenda.propagated > propagated + 1:  # the paper leaves out the rest
            self.probes[succeeded] += 1
            self.propagated[succeeded] += self.loop.agenda.propagated - propagated
            self.reentrant[succeeded] += self.loop.agenda.reentrant - reentrant
        return succeeded
