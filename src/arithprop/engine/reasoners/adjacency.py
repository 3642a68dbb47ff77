"""The arcs that leave each upper bound, or each lower bound, packed in arrays.

The arrays never change once built, so loops and threads share them. A bound's arcs keep their constraints' order.

    start[var] .. start[var + 1]    the arcs of the bound `var`, or of `~var`
    arcs                            head and length, in 4, 8 or 12 bytes: the fewest that hold them all
    reasons                         the arcs' constraints, listed only when something asks for them

A length that is a float is held as its bits. A scan of a dense network waits only for memory, so its time is in
proportion to the size of an arc.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.arithprop.contract import prefetch
from cython.cimports.arithprop.engine.core.base import DISTANCE, INF, data_of, i32, i64, u8, u64, variable_of
from cython.cimports.arithprop.engine.core.records import Records, Step
from cython.cimports.arithprop.engine.reasoners.adjacency import Arc, NarrowArc, SmallArc, WideArc, head_at, length_at
from cython.cimports.libc.stdint import INT64_MAX
from cython.cimports.libc.string import memcpy, memset


class Adjacency:
    if TYPE_CHECKING:  # declared in the .pxd file
        reasons: Any

    def __init__(self, records: Records, count: i32, covered: i64, lower: cython.bint) -> None:
        """The arcs of `count` variables' upper bounds, or lower ones, from the first `covered` constraints."""
        self.count, self.covered, self.lower = count, covered, lower
        # Counted two places along, and filled one place along, which leaves each start where it belongs.
        starts = np.zeros(count + 2, np.int32)
        self.start = cython.cast(cython.pointer[i32], data_of(starts, 4, count + 2))
        with cython.nogil:
            self._measure(records)
        reach: i64 = max(self.longest, -self.shortest)
        self.arc_size = 4 if max(reach, count) < 2**15 else 8 if reach < 2**31 else 12
        total: i64 = self.start[count + 1]
        # With a few to spare, so that looking ahead past the last arc stays inside.
        arcs = np.empty((total + 8) * self.arc_size, np.uint8)
        self._memory = [starts, arcs]
        self.arcs = cython.cast(cython.p_char, data_of(arcs, 1, 0))
        memset(self.arcs + total * self.arc_size, 0, 8 * self.arc_size)
        with cython.nogil:
            if self.arc_size == cython.sizeof(SmallArc):
                _fill(self, records, cython.cast(cython.pointer[SmallArc], self.arcs))
            elif self.arc_size == cython.sizeof(NarrowArc):
                _fill(self, records, cython.cast(cython.pointer[NarrowArc], self.arcs))
            else:
                _fill(self, records, cython.cast(cython.pointer[WideArc], self.arcs))

    def _measure(self, records: Records) -> cython.void:
        """Find where each bound's arcs start, and note the range of the lengths."""
        sizes = self.start + 2
        shortest: i64 = INF
        longest: i64 = -INF
        steps = cython.declare(Step[4])
        number: i64
        k: cython.int
        forms, some, every = records.form, cython.declare(u8, 0), cython.declare(u8, 255)
        for number in range(self.covered):
            some |= forms[number]
            every &= forms[number]
        self.only_arcs, self.only_edges = not some, some == every == DISTANCE
        if self.only_arcs or self.only_edges:
            tails = records.second if self.lower else records.first
            heads = records.first if self.lower else records.second
            for number in range(self.covered):
                sizes[tails[number]] += 1
                shortest = min(shortest, records.constant[number])
                longest = max(longest, records.constant[number])
            for number in range(self.covered if self.only_edges else 0):
                sizes[heads[number]] += 1
        else:
            for number in range(self.covered):
                for k in range(records.steps(number, steps)):
                    if (steps[k].tail < 0) == self.lower:
                        sizes[variable_of(steps[k].tail)] += 1
                    shortest = min(shortest, steps[k].length)
                    longest = max(longest, steps[k].length)
        for number in range(self.count):
            sizes[number] += sizes[number - 1]
        finest: u64 = INT64_MAX
        for number in range(self.covered if records.real else 0):
            finest = min(finest, cython.cast(u64, (records.constant[number] & INT64_MAX) - 1))
        self.shortest, self.longest, self.finest = shortest, longest, finest + 1

    def list_reasons(self, records: Records) -> None:
        """Fill in `reasons`. This holds the GIL throughout, so that threads which share the arrays see all or none."""
        if self.reasons:
            return
        listed, starts = np.empty(self.start[self.count] + 1, np.int32), self._memory[0].copy()
        self._memory.append(listed)
        reasons = cython.cast(cython.pointer[i32], data_of(listed, 4, 0))
        cursor = cython.cast(cython.pointer[i32], data_of(starts, 4, self.count))
        steps = cython.declare(Step[4])
        number: i64
        k: cython.int
        for number in range(self.covered):
            for k in range(records.steps(number, steps)):
                if (steps[k].tail < 0) == self.lower:
                    reasons[cursor[variable_of(steps[k].tail)]] = number
                    cursor[variable_of(steps[k].tail)] += 1
        self.reasons = reasons

    def copy(self) -> Adjacency:
        """The same arcs, in memory that the caller alone may write to. The reasons must have been listed."""
        twin: Adjacency = Adjacency.__new__(Adjacency)
        twin.count, twin.covered, twin.lower, twin.only_arcs = self.count, self.covered, self.lower, self.only_arcs
        twin.shortest, twin.longest, twin.arc_size = self.shortest, self.longest, self.arc_size
        twin.start, twin.reasons, twin._memory = self.start, self.reasons, list(self._memory)
        twin._memory[1] = self._memory[1].copy()
        twin.arcs = cython.cast(cython.p_char, data_of(twin._memory[1], 1, 0))
        return twin

    def shorter_than(self, length: i64) -> Adjacency | None:
        """Just the arcs that are shorter, for scanning; or None, if they are more than a quarter."""
        room: i64 = self.start[self.count] // 4
        starts, arcs = np.zeros(self.count + 1, np.int32), np.empty((room + 1) * self.arc_size, np.uint8)
        part: Adjacency = Adjacency.__new__(Adjacency)
        part.count, part.arc_size, part._memory = self.count, self.arc_size, [starts, arcs]
        part.start = cython.cast(cython.pointer[i32], data_of(starts, 4, 0))
        part.arcs = cython.cast(cython.p_char, data_of(arcs, 1, 0))
        size: i64 = 0
        var: i32
        at: i64
        for var in range(self.count):
            for at in range(self.start[var], self.start[var + 1]):
                if length_at(self, at) < length:
                    if size == room:
                        return None
                    memcpy(part.arcs + size * self.arc_size, self.arcs + at * self.arc_size, self.arc_size)
                    size += 1
            part.start[var + 1] = size
        return part

    def reason(self, records: Records, tail: i32, head: i32) -> i32:
        """The constraint behind the shortest arc from one bound to another."""
        steps = cython.declare(Step[4])
        shortest: i64 = INF
        found: i32 = -1
        at: i64
        k: cython.int
        for at in range(self.start[variable_of(tail)], self.start[variable_of(tail) + 1]):
            for k in range(records.steps(self.reasons[at], steps) if head_at(self, at) == head else 0):
                if steps[k].tail == tail and steps[k].head == head and steps[k].length < shortest:
                    shortest, found = steps[k].length, self.reasons[at]
        return found

    def order(self) -> tuple[Any, bool]:
        """The variables in topological order, and whether there is one. Those behind a cycle come last."""
        ordered, waits = np.empty(self.count, np.int32), np.zeros(self.count, np.int32)
        order = cython.cast(cython.pointer[i32], data_of(ordered, 4, self.count))
        waiting = cython.cast(cython.pointer[i32], data_of(waits, 4, self.count))
        size: i32 = 0
        done: i32 = 0
        var: i32
        at: i64
        with cython.nogil:
            for at in range(self.start[self.count]):
                waiting[variable_of(head_at(self, at))] += 1
            for var in range(self.count):
                if not waiting[var]:
                    order[size] = var
                    size += 1
            while done < size:
                for at in range(self.start[order[done]], self.start[order[done] + 1]):
                    var = variable_of(head_at(self, at))
                    waiting[var] -= 1
                    if not waiting[var]:
                        order[size] = var
                        size += 1
                done += 1
        ordered[size:] = np.flatnonzero(waits)
        return ordered, size == self.count


def _fill(adjacency: Adjacency, records: Records, arcs: cython.pointer[Arc]) -> cython.void:
    cursor = adjacency.start + 1
    steps = cython.declare(Step[4])
    number: i64
    at: i32
    k: cython.int
    if adjacency.only_arcs:
        tails = records.second if adjacency.lower else records.first
        heads = records.first if adjacency.lower else records.second
        lengths = records.constant
        flip: i32 = -1 if adjacency.lower else 0
        for number in range(adjacency.covered):
            at = cursor[tails[number]]
            cursor[tails[number]] = at + 1
            arcs[at].head, arcs[at].length = heads[number] ^ flip, lengths[number]
            prefetch(cython.cast(cython.p_char, arcs + at) + 32)
        return
    if adjacency.only_edges:
        _fill_edges(adjacency, records, arcs)
        return
    for number in range(adjacency.covered):
        for k in range(records.steps(number, steps)):
            if (steps[k].tail < 0) == adjacency.lower:
                at = cursor[variable_of(steps[k].tail)]
                cursor[variable_of(steps[k].tail)] = at + 1
                arcs[at].head, arcs[at].length = steps[k].head, steps[k].length


def _fill_edges(adjacency: Adjacency, records: Records, arcs: cython.pointer[Arc]) -> cython.void:
    cursor = adjacency.start + 1
    flip: i32 = -1 if adjacency.lower else 0
    number: i64
    for number in range(adjacency.covered):
        x: i32 = records.first[number]
        y: i32 = records.second[number]
        arcs[cursor[x]].head, arcs[cursor[x]].length = y ^ flip, records.constant[number]
        cursor[x] += 1
        arcs[cursor[y]].head, arcs[cursor[y]].length = x ^ flip, records.constant[number]
        cursor[y] += 1
