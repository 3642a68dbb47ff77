cimport cython
from arithprop.contract cimport _QUEUED, _bits, _real, _Status
from arithprop.engine.core.agenda cimport Agenda
from arithprop.engine.core.base cimport i32, i64
from arithprop.engine.core.records cimport Records
from arithprop.engine.core.store cimport Store
from arithprop.engine.reasoners.adjacency cimport Adjacency

@cython.final
cdef class Labelling:
    cdef Agenda agenda
    cdef Store store
    cdef Adjacency adjacency
    cdef bint real  # lengths and labels are the bits of floats
    cdef bint upward  # and some length is negative, so sums are rounded up
    cdef bint ordinary  # integers, with no limit: the arcs are revised as in any other propagation
    cdef bint logged  # `touched` lists every variable that has a label
    cdef public double slack  # upward sums take each length as longer by this fraction of its size
    cdef bint dirty  # the store holds labels
    cdef i64 none  # in place of a label
    cdef i64 cutoff  # no label from here up is written, and none is propagated
    cdef i64 radius  # no label from here up is propagated
    cdef i64 nearest  # the least label in the latest batch
    cdef i32* touched
    cdef i64 size
    cdef const i32* goals
    cdef i64 goal_count, goals_reached, goals_due
    cdef const i64* opposite  # the labels of a search from the other end
    cdef i32 meeting  # where the two searches give `cutoff`, or -1
    cdef object _touched, _goals

    cdef int clear(self) except -1
    cdef int seed(self, bint watched) except -1 nogil
    cdef bint scan(self, i32 tail) except -1 nogil
    cdef bint revise(self, Records records, i64 number) except -1 nogil
    cdef inline bint _relax(self, i32 tail, i32 head, i64 length, i32 cause) except -1 nogil
    cdef void follow_goals(self) noexcept nogil


cdef inline i64 extend(bint real, i64 label, i64 length) noexcept nogil:
    return _bits(_real(label) + _real(length)) if real else label + length

cdef inline i64 dismiss(Labelling self, const i32* variables, i64 count, i32* rest) noexcept nogil:
    # In batches, take the variables at the radius or beyond off the agenda. Lists the others in `rest`, unless NULL.
    cdef _Status* status
    cdef i64 at, kept = 0
    for at in range(count):
        status = self.store.status + variables[at]
        if self.store.bound[variables[at]] >= self.radius:
            self.agenda.queued -= status.place & _QUEUED
            status.place = status.events = 0
        elif rest:
            rest[kept] = variables[at]
            kept += 1
    self.agenda.view.waiting = self.agenda.queued
    return kept
