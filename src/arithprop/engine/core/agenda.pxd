cimport cython
from arithprop.contract cimport _LISTED, _PARKED, _QUEUED, LOWER, UPPER, Deferral, Queue, View, _Origin, _Status
from arithprop.engine.core.base cimport FAILED, MAX_VALUE, Vector, finite, i32, i64, variable_of
from arithprop.engine.core.clock cimport Clock
from arithprop.engine.core.store cimport Store

@cython.final
cdef class Agenda:
    cdef Store store
    cdef View view
    cdef Queue queue
    cdef Deferral deferral
    cdef Clock clock
    cdef str queue_name
    cdef bint deferring, tracing
    cdef bint untrailed  # a bound can be written without the store's help
    cdef readonly i64 active  # constraints from this number on have not been posted yet
    cdef i32 queued
    cdef Vector parked
    cdef Vector trace
    cdef readonly i64 propagated, reentrant, deferred, revisions
    cdef i64 work

    cdef bint report(self, i32 var, int events) except -1 nogil
    cdef int refuse(self, i32 var) except -1 nogil
    cdef int park(self, i32 var) except -1 nogil
    cdef int release(self, bint requeue) except -1 nogil
    cdef bint abandon(self) except -1 nogil
    cdef int note(self, i32 constraint) except -1 nogil


cdef inline int spend(Agenda agenda, i64 work) except -1 nogil:
    # Account for about `work` nanoseconds, and look at the clock when they add up.
    agenda.work -= work
    if agenda.work < 0:
        agenda.work = 8192
        agenda.clock.check()
    return 0

cdef inline int count_revision(Agenda agenda, i32 constraint) except -1 nogil:
    agenda.revisions += 1
    return agenda.note(constraint) if agenda.tracing else 0

cdef inline int wake(Agenda agenda, i32 var, int events, i32 parent) except -1 nogil:
    # Queue a variable that has changed, or tell the queue if it is there already.
    cdef _Status* status = agenda.store.status + var
    status.events |= events
    status.cause = parent + 1
    if agenda.deferring:
        agenda.deferral.changed(var, events)
    if status.place & _QUEUED:
        return agenda.queue.update(var)
    agenda.view.waiting += not status.place & _PARKED
    status.place = status.place & _LISTED | _QUEUED
    agenda.queued += 1
    return agenda.queue.push(var)

cdef inline i32 take(Agenda agenda) except -1 nogil:
    # The variable that the queue chooses, once it is known to have been queued.
    spend(agenda, 16)
    agenda.view.revisions = agenda.revisions
    cdef i32 var = agenda.queue.pop()
    if not 0 <= var < agenda.store.count or not agenda.store.status[var].place & _QUEUED:
        agenda.refuse(var)
    cdef _Status* status = agenda.store.status + var
    status.place ^= _QUEUED
    agenda.queued -= 1
    agenda.view.waiting -= 1
    return var

cdef inline bint improve(Agenda agenda, i32 head, i64 value, i32 tail, i32 cause) except -1 nogil:
    # Lower the bound `head` to `value`, which is less, as the bound `tail` demands. False if that fails.
    cdef int events = UPPER if head >= 0 else LOWER
    if (
        agenda.untrailed
        and -MAX_VALUE <= value <= MAX_VALUE
        and (not agenda.store.crossable or value + agenda.store.bound[~head] >= 0)
    ):  # all that Store.tighten would do here, without the call
        agenda.store.bound[head] = value
        agenda.store.origin[head] = _Origin(tail, cause)
    else:
        events = agenda.store.tighten(head, value, tail, cause)
        if events == FAILED:
            return False
    wake(agenda, variable_of(head), events, variable_of(tail))
    return True

cdef inline bint relax(Agenda agenda, i32 tail, i32 head, i64 length, i32 cause) except -1 nogil:
    # Revise the arc `head <= tail + length`.
    cdef i64 base = agenda.store.bound[tail]
    if not finite(base) or base + length >= agenda.store.bound[head]:
        return True
    return improve(agenda, head, base + length, tail, cause)
