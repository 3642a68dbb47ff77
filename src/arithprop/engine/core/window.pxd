from arithprop.contract cimport Arc, View, _Window
from arithprop.engine.core.base cimport i32, i64

cdef class Window(_Window):
    cdef void* arcs  # the loop's Arcs and Watches, borrowed while `is_open`
    cdef void* watches

    cdef bint next_arc(self, View view, i32 bound, i32* cursor, Arc* arc, i64 value) noexcept nogil
    cdef void count_failure(self, View view, i32 var, i32 cause) noexcept nogil
