cimport cython
from arithprop.engine.core.base cimport i32, i64
from arithprop.engine.search.blame cimport Blame
from arithprop.engine.core.loop cimport Loop

@cython.final
cdef class Shaver:
    cdef Loop loop
    cdef Blame blame
    cdef i64 probes[2]
    cdef i64 propagated[2]
    cdef i64 reentrant[2]
    cdef i64 depth, radius

    cdef bint _shave(self) except -1 nogil
    cdef int _shave_bound(self, i32 bound) except -1 nogil
    cdef bint _impose(self, i32 bound, i64 value) except -1 nogil
    cdef bint _probe(self, i32 bound, i64 value) except -1 nogil
