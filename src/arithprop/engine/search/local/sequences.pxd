cimport cython
from arithprop.engine.core.base cimport i32, i64, u8
from arithprop.engine.search.local.task_lists cimport TaskList
from arithprop.engine.search.local.project cimport Project

cdef struct Timing:  # of a task, on one side
    i64 ready  # when its release and its arcs let it start
    i64 end
    i32 previous  # on its machine; or the number of tasks, which stands for none
    i32 source  # of its first arc, or none. Most tasks have only this one, so it is kept at hand.
    i64 gap
    i64 duration
    i64 more  # how many other arcs it has

@cython.final
cdef class Sequences:
    cdef Project project
    cdef TaskList order
    cdef Timing* timings[2]
    cdef i64* machine
    cdef i32* last
    cdef i32* roots
    cdef u8* marked
    cdef i32 machine_count, root_count
    cdef i64 span
    cdef double cost

    cdef void load(self) noexcept nogil
    cdef void save(self, i64* starts) noexcept nogil
    cdef bint move(self, int side, i32 task, i32 past) noexcept nogil
    cdef bint _mark_followers(self, int side, i32 task, i32 past) noexcept nogil
    cdef void retime(self, i32 low, i32 high) noexcept nogil
    cdef inline void _sweep(self, int side, i32 at, i32 stop, i32 step) noexcept nogil
