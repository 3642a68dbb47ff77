cimport cython
from arithprop.contract cimport Deferral, Initialisation, View
from arithprop.engine.core.base cimport i32, i64
from arithprop.engine.core.clock cimport Clock
from arithprop.engine.core.loop cimport Loop
from arithprop.engine.core.ration cimport Ration
from arithprop.engine.core.records cimport Records
from arithprop.engine.core.retraction cimport Retraction
from arithprop.engine.core.rewiring cimport Rewiring
from arithprop.engine.core.store cimport Store
from arithprop.model.model cimport Model

cdef struct Position:
    i64 depth
    i64 edits
    i64 watches
    i64 constraints
    i32 variables

@cython.final
cdef class Follower:
    cdef object driver
    cdef Model model
    cdef Loop loop
    cdef Store store
    cdef Rewiring rewiring
    cdef Retraction retraction
    cdef i64 effort  # the revisions that the driver took to start afresh
    cdef i64 longest_trail
    cdef str strategy
    cdef Initialisation initialisation
    cdef str initialisation_name
    cdef Ration ration  # the queue of `auto` while that is the strategy in use, and otherwise None
    cdef Deferral deferral, warmed

    cdef int begin(self, object strategy, Clock clock, bint trace, Records records, i32 variables, i64 constraints) except -1
    cdef int _add_variables(self, i32 count) except -1
    cdef int rewire(self, dict edited) except -1
    cdef bint revise(self, dict edited) except -1
    cdef bint tighten(self, i32 var) except -1
    cdef bint post(self, i64 count, Clock clock) except -1
    cdef int recover(self, object error) except -1
    cdef bint needs_trail(self) except -1
    cdef int forget(self) except -1
    cdef Position position(self) noexcept
    cdef int rewind(self, Position position) except -1
