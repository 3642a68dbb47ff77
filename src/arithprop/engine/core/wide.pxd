# Integers of 128 bits, for sums of products. Not every compiler has a type for them.

from arithprop.engine.core.base cimport i64, u64

cdef extern from *:
    """
    #include <stdint.h>
    typedef struct { uint64_t low; int64_t high; } ap_wide;
    static inline ap_wide ap_add_product(ap_wide sum, int64_t a, int64_t b) {
    #if defined(__SIZEOF_INT128__) && !defined(AP_PORTABLE)
        __int128 product = (__int128)a * b;
        uint64_t low = (uint64_t)product, high = (uint64_t)(product >> 64);
    #else
        uint64_t x = a, y = b, half = 0xFFFFFFFF;
        uint64_t first = (x >> 32) * (y & half) + ((x & half) * (y & half) >> 32);
        uint64_t second = (x & half) * (y >> 32) + (first & half);
        uint64_t low = x * y, high = (x >> 32) * (y >> 32) + (first >> 32) + (second >> 32) - (a < 0 ? y : 0) - (b < 0 ? x : 0);
    #endif
        sum.low += low;
        sum.high = (int64_t)((uint64_t)sum.high + high + (sum.low < low));
        return sum;
    }
    """
    ctypedef struct Wide "ap_wide":
        u64 low
        i64 high
    Wide add_product "ap_add_product" (Wide total, i64 a, i64 b) noexcept nogil


cdef inline i64 floor_divide(Wide dividend, i64 divisor, i64 limit) noexcept nogil:
    # The quotient by a positive divisor, rounded down, or ±limit if it lies beyond. Both are below 2^62.
    cdef i64 quotient = <i64>dividend.low
    if dividend.high == quotient >> 63:
        if divisor > 1:
            quotient = quotient / divisor - (quotient % divisor < 0)
        return max(-limit, min(quotient, limit))
    cdef i64 high = limit
    cdef i64 middle
    quotient = -limit
    while quotient < high:
        middle = high - ((high - quotient) >> 1)
        if add_product(dividend, -divisor, middle).high >= 0:
            quotient = middle
        else:
            high = middle - 1
    return quotient
