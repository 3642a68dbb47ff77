cimport cython
from arithprop.engine.core.base cimport i32, i64, u8
from arithprop.engine.core.records cimport Records

@cython.final
cdef class Columns:
    cdef public i64 count
    cdef readonly object form, first, second
    cdef public object postponed  # None, or what fills the constants when they are first needed
    cdef readonly Records records  # whose constants may be postponed
    cdef object _constants, _givens, _lines, _priorities
    cdef bint _annotated  # the last three columns may hold something other than zeros
    cdef i64 _capacity
    cdef object _span  # a weak reference, or None
    cdef u8* _form
    cdef i32* _first
    cdef i32* _second
    cdef i64* _constant
    cdef double* _given
    cdef i32* _line
    cdef u8* _priority

    cdef int _allocate(self, i64 capacity, dict ready) except -1
    cpdef settle(self)
    cpdef tuple row(self, i64 number)
    cpdef put(self, i64 number, u8 form, i32 first, i32 second, i64 constant, double given, i32 line, u8 priority)
    cdef tuple _fields(self, i64 number)
