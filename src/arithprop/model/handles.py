"""The `Variable` objects of one network: one for each index, made when it is first asked for."""

from __future__ import annotations

from typing import Any

from cython.cimports.arithprop.model.frozen import filled, slots_of

from arithprop.errors import InputError
from arithprop.model.constraints import Constraint
from arithprop.model.expressions import Arithmetic, Variable
from arithprop.model.model import Model

_VARIABLE, _ARITHMETIC = slots_of(Variable, None), Arithmetic


class Handles:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._made: dict = {}

    def find(self, key: Any) -> Variable:
        """A variable, given as itself, by name or by index."""
        if type(key) is int and (made := self._made.get(key)) is not None:
            return made
        names = self._model.names
        if type(key) is not int or not 0 <= key < names.size:
            key = self.index(key)
            if (made := self._made.get(key)) is not None:
                return made
        name = f"{key + names.base}" if key < names.numbered else names[key]
        return self._made.setdefault(key, filled(_VARIABLE, (name, key)))

    def row(self, constraint: Any) -> Any:
        """What the model stores for a constraint on these variables."""
        if type(constraint) is _ARITHMETIC:
            return constraint._form, self.own(constraint._first), self.own(constraint._second), constraint._constant
        if not isinstance(constraint, Constraint):
            raise InputError(f"expected a constraint such as y - x <= 5, not {constraint!r}")
        return constraint._row(self.own)

    def own(self, variable: Any) -> Any:
        """The index of a variable, which must be one of these."""
        if type(variable) is not _VARIABLE[0] or self._made.get(index := variable.index, False) is not variable:
            raise InputError(f"{variable!r} is not in this network: it is another's, or its trial has ended")
        return index

    def index(self, key: Any) -> int:
        return self.own(key) if isinstance(key, Variable) else self._model.names.resolve(key)

    def drop(self, start: int, stop: int) -> None:
        for index in range(start, stop):
            self._made.pop(index, None)
