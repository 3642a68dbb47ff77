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
    """The engine counts in 10**-digits. `places` above `digits` means that something was rounded.

    With `slack`, each number was first loosened by that fraction of its size.
    """

    digits: int = 0
    places: int = 0
    slack: float = 0.0

    @classmethod
    def finest(cls, reach: float, largest: float = 0.0) -> Units:
        """The finest unit in which `reach` fits twice, which leaves room for later changes.

        It is coarser than 1 only if the `largest` number needs that.
        """
        digits = min(max(_digits_for(min(reach, MAX_VALUE) or 1.0), 0), _MOST_DIGITS)
        return cls(_digits_for(largest) if largest > MAX_VALUE else digits, 1)

    @property
    def real(self) -> bool:
        return self.places > 0

    @property
    def exact(self) -> bool:
        return self.places <= self.digits

    @property
    def coarse(self) -> bool:
        """Whether a number may have been rounded by more than a relative 10^-9."""
        return self.places >= rounding.COARSE

    def fits(self, reach: float, largest: float) -> bool:
        return (reach if self.digits > 0 else largest) * 10.0**self.digits <= MAX_VALUE

    def scale(self, value: Number, down: bool) -> tuple[int, int]:
        """`value` in units, and the decimal places that it needs."""
        if isinstance(value, int) and self.digits >= 0:
            return value * 10**self.digits, 0
        units, places = rounding.scale_one(-value if down else value, self.digits, self.slack)
        return -units if down else units, places

    def at_least(self, value: Number) -> int:
        """A number of units that covers every one that is shown as `value` or less."""
        units = value * 10.0**self.digits * (1 + math.copysign(1e-15, value)) if self.real else value
        return math.floor(min(max(units, -INF), INF))

    def needing(self, places: int) -> Units:
        return self if places <= self.places else Units(self.digits, places, self.slack)

    def not_coarse(self) -> Units:
        return Units(self.digits, rounding.COARSE - 1, self.slack)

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


WHOLE = Units()


def _digits_for(size: float) -> int:
    return math.floor(math.log10(MAX_VALUE / 2) - math.log10(size))
