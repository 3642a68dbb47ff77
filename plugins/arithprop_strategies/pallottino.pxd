from arithprop.contract cimport Queue
from arithprop_strategies.fifo cimport Fifo
from libc.stdint cimport int32_t

cdef class Pallottino(Queue):
    cdef Fifo returning, fresh

    cdef int push(self, int32_t var) except -1 nogil
    cdef int32_t pop(self) except? -1 nogil
