cimport cython
from arithprop.engine.core.base cimport Vector, i32, i64
from arithprop.engine.core.records cimport Records
from arithprop.engine.core.reasoner cimport Reasoner
from arithprop.engine.reasoners.linear cimport Linear

cdef class Creep(Reasoner):
    cdef readonly Linear linear
    cdef readonly bint gave_up
    cdef Records records
    cdef list sums, premises
    cdef object arcs
    cdef public object relaxation
    cdef i64 patience, phase, rounds, due, rest

    cdef bint propagate(self) except -1 nogil
    cdef int explain(self, i32 bound, i64 value, i32 word, i64 position, Vector* out) except -1 nogil
