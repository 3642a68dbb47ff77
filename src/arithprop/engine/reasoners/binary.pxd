from arithprop.engine.core.base cimport i32, i64, u64
from arithprop.engine.reasoners.watches cimport Link
from arithprop.engine.core.records cimport Intervals
from arithprop.engine.core.store cimport Store

cdef int revise(Store store, Link* link) except -1 nogil
cdef int _alone(Store store, Link* link) except -1 nogil
cdef int _both_bounds(Store store, Link* link, i32 source, Intervals* allowed) except -1 nogil
cdef int _one_bound(Store store, Link* link, i32 target, i32 source, Intervals* allowed) except -1 nogil
cdef int _gaps(Store store, Link* link, i32 source, Intervals* allowed) except -1 nogil
cdef bint _supported(Store store, i64 value, i32 source, Intervals* allowed) noexcept nogil
cdef int _sweep(Store store, Link* link, i32 source, Intervals* allowed) except -1 nogil
cdef int _table(Store store, Link* link) except -1 nogil
