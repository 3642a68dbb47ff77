cimport cython
from arithprop.contract cimport Deferral, Queue, View, _Origin
from arithprop.engine.core.base cimport Vector, i32, i64, u32, u64
from arithprop.engine.core.clock cimport Clock
from arithprop.engine.reasoners.watches cimport Link, Links
from arithprop.engine.core.records cimport Records
from arithprop.engine.reasoners.adjacency cimport Arc, Rows
from arithprop.engine.core.store cimport Store

@cython.final
cdef class Loop:
    cdef readonly Store store
    cdef readonly Links links
    cdef readonly Rows upper_rows
    cdef readonly Rows lower_rows
    cdef public Records records  # to be set anew whenever the columns may have moved
    cdef View view
    cdef Queue queue
    cdef Deferral deferral
    cdef Clock clock
    cdef str queue_name
    cdef bint deferring, tracing, plain, brisk
    cdef i64 ceiling, ceiling_due
    cdef readonly i64 active
    cdef i32 queued
    cdef i32 sighted[8]
    cdef u64 sightings
    cdef u32 horizon
    cdef Vector parked
    cdef Vector trace
    cdef readonly i64 propagated, reentrant, deferred, revisions
    cdef i64 work, phase_start, until_check

    cdef i32 reason(self, i32 bound, _Origin origin) noexcept nogil
    cdef void begin_phase(self) noexcept nogil
    cdef bint fixpoint(self) except -1 nogil
    cdef inline bint _propagate(self, i32 var) except -1 nogil
    cdef inline bint _scan_row(self, Rows rows, i32 var, i32 bound) except -1 nogil
    cdef i64 _useless_length(self, Rows rows, i64 base) noexcept nogil
    cdef inline bint _scan_gaps(self, Vector* links, i64 spread) except -1 nogil
    cdef inline bint _scan_links(self, Vector* links, int events) except -1 nogil
    cdef inline bint _visit(self, Link* link) except -1 nogil
    cdef inline bint _revise(self, Link* link) except -1 nogil
    cdef bint revise(self, Link* link) except -1 nogil
    cdef inline bint _improve(self, i32 head, i64 value, i32 tail, i32 reason) except -1 nogil
    cdef bint relax(self, i32 tail, i32 head, i64 length, i32 reason) except -1 nogil
    cdef bint report(self, i32 var, int events) except -1 nogil
    cdef inline int _wake(self, i32 var, int events, i32 cause) except -1 nogil
    cdef inline i32 _take(self) except -1 nogil
    cdef inline void _look_ahead(self, i32 var) noexcept nogil
    cdef int _refuse(self, i32 var) except -1 nogil
    cdef int _park(self, i32 var) except -1 nogil
    cdef int _release(self, bint requeue) except -1 nogil
    cdef bint abandon(self) except -1 nogil
    cdef bint _reenter(self, i32 var, int events) noexcept nogil
    cdef int note(self, i32 reason) except -1 nogil
    cdef inline int _spend(self, i64 work) except -1 nogil
    cdef int spend(self, i64 work) except -1 nogil

cdef u64 _supported(Store store, Link* link, u64 present) noexcept nogil
cdef bint _scan(Loop loop, Rows rows, i32 tail, Arc* arcs) except -1 nogil
cdef bint _scan_long(Loop loop, Rows rows, i32 tail, Arc* arcs) except -1 nogil
