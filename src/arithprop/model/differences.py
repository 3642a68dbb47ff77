"""Compiled operators for `y - x <= c`, which programs build by the million. Anything else goes to `general`."""

from __future__ import annotations

from typing import Any

from cython.cimports.arithprop.model.frozen import filled, slots_of

from arithprop.limits import MAX_VALUE


def subtraction(variable: Any, difference: Any, general: Any) -> Any:
    """The `__sub__` of the class `variable`."""
    slots: tuple = slots_of(difference, "_added _subtracted")

    def subtract(self: Any, other: Any) -> Any:
        return filled(slots, (self, other)) if type(other) is variable else general(self, other)

    return subtract


def comparison(arithmetic: Any, op: Any, form: Any, general: Any) -> Any:
    """One comparison of a difference, which gives an instance of `arithmetic`."""
    slots: tuple = slots_of(arithmetic, "_left _op _right _form _first _second _constant")
    least, most = -MAX_VALUE, MAX_VALUE

    def compare(self: Any, other: Any) -> Any:
        if type(other) is int and least <= other <= most:
            return filled(slots, (self, op, other, form, self._subtracted, self._added, other))
        return general(self, other)

    return compare
