"""Revising binary constraints. Arcs and domains of one word are revised in the .pxd file, which the loop inlines.
The functions here do the rest, and return the target's events.

Every arithmetic constraint says that `target - source` lies in a few intervals, where `source` is a
variable or, for a sum, its negation ~x.
"""

from __future__ import annotations

import cython
from cython.cimports.arithprop.contract import _OPAQUE, _ROOT
from cython.cimports.arithprop.engine.core.base import (
    FAILED,
    INF,
    SHAPE_BITS,
    SUM,
    bit,
    i32,
    i64,
    lowest_bit,
    plus,
    u64,
    variable_of,
)
from cython.cimports.arithprop.engine.core.records import Intervals, allow, intervals, own_intervals
from cython.cimports.arithprop.engine.core.store import EMPTIED, Store
from cython.cimports.arithprop.engine.reasoners.watches import ALONE, BY_BOUNDS, BY_TABLE, Watch


def revise_any(store: Store, watch: cython.pointer[Watch]) -> cython.int:
    if watch.kind == BY_TABLE:
        return _table(store, watch)
    if watch.kind == ALONE:
        return _alone(store, watch)
    allowed = cython.declare(Intervals)
    intervals(watch.form, watch.constant, cython.address(allowed))
    source: i32 = ~watch.source if watch.form & SHAPE_BITS == SUM else watch.source
    if watch.kind == BY_BOUNDS:
        return _both_bounds(store, watch, source, cython.address(allowed))
    if allowed.count and allowed.low[0] == -INF:
        return _gaps(store, watch, source, cython.address(allowed))
    return _sweep(store, watch, source, cython.address(allowed))


def _alone(store: Store, watch: cython.pointer[Watch]) -> cython.int:
    allowed = cython.declare(Intervals)
    own_intervals(watch.form, watch.constant, cython.address(allowed))
    if allowed.count == 1:
        events: cython.int = store.tighten(watch.target, allowed.high[0], _ROOT, watch.reason)
        if events == FAILED:
            return FAILED
        events |= store.tighten(~watch.target, -allowed.low[0], _ROOT, watch.reason)
        return FAILED if events & FAILED else events
    if allowed.count == 2 and store.sets[watch.target].values:
        return store.remove(watch.target, allowed.high[0] + 1, allowed.low[1] - 1, watch.reason)
    return _both_bounds(store, watch, _ROOT, cython.address(allowed))


def _both_bounds(
    store: Store, watch: cython.pointer[Watch], source: i32, allowed: cython.pointer[Intervals]
) -> cython.int:
    """Bounds consistency. The source _ROOT stands for the constant 0."""
    events: cython.int = _one_bound(store, watch, watch.target, source, allowed)
    if events == FAILED:
        return FAILED
    negated = cython.declare(Intervals)
    negated.count = 0
    k: cython.int
    for k in range(allowed.count - 1, -1, -1):
        allow(cython.address(negated), -allowed.high[k], -allowed.low[k])
    source = _ROOT if source == _ROOT else ~source
    more: cython.int = _one_bound(store, watch, ~watch.target, source, cython.address(negated))
    return FAILED if more == FAILED else events | more


def _one_bound(
    store: Store, watch: cython.pointer[Watch], target: i32, source: i32, allowed: cython.pointer[Intervals]
) -> cython.int:
    """Lower the bound `target` to its largest value that has a support."""
    top: i64 = store.bound[target]
    best: i64 = -INF
    parent: i32 = _OPAQUE
    k: cython.int
    for k in range(allowed.count - 1, -1, -1):
        limit: i64 = plus(top, -allowed.low[k])
        support: i64 = (0 if limit >= 0 else -INF) if source == _ROOT else store.largest(source, limit)
        if support == -INF:
            continue
        reached: i64 = plus(support, allowed.high[k])
        if reached > best:
            # Once the intervals above are out of reach, this one acts as an arc, and can close a cycle.
            as_arc: cython.bint = best == -INF and source != _ROOT and support == store.bound[source]
            parent = source if as_arc else _OPAQUE
            best = reached
    if best == -INF:
        return store.fail(EMPTIED, watch.target, watch.reason)
    return store.tighten(target, best, parent, watch.reason)


def _gaps(store: Store, watch: cython.pointer[Watch], source: i32, allowed: cython.pointer[Intervals]) -> cython.int:
    """Arc consistency when only one or two gaps are forbidden, so that few values can lack a support."""
    high: i64 = store.bound[source]
    low: i64 = -store.bound[~source]
    if high == INF or low == -INF or allowed.count == 1:
        return 0
    if allowed.count == 2:
        first: i64 = high + allowed.high[0] + 1
        last: i64 = low + allowed.low[1] - 1
        return store.remove(watch.target, first, last, watch.reason) if first <= last else 0
    events: cython.int = 0
    k: cython.int
    for k in range(2):
        value: i64 = low + allowed.high[k] + 1
        if not _supported(store, value, source, allowed):
            events |= store.remove(watch.target, value, value, watch.reason)
            if events & FAILED:
                return FAILED
    return events


def _supported(store: Store, value: i64, source: i32, allowed: cython.pointer[Intervals]) -> cython.bint:
    k: cython.int
    for k in range(allowed.count):
        support: i64 = store.largest(source, plus(value, -allowed.low[k]))
        if support > -INF and plus(support, allowed.high[k]) >= value:
            return True
    return False


def _sweep(store: Store, watch: cython.pointer[Watch], source: i32, allowed: cython.pointer[Intervals]) -> cython.int:
    """Arc consistency for one or two finite intervals, in one pass up both domains."""
    wanted = store.sets + watch.target
    var: i32 = variable_of(source)
    given = store.sets + var
    cursor = cython.declare(i64[3])  # for each interval, the index of the next support to try
    k: cython.int
    for k in range(allowed.count):
        cursor[k] = store.next_index(var, 0) if source >= 0 else store.previous_index(var, given.total - 1)
    lost: cython.int = 0
    word: i64
    for word in range((wanted.total + 63) >> 6):
        left: u64 = store.words[wanted.word + word]
        kept: u64 = 0
        while left:
            index: i64 = 64 * word + lowest_bit(left)
            left &= left - 1
            value: i64 = wanted.values[index]
            if not given.values:
                kept |= bit(index) if _supported(store, value, source, allowed) else 0
                continue
            for k in range(allowed.count):
                while 0 <= cursor[k] < given.total:
                    support: i64 = given.values[cursor[k]] if source >= 0 else -given.values[cursor[k]]
                    if support + allowed.high[k] >= value:
                        kept |= bit(index) if support + allowed.low[k] <= value else 0
                        break
                    if source >= 0:
                        cursor[k] = store.next_index(var, cursor[k] + 1)
                    else:
                        cursor[k] = store.previous_index(var, cursor[k] - 1)
        lost |= store.keep_bits(watch.target, word, kept, watch.reason)
    return store.settle(watch.target, watch.reason) if lost else 0


def _table(store: Store, watch: cython.pointer[Watch]) -> cython.int:
    """Arc consistency by rows of bits. A value's residue is the word that last held a support for it."""
    wanted, given = store.sets + watch.target, store.sets + watch.source
    width: i64 = (given.total + 63) >> 6
    present = store.words + given.word
    lost: cython.int = 0
    word: i64
    other: i64
    for word in range((wanted.total + 63) >> 6):
        left: u64 = store.words[wanted.word + word]
        kept: u64 = left
        while left:
            index: i64 = 64 * word + lowest_bit(left)
            left &= left - 1
            supports = watch.masks + index * width
            if supports[watch.residues[index]] & present[watch.residues[index]]:
                continue
            for other in range(width):
                if supports[other] & present[other]:
                    watch.residues[index] = other
                    break
            else:
                kept ^= bit(index)
        lost |= store.keep_bits(watch.target, word, kept, watch.reason)
    return store.settle(watch.target, watch.reason) if lost else 0
