from libc.stdint cimport int64_t

cdef int decimal_places(double value, int most, int64_t* units) noexcept nogil
cdef int64_t round_up(double value, int digits, double factor, double slack, int* places) noexcept nogil
