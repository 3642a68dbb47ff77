cimport cython
from arithprop.engine.core.base cimport i32, i64, u8

cdef struct Step:  # bound[head] <= bound[tail] + length
    i32 tail
    i32 head
    i64 length

cdef struct Intervals:  # disjoint and increasing; ±INF is an open end
    int count
    i64 low[3]
    i64 high[3]

@cython.final
cdef class Records:
    cdef const u8* form
    cdef const i32* first
    cdef const i32* second
    cdef const i64* constant
    cdef readonly object arrays
    cdef readonly bint real  # the constants are the bits of floats, which only paths can follow

    cdef int steps(self, i64 number, Step* out) noexcept nogil

cdef void allow(Intervals* allowed, i64 low, i64 high) noexcept nogil
cdef void intervals(int form, i64 constant, Intervals* allowed) noexcept nogil
cdef void own_intervals(int form, i64 constant, Intervals* allowed) noexcept nogil
