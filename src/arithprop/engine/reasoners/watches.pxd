cimport cython
from arithprop.contract cimport _Set
from arithprop.engine.core.base cimport Vector, i32, i64, u8, u64
from arithprop.engine.reasoners.supports cimport Supports, Ranks
from arithprop.engine.core.records cimport Records, Step
from arithprop.engine.core.clock cimport Clock
from arithprop.engine.core.store cimport Store

cdef enum:  # how a watch is revised
    BY_RANKS = 0  # as BY_ENDS, but `masks` is the target's Ranks
    BY_ENDS = 1  # one word each, and only the source's ends matter, while they are at most `constant` apart
    BY_BYTES = 2  # one word each, with the supports of each byte of the source in a table
    BY_WORD = 3  # one word each
    BY_ARC = 4  # `source` and `target` are bounds, and `constant` is a length
    BY_BOUNDS = 5  # the target has a bounds domain
    BY_VALUES = 6  # the target is enumerated
    BY_TABLE = 7
    ALONE = 8  # the constraint has one variable

cdef struct Watch:
    const u64* masks
    i32 source
    i32 target
    i32 reason
    u8 kind
    u8 on  # the owner's events that call for a revision
    u8 form
    i64 constant
    # For BY_RANKS, a source's value plus this is where, in the Ranks, the values that it forbids begin.
    i64 offset  # For the others, it is the watch's place in the log.
    i32* residues

cdef struct Owned:  # one variable's watches
    Vector by_ends  # apart from the rest, because they can mostly be passed over together
    Vector rest
    i64 reach  # no watch in `by_ends` has a larger constant

cdef struct Slot:
    i32 owner
    i32 index  # in `rest`, or its complement in `by_ends`

@cython.final
cdef class Watches:
    cdef Owned* lists
    cdef i64 capacity
    cdef Vector log
    cdef readonly i64 others
    cdef Store store
    cdef int sides
    cdef Supports supports

    cdef int _reserve(self) except -1
    cdef Watch* _new(self, i32 owner, i32 source, i32 target, i32 reason, int kind, int on) except NULL
    cdef int _add_arcs(self, Records records, i64 number) except -1
    cdef int add_arc(self, Step arc, i64 number) except -1
    cdef int add_alone(self, Records records, i64 number) except -1
    cdef int _add_relation(self, Records records, i64 number, bint forward, object relations, Clock clock) except -1
    cdef int _add_gap(self, Watch* watch, _Set* given, _Set* wanted) except -1
    cdef inline Vector* _list(self, Slot slot) noexcept nogil
    cdef Watch* at(self, i64 position) noexcept nogil
    cdef void truncate(self, i64 number) noexcept
    cdef void shrink(self, i64 size) noexcept
    cdef Watch take_out(self, Slot slot) noexcept
    cdef int put_back(self, Slot slot, Watch watch) except -1
    cdef int collect(self) except -1

cdef void _drop_last(Vector* watches) noexcept
