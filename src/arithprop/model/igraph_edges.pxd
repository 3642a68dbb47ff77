from libc.stdint cimport int64_t

cdef struct Layout:  # the start of an igraph_t: for each end of the edges, a vector's start, limit and end
    int64_t vertices
    int64_t directed
    int64_t* tails[3]
    int64_t* heads[3]
