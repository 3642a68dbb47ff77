cimport cython
from cpython.pythread cimport PyThread_get_thread_ident

@cython.final
cdef class Guard:
    cdef object _gate
    cdef long _owner  # the thread that is inside, or 0
    cdef int _waiting
    cdef bint _shut  # the owner must open the gate when it leaves

    cdef int _wait(self) except -1


cdef inline int enter(Guard guard) except -1:
    if guard._owner or guard._waiting:
        guard._wait()
    guard._owner = PyThread_get_thread_ident()
    return 0

cdef inline int leave(Guard guard) except -1:
    guard._owner = 0
    if guard._shut:
        guard._shut = False
        guard._gate.release()
    return 0
