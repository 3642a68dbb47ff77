"""The exact value of an expression at many points at once.

Division by zero has no value, nor has whatever needs that value. `and`, `or`, `imp` and `if` do not need
an operand when another one settles the result. A constraint holds only where it is known to be true.
"""

from __future__ import annotations

import functools
import itertools
import operator
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError, RangeError
from arithprop.formats.xcsp3.budgets import MAX_BITS
from arithprop.formats.xcsp3.functional import Term, X, Y, measure
from arithprop.limits import MAX_VALUE

Array = NDArray[Any]  # int64 while that is provably enough, and Python integers beyond

_BLOCK = 1 << 20  # cells times nodes, which bounds the memory that operands hold


class _Value(NamedTuple):
    numbers: Array
    missing: Any = np.False_  # where there is no value; the number there is meaningless


def tabulate(term: Term, xs: NDArray[np.int64], ys: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Whether a constraint on X and Y holds, with a row for each of `xs` and a column for each of `ys`."""
    holds = np.empty((len(xs), len(ys)), bool)
    cells = _BLOCK // measure(term)[1]
    width = min(len(ys), cells)
    height = cells // width
    for top, left in itertools.product(range(0, len(xs), height), range(0, len(ys), width)):
        rows, columns = slice(top, top + height), slice(left, left + width)
        value = _evaluate(term, {X: xs[rows, None], Y: ys[None, columns]})
        holds[rows, columns] = _truth(value, "a constraint") & ~value.missing
    return holds


def image(term: Term, xs: NDArray[np.int64]) -> NDArray[np.int64]:
    """The values within ±10^18 that an expression in X takes, in increasing order."""
    found, step = [], max(_BLOCK // measure(term)[1], 1)
    for start in range(0, len(xs), step):
        numbers = _evaluate(term, {X: xs[start : start + step, None]}).numbers
        found.append(numbers[np.abs(numbers) <= MAX_VALUE].astype(np.int64))
    return np.unique(np.concatenate(found))


def constant(term: Term) -> int | None:
    """The value of an expression without variables, if it has one."""
    value = _evaluate(term, {})
    return None if value.missing.any() else int(value.numbers.item())


def _evaluate(term: Term, points: Mapping[str, Array]) -> _Value:
    if isinstance(term, int):
        return _Value(np.array([[term]], np.int64))
    if isinstance(term, str):
        return _Value(points[term])
    name, *operands = term
    if name in ("in", "notin"):
        return _membership(name, operands[0], operands[1][1:], points)
    values = list(map(_evaluate, operands, itertools.repeat(points)))
    if name == "if":
        test, then, otherwise = values
        chosen = _truth(test, "the first operand of if()")
        missing = test.missing | np.where(chosen, then.missing, otherwise.missing)
        return _Value(np.where(chosen, then.numbers, otherwise.numbers), missing)
    missing = _any([value.missing for value in values])
    if name in ("not", "and", "or", "xor", "iff", "imp"):
        return _logic(name, values, missing)
    numbers = [value.numbers for value in values]
    if name in _ORDERS:
        return _flags(~_any([~_ORDERS[name](a, b) for a, b in itertools.pairwise(numbers)]), missing)
    if name == "ne":
        return _flags(_all_different(numbers), missing)
    if name in ("div", "mod", "pow"):
        result, undefined = _power(*numbers) if name == "pow" else _divide(name, *numbers)
        return _Value(result, missing | undefined)
    if name in _UNARY:
        return _Value(_UNARY[name](*numbers), missing)
    return _Value(functools.reduce(_BINARY[name], numbers), missing)


def _any(flags: list[Any]) -> Any:
    return functools.reduce(operator.or_, flags)


def _flags(holds: Array, missing: Any) -> _Value:
    return _Value(holds.astype(np.int64), missing)


def _truth(value: _Value, what: str) -> Array:
    true = value.numbers == 1
    if not (true | (value.numbers == 0) | value.missing).all():
        raise InputError(f"{what} must be true or false (1 or 0), and this one takes other values")
    return true


def _logic(name: str, values: list[_Value], missing: Any) -> _Value:
    truths = [_truth(value, f"an operand of {name}()") for value in values]
    if name == "not":
        return _flags(~truths[0], missing)
    if name == "xor":
        return _flags(functools.reduce(operator.xor, truths), missing)
    if name == "iff":
        return _flags(~_any([truths[0] != truth for truth in truths[1:]]), missing)
    if name == "imp":
        truths[0] = ~truths[0]
    decisive = name != "and"
    settled = _any([(truth == decisive) & ~value.missing for truth, value in zip(truths, values, strict=True)])
    return _flags(settled == decisive, missing & ~settled)


def _membership(name: str, sought: Term, members: tuple[Term, ...], points: Mapping[str, Array]) -> _Value:
    numbers, missing = _evaluate(sought, points)
    constants = np.array([member for member in members if isinstance(member, int)], np.int64)
    found = np.isin(numbers, constants.astype(numbers.dtype))
    for member in members:
        if not isinstance(member, int):
            other = _evaluate(member, points)
            found, missing = found | (numbers == other.numbers), missing | other.missing
    return _flags(found == (name == "in"), missing)


def _all_different(numbers: list[Array]) -> Array:
    if len(numbers) == 2:
        return numbers[0] != numbers[1]
    ordered = np.sort(np.stack(np.broadcast_arrays(*numbers)), axis=0)
    return np.asarray((ordered[1:] != ordered[:-1]).all(axis=0))


def _largest(numbers: Array) -> int:
    return int(np.abs(numbers).max())


def _exactly(operation: Callable[[Array, Array], Array], a: Array, b: Array, bits: int) -> Array:
    """`operation`, on numbers wide enough for a result whose magnitude has at most `bits` bits."""
    if bits > MAX_BITS:
        raise RangeError(f"an intermediate result can pass the limit of {MAX_BITS:,} bits")
    return operation(a, b) if bits <= 63 else operation(a.astype(object), b.astype(object))


def _add(a: Array, b: Array) -> Array:
    return _exactly(operator.add, a, b, (_largest(a) + _largest(b)).bit_length())


def _multiply(a: Array, b: Array) -> Array:
    return _exactly(operator.mul, a, b, (_largest(a) * _largest(b)).bit_length())


def _divide(name: str, a: Array, b: Array) -> tuple[Array, Array]:
    """Quotients round towards zero, so that a remainder has the sign of the dividend."""
    zero = b == 0
    divisor = np.where(zero, 1, np.abs(b))
    size, negative = (np.abs(a) // divisor, (a < 0) != (b < 0)) if name == "div" else (np.abs(a) % divisor, a < 0)
    return np.where(negative, -size, size), zero


def _power(base: Array, exponent: Array) -> tuple[Array, Array]:
    """A negative exponent gives a quotient, which rounds towards zero like any other."""
    small, inverse = np.abs(base) <= 1, exponent < 0
    # The powers of -1, 0 and 1 depend only on whether the exponent is zero, odd or even.
    reduced = np.where(exponent == 0, 0, np.where(small, 2 - exponent % 2, np.maximum(exponent, 0)))
    powers = _exactly(operator.pow, base, reduced, _largest(base).bit_length() * _largest(reduced))
    return np.where(inverse & ~small, 0, powers), inverse & (base == 0)


_ORDERS = {"lt": operator.lt, "le": operator.le, "ge": operator.ge, "gt": operator.gt, "eq": operator.eq}
_UNARY: dict[str, Callable[..., Array]] = {"neg": np.negative, "abs": np.abs, "sqr": lambda a: _multiply(a, a)}
_BINARY: dict[str, Callable[[Array, Array], Array]] = {
    "add": _add,
    "sub": lambda a, b: _add(a, -b),
    "dist": lambda a, b: np.abs(_add(a, -b)),
    "mul": _multiply,
    "min": np.minimum,
    "max": np.maximum,
}
