cimport cython
from arithprop.engine.core.base cimport Vector, i32, i64
from arithprop.engine.reasoners.resources cimport Resource, Resources, Use

cdef class TimeTable(Resources):
    cdef i64* order
    cdef i64* moments
    cdef i64* times
    cdef i64* heights
    cdef i64 steps, peak

    cdef bint filter(self, Resource* resource) except -1 nogil
    cdef int explain(self, i32 bound, i64 value, i32 word, i64 position, Vector* out) except -1 nogil
    @cython.final
    cdef void _build(self, Resource* resource) noexcept nogil
    @cython.final
    cdef void _mirror(self) noexcept nogil
    @cython.final
    cdef bint _push(self, Resource* resource, i64 task, bint backwards) except -1 nogil
