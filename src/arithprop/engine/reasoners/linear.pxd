cimport cython
from arithprop.engine.core.base cimport Vector, i32, i64
from arithprop.engine.core.reasoner cimport Reasoner
from arithprop.engine.core.wide cimport Wide

cdef struct Term:  # coefficient * bound, where the coefficient is positive
    i64 coefficient
    i64 bound
    i64 sum  # which it is a term of

cdef struct Sum:  # if `when` holds, its terms add up to at most `constant`
    Wide constant
    i64 start
    i64 stop
    i64 when
    i64 when_value
    i64 constraint
    Wide slack  # the constant, less the least values of the terms that have one
    i64 endless  # how many terms have none
    i64 widest  # no term's range is wider; INF if that is not known
    i64 lately  # the same, for as long as `era` is the reasoner's
    i64 era
    i64 woken

cdef class Linear(Reasoner):
    cdef Term* terms
    cdef Sum* sums
    cdef i64 count
    cdef i64* known
    cdef i64* declared
    cdef i64* uses
    cdef i64* uses_start
    cdef i64* woken
    cdef i64 woken_size
    cdef i64 era  # changes whenever a domain may have widened
    cdef bint hasty  # take only the steps that cut off a good part of a domain
    cdef public i64 longest  # a sum of more terms is always hasty, or each decision could move them all

    cdef bint propagate(self) except -1 nogil
    cdef int explain(self, i32 bound, i64 value, i32 word, i64 position, Vector* out) except -1 nogil
    cdef void backtrack(self, i64 depth) noexcept nogil
    @cython.final
    cdef void _begin(self) noexcept nogil
    @cython.final
    cdef i64 _widest(self, Sum* each, int shift) noexcept nogil
    @cython.final
    cdef inline void _follow(self, i32 bound, i64 value, bint wake) noexcept nogil
    @cython.final
    cdef bint _filter(self, i64 word) except -1 nogil
    @cython.final
    cdef i32 _latest(self, Term* first, Term* stop, i64 besides) noexcept nogil
