cimport cython

@cython.final
cdef class Clock:
    cdef double _started, _deadline, _next_signals
    cdef bint _cancelled
    cdef readonly bint interrupted

    cdef int check(self) except -1 nogil
