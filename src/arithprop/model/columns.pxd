cimport cython
from arithprop.engine.core.base cimport i32, i64, u8

@cython.final
cdef class Columns:
    cdef public i64 count
    cdef readonly object form, first, second, constant, given, line, priority
    cdef i64 _capacity
    cdef object _moment  # a weak reference, or None
    cdef u8* _form
    cdef i32* _first
    cdef i32* _second
    cdef i64* _constant
    cdef double* _given
    cdef i32* _line
    cdef u8* _priority

    cdef int _allocate(self, i64 capacity, dict ready) except -1
    cdef tuple _fields(self, i64 number)
