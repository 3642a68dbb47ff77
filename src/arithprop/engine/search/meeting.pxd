from arithprop.engine.core.base cimport i32, i64
from arithprop.engine.core.loop cimport Loop

cdef int _advance(Loop near, Loop far) except -1 nogil
