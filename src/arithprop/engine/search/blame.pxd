cimport cython
from arithprop.engine.core.base cimport i32, i64, u8
from arithprop.engine.core.loop cimport Loop
from arithprop.engine.core.records cimport Records
from arithprop.engine.core.store cimport Store

@cython.final
cdef class Blame:
    cdef Loop loop
    cdef Store store
    cdef Records records
    cdef i32* marks
    cdef i32 mark
    cdef u8* needed
    cdef object _marks, _needed

    cdef void _need(self, i32 reason) noexcept nogil
    cdef void trace_back(self, i64 start) noexcept nogil
