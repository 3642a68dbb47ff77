from arithprop.contract cimport Initialisation
from arithprop.engine.core.base cimport i32, i64
from arithprop.engine.core.loop cimport Loop
from arithprop.engine.core.records cimport Records
from arithprop.engine.reasoners.adjacency cimport Adjacency

cpdef bint post(Loop loop, i64 stop, Initialisation initialisation, str name) except -1
cdef bint narrow(Loop loop, i32 var, i64 lower, i64 upper) except -1
cdef bint _filter(Loop loop, Records records, i64 stop, i64* cursor) except -1 nogil
cdef bint _seed(Loop loop, i64 stop, i64 cursor) except -1 nogil
cdef bint _can_prune(Loop loop, Adjacency adjacency, i32 var, i32 bound) noexcept nogil
