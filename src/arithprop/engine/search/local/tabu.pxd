cimport cython
from arithprop.engine.core.base cimport i32, i64
from arithprop.engine.search.local.project cimport Project
from arithprop.engine.search.local.sequences cimport Sequences

cdef enum:
    REACH = 48  # the most tasks that one move passes

cdef struct Move:
    i64 estimate
    i32 side, task, past
    i32 ties  # how many moves this one was drawn from

@cython.final
cdef class Tabu:
    cdef Project project
    cdef Sequences sequences
    cdef i32* block
    cdef i64* until
    cdef i64* best
    cdef i64 mask, turn, record, stale
    cdef i32 tenure, spread
    cdef Move chosen, fallback

    cdef void begin(self) noexcept nogil
    cdef bint step(self) except -1 nogil
    cdef void _note(self) noexcept nogil
    cdef void _walk_critical_path(self) noexcept nogil
    cdef void _try_block(self, i32 size) noexcept nogil
    cdef inline void _try(self, int side, i32 task, i32 past) noexcept nogil
    cdef inline i64* _ban(self, int side, i32 first, i32 second) noexcept nogil
