"""The constraints' columns as the kernels read them, and what each form means."""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.arithprop.engine.core.base import (
    DIFFERENCE,
    DISTANCE,
    EQ,
    GE,
    GT,
    INF,
    LE,
    LT,
    NE,
    OP_BITS,
    REMOVED,
    SHAPE_BITS,
    SUM,
    VALUE,
    data_of,
    finite,
    i32,
    i64,
    u8,
)
from cython.cimports.arithprop.engine.core.records import Intervals, Step
from cython.cimports.libc.stdint import INT64_MIN


class Records:
    def __init__(self, form: Any, first: Any, second: Any, constant: Any, real: bool = False) -> None:
        self.arrays, self.real = (form, first, second, constant), real
        self.form = cython.cast(cython.pointer[u8], data_of(form, 1, 0))
        self.first = cython.cast(cython.pointer[i32], data_of(first, 4, len(form)))
        self.second = cython.cast(cython.pointer[i32], data_of(second, 4, len(form)))
        self.constant = cython.cast(cython.pointer[i64], data_of(constant, 8, len(form)))

    def shortest(self, start: i64, stop: i64) -> int:
        """The least length among the arcs of these constraints."""
        steps = cython.declare(Step[4])
        least: i64 = INF
        number: i64
        for number in range(start, stop):
            for k in range(self.steps(number, steps)):
                least = min(least, steps[k].length)
        return least

    def steps(self, number: i64, out: cython.pointer[Step]) -> cython.int:
        """Write the arcs between bounds that a constraint implies, and return how many: 0, 2 or 4.

        They come in pairs, since y <= x + c is also -x <= -y + c.
        """
        form: cython.int = self.form[number]
        shape: cython.int = form & SHAPE_BITS
        op: cython.int = form & OP_BITS
        x: i32 = self.first[number]
        y: i32 = self.second[number]
        c: i64 = self.constant[number]
        if form & REMOVED or op == NE or shape >= VALUE:
            return 0
        if shape == SUM:
            if x == y:
                return 0
            x = ~x  # x + y is y - (-x)
        elif shape == DISTANCE and op > LT:
            return 0
        count: cython.int = 0
        if op in (LE, LT, EQ):
            out[0] = Step(tail=x, head=y, length=c - (op == LT))
            out[1] = Step(tail=~y, head=~x, length=out[0].length)
            count = 2
        if op in (GE, GT, EQ) or shape == DISTANCE:
            negated: i64 = c ^ INT64_MIN if self.real and c else -c - (op == GT)
            out[count] = Step(tail=y, head=x, length=out[0].length if shape == DISTANCE else negated)
            out[count + 1] = Step(tail=~x, head=~y, length=out[count].length)
            count += 2
        return count


def allow(allowed: cython.pointer[Intervals], low: i64, high: i64) -> cython.void:
    if low <= high:
        allowed.low[allowed.count] = low
        allowed.high[allowed.count] = high
        allowed.count += 1


def intervals(form: cython.int, constant: i64, allowed: cython.pointer[Intervals]) -> cython.void:
    """The values that the constraint allows for y - x, for x + y, or for x alone."""
    op: cython.int = form & OP_BITS
    c: i64 = constant + (op == GT) - (op == LT)
    allowed.count = 0
    if form & SHAPE_BITS != DISTANCE or (c == 0 and op in (EQ, NE)):
        if op == NE:
            allow(allowed, -INF, c - 1)
            allow(allowed, c + 1, INF)
        else:
            allow(allowed, -INF if op in (LE, LT) else c, INF if op in (GE, GT) else c)
    elif op in (LE, LT):
        allow(allowed, -c, c)
    elif op == EQ:
        if c > 0:
            allow(allowed, -c, -c)
            allow(allowed, c, c)
    elif c <= 0:
        allow(allowed, -INF, INF)
    elif op == NE:
        allow(allowed, -INF, -c - 1)
        allow(allowed, -c + 1, c - 1)
        allow(allowed, c + 1, INF)
    else:
        allow(allowed, -INF, -c)
        allow(allowed, c, INF)


def own_intervals(form: cython.int, constant: i64, allowed: cython.pointer[Intervals]) -> cython.void:
    """The values that a constraint allows for x, when x is its only variable."""
    whole = cython.declare(Intervals)
    intervals(form, constant, cython.address(whole))
    shape: cython.int = form & SHAPE_BITS
    allowed.count = 0
    k: cython.int
    for k in range(whole.count):
        low: i64 = whole.low[k]
        high: i64 = whole.high[k]
        if shape in (DIFFERENCE, DISTANCE):
            if low <= 0 <= high:
                allow(allowed, -INF, INF)
        elif shape == SUM:
            allow(allowed, (low + 1) >> 1 if finite(low) else low, high >> 1 if finite(high) else high)
        else:
            allow(allowed, low, high)
