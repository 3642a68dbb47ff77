from arithprop.engine.core.base cimport i64

cdef struct Vertex:
    i64 arc  # the next of its arcs to follow, or -1
    i64 parent  # in the depth-first tree
    i64 index, low  # its place on the stack, from 1, and the lowest place that it is known to reach

cdef i64 _number(Vertex* vertices, i64 count, i64* heads, i64* following, i64* stack, i64* found) noexcept nogil
