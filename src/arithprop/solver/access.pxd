cimport cython
from arithprop.model.handles cimport Handles as _Handles
from arithprop.model.model cimport Model as _Model
from arithprop.solver.guard cimport Guard
from arithprop.solver.session cimport Session

@cython.final
cdef class Access:
    cdef Session _session
    cdef _Model _model
    cdef _Handles _handles
    cdef Guard _guard

@cython.final
cdef class Trial:
    cdef Access _access
    cdef object _network
