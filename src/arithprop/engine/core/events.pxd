# An event is one change to a domain. The trail lists them in order, so that they can be undone and explained.

from arithprop.contract cimport _Origin
from arithprop.engine.core.base cimport Vector, append, i32, i64

cdef enum:  # A cause is a constraint's number, one of these, or a reasoner with one word of its own.
    GIVEN = -1  # a declared bound, a probe or a decision
    PACKED = -2  # an arc of the adjacency arrays, whose constraint is looked up only if it is ever needed
    HOLE = -3  # the bound fell on a value that had been removed, and moved on to the next

cdef enum:
    MOST_REASONERS = 12
    MOST_WORDS = 0x8000000

cdef struct Event:
    i64 old  # a bound, or a word of bits
    _Origin origin  # the bound's old origin; for a word, the variable and its old size
    i32 where  # which bound, or which word
    i32 previous  # the event before this on the same bound, or -1; kept only where reasoners explain
    i32 cause
    bint is_word

cdef struct Literal:  # bound <= value
    i64 value
    i32 bound


cdef inline i32 cause_of(int reasoner, i64 word) noexcept nogil:
    return ~(<i32>word << 4 | (reasoner + 4))

cdef inline int reasoner_of(i32 cause) noexcept nogil:
    return (~cause & 15) - 4

cdef inline i32 word_of(i32 cause) noexcept nogil:
    return ~cause >> 4

cdef inline int state(Vector* literals, i32 bound, i64 value) except -1 nogil:
    # Append the literal `bound <= value`.
    (<Literal*>append(literals, sizeof(Literal)))[0] = Literal(value, bound)
    return 0
