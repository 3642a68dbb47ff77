from arithprop.contract cimport FORESIGHT, Queue, expect
from libc.stdint cimport int32_t

cdef class Fifo(Queue):
    cdef int32_t* ring
    cdef int32_t size, head, tail

    cdef int push(self, int32_t var) except -1 nogil
    cdef int32_t pop(self) except? -1 nogil

# The two steps are inline, for the queues that build on this one.

cdef inline void enqueue(Fifo self, int32_t var) noexcept nogil:
    self.ring[self.tail] = var
    self.tail = self.tail + 1 if self.tail + 1 < self.size else 0

cdef inline int32_t dequeue(Fifo self) noexcept nogil:
    cdef int32_t var = self.ring[self.head]
    self.head = self.head + 1 if self.head + 1 < self.size else 0
    expect(self.view, self.ring[min(self.head + FORESIGHT, self.size) - 1])
    return var

cdef inline int32_t length_of(Fifo self) noexcept nogil:
    return self.tail - self.head + (self.size if self.tail < self.head else 0)
