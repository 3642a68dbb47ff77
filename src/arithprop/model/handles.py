"""The `Variable` objects of one network: one for each index, made when it is first asked for."""

from __future__ import annotations

from typing import Any

from cython.cimports.arithprop.model.frozen import filled, slots_of

from arithprop.errors import InputError
from arithprop.model.expressions import Variable
from arithprop.model.model import Model

_VARIABLE = slots_of(Variable)


class Handles:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._made: dict = {}

    def find(self, key: Any) -> Variable:
        """A variable, given as itself, by name or by index."""
        if type(key) is not int or not 0 <= key < self._model.names.size:
            key = self.index(key)
        made = self._made.get(key)
        if made is None:
            made = self._made.setdefault(key, filled(_VARIABLE, (self._model.names[key], key)))
        return made

    def own(self, variable: Any) -> int:
        """The index of a variable, which must be one of these."""
        if not isinstance(variable, Variable) or self._made.get(variable.index, False) is not variable:
            raise InputError(f"{variable!r} is not in this network: it is another's, or its trial has ended")
        return variable.index

    def index(self, key: Any) -> int:
        return self.own(key) if isinstance(key, Variable) else self._model.names.resolve(key)

    def drop(self, start: int, stop: int) -> None:
        for index in range(start, stop):
            self._made.pop(index, None)
