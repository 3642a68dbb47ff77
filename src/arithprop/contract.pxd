# What a compiled strategy cimports. docs/plugins.md describes it.
#
# A *bound* is named by an integer: `var` for a variable's upper bound, and `~var` for its lower bound,
# which is held as the upper bound of -var. The functions at the end do not check their arguments.

cimport cython
from libc.stdint cimport INT64_MIN, int32_t, int64_t, uint8_t, uint16_t
from libc.string cimport memcpy

cdef enum:  # what changed in a variable
    UPPER = 1
    LOWER = 2
    VALUES = 4

cdef enum:
    FORESIGHT = 6  # how many pops ahead a queue should guess, for `expect`

cdef extern from *:
    """
    #if defined(__GNUC__)
      /* Without the empty statement, GCC drops a function that only prefetches. */
      #define ap_prefetch(address) do { __builtin_prefetch(address); __asm__ volatile(""); } while (0)
    #else
      #define ap_prefetch(address) ((void)0)
    #endif
    """
    void prefetch "ap_prefetch" (const void* address) noexcept nogil

cdef struct Arc:  # the bound `head` is at most the tail plus `length`
    int32_t head
    int64_t length

# The structures and the fields that start with an underscore belong to the engine, and may change.

cdef enum:  # where a variable is
    _QUEUED = 1
    _PARKED = 2  # deferred: out of the queue until it changes again or nothing else is left
    _LISTED = 4  # on the list of parked variables, perhaps no longer rightly
    _FORCED = 8  # released from that list, and not to be deferred again

cdef enum:  # parents that are not bounds
    _OPAQUE = 0x7FFFFFFE  # the bound is not its parent's plus a constant: it jumped a hole
    _ROOT = 0x7FFFFFFF  # the bound stands by itself

cdef struct _Origin:
    int32_t parent
    int32_t reason  # a constraint's number

cdef struct _Status:
    int32_t cause  # one more than the variable that last changed this one, so that zeros mean none
    uint16_t visit  # the view's `_visit` once propagated in this phase, and one more once re-entrant
    uint8_t events
    uint8_t place

cdef struct _Set:
    const int64_t* values  # NULL for a bounds domain
    int32_t total
    int32_t size
    int64_t word  # where its bits start


cdef class _Window:
    cdef bint is_open  # the loop still exists

    # Among the arcs that `value` would improve on, or among all if that is INT64_MIN.
    cdef bint next_arc(self, View view, int32_t bound, int32_t* cursor, Arc* arc, int64_t value) noexcept nogil
    cdef void count_failure(self, View view, int32_t var, int32_t cause) noexcept nogil


@cython.final
cdef class View:
    cdef readonly int32_t count
    cdef int32_t capacity  # `count` never passes this while the view is in use
    cdef int32_t waiting  # how many variables are queued or deferred
    cdef readonly int64_t phase  # rises with each propagation, probe and decision
    cdef int64_t revisions  # so far, as of the pop that is being asked for
    cdef int64_t repeats  # the revisions in batches that were spent on variables propagated before in their phase
    cdef int64_t* _bound
    cdef double _offset  # 0, unless the upper bounds are the bits of floats: see `_whole`
    cdef _Origin* _origin
    cdef _Status* _status
    cdef _Set* _sets
    cdef const int64_t* _potential
    cdef bint _enumerated
    cdef int32_t _expected
    cdef uint16_t _visit
    cdef object _memory
    cdef object _structure
    cdef int64_t* _failures
    cdef _Window _window

    cdef int32_t _checked(self, object var) except -1


cdef class Strategy:
    cdef View view
    cdef list _arrays

    cdef void* allocate(self, int64_t count, size_t size) except NULL


cdef class Queue(Strategy):
    cdef int push(self, int32_t var) except -1 nogil
    cdef int32_t pop(self) except? -1 nogil
    cdef int update(self, int32_t var) except -1 nogil


cdef class BatchQueue(Queue):
    cdef int push_batch(self, const int32_t* variables, int32_t count) except -1 nogil
    cdef int32_t pop_batch(self, int32_t* variables, int32_t room) except -1 nogil


cdef class Deferral(Strategy):
    cdef bint defer(self, int32_t var) except -1 nogil
    cdef int changed(self, int32_t var, int events) except -1 nogil


cdef class Initialisation(Strategy):
    cdef int64_t batch(self, int64_t remaining) except? -1 nogil


cdef inline double _real(int64_t bits) noexcept nogil:
    cdef double value
    memcpy(&value, &bits, 8)
    return value

cdef inline int64_t _bits(double value) noexcept nogil:
    cdef int64_t bits
    memcpy(&bits, &value, 8)
    return bits

cdef inline int64_t _whole(View view, double value) noexcept nogil:
    # A float as an integer: how many floats lie from the offset to that much past it. This is in proportion to
    # `value` up to the offset, and grows as its logarithm from there, so that far values keep their order.
    cdef int64_t bits = _bits(abs(value) + view._offset)
    cdef int64_t size = min(bits - _bits(view._offset), 0x3FFFFFFFFFFFFFFELL)
    if bits >= 0x7FF0000000000000LL:
        size = 0x3FFFFFFFFFFFFFFFLL
    return -size if value < 0 else size

cdef inline int64_t value_of(View view, int32_t bound) noexcept nogil:
    return _whole(view, _real(view._bound[bound])) if view._offset and bound >= 0 else view._bound[bound]

cdef inline int64_t upper_of(View view, int32_t var) noexcept nogil:
    return value_of(view, var)

cdef inline int64_t lower_of(View view, int32_t var) noexcept nogil:
    return -view._bound[~var]

cdef inline int64_t size_of(View view, int32_t var) noexcept nogil:
    if view._enumerated and view._sets[var].values:
        return view._sets[var].size
    return value_of(view, var) + view._bound[~var] + 1

cdef inline int32_t parent_of(View view, int32_t var) noexcept nogil:
    return view._status[var].cause - 1

cdef inline bint is_queued(View view, int32_t var) noexcept nogil:
    return (view._status[var].place & (_QUEUED | _PARKED)) != 0

cdef inline bint in_queue(View view, int32_t var) noexcept nogil:
    return view._status[var].place & _QUEUED

cdef inline int pending(View view, int32_t var) noexcept nogil:
    return view._status[var].events

cdef inline bint was_propagated(View view, int32_t var) noexcept nogil:
    return view._status[var].visit >= view._visit

cdef inline int32_t parent_bound(View view, int32_t bound) noexcept nogil:
    cdef int32_t found = view._origin[bound].parent
    return bound if found >= _OPAQUE else found

cdef inline int64_t distance(View view, int32_t bound) noexcept nogil:
    if not view._potential:
        return value_of(view, bound)
    if view._offset:
        return _whole(view, _real(view._bound[bound]) - _real(view._potential[bound]))
    return view._bound[bound] - view._potential[bound]

cdef inline int64_t failures_of(View view, int32_t var) noexcept nogil:
    return view._failures[var]

cdef inline bint next_arc(View view, int32_t bound, int32_t* cursor, Arc* arc) noexcept nogil:
    # Write the next arc out of a bound, or return False if there is none. Start with a cursor of 0.
    return view._window.next_arc(view, bound, cursor, arc, INT64_MIN)

cdef inline bint next_improving_arc(View view, int32_t bound, int32_t* cursor, Arc* arc, int64_t value) noexcept nogil:
    # The same, among the arcs that would lower their head if `bound` were `value`, which is finite.
    return view._window.next_arc(view, bound, cursor, arc, value)

cdef inline void expect(View view, int32_t var) noexcept nogil:
    # A queue's guess at what it will pop FORESIGHT pops from now, which the loop uses to fetch memory early. Any number is safe.
    view._expected = var
