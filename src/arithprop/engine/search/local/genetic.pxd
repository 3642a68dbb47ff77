cimport cython
from arithprop.engine.core.base cimport i64
from arithprop.engine.search.local.elite cimport Elite
from arithprop.engine.search.local.task_lists cimport TaskList
from arithprop.engine.search.local.project cimport Project
from arithprop.engine.search.local.serial cimport Generator

@cython.final
cdef class Genetic:
    cdef Project project
    cdef Generator generator
    cdef Elite elite
    cdef TaskList child, mate
    cdef i64* starts
    cdef i64 sampled, patience
    cdef bint begun

    cdef int _step(self) except -1 nogil
    cdef int _sample(self) except -1 nogil
    cdef int _breed(self) except -1 nogil
    cdef bint _develop(self, int side, i64 patience) except -1 nogil
    cdef int _justify(self, int side, i64 span) except -1 nogil
