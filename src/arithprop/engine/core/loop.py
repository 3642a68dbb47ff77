"""The propagation loop: the paper's FILTER(Q).

A strategy chooses the order. The loop owns who is queued, who is deferred, and when to stop, so that a
strategy cannot change the answer. Methods that return a truth value say whether propagation can go on.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.arithprop.contract import (
    _FORCED,
    _LISTED,
    _PARKED,
    _QUEUED,
    LOWER,
    UPPER,
    VALUES,
    Deferral,
    Queue,
    _Origin,
    _Status,
    prefetch,
)
from cython.cimports.arithprop.engine.core.base import (
    FAILED,
    IN_ROW,
    INF,
    MAX_VALUE,
    Vector,
    append,
    finite,
    highest_bit,
    i32,
    i64,
    lowest_bit,
    u32,
    u64,
    variable_of,
)
from cython.cimports.arithprop.engine.core.clock import Clock
from cython.cimports.arithprop.engine.core.store import Store
from cython.cimports.arithprop.engine.reasoners.adjacency import Arc, NarrowArc, Rows, SmallArc, WideArc
from cython.cimports.arithprop.engine.reasoners.arcs import highest, open_row, skip, useless_length
from cython.cimports.arithprop.engine.reasoners.binary import revise
from cython.cimports.arithprop.engine.reasoners.supports import Ranks, values_below
from cython.cimports.arithprop.engine.reasoners.watches import (
    ALONE,
    BY_ARC,
    BY_BYTES,
    BY_ENDS,
    BY_RANKS,
    BY_WORD,
    Link,
    Links,
)
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memset

from arithprop.errors import PluginError


class Loop:
    if TYPE_CHECKING:  # declared in the .pxd file
        parked: Any
        sighted: Any
        trace: Any
        deferral: Any
        lower_rows: Any
        records: Any

    def __init__(self, store: Store, upper_rows: Rows, lower_rows: Rows | None) -> None:
        """Without `lower_rows`, only upper bounds move."""
        self.store, self.upper_rows, self.lower_rows = store, upper_rows, lower_rows
        self.links = Links(store, UPPER if lower_rows is None else UPPER | LOWER)
        self.active: i64 = 0  # constraints from this number on have not been posted yet
        self.queued: i32 = 0
        self.sightings: u64 = 0
        # Guesses below this are followed up. A small network is in the cache anyway, and may have smaller arcs.
        self.horizon = upper_rows.count if upper_rows.count >= 2**15 else 0

    def __dealloc__(self) -> None:
        free(self.parked.data)
        free(self.trace.data)

    def prepare(self, queue: Queue, name: str, deferral: Deferral | None, clock: Clock, trace: bool) -> None:
        """Take a strategy made for the store's present view, and count from zero."""
        if trace:
            self.list_reasons()
        self.view = self.store.view
        self.queue, self.queue_name, self.deferral, self.clock = queue, name, deferral, clock
        self.deferring, self.tracing = deferral is not None, trace
        self.propagated = self.reentrant = self.deferred = self.revisions = self.trace.size = self.work = 0
        self.begin_phase()

    def reason(self, bound: i32, origin: _Origin) -> i32:
        """The constraint that set a bound. The reasons must have been listed."""
        if origin.reason != IN_ROW:
            return origin.reason
        if origin.parent < 0:
            return self.lower_rows.reason(self.records, origin.parent, bound)
        return self.upper_rows.reason(self.records, origin.parent, bound)

    def list_reasons(self) -> None:
        """Needed before a trail, a trace or an explanation, and before only some of a row is active."""
        self.upper_rows.list_reasons(self.records)
        if self.lower_rows is not None:
            self.lower_rows.list_reasons(self.records)

    def keep_trail(self) -> None:
        self.list_reasons()
        self.store.trailing, self.plain = True, False

    def recover(self) -> None:
        """Forget who was waiting, after an exception. The strategy must be made anew."""
        memset(self.store.status, 0, cython.sizeof(_Status) * self.store.count)
        self.queued = self.parked.size = self.store.view.waiting = 0

    def traced(self) -> list[int]:
        numbers = cython.cast(cython.pointer[i32], self.trace.data)
        return [numbers[at] for at in range(self.trace.size)]

    def begin_phase(self) -> cython.void:
        var: i32
        if self.view._visit > 0xFFF0:
            for var in range(self.view.capacity):
                self.store.status[var].visit = 0
            self.view._visit = 0
        self.view._visit += 2
        self.view.phase += 1
        self.plain = not self.store.trailing
        self.ceiling, self.ceiling_due = INF, self.revisions + 4 * cython.cast(i64, self.store.count)
        self.phase_start, self.until_check = self.propagated, 4

    def fixpoint(self) -> cython.bint:
        """Propagate until nothing is waiting."""
        self.brisk = self.plain and not self.tracing and self.active >= self.upper_rows.covered
        while self.queued or self._release(True):
            var: i32 = self._take()
            if self.deferring and not self.store.status[var].place & _FORCED and self.deferral.defer(var):
                self._park(var)
            elif not self._propagate(var):
                return self.abandon()
        return True

    def _propagate(self, var: i32) -> cython.bint:
        """Revise the constraints that a variable's changes bear on."""
        status = self.store.status + var
        events: cython.int = status.events
        status.events = 0
        status.place &= _LISTED
        self.propagated += 1
        if status.visit < self.view._visit:
            status.visit = self.view._visit
        elif not self._reenter(var, events):
            return False
        if events & UPPER and not self._scan_row(self.upper_rows, var, var):
            return False
        if events & LOWER and not self._scan_row(self.lower_rows, var, ~var):
            return False
        if not self.links.log.size:
            return True
        owned = self.links.lists + var
        spread: i64 = self.store.bound[var] + self.store.bound[~var]
        if spread <= owned.reach and events != VALUES and not self._scan_gaps(cython.address(owned.by_ends), spread):
            return False
        return self._scan_links(cython.address(owned.rest), events)

    def _reenter(self, var: i32, events: cython.int) -> cython.bint:
        """Count a variable that is back in this phase, and now and then look for a cycle above it.

        A negative cycle brings variables back without end, so it is found however wide the domains are.
        Each climb is paid for by as many returns again, which keeps the cost a fraction of the whole.
        """
        status = self.store.status + var
        if status.visit == self.view._visit:
            status.visit += 1
            self.reentrant += 1
        self.until_check -= 1
        if self.until_check > 0:
            return True
        budget: i64 = 4 * (self.propagated - self.phase_start)
        above: i64 = self.store.find_cycle(var, budget) if events & UPPER else 0
        below: i64 = self.store.find_cycle(~var, budget) if events & LOWER and above >= 0 else 0
        self.until_check = 4 + 2 * (above + below)
        return above >= 0 and below >= 0

    # Revising

    def _scan_row(self, rows: Rows, var: i32, bound: i32) -> cython.bint:
        if var >= rows.count or rows.shortest == INF or not finite(self.store.bound[bound]):
            return True
        if rows.arc_size == cython.sizeof(NarrowArc):
            return _scan(self, rows, bound, cython.cast(cython.pointer[NarrowArc], rows.arcs))
        if rows.arc_size == cython.sizeof(SmallArc):
            return _scan(self, rows, bound, cython.cast(cython.pointer[SmallArc], rows.arcs))
        return _scan(self, rows, bound, cython.cast(cython.pointer[WideArc], rows.arcs))

    def _useless_length(self, rows: Rows, base: i64) -> i64:
        """Bounds only fall during a phase, so a ceiling on them stays true, and need not be measured often."""
        if self.lower_rows is not None:
            return INF
        if self.revisions >= self.ceiling_due:
            self.ceiling_due = self.revisions + 32 * cython.cast(i64, self.store.count)
            self.ceiling = highest(self.store.bound, self.store.count)
        return useless_length(rows, self.ceiling - base)

    def _scan_gaps(self, links: cython.pointer[Vector], spread: i64) -> cython.bint:
        """Revise the links that go by the ends of a variable, which are `spread` apart.

        Few of them are due, and a processor cannot predict which, so they are picked without a branch.
        """
        self._spend(links.size)
        start: i64
        at: i64
        for start in range(0, links.size, 64):
            batch = cython.cast(cython.pointer[Link], links.data) + start
            due: u64 = 0
            for at in range(min(64, links.size - start) - 1, -1, -1):
                due = 2 * due + (spread <= batch[at].constant)
            while due:
                link = batch + lowest_bit(due)
                due &= due - 1
                if link.reason >= self.active:
                    return True
                if not self._visit(link):
                    return False
        return True

    def _scan_links(self, links: cython.pointer[Vector], events: cython.int) -> cython.bint:
        self._spend(links.size)
        at: i64
        for at in range(links.size):
            link = cython.cast(cython.pointer[Link], links.data) + at
            if link.reason >= self.active:
                break
            if link.on & events and not self._visit(link):
                return False
        return True

    def _visit(self, link: cython.pointer[Link]) -> cython.bint:
        self.revisions += 1
        if self.tracing:
            self.note(link.reason)
        return self._revise(link)

    def _revise(self, link: cython.pointer[Link]) -> cython.bint:
        events: cython.int
        if link.kind <= BY_WORD:
            present: u64 = self.store.words[self.store.sets[link.target].word]
            kept: u64 = _supported(self.store, link, present)
            if kept == present:
                return True
            events = self.store.narrow(link.target, kept, link.reason)
        elif link.kind == BY_ARC:
            return self.relax(link.source, link.target, link.constant, link.reason)
        else:
            self._spend(self.store.sets[link.target].total >> 2)
            events = revise(self.store, link)
        if events and events != FAILED:
            self._wake(link.target, events, -1 if link.kind == ALONE else link.source)
        return events != FAILED

    def revise(self, link: cython.pointer[Link]) -> cython.bint:
        return self._revise(link)

    def relax(self, tail: i32, head: i32, length: i64, reason: i32) -> cython.bint:
        base: i64 = self.store.bound[tail]
        if not finite(base) or base + length >= self.store.bound[head]:
            return True
        return self._improve(head, base + length, tail, reason)

    def _improve(self, head: i32, value: i64, tail: i32, reason: i32) -> cython.bint:
        events: cython.int = UPPER if head >= 0 else LOWER
        if (
            self.plain
            and -MAX_VALUE <= value <= MAX_VALUE
            and (not self.store.crossable or value + self.store.bound[~head] >= 0)
        ):  # all that Store.tighten would do here, without the call
            self.store.bound[head] = value
            self.store.origin[head] = _Origin(parent=tail, reason=reason)
        else:
            events = self.store.tighten(head, value, tail, reason)
            if events == FAILED:
                return False
        self._wake(variable_of(head), events, variable_of(tail))
        return True

    def report(self, var: i32, events: cython.int) -> cython.bint:
        """Take in the outcome of a change that was made to the store from outside the loop."""
        if events & FAILED:
            return self.abandon()
        if events:
            self._wake(var, events, -1)
        return True

    # Who is waiting

    def _wake(self, var: i32, events: cython.int, cause: i32) -> cython.int:
        status = self.store.status + var
        status.events |= events
        status.cause = cause + 1
        if self.deferring:
            self.deferral.changed(var, events)
        if status.place & _QUEUED:
            return self.queue.update(var)
        self.view.waiting += not status.place & _PARKED
        status.place = status.place & _LISTED | _QUEUED
        self.queued += 1
        return self.queue.push(var)

    def _take(self) -> i32:
        self._spend(16)
        self.view.revisions = self.revisions
        var: i32 = self.queue.pop()
        if not 0 <= var < self.store.count or not self.store.status[var].place & _QUEUED:
            self._refuse(var)
        if cython.cast(u32, self.view._expected) < self.horizon:
            self._look_ahead(self.view._expected)
        status = self.store.status + var
        status.place ^= _QUEUED
        self.queued -= 1
        self.view.waiting -= 1
        return var

    def _look_ahead(self, var: i32) -> cython.void:
        """Fetch what the coming variables will need, in three stages, since each tells where the next lies."""
        self.sightings += 1
        self.sighted[self.sightings & 7] = var
        prefetch(self.upper_rows.start + var)
        prefetch(self.store.status + var)
        prefetch(self.store.bound + var)
        arcs: cython.p_char = self.upper_rows.arcs
        size: i64 = self.upper_rows.arc_size
        start = self.upper_rows.start
        row: cython.p_char = arcs + size * start[self.sighted[(self.sightings - 2) & 7]]
        prefetch(row)
        prefetch(row + 31)
        row = arcs + size * start[self.sighted[(self.sightings - 4) & 7]]
        k: cython.int
        for k in range(3):
            head: i64 = cython.cast(cython.pointer[i32], row + k * size)[0]
            prefetch(self.store.bound + head)
            prefetch(self.store.status + head)
            prefetch(self.store.origin + head)

    def _refuse(self, var: i32) -> cython.int:
        with cython.gil:
            fault = "is not queued" if 0 <= var < self.store.count else "is not a variable"
            raise PluginError(f"the queue {self.queue_name!r} popped {var}, which {fault}")

    def _park(self, var: i32) -> cython.int:
        status = self.store.status + var
        if not status.place & _LISTED:
            cython.cast(cython.pointer[i32], append(cython.address(self.parked), 4))[0] = var
        status.place = _PARKED | _LISTED
        self.view.waiting += 1
        self.deferred += 1
        return 0

    def _release(self, requeue: cython.bint) -> cython.int:
        """Put the deferred variables back, not to be deferred again, or drop them. Returns the queue's size."""
        at: i64
        for at in range(self.parked.size):
            var: i32 = cython.cast(cython.pointer[i32], self.parked.data)[at]
            status = self.store.status + var
            if status.place & _PARKED and requeue:
                status.place = _QUEUED | _FORCED
                self.queued += 1
                self.queue.push(var)
            else:
                status.place = status.events = 0
        self.parked.size = 0
        return self.queued

    def abandon(self) -> cython.bint:
        """Empty the queue after a failure."""
        while self.queued:
            status = self.store.status + self._take()
            status.place = status.events = 0
        self._release(False)
        self.view.waiting = 0
        return False

    # Accounts

    def note(self, reason: i32) -> cython.int:
        cython.cast(cython.pointer[i32], append(cython.address(self.trace), 4))[0] = reason
        return 0

    def _spend(self, work: i64) -> cython.int:
        self.work -= work
        if self.work < 0:
            self.work = 8192
            self.clock.check()
        return 0

    def spend(self, work: i64) -> cython.int:
        """Account for about `work` nanoseconds, and look at the clock when they add up."""
        return self._spend(work)


def _supported(store: Store, link: cython.pointer[Link], present: u64) -> u64:
    """The values of `present` that a value of the source supports, where each domain is one word."""
    masks = link.masks
    if link.kind == BY_RANKS:
        ranks = cython.cast(cython.pointer[Ranks], masks)
        first: i64 = link.offset + store.bound[link.source]
        last: i64 = link.offset - store.bound[~link.source] + link.constant
        return present & (values_below(ranks, first) | ~values_below(ranks, last + 1))
    given: u64 = store.words[store.sets[link.source].word]
    if link.kind == BY_ENDS:
        return present & (masks[lowest_bit(given)] | masks[highest_bit(given)])
    found: u64 = 0
    byte: cython.int
    if link.kind == BY_BYTES:
        for byte in range(8):
            found |= masks[256 * byte + (given >> 8 * byte & 255)]
        return present & found
    while given and present & ~found:
        found |= masks[lowest_bit(given)]
        given &= given - 1
    return present & found


def _scan(loop: Loop, rows: Rows, tail: i32, arcs: cython.pointer[Arc]) -> cython.bint:
    """Revise a row of arcs: the labelling method's SCAN."""
    first: i64 = rows.start[variable_of(tail)]
    stop: i64 = rows.start[variable_of(tail) + 1]
    if stop - first > 4 or not loop.brisk:
        return _scan_long(loop, rows, tail, arcs)
    # All four at once, without branches that a processor could not predict. Rows have arcs to spare.
    bound = loop.store.bound
    base: i64 = bound[tail]
    arcs += first
    hits: u32 = 0
    k: cython.int
    for k in range(4):
        hits |= cython.cast(u32, base + arcs[k].length < bound[arcs[k].head]) << k
    hits &= (1 << (stop - first)) - 1
    loop.revisions += stop - first
    while hits:
        arc = arcs + lowest_bit(hits)
        hits &= hits - 1
        if base + arc.length < bound[arc.head] and not loop._improve(arc.head, base + arc.length, tail, IN_ROW):
            return False
    return True


def _scan_long(loop: Loop, rows: Rows, tail: i32, arcs: cython.pointer[Arc]) -> cython.bint:
    """The same for any row, whether or not all of it is active, and with a trail or a trace."""
    first: i64 = rows.start[variable_of(tail)]
    stop: i64 = rows.start[variable_of(tail) + 1]
    at: i64 = first
    if loop.active < rows.covered:
        while at < stop and rows.reasons[at] < loop.active:
            at += 1
        at, stop = first, at
    bound = loop.store.bound
    base: i64 = bound[tail]
    useless: i64 = loop._useless_length(rows, base) if stop - at > 64 else INF
    consistent: cython.bint = True
    if stop - at > 64:
        open_row(rows, variable_of(tail))
        open_row(rows, loop.view._expected)
    while at < stop:
        if stop - at > 16:
            at = skip(bound, base, useless, arcs + at, arcs + stop) - arcs
        value: i64 = base + arcs[at].length
        head: i32 = arcs[at].head
        if value < bound[head] and not loop._improve(head, value, tail, IN_ROW if loop.plain else rows.reasons[at]):
            consistent, stop = False, at + 1
        at += 1
    loop.revisions += stop - first
    loop.work -= stop - first
    for at in range(first, stop if loop.tracing else first):
        loop.note(rows.reasons[at])
    return consistent
