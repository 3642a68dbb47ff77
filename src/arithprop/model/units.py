"""The unit in which a network with real numbers counts, and the way back to the user's own."""

from __future__ import annotations

import math
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from arithprop.limits import INF, MAX_VALUE
from arithprop.model import infinity, rounding
from arithprop.model.numbers import Number

_MOST_DIGITS = 290  # 10.0**digits stays finite


@attrs.frozen
class Units:
    """The engine counts in 10**-digits. `places` above `digits` means that something was rounded."""

    digits: int = 0
    places: int = 0

    @classmethod
    def finest(cls, reach: float) -> Units:
        """The finest unit in which `reach` fits twice, which leaves room for later changes."""
        digits = math.floor(math.log10(MAX_VALUE / 2) - math.log10(reach))
        return cls(min(max(digits, 0), _MOST_DIGITS), 1)

    @property
    def real(self) -> bool:
        return self.places > 0

    @property
    def exact(self) -> bool:
        return self.places <= self.digits

    def fits(self, reach: float) -> bool:
        return self.digits == 0 or reach * 10.0**self.digits <= MAX_VALUE

    def scale(self, value: Number, down: bool) -> tuple[int, int]:
        """`value` in units, and the decimal places that it needs."""
        if isinstance(value, int):
            return value * 10**self.digits, 0
        units, places = rounding.scale_one(-value if down else value, self.digits)
        return -units if down else units, places

    def needing(self, places: int) -> Units:
        return self if places <= self.places else Units(self.digits, places)

    def value(self, units: int) -> Number | None:
        """One bound in the user's units; None for no bound."""
        if not infinity.is_finite(units):
            return None
        return units / 10**self.digits if self.places else units

    def array(self, units: NDArray[np.int64]) -> NDArray[Any]:
        """Bounds in the user's units: as they are when whole, and otherwise as floats."""
        if not self.real:
            return units
        places = min(self.places, self.digits)
        # Dropping the trailing zeros first keeps a short decimal within a float's 53 bits.
        reals = (units // 10 ** min(self.digits - places, 18)) / 10.0**places
        reals[units >= INF] = np.inf
        reals[units <= -INF] = -np.inf
        return reals
