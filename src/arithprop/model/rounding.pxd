from libc.stdint cimport int64_t

cdef int decimal_places(double value, int most, int64_t* units) noexcept nogil
