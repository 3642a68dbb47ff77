"""Checks for the numbers and arrays that callers hand in."""

from __future__ import annotations

import numbers
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError, RangeError
from arithprop.limits import MAX_VALUE
from arithprop.model import copying

Number = int | float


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


def copy_lengths(values: Any, what: str, out: NDArray[np.int64]) -> NDArray[np.float64] | None:
    """Copy integers to the start of `out`. Floats are returned instead, free of NaN and -inf."""
    if type(values) is list and copying.integers(values, out):
        return None
    array = copying.floats(values) if type(values) is list else None
    array = flat(values, what) if array is None else array
    if array.dtype.kind == "O":
        values = [number(value, f"{what}[{at}]") for at, value in enumerate(array)]
        array = np.array(values)
    if array.dtype.kind in "iub":
        if not copying.within(_native(array), -MAX_VALUE, MAX_VALUE, out):
            at = int(np.argmax(np.abs(array.astype(object)) > MAX_VALUE))
            raise RangeError(f"{what}[{at}] is beyond ±10^18")
        return None
    if array.dtype.kind != "f":
        raise InputError(f"{what} must hold numbers, not {array.dtype}")
    reals = (array.astype(str) if array.itemsize < 8 and (array != np.rint(array)).any() else array).astype(np.float64)
    _refuse(np.isnan(reals), what, "is NaN", InputError)
    _refuse(reals == -np.inf, what, "is minus infinity, which no value satisfies", InputError)
    _refuse((np.abs(reals) > MAX_VALUE) & (reals != np.inf), what, "is beyond ±10^18", RangeError)
    if isinstance(values, list | tuple) and np.abs(reals[reals != np.inf]).max(initial=0) >= 2**53:
        # NumPy turned a list that mixes integers and floats into floats, which loses digits here.
        rounded = np.array(values, dtype=object) != reals.astype(object)
        _refuse(rounded, what, "has too many digits to stand in a list with floats", RangeError)
    return reals


def _refuse(faulty: NDArray[np.bool_], what: str, cause: str, error: type[InputError]) -> None:
    if faulty.any():
        raise error(f"{what}[{int(np.argmax(faulty))}] {cause}")
