cimport cython

@cython.final
cdef class Guard:
    cdef readonly object lock
    cdef object _acquire, _release
    cdef bint _busy
