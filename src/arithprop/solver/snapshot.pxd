cimport cython
from arithprop.engine.core.base cimport i32, i64
from arithprop.engine.core.store cimport Store

cdef struct Entry:
    i64 lower
    i64 upper
    i32 key  # the variable plus 1, or 0 in a free entry

@cython.final
@cython.no_gc
cdef class Snapshot:
    cdef readonly i32 count
    cdef tuple _base  # the lower bounds, the upper bounds, the store's layout and its bits
    cdef Snapshot _before
    cdef int _level
    cdef Entry* _entries  # an open hash table
    cdef i64 _size, _capacity
    cdef dict _sets  # the whole state of each enumerated variable among the entries, or None

    cdef Snapshot after(self, Store store, i64 depth, int level)
    cdef int _note(self, Store store, i32 var) except -1
    cdef inline Entry* _find(self, i32 var) noexcept
    cdef int _write(self, i64* ends, int side) except -1
