cimport cython
from arithprop.contract cimport _Set
from arithprop.engine.core.base cimport i64, u8, u64
from arithprop.engine.core.clock cimport Clock

cdef struct Entry:
    const i64* sources
    const i64* targets
    i64 constant
    i64 form
    i64 weight
    u64* masks  # NULL in a free entry

cdef struct Ranks:
    i64 lowest
    i64 span
    u8 below[1024]  # how many values are less than `lowest` plus the index, up to the index `span`

@cython.final
cdef class Supports:
    cdef Entry* entries
    cdef i64 capacity, size, by_bytes, by_ranks
    cdef i64 weight, kept  # about how many bytes it holds, and held after the last `keep`
    cdef dict _tables

    cdef const u64* of_arithmetic(self, _Set* given, _Set* wanted, int form, i64 constant, bint by_bytes) except NULL
    cdef const Ranks* ranks(self, _Set* values) except? NULL
    cdef bint has_room_for_bytes(self) noexcept
    cdef const u64* of_table(self, object relation, object rows, object columns, bint rows_first, Clock clock) except NULL
    cdef int keep(self, set used) except -1
    cdef Entry* _entry(self, Entry* key) except NULL
    cdef Entry* _find(self, Entry* key) noexcept
    cdef void _add(self, Entry* entry, Entry* key, i64 weight) noexcept
    cdef void _count(self, Entry* entry, int sign) noexcept
    cdef int _rehash(self, i64 capacity) except -1

cdef inline u64 values_below(const Ranks* ranks, i64 offset) noexcept nogil:
    # The bits of the values that are less than `offset` above the lowest.
    return ((<u64>1) << ranks.below[max(0, min(offset, ranks.span))]) - 1

cdef void _fill(u64* masks, _Set* given, _Set* wanted, int form, i64 constant) noexcept
cdef void _combine(u64* masks, i64 count) noexcept
