"""What the rest of the program asks of a kind of constraint."""

from __future__ import annotations

import abc
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from arithprop.model.columns import Columns
from arithprop.model.kinds.reification import Part, Poster, enforce
from arithprop.model.names import Names
from arithprop.model.numbers import Number

Numbers = NDArray[np.intp]  # of constraints


class Holder(Protocol):
    """What the kinds read of a model."""

    names: Names
    columns: Columns
    relations: list[Any]
    compounds: list[Any]

    def constant(self, number: int) -> Number: ...


class Kind(abc.ABC):
    """The meaning of the rows of one form. Methods are given only such rows."""

    form: int
    label: str  # stands for the form in the constraint graph

    def scope(self, model: Holder, number: int) -> tuple[int, ...]:
        """The constraint's variables, each once."""
        first, second = model.columns.first.item(number), model.columns.second.item(number)
        return (first,) if first == second else (first, second)

    def scopes(self, model: Holder, numbers: Numbers) -> NDArray[np.int32]:
        """The scopes of all these constraints together, in no order."""
        first, second = model.columns.first[numbers], model.columns.second[numbers]
        return np.concatenate([first, second[second != first]])

    def enumerated(self, model: Holder, number: int) -> tuple[int, ...]:
        """Those of its variables that must have enumerated domains."""
        return ()

    @abc.abstractmethod
    def text(self, model: Holder, number: int) -> str:
        """The constraint in the syntax of .arith files."""

    @abc.abstractmethod
    def holds(self, model: Holder, numbers: Numbers, values: NDArray[np.int64]) -> NDArray[np.bool_]:
        """Whether each constraint is satisfied by `values`, which are within ±10^18 and in the model's units.

        Every solution is checked by this, so it shares no code with the engine.
        """

    @abc.abstractmethod
    def part(self, model: Holder, number: int) -> Part:
        """The constraint in the terms that the engine's reasoners take."""

    def post(self, model: Holder, number: int, poster: Poster) -> None:
        enforce(self.part(model, number), poster)

    @abc.abstractmethod
    def stride(self, model: Holder, numbers: Numbers) -> int | None:
        """The largest constant, when each constraint is a choice among `±x ±y <= constant`; otherwise None.

        It bounds the size of some solution: see solver/radius.py.
        """
