"""What the kinds share that compare a function of one or two variables with the row's constant."""

from __future__ import annotations

import abc
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from arithprop.model import syntax
from arithprop.model.forms import SYMBOLS, Op, Shape
from arithprop.model.kinds.kind import Holder, Kind, Numbers
from arithprop.model.kinds.linear import OPERATORS, Linear, Side
from arithprop.model.kinds.reification import Part
from arithprop.model.numbers import Number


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

    @abc.abstractmethod
    def side(self, x: int, y: int) -> Side:
        """The function as a sum."""

    def written(self, first: str, second: str, constant: Number) -> str:
        return self.template.format(syntax.name(first), syntax.name(second), constant)

    def text(self, model: Holder, number: int) -> str:
        first, second = model.columns.first.item(number), model.columns.second.item(number)
        return self.written(model.names[first], model.names[second], model.constant(number))

    def holds(self, model: Holder, numbers: Numbers, values: NDArray[np.int64]) -> NDArray[np.bool_]:
        columns = model.columns
        left = self.value(values[columns.first[numbers]], values[columns.second[numbers]])
        return OPERATORS[self.op](left, columns.constant[numbers])

    def part(self, model: Holder, number: int) -> Part:
        columns = model.columns
        left = self.side(columns.first.item(number), columns.second.item(number))
        return Linear(left, self.op, ((columns.constant.item(number), None),)).part(range(len(model.names)))

    def stride(self, model: Holder, numbers: Numbers) -> int:
        return int(np.abs(model.columns.constant[numbers]).max())
