"""Copying callers' numbers into columns and checking them in the same pass, which NumPy would take several for."""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.arithprop.engine.core.base import MAX_VALUE, data_of
from cython.cimports.arithprop.model.copying import Source, Target
from cython.cimports.cpython.float import PyFloat_AS_DOUBLE
from cython.cimports.cpython.long import PyLong_AsLongLongAndOverflow
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdint import int32_t, int64_t


def within(array: Any, low: int64_t, high: int64_t, out: Any) -> bool:
    """Copy contiguous int32 or int64 to the start of `out`, and say whether all lie from `low` to `high`."""
    if array.itemsize == 4:
        return _copy_to(cython.cast(cython.pointer[int32_t], data_of(array, 4, 0)), out, len(array), low, high)
    return _copy_to(cython.cast(cython.pointer[int64_t], data_of(array, 8, 0)), out, len(array), low, high)


def _copy_to(
    source: cython.pointer[cython.const[Source]], out: Any, count: cython.Py_ssize_t, low: int64_t, high: int64_t
) -> cython.bint:
    if out.itemsize == 4:
        return _copy(source, cython.cast(cython.pointer[int32_t], data_of(out, 4, count)), count, low, high)
    return _copy(source, cython.cast(cython.pointer[int64_t], data_of(out, 8, count)), count, low, high)


def _copy(
    source: cython.pointer[cython.const[Source]],
    target: cython.pointer[Target],
    count: cython.Py_ssize_t,
    low: int64_t,
    high: int64_t,
) -> cython.bint:
    at: cython.Py_ssize_t
    for at in range(count):
        value: int64_t = source[at]
        if value < low or value > high:
            return False
        target[at] = value
    return True


def integers(values: list, out: Any) -> bool:
    """Copy the list to the start of `out` if it holds only ints within ±10^18, and say whether it does."""
    target = cython.cast(cython.pointer[int64_t], data_of(out, 8, len(values)))
    overflow: cython.int = 0
    at: cython.Py_ssize_t
    for at in range(len(values)):
        item = values[at]
        if type(item) is not int:
            return False
        value: int64_t = PyLong_AsLongLongAndOverflow(item, cython.address(overflow))
        if overflow or not -MAX_VALUE <= value <= MAX_VALUE:
            return False
        target[at] = value
    return True


def floats(values: list, out: Any) -> bool:
    """Copy the list to the start of `out` if it holds only floats that are lengths, and say whether it does."""
    target = cython.cast(cython.p_double, data_of(out, 8, len(values)))
    at: cython.Py_ssize_t
    for at in range(len(values)):
        item = values[at]
        if not isinstance(item, float) or not PyFloat_AS_DOUBLE(item) > -INFINITY:
            return False
        target[at] = PyFloat_AS_DOUBLE(item) + 0.0  # which makes 0 of -0
    return True


def reals(array: Any, out: Any) -> int:
    """Copy contiguous float64 to the start of `out`. Returns the place of the first NaN or -inf, or else -1."""
    source = cython.cast(cython.p_double, data_of(array, 8, 0))
    target = cython.cast(cython.p_double, data_of(out, 8, len(array)))
    at: cython.Py_ssize_t
    for at in range(len(array)):
        if not source[at] > -INFINITY:
            return at
        target[at] = source[at] + 0.0
    return -1
