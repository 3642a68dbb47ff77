cimport cython
from arithprop.engine.core.base cimport i32, i64
from arithprop.engine.search.local.project cimport Project

@cython.final
cdef class Elite:
    cdef Project project
    cdef i64* schedules
    cdef i64* spans
    cdef i32 size, room, most
    cdef i64 target, record, stale
    cdef double radius, widest, narrowest

    cdef i64* member(self, i32 at) noexcept nogil
    cdef void admit(self, i64* starts) noexcept nogil
    cdef i32 _neighbour(self, i64* starts) noexcept nogil
    cdef bint age(self, i64 patience) noexcept nogil
