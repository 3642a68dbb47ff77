"""Tables: two enumerated variables whose values are among the pairs of a relation, or are not."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError, RangeError
from arithprop.limits import MAX_TABLE_CELLS, MAX_VALUE, require_at_most
from arithprop.model import syntax
from arithprop.model.forms import Op, Shape
from arithprop.model.kinds.kind import Holder, Kind, Numbers
from arithprop.model.kinds.reification import AtMost, Literal, Part, Poster, junction


def _pairs(given: Any) -> NDArray[np.int64]:
    try:
        pairs = np.array(given if isinstance(given, np.ndarray) else list(given))
    except (ValueError, TypeError) as error:
        raise InputError("a table takes pairs of integers") from error
    if not pairs.size:
        pairs = np.empty((0, 2), np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iu":
        raise InputError("a table takes pairs of integers within ±10^18")
    require_at_most(len(pairs), MAX_TABLE_CELLS, "pairs in a table")
    if pairs.size and max(int(pairs.max()), -int(pairs.min())) > MAX_VALUE:
        raise RangeError("a table holds a value beyond ±10^18")
    pairs = pairs.astype(np.int64, copy=False)
    pairs.flags.writeable = False
    return pairs


@attrs.frozen(eq=False)
class Relation:
    """The pairs that a table allows, or forbids. Constraints that share one also share its compiled form."""

    pairs: NDArray[np.int64] = attrs.field(converter=_pairs)
    allowed: bool = True

    def admits(self, x: int, y: int) -> bool:
        return bool(((self.pairs[:, 0] == x) & (self.pairs[:, 1] == y)).any()) == self.allowed


class Pairs(NamedTuple):
    """A table, as an atom of a formula."""

    x: int
    y: int
    relation: Relation

    def size(self) -> int:
        return len(self.relation.pairs)

    def written(self, names: Sequence[str]) -> str:
        listed = ", ".join(f"({x}, {y})" for x, y in self.relation.pairs.tolist())
        return f"({names[self.x]}, {names[self.y]}) {'in' if self.relation.allowed else 'not in'} {{{listed}}}"

    def holds(self, values: Sequence[int]) -> bool:
        return self.relation.admits(values[self.x], values[self.y])

    def stride(self) -> int:
        return int(np.abs(self.relation.pairs).max(initial=0))

    def part(self, scope: Sequence[int], positive: bool = True) -> Part:
        clauses = self.clauses(scope, positive)
        return junction(True, (junction(False, map(AtMost.of, clause)) for clause in clauses))

    def clauses(self, scope: Sequence[int], positive: bool = True) -> Iterator[list[Literal]]:
        """They say for each listed value of x where y may be."""
        x, y, allowed = scope[self.x], scope[self.y], self.relation.allowed == positive
        partners: dict[int, list[int]] = {}
        xs, ys = self.relation.pairs.T.tolist()
        for a, b in zip(xs, ys, strict=True):
            partners.setdefault(a, []).append(b)
        for a, listed in partners.items():
            elsewhere = _below(x, a), _above(x, a)
            yield from ([*elsewhere, *clause] for clause in _clauses(y, listed, allowed))
        if allowed:
            yield from _clauses(x, partners, True) + _clauses(y, ys, True)


def _below(var: int, value: int) -> Literal:
    return var, value - 1


def _above(var: int, value: int) -> Literal:
    return ~var, -value - 1


def _clauses(var: int, values: Iterable[int], among: bool) -> list[list[Literal]]:
    """That `var` is among these values, or that it is not."""
    listed = set(values)
    lows, highs = (sorted(value for value in listed if value + step not in listed) for step in (-1, 1))
    if not among:
        return [[_below(var, low), _above(var, high)] for low, high in zip(lows, highs, strict=True)]
    if not listed:
        return [[]]
    gaps = [[_below(var, high + 1), _above(var, low - 1)] for high, low in zip(highs, lows[1:], strict=False)]
    return [[_above(var, lows[0] - 1)], *gaps, [_below(var, highs[-1] + 1)]]


class Table(Kind):
    """The row's constant is a place in `model.relations`."""

    form, label = Shape.TABLE | Op.EQ, "table"

    def enumerated(self, model: Holder, number: int) -> tuple[int, ...]:
        return self.scope(model, number)

    def _pairs(self, model: Holder, number: int) -> Pairs:
        return Pairs(0, 1, model.relations[model.columns.constant.item(number)])

    def text(self, model: Holder, number: int) -> str:
        return self._pairs(model, number).written([syntax.name(model.names[var]) for var in self.scope(model, number)])

    def part(self, model: Holder, number: int) -> Part:
        def post(poster: Poster) -> None:
            for clause in self._pairs(model, number).clauses(self.scope(model, number)):
                poster.clause(clause)

        return post

    def holds(self, model: Holder, numbers: Numbers, values: NDArray[np.int64]) -> NDArray[np.bool_]:
        columns = model.columns
        rows = zip(
            columns.constant[numbers], values[columns.first[numbers]], values[columns.second[numbers]], strict=True
        )
        return np.array([model.relations[at].admits(x, y) for at, x, y in rows])

    def stride(self, model: Holder, numbers: Numbers) -> int:
        return 0  # its variables are bounded already
