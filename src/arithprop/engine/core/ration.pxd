cimport cython
from arithprop.contract cimport Queue
from libc.stdint cimport int32_t, int64_t

cdef class Ration(Queue):
    cdef Queue queue
    cdef int64_t left
    cdef int64_t repeated_from  # the revisions made before the latest pop, if that was a repeat; otherwise -1

    cdef int push(self, int32_t var) except -1 nogil
    cdef int32_t pop(self) except? -1 nogil
    cdef int update(self, int32_t var) except -1 nogil
