cimport cython
from arithprop.engine.core.base cimport i32, i64, u8, u64
from arithprop.engine.search.local.project cimport Project

@cython.final
cdef class TaskList:
    cdef Project project
    cdef i32* tasks
    cdef i32* spare
    cdef i32* place
    cdef i64* keys
    cdef u8* taken

    cdef void arrange(self, int side, i64* starts) noexcept nogil
    cdef void sort(self, int side) noexcept nogil
    cdef void sample(self, double noise, bint grouped) noexcept nogil
    cdef void cross(self, TaskList other) noexcept nogil
    cdef void shift(self, int side, i32 task) noexcept nogil
    cdef i32 _nearest(self, int side, int towards, i32 task) noexcept nogil
