from arithprop.contract cimport VALUES
from arithprop.engine.core.agenda cimport Agenda, count_revision, relax, spend, wake
from arithprop.engine.core.base cimport FAILED, Vector, highest_bit, i32, i64, lowest_bit, u64
from arithprop.engine.core.records cimport Intervals
from arithprop.engine.core.store cimport Store
from arithprop.engine.reasoners.supports cimport Ranks, values_below
from arithprop.engine.reasoners.watches cimport ALONE, BY_ARC, BY_BYTES, BY_ENDS, BY_RANKS, BY_WORD, Owned, Watch

cdef int revise_any(Store store, Watch* watch) except -1 nogil
cdef int _alone(Store store, Watch* watch) except -1 nogil
cdef int _both_bounds(Store store, Watch* watch, i32 source, Intervals* allowed) except -1 nogil
cdef int _one_bound(Store store, Watch* watch, i32 target, i32 source, Intervals* allowed) except -1 nogil
cdef int _gaps(Store store, Watch* watch, i32 source, Intervals* allowed) except -1 nogil
cdef bint _supported(Store store, i64 value, i32 source, Intervals* allowed) noexcept nogil
cdef int _sweep(Store store, Watch* watch, i32 source, Intervals* allowed) except -1 nogil
cdef int _table(Store store, Watch* watch) except -1 nogil


cdef inline bint scan_watches(Agenda agenda, Owned* owned, i32 var, int events) except -1 nogil:
    # Revise the watches that a variable's changes bear on. False if one fails.
    cdef i64 spread = agenda.store.bound[var] + agenda.store.bound[~var]
    if spread <= owned.reach and events != VALUES and not _scan_by_ends(agenda, &owned.by_ends, spread):
        return False
    spend(agenda, owned.rest.size)
    cdef Watch* watch
    cdef i64 at
    for at in range(owned.rest.size):
        watch = <Watch*>owned.rest.data + at
        if watch.reason >= agenda.active:
            break
        if watch.on & events:
            count_revision(agenda, watch.reason)
            if not revise(agenda, watch):
                return False
    return True

cdef inline bint _scan_by_ends(Agenda agenda, Vector* watches, i64 spread) except -1 nogil:
    # Revise the watches that go by the ends of a variable, which are `spread` apart.
    # Few of them are due, and a processor cannot predict which, so they are picked without a branch.
    spend(agenda, watches.size)
    cdef Watch* batch
    cdef Watch* watch
    cdef i64 start, at
    cdef u64 due
    for start in range(0, watches.size, 64):
        batch, due = <Watch*>watches.data + start, 0
        for at in range(min(64, watches.size - start) - 1, -1, -1):
            due = 2 * due + (spread <= batch[at].constant)
        while due:
            watch = batch + lowest_bit(due)
            due &= due - 1
            if watch.reason >= agenda.active:
                return True
            count_revision(agenda, watch.reason)
            if not revise(agenda, watch):
                return False
    return True

cdef inline bint revise(Agenda agenda, Watch* watch) except -1 nogil:
    cdef u64 present, kept
    cdef int events
    if watch.kind <= BY_WORD:
        present = agenda.store.words[agenda.store.sets[watch.target].word]
        kept = _supported_word(agenda.store, watch, present)
        if kept == present:
            return True
        events = agenda.store.narrow(watch.target, kept, watch.reason)
    elif watch.kind == BY_ARC:
        return relax(agenda, watch.source, watch.target, watch.constant, watch.reason)
    else:
        spend(agenda, agenda.store.sets[watch.target].total >> 2)
        events = revise_any(agenda.store, watch)
    if events and events != FAILED:
        wake(agenda, watch.target, events, -1 if watch.kind == ALONE else watch.source)
    return events != FAILED

cdef inline u64 _supported_word(Store store, Watch* watch, u64 present) noexcept nogil:
    # The values of `present` that a value of the source supports, where each domain is one word.
    cdef const u64* masks = watch.masks
    cdef i64 first, last
    if watch.kind == BY_RANKS:
        first = watch.offset + store.bound[watch.source]
        last = watch.offset - store.bound[~watch.source] + watch.constant
        return present & (values_below(<Ranks*>masks, first) | ~values_below(<Ranks*>masks, last + 1))
    cdef u64 given = store.words[store.sets[watch.source].word]
    if watch.kind == BY_ENDS:
        return present & (masks[lowest_bit(given)] | masks[highest_bit(given)])
    cdef u64 found = 0
    cdef int byte
    if watch.kind == BY_BYTES:
        for byte in range(8):
            found |= masks[256 * byte + (given >> 8 * byte & 255)]
        return present & found
    while given and present & ~found:
        found |= masks[lowest_bit(given)]
        given &= given - 1
    return present & found
