cimport cython
from arithprop.engine.core.base cimport i32, i64
from arithprop.engine.search.local.elite cimport Elite
from arithprop.engine.search.local.project cimport Project
from arithprop.engine.search.local.sequences cimport Sequences
from arithprop.engine.search.local.serial cimport Generator
from arithprop.engine.search.local.tabu cimport Tabu

@cython.final
cdef class Relinking:
    cdef Project project
    cdef Generator generator
    cdef Sequences sequences
    cdef Tabu tabu
    cdef Elite elite
    cdef i64 sampled
    cdef bint begun

    cdef int _restart(self) except -1 nogil
    cdef void _relink(self) noexcept nogil
