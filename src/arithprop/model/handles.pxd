cimport cython
from arithprop.model.model cimport Model as _Model

cdef tuple _VARIABLE

@cython.final
cdef class Handles:
    cdef _Model _model
    cdef dict _made
