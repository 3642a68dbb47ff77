"""What the kinds share that compare a function of one or two variables with the row's constant."""

from __future__ import annotations

import abc
import operator
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from numpy.typing import NDArray

from arithprop.model import syntax
from arithprop.model.forms import SYMBOLS, Op, Shape
from arithprop.model.kinds.kind import Kind, Numbers
from arithprop.model.numbers import Number

if TYPE_CHECKING:
    from arithprop.model.model import Model

OPERATORS = {
    Op.LE: operator.le,
    Op.LT: operator.lt,
    Op.GE: operator.ge,
    Op.GT: operator.gt,
    Op.EQ: operator.eq,
    Op.NE: operator.ne,
}


class Comparison(Kind):
    shape: ClassVar[Shape]
    left: ClassVar[str]  # the function as it is written, with {0} for x and {1} for y

    def __init__(self, op: Op) -> None:
        self.op = op
        self.form = self.shape | op
        self.template = f"{self.left} {SYMBOLS[op]} {{2}}"
        self.label = self.template.format("x", "y", "c")

    @abc.abstractmethod
    def value(self, x: NDArray[np.int64], y: NDArray[np.int64]) -> NDArray[np.int64]:
        """The function itself."""

    def written(self, first: str, second: str, constant: Number) -> str:
        return self.template.format(syntax.name(first), syntax.name(second), constant)

    def text(self, model: Model, number: int) -> str:
        first, second = model.columns.first.item(number), model.columns.second.item(number)
        return self.written(model.names[first], model.names[second], model.constant(number))

    def holds(self, model: Model, numbers: Numbers, values: NDArray[np.int64]) -> NDArray[np.bool_]:
        columns = model.columns
        left = self.value(values[columns.first[numbers]], values[columns.second[numbers]])
        return OPERATORS[self.op](left, columns.constant[numbers])

    def stride(self, model: Model, numbers: Numbers) -> int:
        return int(np.abs(model.columns.constant[numbers]).max())
