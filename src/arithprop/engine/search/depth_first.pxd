cimport cython
from arithprop.engine.core.base cimport Vector, i32, i64
from arithprop.engine.search.branching cimport Brancher
from arithprop.engine.core.loop cimport Loop
from arithprop.engine.reasoners.nogoods cimport Choice, Nogoods

cdef struct Decision:
    Choice choice
    i64 depth  # the trail's size before it
    i64 open  # the brancher's size before it
    bint refuted

@cython.final
cdef class DepthFirst:
    cdef Loop loop
    cdef readonly Brancher brancher
    cdef Nogoods nogoods
    cdef Vector path
    cdef Vector held
    cdef i64 root, open
    cdef bint consistent, restarting, counting
    cdef double patience
    cdef i64 next_restart
    cdef readonly i64 nodes, failures, restarts
    cdef public i64 solutions

    cdef int _run(self, i64 until) except -1 nogil
    cdef bint _count_leaf(self, i32 var) noexcept nogil
    cdef bint _decide(self, i32 var) except -1 nogil
    cdef bint _take(self, Decision* decision) except -1 nogil
    cdef void _undo(self, i64 depth, i64 size) noexcept nogil
    cdef int _restart(self) except -1 nogil
