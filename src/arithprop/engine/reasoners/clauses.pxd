cimport cython
from arithprop.engine.core.base cimport Vector, i32, i64
from arithprop.engine.core.events cimport Literal
from arithprop.engine.core.reasoner cimport Reasoner

cdef struct Clause:  # as large as a Literal, and followed by its literals
    i32 size
    i32 constraint  # for a learned clause, its LBD negated
    i32 cursor  # where the last search for a literal to watch ended
    float activity

cdef struct Watcher:
    i64 value  # of the watched literal
    i64 blocker_value  # another literal: while that holds, the clause needs no visit
    i32 blocker_bound
    i32 clause

cdef class Clauses(Reasoner):
    cdef Vector arena
    cdef Vector* watchers
    cdef i64 variables
    cdef readonly i64 learned
    cdef float increment

    cdef bint propagate(self) except -1 nogil
    cdef int explain(self, i32 bound, i64 value, i32 word, i64 position, Vector* out) except -1 nogil
    @cython.final
    cdef i32 add(self, Literal* literals, i64 size, i32 constraint) except -1 nogil
    @cython.final
    cdef bint learn(self, Literal* literals, i64 size, i32 lbd) except -1 nogil
    @cython.final
    cdef void bump(self, i32 word) noexcept nogil
    @cython.final
    cdef inline int _watch(self, i32 word, Literal* watched, Literal* blocker) except -1 nogil
    @cython.final
    cdef inline bint _enforce(self, i32 word) except -1 nogil
    @cython.final
    cdef bint _begin(self) except -1 nogil
    @cython.final
    cdef inline bint _visit(self, i32 bound, i64 old) except -1 nogil

cdef inline Clause* clause_at(Clauses clauses, i64 word) noexcept nogil:
    return <Clause*>clauses.arena.data + word

cdef inline Literal* literals_of(Clause* clause) noexcept nogil:
    return <Literal*>(clause + 1)
