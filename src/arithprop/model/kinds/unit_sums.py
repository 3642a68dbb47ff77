"""The sums whose coefficients are 1 and -1, on one or two variables: `y - x`, `x + y` and `x`."""

import numpy as np
from numpy.typing import NDArray

from arithprop.model.forms import Shape
from arithprop.model.kinds.binary_comparison import Comparison
from arithprop.model.kinds.linear import Side


class UnitSum(Comparison):
    coefficients: tuple[int, int]  # of x and y

    def value(self, x: NDArray[np.int64], y: NDArray[np.int64]) -> NDArray[np.int64]:
        return self.coefficients[0] * x + self.coefficients[1] * y

    def side(self, x: int, y: int) -> Side:
        return tuple(zip(self.coefficients, (x, y), strict=True))


class Difference(UnitSum):
    shape, left, coefficients = Shape.DIFFERENCE, "{1} - {0}", (-1, 1)


class Sum(UnitSum):
    shape, left, coefficients = Shape.SUM, "{0} + {1}", (1, 1)


class Value(UnitSum):
    shape, left, coefficients = Shape.VALUE, "{0}", (1, 0)
