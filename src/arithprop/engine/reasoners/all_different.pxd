cimport cython
from arithprop.engine.core.base cimport i64, u64
from arithprop.engine.core.reasoner cimport Reasoner

cdef struct Clique:
    i64 start  # of its variables, in `members`
    i64 stop
    i64 holders  # where its values start, in `holders`
    i64 checked  # in which round

cdef class AllDifferent(Reasoner):
    cdef Clique* cliques
    cdef i64* members
    cdef i64* home
    cdef i64* held
    cdef i64* holders
    cdef u64* tried
    cdef i64 round

    cdef bint propagate(self) except -1 nogil
    @cython.final
    cdef bint _match(self, Clique* clique) except -1 nogil
    @cython.final
    cdef bint _seat(self, i64 var, i64* holders) noexcept nogil
