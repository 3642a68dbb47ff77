cimport cython
from arithprop.engine.core.base cimport i32, i64, u8, u64
from arithprop.engine.search.local.task_lists cimport TaskList
from arithprop.engine.search.local.profile cimport Profile, Step
from arithprop.engine.search.local.project cimport Project

cdef struct Use:
    i64 profile
    u64 demand

@cython.final
cdef class Generator:
    cdef Project project
    cdef Profile* profiles
    cdef i64 profile_count
    cdef i64* first
    cdef Use* uses
    cdef Step** found
    cdef i64* earliest
    cdef i64* starts
    cdef u8* removals

    cdef i64 generate(self, int side, TaskList order, i64 limit, i64 patience, bint strict) except? -1 nogil
    cdef inline i64 _place(self, i32 task) noexcept nogil
    cdef inline void _remove(self, i32 task) noexcept nogil
