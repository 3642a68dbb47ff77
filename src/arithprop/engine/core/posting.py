"""Bringing changes into the loop, and taking them back out."""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.arithprop.contract import _ROOT, LOWER, UPPER, Initialisation
from cython.cimports.arithprop.engine.core.base import FAILED, GIVEN, INF, REMOVED, data_of, finite, i32, i64, u64
from cython.cimports.arithprop.engine.core.loop import Loop
from cython.cimports.arithprop.engine.core.records import Records, Step
from cython.cimports.arithprop.engine.reasoners.adjacency import Rows
from cython.cimports.arithprop.engine.reasoners.watches import ALONE, BY_ARC, Slot

from arithprop.errors import PluginError


def post(loop: Loop, stop: i64, initialisation: Initialisation, name: str) -> bool:
    """Post the constraints up to `stop`, whose links exist, and propagate. Says whether that succeeded."""
    cursor: i64 = loop.links.log.size
    while cursor and loop.links.at(cursor - 1).reason >= loop.active:
        cursor -= 1
    consistent: cython.bint = True
    listed: cython.bint = False
    with cython.nogil:
        while consistent and loop.active < stop:
            batch: i64 = initialisation.batch(stop - loop.active)
            if batch < 0:
                with cython.gil:
                    raise PluginError(f"the initialisation {name!r} asked for a batch of {batch} constraints")
            if 0 < batch < loop.upper_rows.covered - loop.active and not listed:
                with cython.gil:
                    loop.list_reasons()
                listed = True
            if batch:
                batch = min(batch, stop - loop.active)
                consistent = _filter(loop, loop.records, loop.active + batch, cython.address(cursor))
            else:
                consistent = _seed(loop, stop, cursor)
            consistent = loop.fixpoint() if consistent else loop.abandon()
        consistent = consistent and loop.fixpoint()
    return consistent


def _filter(loop: Loop, records: Records, stop: i64, cursor: cython.pointer[i64]) -> cython.bint:
    """Revise each constraint up to `stop` once. `cursor` follows along in the links."""
    steps = cython.declare(Step[4])
    two_sided: cython.bint = loop.lower_rows is not None
    number: i64
    k: cython.int
    bound = loop.store.bound
    for number in range(loop.active, stop):
        loop.active = number + 1
        if not number & 1023:
            loop.spend(8192)
        if records.form[number] & REMOVED:
            continue
        loop.revisions += 1
        if loop.tracing:
            loop.note(number)
        if number < loop.upper_rows.covered and not records.form[number] and not two_sided:
            tail: i32 = records.first[number]
            head: i32 = records.second[number]
            length: i64 = records.constant[number]
            if bound[tail] + length < bound[head] and not loop.relax(tail, head, length, number):
                return False
        elif number < loop.upper_rows.covered:
            for k in range(records.steps(number, steps)):
                if (two_sided or steps[k].tail >= 0) and not loop.relax(
                    steps[k].tail, steps[k].head, steps[k].length, number
                ):
                    return False
        while cursor[0] < loop.links.log.size and loop.links.at(cursor[0]).reason == number:
            if not loop.revise(loop.links.at(cursor[0])):
                return False
            cursor[0] += 1
    return True


def _seed(loop: Loop, stop: i64, cursor: i64) -> cython.bint:
    """Activate the constraints up to `stop` unrevised, and queue the variables that can prune by them."""
    var: i32
    events: cython.int
    bound = loop.store.bound
    one_sided: cython.bint = loop.lower_rows is None
    if loop.active < loop.upper_rows.covered:
        for var in range(loop.upper_rows.count):
            if one_sided and bound[var] == INF:
                continue
            events = UPPER if _can_prune(loop, loop.upper_rows, var, var) else 0
            if not one_sided and _can_prune(loop, loop.lower_rows, var, ~var):
                events |= LOWER
            if events:
                loop.spend(16)
                loop.report(var, events)
    loop.active = stop
    at: i64
    for at in range(cursor, loop.links.log.size):
        link = loop.links.at(at)
        var = cython.cast(cython.pointer[Slot], loop.links.log.data)[at].owner
        loop.spend(16)
        if link.kind == ALONE:  # no variable's change would ever bring it up
            loop.revisions += 1
            if loop.tracing:
                loop.note(link.reason)
            if not loop.revise(link):
                return False
        elif link.on & ~loop.store.status[var].events and (
            link.kind != BY_ARC or finite(loop.store.bound[link.source])
        ):
            loop.report(var, link.on)
    return True


def _can_prune(loop: Loop, rows: Rows, var: i32, bound: i32) -> cython.bint:
    return finite(loop.store.bound[bound]) and rows.start[var] < rows.start[var + 1]


def declare(loop: Loop, var: i32, lower: i64, upper: i64) -> None:
    """Bound a variable that is new to the store."""
    loop.store.bound[var], loop.store.bound[~var] = upper, -lower


def restrict(loop: Loop, variables: Any, lower: Any, upper: Any) -> bool:
    """Tighten the bounds of variables, and queue them. Says whether each has a value left."""
    count: i64 = len(variables)
    each = cython.cast(cython.pointer[i64], data_of(variables, 8, count))
    lows = cython.cast(cython.pointer[i64], data_of(lower, 8, count))
    highs = cython.cast(cython.pointer[i64], data_of(upper, 8, count))
    at: i64
    for at in range(count):
        events: cython.int = loop.store.tighten(each[at], highs[at], _ROOT, GIVEN)
        if events != FAILED:
            events |= loop.store.tighten(~each[at], -lows[at], _ROOT, GIVEN)
        if not loop.report(each[at], events):
            return False
    return True


def keep(loop: Loop, var: i32, words: Any) -> bool:
    """Keep the values of an enumerated variable whose bits are set in `words`, and queue it."""
    count: i64 = (loop.store.sets[var].total + 63) >> 6
    kept = cython.cast(cython.pointer[u64], data_of(words, 8, count))
    lost: cython.int = 0
    word: i64
    for word in range(count):
        lost |= loop.store.keep_bits(var, word, kept[word], GIVEN)
    return not lost or loop.report(var, loop.store.settle(var, GIVEN))


def settle(loop: Loop) -> bool:
    """Propagate what has been queued."""
    with cython.nogil:
        consistent: cython.bint = loop.fixpoint()
    return consistent


def rewind(loop: Loop, depth: i64, variables: i32, constraints: i64) -> None:
    """Go back to when the trail, the variables and the posted constraints were this many."""
    loop.store.undo(depth)
    loop.links.truncate(constraints)
    loop.active = constraints
    if variables != loop.store.count:
        loop.store.resize(variables)


def unpost(loop: Loop) -> None:
    """Treat every constraint as new again, keeping its links."""
    loop.active = 0
