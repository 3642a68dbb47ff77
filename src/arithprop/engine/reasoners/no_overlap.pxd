cimport cython
from arithprop.engine.core.base cimport Vector, i32, i64
from arithprop.engine.reasoners.resources cimport Resource, Resources, Use

cdef struct Window:  # the tasks that lie between `start` and `end` leave no room for `use`
    i64 use
    i64 start
    i64 end
    i64 inner  # it follows those that start from here on; INF if the window is overloaded without it
    i64 position  # of the event
    bint backwards

cdef struct Span:
    i64 earliest  # start
    i64 latest  # end
    i64 duration
    i64 use
    i64 completion  # the earliest end of the window's tasks from this one on
    i64 inner  # where the tasks start that decide `completion`

cdef class EdgeFinder(Resources):
    cdef i64* order
    cdef i64* keys
    cdef Span* spans
    cdef Vector windows

    cdef bint filter(self, Resource* resource) except -1 nogil
    cdef int explain(self, i32 bound, i64 value, i32 word, i64 position, Vector* out) except -1 nogil
    cdef void backtrack(self, i64 depth) noexcept nogil
    @cython.final
    cdef bint _sweep(self, Resource* resource, bint backwards) except -1 nogil
    @cython.final
    cdef bint _check_energy(self, i64 count, i64 capacity, bint backwards) except -1 nogil
    @cython.final
    cdef inline bint _find_edges(self, i64 count, i64 end, i64 longest, bint backwards) except -1 nogil
    @cython.final
    cdef bint _infer(self, i64 use, i64 start, i64 end, i64 inner, i64 earliest, bint backwards) except -1 nogil
