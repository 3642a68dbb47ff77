cimport cython
from arithprop.engine.core.base cimport i32, i64
from arithprop.model.columns cimport Columns as _Columns

cdef int _GONE

@cython.final
cdef class Model:
    # What a small change touches. Every other attribute is in the dictionary.
    cdef dict __dict__
    cdef public _Columns columns
    cdef public list changes, clashes
    cdef public dict enumerated, fractional, declared_at
    cdef public object names, units, reach, _marked_names
    cdef public i64 epoch, era, version, _epochs, _marks
    cdef object _floor, _ceiling
    cdef i64* floor
    cdef i64* ceiling

    cdef int _hold(self, floor, ceiling) except -1
    cdef object _with_room(self, i64 count)
    cdef tuple _scaled_ends(self, domain)
    cdef int _set(self, i32 var, ends, domain, line) except -1
    cdef int _put(self, i64 number, int form, first, second, constant, line, priority) except -1
    @cython.locals(form=int)
    cpdef replace(self, number, tuple row)
    cdef int _log(self, change) except -1

cdef bint _is_retractable(int form) noexcept
