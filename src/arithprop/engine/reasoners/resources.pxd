cimport cython
from arithprop.engine.core.base cimport i32, i64
from arithprop.engine.core.reasoner cimport Reasoner
from arithprop.engine.core.store cimport Store

cdef struct Use:  # one task's use of one resource
    i64 start  # its variable
    i64 duration
    i64 demand
    i64 resource

cdef struct Resource:
    i64 start  # of its uses
    i64 stop
    i64 capacity
    i64 constraint
    i64 woken

cdef class Resources(Reasoner):
    cdef Use* uses
    cdef Resource* resources
    cdef i64 count, size, largest
    cdef i64* held
    cdef i64* held_start
    cdef i64* woken
    cdef i64 woken_head, woken_size

    cdef bint propagate(self) except -1 nogil
    cdef bint filter(self, Resource* resource) except -1 nogil
    cdef void backtrack(self, i64 depth) noexcept nogil

# Time can be read backwards, so that one piece of code serves both ends. Then a task starts at -(start + duration).

cdef inline i32 earliest_bound(Use* use, bint backwards) noexcept nogil:
    # The bound that holds a task's earliest start. The opposite one holds its latest.
    return use.start if backwards else ~use.start

cdef inline i64 offset(Use* use, bint backwards) noexcept nogil:
    # The earliest start is -bound - offset, and the latest is the opposite bound - offset.
    return use.duration if backwards else 0

cdef inline void sort_by(i64* order, i64* keys, i64 count) noexcept nogil:
    # Shell sort. The order is kept between calls, so it is nearly right, and small ones need only the last pass.
    cdef i64 gap = count // 5 if count > 128 else 1
    cdef i64 at, place, item
    while gap:
        for at in range(gap, count):
            item, place = order[at], at
            while place >= gap and keys[order[place - gap]] > keys[item]:
                order[place] = order[place - gap]
                place -= gap
            order[place] = item
        gap = 0 if gap == 1 else gap // 3 | 1
