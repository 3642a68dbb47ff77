"""Supports as bits. Constraints with the same relation between the same domains share theirs, and those
that forbid one interval share a table for each domain.

Domains are told apart by the address of their values, which the store keeps alive.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.arithprop.contract import _Set
from cython.cimports.arithprop.engine.core.base import SHAPE_BITS, SUM, bits_below, data_of, i64, lowest_bit, u64
from cython.cimports.arithprop.engine.core.clock import Clock
from cython.cimports.arithprop.engine.core.records import Intervals, intervals
from cython.cimports.arithprop.engine.reasoners.supports import Entry, Ranks
from cython.cimports.libc.stdlib import calloc, free

_STRETCH = 2**17  # pairs of a table between two looks at the clock


class Supports:
    if TYPE_CHECKING:  # declared in the .pxd file
        entries: Any

    def __init__(self) -> None:
        self.capacity: i64 = 0  # of an open hash table, since a dict would take longer than the propagation
        self.size: i64 = 0
        self.by_bytes: i64 = 0
        self.by_ranks: i64 = 0
        self.weight: i64 = 0
        self.kept: i64 = 0
        self._tables: dict = {}

    def __dealloc__(self) -> None:
        for at in range(self.capacity):
            free(self.entries[at].masks)
        free(self.entries)

    def of_arithmetic(
        self,
        given: cython.pointer[_Set],
        wanted: cython.pointer[_Set],
        form: cython.int,
        constant: i64,
        by_bytes: cython.bint,
    ) -> cython.pointer[cython.const[u64]]:
        """For each value of `given`, the values of `wanted` that it supports. Both have at most 64.

        With `by_bytes` it is instead, for each byte of `given`'s bits, the supports of its 256 patterns.
        """
        key = Entry(
            sources=given.values,
            targets=wanted.values,
            constant=constant,
            form=2 * form + by_bytes,
            weight=0,
            masks=cython.NULL,
        )
        entry = self._entry(cython.address(key))
        if not entry.masks:
            key.masks = cython.cast(cython.pointer[u64], calloc(8 * 256 if by_bytes else given.total, 8))
            if not key.masks:
                raise MemoryError
            _fill(key.masks, given, wanted, form, constant)
            if by_bytes:
                _combine(key.masks, given.total)
            self._add(entry, cython.address(key), 8 * (8 * 256 if by_bytes else given.total))
        return entry.masks

    def ranks(self, values: cython.pointer[_Set]) -> cython.pointer[cython.const[Ranks]]:
        """A table that turns any interval into a domain's bits, so that its constraints need no masks of their own.

        NULL if the values are too many or too far apart, or if the tables so far would fill the cache.
        """
        span: i64 = values.values[values.total - 1] - values.values[0] + 1
        if values.total >= 64 or span >= 1024:
            return cython.NULL
        key = Entry(sources=cython.NULL, targets=values.values, constant=0, form=0, weight=0, masks=cython.NULL)
        entry = self._entry(cython.address(key))
        if not entry.masks and self.by_ranks < 512:
            table = cython.cast(cython.pointer[Ranks], calloc(1, cython.sizeof(Ranks)))
            if not table:
                raise MemoryError
            table.lowest, table.span = values.values[0], span
            at: i64
            for at in range(values.total):
                table.below[values.values[at] - table.lowest + 1] = 1
            for at in range(span):
                table.below[at + 1] += table.below[at]
            key.masks = cython.cast(cython.pointer[u64], table)
            self._add(entry, cython.address(key), cython.sizeof(Ranks))
        return cython.cast(cython.pointer[Ranks], entry.masks)

    def has_room_for_bytes(self) -> cython.bint:
        """Tables by bytes only pay while they stay in the cache."""
        return self.by_bytes < 32

    def _add(self, entry: cython.pointer[Entry], key: cython.pointer[Entry], weight: i64) -> cython.void:
        entry[0] = key[0]
        entry.weight = weight + 8 * cython.sizeof(Entry)
        self._count(entry, 1)

    def _count(self, entry: cython.pointer[Entry], sign: cython.int) -> cython.void:
        self.size += sign
        self.weight += sign * entry.weight
        self.by_bytes += sign * (entry.form & 1)
        self.by_ranks += sign * (not entry.sources)

    def _entry(self, key: cython.pointer[Entry]) -> cython.pointer[Entry]:
        """The key's entry, or a free one that the caller may fill."""
        if 2 * self.size >= self.capacity:
            self._rehash(4 * self.capacity or 64)
        return self._find(key)

    def _find(self, key: cython.pointer[Entry]) -> cython.pointer[Entry]:
        odd: u64 = 0x2545F4914F6CDD1D
        code: u64 = (cython.cast(cython.size_t, key.sources) * odd + cython.cast(cython.size_t, key.targets)) * odd
        code = ((code + cython.cast(u64, key.constant)) * odd + cython.cast(u64, key.form)) * odd >> 32
        while True:
            entry = self.entries + (code & (self.capacity - 1))
            if not entry.masks or (
                entry.constant == key.constant
                and entry.form == key.form
                and entry.sources == key.sources
                and entry.targets == key.targets
            ):
                return entry
            code += 1

    def _rehash(self, capacity: i64) -> cython.int:
        entries = cython.cast(cython.pointer[Entry], calloc(capacity, cython.sizeof(Entry)))
        if not entries:
            raise MemoryError
        entries, self.entries = self.entries, entries
        capacity, self.capacity = self.capacity, capacity
        at: i64
        for at in range(capacity):
            if entries[at].masks:
                self._find(entries + at)[0] = entries[at]
        free(entries)
        return 0

    def keep(self, used: set) -> cython.int:
        """Free all masks but those at the addresses in `used`."""
        self.weight = 0
        at: i64
        for at in range(self.capacity):
            entry = self.entries + at
            self.weight += entry.weight if entry.masks else 0
            if entry.masks and cython.cast(cython.size_t, entry.masks) not in used:
                self._count(entry, -1)
                free(entry.masks)
                entry.masks = cython.NULL
        self._rehash(self.capacity or 64)
        self._tables = {key: masks for key, masks in self._tables.items() if masks.ctypes.data in used}
        self.weight += sum([_table_weight(key[0], masks) for key, masks in self._tables.items()])
        self.kept = self.weight
        return 0

    def of_table(
        self, relation: Any, rows: Any, columns: Any, rows_first: cython.bint, clock: Clock
    ) -> cython.pointer[cython.const[u64]]:
        """For each value in `rows`, the words whose bits mark its supports among `columns`."""
        key = (relation, id(rows), id(columns), rows_first)
        if key not in self._tables:
            cells = np.full((len(rows), (len(columns) + 63) // 64 * 64), not relation.allowed)
            for start in range(0, len(relation.pairs), _STRETCH):
                clock.check()
                pairs = relation.pairs[start : start + _STRETCH].T[:: 1 if rows_first else -1]
                row = np.searchsorted(rows, pairs[0]).clip(max=len(rows) - 1)
                column = np.searchsorted(columns, pairs[1]).clip(max=len(columns) - 1)
                known = (rows[row] == pairs[0]) & (columns[column] == pairs[1])
                cells[row[known], column[known]] = relation.allowed
            self._tables[key] = np.packbits(cells, axis=1, bitorder="little").view("<u8").astype(np.uint64)
            self.weight += _table_weight(relation, self._tables[key])
        return cython.cast(cython.pointer[u64], data_of(self._tables[key], 8, 1))


def _table_weight(relation: Any, masks: Any) -> int:
    """The key keeps the relation alive."""
    return relation.pairs.nbytes + masks.nbytes + 512


def _fill(
    masks: cython.pointer[u64],
    given: cython.pointer[_Set],
    wanted: cython.pointer[_Set],
    form: cython.int,
    constant: i64,
) -> cython.void:
    allowed = cython.declare(Intervals)
    intervals(form, constant, cython.address(allowed))
    negated: cython.bint = form & SHAPE_BITS == SUM
    step: i64
    k: cython.int
    for k in range(allowed.count):
        first: i64 = 0
        stop: i64 = 0
        for step in range(given.total):
            at: i64 = given.total - 1 - step if negated else step
            value: i64 = -given.values[at] if negated else given.values[at]
            while first < wanted.total and wanted.values[first] < value + allowed.low[k]:
                first += 1
            while stop < wanted.total and wanted.values[stop] <= value + allowed.high[k]:
                stop += 1
            masks[at] |= bits_below(stop) & ~bits_below(first)


def _combine(masks: cython.pointer[u64], count: i64) -> cython.void:
    """Turn one mask for each value into one for each pattern of each byte."""
    single = cython.declare(u64[64])
    at: i64
    pattern: i64
    for at in range(64):
        single[at] = masks[at] if at < count else 0
    for at in range((count + 7) >> 3):
        table = masks + 256 * at
        table[0] = 0
        for pattern in range(1, 256):
            table[pattern] = table[pattern & (pattern - 1)] | single[8 * at + lowest_bit(pattern)]
