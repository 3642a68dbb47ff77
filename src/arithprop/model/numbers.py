"""Checks for the numbers and arrays that callers hand in."""

from __future__ import annotations

import numbers
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError, RangeError
from arithprop.limits import MAX_VALUE
from arithprop.model import copying, rounding

Number = int | float
Precision = type[np.floating[Any]] | None  # the type of float that lengths were given in, if they were


def is_number(value: object) -> bool:
    return isinstance(value, int | float | numbers.Real | Decimal)


def number(value: Any, what: str) -> Number:
    """`value` as an int when it is whole, and otherwise as a float, which may be infinite."""
    if type(value) is not int:
        if not is_number(value):
            raise InputError(f"{what} must be a number, not {value!r}")
        if value != value:
            raise InputError(f"{what} is NaN")
        if value in (np.inf, -np.inf):
            return float(value)
        if isinstance(value, np.float32 | np.float16):
            value = float(str(value))  # 0.1 in single precision still means 0.1
        if abs(value) <= MAX_VALUE:
            value = int(value) if value == int(value) else float(value)
    if abs(value) > MAX_VALUE:
        raise RangeError(f"{what} is beyond ±10^18")
    return value


def length(value: Any, what: str) -> Number:
    """As `number`, but a float may be of any size."""
    large = isinstance(value, float | np.floating) and abs(float(value)) > MAX_VALUE
    return float(value) if large else number(value, what)


def as_written(value: Number) -> Number:
    """A finite number as an int if it is whole, unless it is too large to be read back as one."""
    return int(value) if value == int(value) and abs(value) <= MAX_VALUE else value


def whole(value: Any, what: str) -> int:
    checked = number(value, what)
    if not isinstance(checked, int):
        raise InputError(f"{what} must be a whole number, not {value!r}")
    return checked


def add(a: Number, b: Number) -> Number:
    """a + b as they are written: 0.3 - 0.1 gives 0.2."""
    if (type(a) is int and type(b) is int) or not a or not b or np.inf in (abs(a), abs(b)):
        return a + b
    return float(Decimal(repr(a)) + Decimal(repr(b)))


def times(a: Number, b: Number) -> Number:
    """a * b as they are written: 3 * 0.1 gives 0.3."""
    if (type(a) is int and type(b) is int) or np.inf in (abs(a), abs(b)):
        return a * b
    return float(Decimal(repr(a)) * Decimal(repr(b)))


def flat(values: Any, what: str) -> NDArray[Any]:
    if np.ma.isMaskedArray(values) and np.ma.is_masked(values):
        raise InputError(f"{what} has masked entries; drop or fill them first")
    try:
        array = np.asarray(values)
    except (ValueError, TypeError) as error:
        raise InputError(f"{what} must be a flat sequence of numbers") from error
    if array.ndim != 1:
        raise InputError(f"{what} must have one dimension, not the shape {array.shape}")
    return array


def copy_indices(array: NDArray[Any], count: int, what: str, out: NDArray[np.int32]) -> None:
    """Copy `array` to the start of `out`, checking that each value lies in 0..count-1."""
    if array.size and array.dtype.kind not in "iu":
        raise InputError(f"{what} must hold integers, not {array.dtype}")
    if not copying.within(_native(array), 0, count - 1, out):
        at = int(np.argmax((array < 0) | (array >= count)))
        raise InputError(f"{what}[{at}] is {array[at]}, but there are {count} variables, numbered from 0")


def _native(array: NDArray[Any]) -> NDArray[Any]:
    """Integers as aligned, contiguous int32 or int64. An unsigned one that is too large stays too large."""
    if array.dtype.kind == "u" and array.itemsize == 8:
        array = np.minimum(array, np.uint64(2**62))
    return np.require(array, np.int32 if array.dtype == np.int32 else np.int64, ["C", "A"])


def copy_lengths(values: Any, what: str, room: int) -> tuple[NDArray[Any], Precision]:
    """The lengths at the start of a new array of int64, or else of float64 that are free of NaN and -inf."""
    if type(values) is list and values:
        if isinstance(values[0], float):
            if copying.floats(values, reals := np.empty(room)):
                return reals, np.float64
        elif copying.integers(values, integers := np.empty(room, np.int64)):
            return integers, None
    array = flat(values, what)
    if array.dtype.kind == "O":
        values = [length(value, f"{what}[{at}]") for at, value in enumerate(array)]
        array = np.array(values)
    if array.dtype.kind in "iub" or not len(array):
        if not copying.within(_native(array), -MAX_VALUE, MAX_VALUE, integers := np.empty(room, np.int64)):
            at = int(np.argmax(np.abs(array.astype(object)) > MAX_VALUE))
            raise RangeError(f"{what}[{at}] is beyond ±10^18")
        return integers, None
    if array.dtype.kind != "f":
        raise InputError(f"{what} must hold numbers, not {array.dtype}")
    if (at := copying.reals(_widened(array), reals := np.empty(room))) >= 0:
        cause = "is NaN" if np.isnan(array[at]) else "is minus infinity, which no value satisfies"
        raise InputError(f"{what}[{at}] {cause}")
    if isinstance(values, list | tuple):  # NumPy turns a list that mixes integers and floats into floats
        for at in np.flatnonzero(np.abs(reals[: len(array)]) >= 2**53).tolist():
            if isinstance(values[at], numbers.Integral) and number(values[at], f"{what}[{at}]") != reals.item(at):
                raise RangeError(f"{what}[{at}] has too many digits to stand in a list with floats")
    return reals, array.dtype.type if array.itemsize < 8 else np.float64


def _widened(array: NDArray[Any]) -> NDArray[np.float64]:
    """As contiguous float64. In single precision, 0.1 still means 0.1."""
    if array.itemsize == 4:
        rounding.widen(np.require(array, np.float32, ["C", "A"]), widened := np.empty(len(array)))
        return widened
    if array.itemsize == 2 and (array != np.rint(array)).any():
        array = array.astype(str)
    return np.require(array, np.float64, ["C", "A"])
