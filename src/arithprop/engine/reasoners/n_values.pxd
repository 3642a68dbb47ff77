cimport cython
from arithprop.engine.core.base cimport i32, i64
from arithprop.engine.core.loop cimport Loop
from arithprop.contract cimport _Set

@cython.final
cdef class Palette:
    cdef Loop loop
    cdef i64* scope
    cdef i64 count
    cdef i64* colours
    cdef _Set used
    cdef i64 limit, given, closed_at
    cdef bint has_bounds
    cdef object _memory

    cdef bint propagate(self) except -1 nogil
    cdef bint _collect(self) noexcept nogil
    cdef int _snap(self, i32 var) except -1 nogil
    cdef int _sift(self, i32 var) except -1 nogil
