cimport cython
from arithprop.engine.core.agenda cimport Agenda
from arithprop.engine.core.clock cimport Clock
from arithprop.solver.repair cimport Extent, Outcome

@cython.final
cdef class Session:
    cdef readonly object model
    cdef public object structure
    cdef Outcome _latest
    cdef list _frames
    cdef dict _routers
    cdef object _routed  # the version of the structure that they are for

    cdef Extent _extent(self) except *
    cdef object _advance(self, Outcome earlier, Extent now, object strategy, Clock clock, bint trace)
    cdef object _afresh(self, Extent now, object strategy, Clock clock, bint trace)
    cdef object _result(self, Outcome outcome, Agenda work, str strategy, Clock clock, bint trace)

cdef object _filled(type kind, tuple fields, tuple values)
