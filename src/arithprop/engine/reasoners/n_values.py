"""A limit on how many different values some variables take, for search.

Once the fixed variables use that many, the palette is closed and the others must choose from it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.arithprop.contract import _OPAQUE
from cython.cimports.arithprop.engine.core.base import GIVEN, INF, bit, data_of, i32, i64, u64
from cython.cimports.arithprop.engine.core.loop import Loop
from cython.cimports.arithprop.engine.core.store import EMPTIED, count_below
from cython.cimports.libc.string import memmove


class Palette:
    if TYPE_CHECKING:  # declared in the .pxd file
        used: Any

    def __init__(self, loop: Loop, scope: Any, limit: i64, given: Any = ()) -> None:
        """At most `limit` values over `scope`, of which the sorted values `given` are some."""
        self.loop, self.count, self.limit, self.given = loop, len(scope), limit, len(given)
        colours = np.zeros(2 * limit + 2, np.int64)  # the palette, and after it the given values
        colours[limit + 1 : limit + 1 + len(given)] = given
        self._memory = (scope, colours)
        self.scope = cython.cast(cython.pointer[i64], data_of(scope, 8, self.count))
        self.colours = cython.cast(cython.pointer[i64], data_of(colours, 8, 0))
        self.used.values = self.colours
        self.closed_at: i64 = INF  # the trail's size when the palette closed; search reopens it below that
        self.has_bounds = any(var not in loop.store.layout for var in scope.tolist())

    def propagate(self) -> cython.bint:
        closed: cython.bint = self.closed_at < INF
        if closed and not self.has_bounds:
            return True
        self.loop.spend(16 * self.count)
        if not closed and not self._collect():
            return self.loop.abandon()
        if self.used.total < self.limit:
            return True
        at: i64
        for at in range(self.count):
            var: i32 = self.scope[at]
            if not self.loop.store.sets[var].values:
                if not self.loop.report(var, self._snap(var)):
                    return False
            elif not closed and not self.loop.report(var, self._sift(var)):
                return False
        self.closed_at = min(self.closed_at, self.loop.store.trail.size)
        return True

    def _collect(self) -> cython.bint:
        """Gather the values that are in use, and say whether they are few enough."""
        memmove(self.colours, self.colours + self.limit + 1, 8 * self.given)
        self.used.total = self.given
        at: i64
        for at in range(self.count):
            var: i32 = self.scope[at]
            value: i64 = self.loop.store.bound[var]
            if value + self.loop.store.bound[~var]:
                continue
            place: i64 = count_below(cython.address(self.used), value)
            if place == self.used.total or self.colours[place] != value:
                if self.used.total == self.limit:
                    self.loop.store.fail(EMPTIED, var, GIVEN)
                    return False
                memmove(self.colours + place + 1, self.colours + place, 8 * (self.used.total - place))
                self.colours[place] = value
                self.used.total += 1
        return True

    def _snap(self, var: i32) -> cython.int:
        first: i64 = count_below(cython.address(self.used), -self.loop.store.bound[~var])
        stop: i64 = count_below(cython.address(self.used), self.loop.store.bound[var] + 1)
        if first >= stop:
            return self.loop.store.fail(EMPTIED, var, GIVEN)
        events: cython.int = self.loop.store.tighten(var, self.colours[stop - 1], _OPAQUE, GIVEN)
        return events | self.loop.store.tighten(~var, -self.colours[first], _OPAQUE, GIVEN)

    def _sift(self, var: i32) -> cython.int:
        values = self.loop.store.sets + var
        lost: cython.int = 0
        place: i64 = 0
        kept: u64 = 0
        index: i64
        for index in range(values.total):
            while place < self.used.total and self.colours[place] < values.values[index]:
                place += 1
            if place < self.used.total and self.colours[place] == values.values[index]:
                kept |= bit(index)
            if index & 63 == 63 or index == values.total - 1:
                lost |= self.loop.store.keep_bits(var, index >> 6, kept, GIVEN)
                kept = 0
        return self.loop.store.settle(var, GIVEN) if lost else 0
