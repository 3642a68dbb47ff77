"""Real numbers as whole multiples of 10**-digits: exact for decimals, and otherwise rounded up.

A float counts as a decimal when it is the nearest one to a number of at most 15 significant digits.
Callers choose `digits` so that every product lies within ±10^18.
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.arithprop.contract import _bits
from cython.cimports.arithprop.engine.core.base import EQ, GE, OP_BITS, REMOVED, data_of
from cython.cimports.libc.math import INFINITY, copysign, fabs, pow
from cython.cimports.libc.stdint import int64_t

INEXACT = cython.declare(cython.int, 1000)  # more places than any scale has
_COARSE = cython.declare(cython.int, 2000)  # the same, for a number that is rounded by more than a relative TOLERANCE
COARSE, TOLERANCE = _COARSE, 1e-9
POWERS = cython.declare(cython.double[23])
WHOLE_POWERS = cython.declare(int64_t[19])

for _exponent in range(23):
    POWERS[_exponent] = float(f"1e{_exponent}")
for _exponent in range(19):
    WHOLE_POWERS[_exponent] = int(POWERS[_exponent])


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _shifted(value: cython.double, places: cython.int) -> int64_t:
    """The whole number nearest to value * 10**places."""
    return cython.cast(int64_t, value * POWERS[places] + copysign(0.5, value))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _places_for(value: cython.double, significant: cython.int) -> cython.int:
    """The decimal places, from 0 to 22, that give `value` so many significant digits."""
    # The binary exponent times log10(2) is the decimal one, or one less.
    places: cython.int = min(max(significant - 1 - (((_bits(value) >> 52 & 2047) - 1023) * 78913 >> 18), 0), 22)
    return places - (places > 0 and fabs(value) * POWERS[places] >= POWERS[significant])


def decimal_places(value: cython.double, most: cython.int, units: cython.pointer[int64_t]) -> cython.int:
    """The fewest places, up to `most`, that write `value`, and its digits in `units`; or INEXACT."""
    places: cython.int = min(most, _places_for(value, 15))
    if places < 0 or fabs(value) > 1e18:
        return INEXACT
    digits: int64_t = _shifted(value, places) if places else cython.cast(int64_t, value)
    if digits / POWERS[places] != value:
        return INEXACT
    while places >= 4 and not digits % 10000:
        digits, places = digits // 10000, places - 4
    while places and not digits % 10:
        digits, places = digits // 10, places - 1
    units[0] = digits
    return places


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _round_up(
    value: cython.double,
    digits: cython.int,
    factor: cython.double,
    slack: cython.double,
    places: cython.pointer[cython.int],
) -> int64_t:
    """`value` in units of 1 / `factor`, never below the truth. `places` rises to the places that it needs."""
    product: cython.double = value * factor
    margin: cython.double = fabs(product) * 5e-16  # which covers the rounding of the power and of the product
    units: int64_t = cython.cast(int64_t, product + copysign(0.5, product))
    if fabs(units - product) <= margin:  # or else no decimal in this unit is so near
        needed: cython.int = places[0]
        # Most decimals need no more places than those before them.
        units = _shifted(value, needed) if 0 < needed <= min(digits, 22) and fabs(value) * POWERS[needed] < 1e14 else 0
        if not units or units / POWERS[needed] != value:
            needed = decimal_places(value, digits, cython.address(units))
        if needed != INEXACT and not (slack and needed):
            places[0] = max(places[0], needed)
            return units * WHOLE_POWERS[digits - needed] if units else 0
    product += margin + fabs(product) * slack
    units = cython.cast(int64_t, product)
    units += (cython.cast(cython.double, units) < product) | ((product == 0) & (value > 0))
    coarse: cython.bint = (units - product > 1e-9 * fabs(product)) | ((product == 0) & (value != 0))
    places[0] = max(places[0], INEXACT + (_COARSE - INEXACT) * coarse)
    return units


def scale_one(value: cython.double, digits: cython.int, slack: cython.double) -> tuple[int, int]:
    """`value` in units, rounded up, and the places that it needs (more than `digits` if it was rounded)."""
    places: cython.int = 0
    units: int64_t = _round_up(value, digits, pow(10.0, digits), slack, cython.address(places))
    return units, places


def scale_all(values: Any, forms: Any, digits: cython.int, slack: cython.double, out: Any) -> int:
    """`scale_one` over the constants of constraints, each towards the weaker one. Returns the most places."""
    count: cython.Py_ssize_t = len(values)
    source = cython.cast(cython.p_double, data_of(values, 8, count))
    form = cython.cast(cython.p_uchar, data_of(forms, 1, count))
    target = cython.cast(cython.pointer[int64_t], data_of(out, 8, count))
    factor: cython.double = pow(10.0, digits)
    places: cython.int = 0
    at: cython.Py_ssize_t
    with cython.nogil:
        for at in range(count):
            op: cython.int = form[at] & (OP_BITS | REMOVED)
            sign: cython.int = 0 if op >= REMOVED else -1 if op == GE else 1
            loosened: cython.double = 0 if op == EQ else slack
            target[at] = sign * _round_up(sign * source[at], digits, factor, loosened, cython.address(places))
    return places


def survey(values: Any) -> tuple[float, float, bool, bool]:
    """The sum and the largest of the magnitudes, whether all are whole, and whether all may be decimals."""
    count: cython.Py_ssize_t = len(values)
    source = cython.cast(cython.p_double, data_of(values, 8, count))
    total: cython.double = 0
    largest: cython.double = 0
    units: int64_t = 0
    at: cython.Py_ssize_t
    for at in range(count):
        total += fabs(source[at])
        largest = max(largest, fabs(source[at]))
    whole: cython.Py_ssize_t = 0
    while largest <= 1e18 and whole < count and cython.cast(int64_t, source[whole]) == source[whole]:
        whole += 1
    decimal: cython.bint = largest < INFINITY
    for at in range(whole, min(count, whole + 8)):
        decimal = decimal and decimal_places(source[at], 22, cython.address(units)) != INEXACT
    return total, largest, whole == count, decimal


def widen(singles: Any, out: Any) -> None:
    """Write each float32 as the float64 nearest to the shortest decimal that stands for it: 0.1 still means 0.1."""
    count: cython.Py_ssize_t = len(singles)
    source = cython.cast(cython.p_float, data_of(singles, 4, count))
    target = cython.cast(cython.p_double, data_of(out, 8, count))
    at: cython.Py_ssize_t
    significant: cython.int
    for at in range(count):
        target[at] = source[at]
        for significant in range(6, 10 if fabs(source[at]) < 1e7 else 0):
            places: cython.int = _places_for(source[at], significant)
            decimal: cython.double = _shifted(source[at], places) / POWERS[places]
            if cython.cast(cython.float, decimal) == source[at]:
                target[at] = decimal
                break
