"""Constraints, as values that can be added to a network."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import attrs

from arithprop.errors import InputError
from arithprop.model.forms import Op, Shape
from arithprop.model.kinds import COMPARISONS
from arithprop.model.kinds.relation import Relation
from arithprop.model.numbers import Number

if TYPE_CHECKING:
    from arithprop.model.expressions import Variable


class Constraint:
    """A condition on one or two variables, made by comparing expressions or by `Table`."""

    __slots__ = ()


@attrs.frozen(eq=False, repr=False)
class Arithmetic(Constraint):
    """A comparison, reduced to the row that the network will hold."""

    _form: int
    _first: Variable
    _second: Variable
    _constant: Number

    def __bool__(self) -> bool:
        # `x in [y, z]` compares variables, and is the one use in which a truth value makes sense.
        if self._constant == 0 and self._form in (Shape.DIFFERENCE | Op.EQ, Shape.DIFFERENCE | Op.NE):
            return (self._first is self._second) == (self._form == Shape.DIFFERENCE | Op.EQ)
        raise InputError("a constraint is neither true nor false; add 'a <= x <= b' as two constraints")

    def __repr__(self) -> str:
        return COMPARISONS[self._form].written(self._first.name, self._second.name, self._constant)


@attrs.frozen(eq=False, repr=False, init=False)
class Table(Constraint):
    """`(x, y)` is one of `pairs`, or with `allowed=False` none of them. Both must be enumerated."""

    _first: Variable
    _second: Variable
    _relation: Relation

    def __init__(self, x: Variable, y: Variable, pairs: Iterable[tuple[int, int]], *, allowed: bool = True) -> None:
        self.__attrs_init__(x, y, Relation(pairs, bool(allowed)))

    def __repr__(self) -> str:
        return self._relation.written(self._first.name, self._second.name)
