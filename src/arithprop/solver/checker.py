"""Checks a solution against the model itself. It shares no code with the engine, on purpose."""

from __future__ import annotations

from bisect import bisect_left

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import ArithpropError, RangeError
from arithprop.limits import MAX_VALUE
from arithprop.model import kinds
from arithprop.model.model import Model


class Checker:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._lower, self._upper = model.lower(), model.upper()
        self._groups = list(kinds.groups(model))

    def verify(self, values: NDArray[np.int64]) -> None:
        if (np.abs(values) > MAX_VALUE).any():
            raise RangeError("a solution lies beyond ±10^18")
        if fault := self.fault(values):
            raise ArithpropError(f"a solution was withheld because it breaks {fault}; this is a bug in arithprop")

    def fault(self, values: NDArray[np.int64]) -> str | None:
        """Something that these values, in the model's units, do not satisfy."""
        model, listed = self._model, values.tolist()
        outside = np.flatnonzero((values < self._lower) | (values > self._upper)).tolist()
        # A value within the bounds is not past the last of its domain.
        outside = outside or [
            var
            for var, each in model.enumerated.items()
            if each.values[bisect_left(each.values, listed[var])] != listed[var]
        ]
        outside += [var for var, *_ in model.clashes]
        if outside:
            return f"the domain of {model.names[outside[0]]!r}"
        for kind, numbers in self._groups:
            holds = kind.holds(model, numbers, values)
            if not holds.all():
                return f"'{model.text(int(numbers[np.argmin(holds)]))[:80]}'"
        return None
