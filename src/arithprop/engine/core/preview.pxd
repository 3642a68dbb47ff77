from arithprop.contract cimport Arc, View
from arithprop.engine.core.base cimport i32, i64
from arithprop.engine.core.window cimport Window

cdef class Preview(Window):
    cdef object _kept

    cdef bint next_arc(self, View view, i32 bound, i32* cursor, Arc* arc, i64 value) noexcept nogil
