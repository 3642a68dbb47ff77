"""The distance between two variables: `abs(y - x)`."""

import numpy as np
from numpy.typing import NDArray

from arithprop.model.forms import Shape
from arithprop.model.kinds.binary_comparison import Comparison
from arithprop.model.kinds.linear import Side


class Distance(Comparison):
    shape, left = Shape.DISTANCE, "abs({1} - {0})"

    def value(self, x: NDArray[np.int64], y: NDArray[np.int64]) -> NDArray[np.int64]:
        return np.abs(y - x)

    def side(self, x: int, y: int) -> Side:
        return ((1, ((1, y), (-1, x))),)
