# Comparing the lengths of many arcs at once.

from arithprop.engine.core.base cimport i64, u64

cdef extern from *:
    """
    #include <stdint.h>
    #if (defined(__SSE2__) || defined(_M_X64)) && !defined(AP_PORTABLE)  /* part of every x86-64 processor */
    #include <emmintrin.h>
    #define AP_HAS_SIMD 1
    static inline __m128i ap_four_shorter(const __m128i* arcs, size_t size, int at, __m128i limit) {
        if (size == 4) return _mm_cmplt_epi32(_mm_srai_epi32(_mm_loadu_si128(arcs + at), 16), limit);
        __m128 low = _mm_loadu_ps((const float*)(arcs + 2 * at)), high = _mm_loadu_ps((const float*)(arcs + 2 * at + 1));
        return _mm_cmplt_epi32(_mm_castps_si128(_mm_shuffle_ps(low, high, 0xDD)), limit);
    }
    static inline uint64_t ap_shorter_arcs(const void* arcs, size_t size, int64_t length) {
        __m128i limit = _mm_set1_epi32((int)length);
        uint64_t found = 0;
        for (int at = 0; at < 16; at += 4) {
            __m128i four[4];
            for (int k = 0; k < 4; k++) four[k] = ap_four_shorter((const __m128i*)arcs, size, at + k, limit);
            __m128i bytes = _mm_packs_epi16(_mm_packs_epi32(four[0], four[1]), _mm_packs_epi32(four[2], four[3]));
            found |= (uint64_t)_mm_movemask_epi8(bytes) << (4 * at);
        }
        return found;
    }
    #else
    #define AP_HAS_SIMD 0
    #define ap_shorter_arcs(arcs, size, length) UINT64_MAX
    #endif
    """
    const bint HAS_SIMD "AP_HAS_SIMD"
    # A bit for each of 64 small or narrow arcs that is shorter than `length`, which must fit 32 bits.
    u64 shorter_arcs "ap_shorter_arcs" (const void* arcs, size_t size, i64 length) noexcept nogil
