from arithprop_strategies.fifo cimport Fifo
from libc.stdint cimport int32_t

cdef class SmallLabelFirst(Fifo):
    cdef int push(self, int32_t var) except -1 nogil
