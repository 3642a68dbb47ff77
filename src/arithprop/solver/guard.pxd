cimport cython

@cython.final
cdef class Guard:
    cdef object _gate
    cdef long _owner  # the thread that is inside, or 0
    cdef int _waiting
    cdef bint _shut  # the owner must open the gate when it leaves
