cimport cython
from arithprop.model.model cimport Model as _Model

cdef tuple _VARIABLE
cdef object _ARITHMETIC

@cython.final
cdef class Handles:
    cdef _Model _model
    cdef dict _made

    cpdef row(self, constraint)
    cpdef own(self, variable)
