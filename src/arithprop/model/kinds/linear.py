"""Linear constraints: two sums with integer coefficients, compared. One term may be the magnitude of another sum."""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from typing import Any, NamedTuple

from arithprop.errors import InputError, RangeError
from arithprop.limits import MAX_TERMS, MAX_VALUE, require_at_most
from arithprop.model.forms import NEGATED, SYMBOLS, Op
from arithprop.model.kinds.reification import FALSE, TRUE, Part, at_most, junction
from arithprop.model.numbers import Number, add, number

# A term is a number and what it multiplies: a variable, None for a constant, or a side for abs(side).
Side = tuple[tuple[Any, Any], ...]

OPERATORS = {
    Op.LE: operator.le,
    Op.LT: operator.lt,
    Op.GE: operator.ge,
    Op.GT: operator.gt,
    Op.EQ: operator.eq,
    Op.NE: operator.ne,
}
ONE_ABS = "a comparison can hold one abs(); for another, make a variable d, add d == abs(...), and write d in its place"


class Linear(NamedTuple):
    """The sides are kept as they were written, so terms may repeat."""

    left: Side
    op: Op
    right: Side

    def size(self) -> int:
        return _size(self.left) + _size(self.right)

    def require_valid(self) -> None:
        require_at_most(self.size(), MAX_TERMS, "terms")
        require_integers(self.left + self.right)

    def written(self, names: Sequence[str]) -> str:
        return f"{written(self.left, names)} {SYMBOLS[self.op]} {written(self.right, names)}"

    def holds(self, values: Sequence[int]) -> bool:
        return OPERATORS[self.op](_value(self.left, values), _value(self.right, values))

    def stride(self) -> int | None:
        largest = 0
        for terms, constant in self._cases()[0]:
            if len(terms) > 2 or len({abs(coefficient) for coefficient in terms.values()}) > 1:
                return None
            largest = max(largest, abs(constant))
        return largest

    def part(self, scope: Sequence[int], positive: bool = True) -> Part:
        cases, largest = self._cases()
        op = self.op if positive else NEGATED[self.op]

        def compared(sign: int, margin: int) -> Part:
            """`sign * (left - right) + margin <= 0`."""
            parts = (
                at_most([(sign * factor, scope[at]) for at, factor in terms.items()], -sign * constant - margin)
                for terms, constant in cases
            )
            return junction(largest == (sign > 0), parts)

        if op not in (Op.EQ, Op.NE):
            return compared(1 if op in (Op.LE, Op.LT) else -1, op in (Op.LT, Op.GT))
        # Bounds would only creep towards the proof that 2*x - 2*y is never 1.
        if all(terms and constant % math.gcd(*terms.values()) for terms, constant in cases):
            return FALSE if op == Op.EQ else TRUE
        return junction(op == Op.EQ, (compared(sign, op == Op.NE) for sign in (1, -1)))

    def _cases(self) -> tuple[list[tuple[dict[Any, int], Any]], bool]:
        """Merged sums, and whether `left - right` is the largest of them or the least. There are two for an abs()."""
        terms, constant, magnitude = merged(self.left, self.right)
        if magnitude is None:
            return [(terms, constant)], True
        factor, inside = magnitude
        outside = (*((coefficient, at) for at, coefficient in terms.items()), (constant, None))
        return [merged(outside, tuple((k * c, at) for c, at in inside))[:2] for k in (factor, -factor)], factor > 0


def merged(left: Side, right: Side = ()) -> tuple[dict[Any, int], Number, tuple[int, Side] | None]:
    """`left - right`, as each variable's coefficient if it is not 0, the constant, and the term in abs() if any."""
    terms: dict[Any, int] = {}
    whole = 0  # kept apart, so that large integers which cancel do not swallow a decimal
    real: Number = 0
    magnitude = None
    for sign, side in ((1, left), (-1, right)):
        for factor, what in side:
            if what is None and type(factor) is int:
                whole += sign * factor
            elif what is None:
                real = add(real, sign * factor)
            elif type(what) is not tuple:
                terms[what] = terms.get(what, 0) + sign * factor
            elif magnitude:
                raise InputError(ONE_ABS)
            else:
                magnitude = sign * factor, what
    if not all(terms.values()):
        terms = {what: factor for what, factor in terms.items() if factor}
    return terms, add(whole, number(real, "a constant")) if real else whole, magnitude


def require_integers(side: Side) -> None:
    """Refuse a sum that the engine could not compute exactly."""
    coefficients = constants = 0
    for factor, what in side:
        for inner, leaf in what if type(what) is tuple else ((1, what),):
            if isinstance(size := abs(factor * inner), float):
                raise InputError(
                    f"{inner if type(what) is tuple else factor} is not a whole number; sums with coefficients or "
                    "with more than two variables, and combinations of constraints, take only integers"
                )
            if leaf is None:
                constants += size
            else:
                coefficients += size
    for total, kind in ((coefficients, "coefficients"), (constants, "constants")):
        if total > MAX_VALUE:
            raise RangeError(f"the magnitudes of a sum's {kind} add up to more than 10^18")


def written(side: Side, names: Sequence[str]) -> str:
    pieces: list[str] = []
    for factor, what in side:
        text = str(abs(factor))
        if what is not None:
            name = f"abs({written(what, names)})" if type(what) is tuple else names[what]
            text = name if abs(factor) == 1 else f"{text}*{name}"
        pieces.append(f"{'-' if factor < 0 else '+'} {text}" if pieces else f"{'-' if factor < 0 else ''}{text}")
    return " ".join(pieces) or "0"


def _size(side: Side) -> int:
    return sum(_size(what) if type(what) is tuple else what is not None for _, what in side)


def _value(side: Side, values: Sequence[int]) -> int:
    total = 0
    for factor, what in side:
        total += factor * (1 if what is None else abs(_value(what, values)) if type(what) is tuple else values[what])
    return total
