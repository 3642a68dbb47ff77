cimport cython
from arithprop.engine.core.base cimport i32, i64, u8
from arithprop.engine.core.loop cimport Loop
from arithprop.engine.core.records cimport Records
from arithprop.engine.core.store cimport Store
from arithprop.engine.search.explaining cimport Explainer

@cython.final
cdef class Blame:
    cdef Loop loop
    cdef Store store
    cdef Records records
    cdef Explainer explainer
    cdef i32* marks
    cdef i32 mark
    cdef u8* needed
    cdef object _marks, _needed

    cdef void _need(self, i32 reason) noexcept nogil
    cdef int _ask(self, i64 position) except -1 nogil
    cdef int trace_back(self, i64 start) except -1 nogil
