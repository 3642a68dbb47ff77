cimport cython
from arithprop.engine.core.agenda cimport Agenda
from arithprop.engine.core.clock cimport Clock
from arithprop.model.model cimport Model as _Model
from arithprop.solver.repair cimport Extent, Outcome

cdef tuple _STATS, _PROPAGATION
cdef object _UNKNOWN, _CONSISTENT, _INCONSISTENT

@cython.final
cdef class Session:
    cdef readonly _Model model
    cdef public object structure
    cdef Outcome _latest
    cdef list _frames
    cdef dict _routers
    cdef object _routed  # the version of the model that they are for

    cpdef propagate(self, object strategy, Clock clock, bint trace=*, bint fresh=*)
    cdef Extent _extent(self) except *
    cdef object _advance(self, Outcome earlier, Extent now, object strategy, Clock clock, bint trace)
    cdef object _afresh(self, Extent now, object strategy, Clock clock, bint trace)
    cdef object _result(self, Outcome outcome, Agenda work, str strategy, Clock clock, bint trace)
