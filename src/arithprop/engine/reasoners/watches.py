"""Each variable's constraints that are not in the adjacency arrays: later arcs, and everything that is no arc.

A watch prunes its target by what is left of its source. Lists grow at the end and shrink from it, so
adding a constraint and taking it back cost the same however large the network is. A watch that is taken out
of the middle leaves its place to the last one, which only constraints that have all been posted can bear.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.arithprop.contract import LOWER, UPPER, VALUES, _Set
from cython.cimports.arithprop.engine.core.base import (
    COMPOUND,
    DIFFERENCE,
    DISTANCE,
    EQ,
    GE,
    GT,
    LT,
    NE,
    OP_BITS,
    SHAPE_BITS,
    SUM,
    TABLE,
    Vector,
    append,
    i32,
    i64,
    u64,
    variable_of,
)
from cython.cimports.arithprop.engine.core.clock import Clock
from cython.cimports.arithprop.engine.core.records import Records, Step
from cython.cimports.arithprop.engine.core.store import Store
from cython.cimports.arithprop.engine.reasoners.supports import Ranks, Supports
from cython.cimports.arithprop.engine.reasoners.watches import (
    ALONE,
    BY_ARC,
    BY_BOUNDS,
    BY_BYTES,
    BY_ENDS,
    BY_RANKS,
    BY_TABLE,
    BY_VALUES,
    BY_WORD,
    Owned,
    Slot,
    Watch,
)
from cython.cimports.libc.stdlib import calloc, free
from cython.cimports.libc.string import memcpy, memset


class Watches:
    if TYPE_CHECKING:  # declared in the .pxd file
        log: Any
        lists: Any

    def __init__(self, store: Store, sides: cython.int) -> None:
        self.store, self.sides = store, sides
        self.capacity: i64 = 0
        self.others: i64 = 0  # how many watches do more than an arc or a bound does
        self.supports = Supports()

    def __dealloc__(self) -> None:
        self.shrink(0)
        free(self.log.data)
        free(self.lists)

    def add(self, records: Records, start: i64, stop: i64, covered: i64, relations: Any, clock: Clock) -> None:
        """Watch the constraints from `start` to `stop`. The arcs of those below `covered` are packed.

        A store whose bounds cannot cross holds distances, and takes the arcs alone.
        """
        self._reserve()
        self.truncate(start)  # what an interrupted call left
        sets = self.store.sets
        number: i64
        for number in range(start, stop):
            if number & 255 == 255 or records.form[number] & SHAPE_BITS == TABLE:
                clock.check()
            if number >= covered:
                self._add_arcs(records, number)
            form: cython.int = records.form[number]
            if not form or form >= COMPOUND or not self.store.crossable:
                continue
            x: i32 = records.first[number]
            y: i32 = records.second[number]
            shape: cython.int = form & SHAPE_BITS
            op: cython.int = form & OP_BITS
            if x == y:
                self.add_alone(records, number)
            elif (
                op == NE
                or shape == TABLE
                or (shape == DISTANCE and (op > LT or sets[x].values or sets[y].values))
                or (op == EQ and sets[x].values and sets[y].values)
            ):
                self._add_relation(records, number, True, relations, clock)
                self._add_relation(records, number, False, relations, clock)

    def _reserve(self) -> cython.int:
        capacity: i64 = self.store.view.capacity
        if self.capacity < capacity:
            lists = cython.cast(cython.pointer[Owned], calloc(capacity, cython.sizeof(Owned)))
            if not lists:
                raise MemoryError
            if self.lists:
                memcpy(lists, self.lists, self.capacity * cython.sizeof(Owned))
            free(self.lists)
            self.lists, self.capacity = lists, capacity
        return 0

    def _new(
        self, owner: i32, source: i32, target: i32, reason: i32, kind: cython.int, on: cython.int
    ) -> cython.pointer[Watch]:
        slot = cython.cast(cython.pointer[Slot], append(cython.address(self.log), cython.sizeof(Slot)))
        self.log.size -= 1  # logged only once the watch exists, in case memory runs out in between
        owned = self.lists + owner
        slot[0] = Slot(owner=owner, index=~owned.by_ends.size if kind == BY_ENDS else owned.rest.size)
        watch = cython.cast(cython.pointer[Watch], append(self._list(slot[0]), cython.sizeof(Watch)))
        self.log.size += 1
        memset(watch, 0, cython.sizeof(Watch))
        watch.source, watch.target, watch.reason, watch.kind, watch.on = source, target, reason, kind, on
        watch.offset = self.log.size - 1
        self.others += kind != BY_ARC and on != 0
        return watch

    def _add_arcs(self, records: Records, number: i64) -> cython.int:
        steps = cython.declare(Step[4])
        k: cython.int
        for k in range(records.steps(number, steps)):
            if (UPPER if steps[k].tail >= 0 else LOWER) & self.sides:
                self.add_arc(steps[k], number)
        return 0

    def add_arc(self, arc: Step, number: i64) -> cython.int:
        watch = self._new(variable_of(arc.tail), arc.tail, arc.head, number, BY_ARC, UPPER if arc.tail >= 0 else LOWER)
        watch.constant = arc.length
        return 0

    def add_alone(self, records: Records, number: i64) -> cython.int:
        """Watch a constraint on one variable, if it is one and its arcs do not say it all."""
        form: cython.int = records.form[number]
        shape: cython.int = form & SHAPE_BITS
        op: cython.int = form & OP_BITS
        x: i32 = records.first[number]
        if form >= COMPOUND or x != records.second[number]:
            return 0
        if op == NE or shape > DISTANCE or shape == SUM or (shape == DISTANCE and op > LT):
            # A bounds domain cannot hold a hole, so it has to step over this one when it gets there.
            holed: cython.bint = op == NE and not self.store.sets[x].values
            watch = self._new(x, x, x, number, ALONE, UPPER | LOWER if holed else 0)
            watch.form, watch.constant = form, records.constant[number]
        return 0

    def _add_relation(
        self, records: Records, number: i64, forward: cython.bint, relations: Any, clock: Clock
    ) -> cython.int:
        """Have a constraint's first variable prune its second, or its second its first."""
        source: i32 = records.first[number] if forward else records.second[number]
        target: i32 = records.second[number] if forward else records.first[number]
        form: cython.int = records.form[number]
        shape: cython.int = form & SHAPE_BITS
        given, wanted = self.store.sets + source, self.store.sets + target
        by_ends: cython.bint = form in (DISTANCE | GE, DISTANCE | GT, DIFFERENCE | NE, SUM | NE)
        kind: cython.int = BY_VALUES if wanted.values else BY_BOUNDS
        if given.values and wanted.values and given.total <= 64 and wanted.total <= 64:
            kind = BY_ENDS if by_ends else BY_WORD
        elif shape == TABLE:
            kind = BY_TABLE
        watch = self._new(source, source, target, number, kind, UPPER | LOWER | (0 if by_ends else VALUES))
        watch.form = form
        watch.constant = -records.constant[number] if shape == DIFFERENCE and not forward else records.constant[number]
        if kind == BY_BOUNDS:  # the target's own bounds may move onto values that have no support
            twin = self._new(target, source, target, number, kind, UPPER | LOWER)
            twin.form, twin.constant = form, watch.constant
        elif shape == TABLE:
            relation = relations[records.constant[number]]
            sources, targets = self.store.layout[source][0], self.store.layout[target][0]
            if kind == BY_WORD:
                watch.masks = self.supports.of_table(relation, sources, targets, forward, clock)
                return 0
            watch.masks = self.supports.of_table(relation, targets, sources, not forward, clock)
            watch.residues = cython.cast(cython.pointer[i32], calloc(wanted.total, 4))
            if not watch.residues:
                raise MemoryError
        elif kind == BY_ENDS:
            self._add_gap(watch, given, wanted)
        elif kind != BY_VALUES:
            if form & OP_BITS == EQ and self.supports.has_room_for_bytes():  # every value of the source counts
                watch.kind = BY_BYTES
            watch.masks = self.supports.of_arithmetic(given, wanted, form, watch.constant, watch.kind == BY_BYTES)
        return 0

    def _add_gap(
        self, watch: cython.pointer[Watch], given: cython.pointer[_Set], wanted: cython.pointer[_Set]
    ) -> cython.int:
        """Complete a watch by which each value of the source forbids one interval of the target."""
        shape: cython.int = watch.form & SHAPE_BITS
        radius: i64 = watch.constant - (watch.form == DISTANCE | GE) if shape == DISTANCE else 0
        ranks: cython.pointer[cython.const[Ranks]] = cython.NULL
        if shape != SUM:
            ranks = self.supports.ranks(wanted)
        if ranks:
            watch.kind, watch.masks = BY_RANKS, cython.cast(cython.pointer[u64], ranks)
            watch.offset = (-radius if shape == DISTANCE else watch.constant) - ranks.lowest
        else:
            watch.masks = self.supports.of_arithmetic(given, wanted, watch.form, watch.constant, False)
        watch.constant = 2 * radius
        owned = self.lists + watch.source
        owned.reach = max(owned.reach, watch.constant)
        return 0

    def _list(self, slot: Slot) -> cython.pointer[Vector]:
        owned = self.lists + slot.owner
        return cython.address(owned.by_ends) if slot.index < 0 else cython.address(owned.rest)

    def at(self, position: i64) -> cython.pointer[Watch]:
        """Watches in the order in which they were added."""
        slot: Slot = cython.cast(cython.pointer[Slot], self.log.data)[position]
        return cython.cast(cython.pointer[Watch], self._list(slot).data) + (
            ~slot.index if slot.index < 0 else slot.index
        )

    def truncate(self, number: i64) -> cython.void:
        """Drop the watches of the constraints from `number` on."""
        while self.log.size and self.at(self.log.size - 1).reason >= number:
            self.shrink(self.log.size - 1)

    def shrink(self, size: i64) -> cython.void:
        """Drop the latest watches, until `size` are left."""
        while self.log.size > size:
            self.log.size -= 1
            watch = self.at(self.log.size)
            self.others -= watch.kind != BY_ARC and watch.on != 0
            if watch.residues:
                free(watch.residues)
            _drop_last(self._list(cython.cast(cython.pointer[Slot], self.log.data)[self.log.size]))

    def take_out(self, slot: Slot) -> Watch:
        """Remove any one watch, where all are arcs or are alone."""
        owned, log = self._list(slot), cython.cast(cython.pointer[Slot], self.log.data)
        watches = cython.cast(cython.pointer[Watch], owned.data)
        watch: Watch = watches[slot.index]
        watches[slot.index] = watches[owned.size - 1]
        log[watches[slot.index].offset].index = slot.index
        self.log.size -= 1
        if watch.offset < self.log.size:
            log[watch.offset] = log[self.log.size]
            self.at(watch.offset).offset = watch.offset
        _drop_last(owned)
        return watch

    def put_back(self, slot: Slot, watch: Watch) -> cython.int:
        """Undo `take_out` exactly."""
        owned, log = self._list(slot), cython.cast(cython.pointer[Slot], self.log.data)
        last = cython.cast(cython.pointer[Watch], append(owned, cython.sizeof(Watch)))
        watches = cython.cast(cython.pointer[Watch], owned.data)
        if watch.offset < self.log.size:
            log[self.log.size] = log[watch.offset]
            self.at(self.log.size).offset = self.log.size
        self.log.size += 1
        if slot.index < owned.size - 1:
            last[0] = watches[slot.index]
            log[last.offset].index = owned.size - 1
        watches[slot.index], log[watch.offset] = watch, slot
        return 0

    def collect(self) -> cython.int:
        """Free the supports and the arrays of values that only ended trials used, once they outweigh the rest."""
        if self.supports.weight < 2 * self.supports.kept + 64 * (self.log.size + len(self.store.layout)) + 2**20:
            return 0
        self.supports.keep({cython.cast(cython.size_t, self.at(at).masks) for at in range(self.log.size)})
        used = {id(values) for values, _ in self.store.layout.values()}
        self.store._arrays = {domain: values for domain, values in self.store._arrays.items() if id(values) in used}
        return 0


def _drop_last(watches: cython.pointer[Vector]) -> cython.void:
    watches.size -= 1
    if not watches.size:
        free(watches.data)
        memset(watches, 0, cython.sizeof(Vector))
