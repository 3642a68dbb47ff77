from arithprop.contract cimport Queue
from arithprop_strategies.heap cimport Heap
from libc.stdint cimport int32_t, int64_t

cdef class WeightedDegree(Queue):
    cdef Heap heap
    cdef int64_t* degrees  # 0 until first needed

    cdef int push(self, int32_t var) except -1 nogil
    cdef int32_t pop(self) except? -1 nogil
    cdef int update(self, int32_t var) except -1 nogil
    cdef int64_t _key(self, int32_t var) noexcept nogil
