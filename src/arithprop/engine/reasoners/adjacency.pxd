cimport cython
from arithprop.engine.core.base cimport i32, i64
from arithprop.engine.core.records cimport Records
from libc.stdint cimport int16_t

cdef struct SmallArc:
    int16_t head
    int16_t length

cdef struct NarrowArc:
    i32 head
    i32 length

cdef packed struct WideArc:
    i32 head
    i64 length

ctypedef fused Arc:
    SmallArc
    NarrowArc
    WideArc

@cython.final
cdef class Adjacency:
    cdef readonly i32 count
    cdef readonly i64 covered
    cdef readonly i64 shortest
    cdef readonly bint only_arcs, only_edges
    cdef readonly i64 longest
    cdef i64 finest  # of lengths that are floats, the least magnitude other than 0
    cdef bint lower
    cdef i32* start
    cdef char* arcs
    cdef size_t arc_size
    cdef i32* reasons
    cdef object _memory

    cdef void _measure(self, Records records) noexcept nogil
    cdef i32 reason(self, Records records, i32 tail, i32 head) noexcept nogil

cdef void _fill_edges(Adjacency adjacency, Records records, Arc* arcs) noexcept nogil
cdef void _fill(Adjacency adjacency, Records records, Arc* arcs) noexcept nogil

cdef inline i32 head_at(Adjacency adjacency, i64 at) noexcept nogil:
    cdef char* arc = adjacency.arcs + at * adjacency.arc_size
    return (<SmallArc*>arc).head if adjacency.arc_size == sizeof(SmallArc) else (<i32*>arc)[0]

cdef inline i64 length_at(Adjacency adjacency, i64 at) noexcept nogil:
    if adjacency.arc_size == sizeof(WideArc):
        return (<WideArc*>adjacency.arcs)[at].length
    if adjacency.arc_size == sizeof(NarrowArc):
        return (<NarrowArc*>adjacency.arcs)[at].length
    return (<SmallArc*>adjacency.arcs)[at].length
