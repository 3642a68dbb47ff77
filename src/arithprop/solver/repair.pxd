cimport cython
from arithprop.engine.core.base cimport i32, i64
from arithprop.engine.core.clock cimport Clock
from arithprop.engine.core.records cimport Records
from arithprop.solver.follower cimport Follower, Position
from arithprop.solver.snapshot cimport Snapshot

cdef struct Extent:  # how far a model has got
    i64 era
    i64 variables
    i64 constraints
    i64 changes

@cython.final
@cython.freelist(4)
cdef class Outcome:
    cdef Extent extent
    cdef str strategy
    cdef list conflict
    cdef Outcome earlier  # with a conflict: the consistent outcome before it, if there is one
    cdef Snapshot snapshot
    cdef Follower domains, potential
    cdef Position of_domains, of_potential
    cdef bint rewired  # the trail has events by constraints that have since changed

    cdef int settle(self, list changes, bint for_good) except -1
    cdef int restore(self) except -1
    cdef bint is_at(self, Extent now) noexcept
    cdef bint still_fails(self, list changes) except -1
    cdef bint can_advance(self, Extent now, Records records, int level) noexcept
    cdef Outcome advance(self, Extent now, Records records, object strategy, Clock clock, bint trace, int level)
    cdef Follower _propagate(self, Outcome after, dict edited, list tightened, Clock clock)
    cdef bint _follow(self, Extent now, dict edited, Clock clock) except -1
    cdef bint _outgrown(self, Extent now, dict edited) except -1
    cdef bint _joins_free(self, i64 number) noexcept

cdef Outcome adopt(object reached, Extent now)
cdef Outcome failure(list conflict, Outcome earlier, Extent now, str strategy)
