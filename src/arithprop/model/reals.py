"""Real numbers in a model: choosing the unit, and changing it when a new number does not fit.

Everything is rounded towards the weaker constraint, so rounding never invents a negative cycle.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError, RangeError
from arithprop.limits import INF
from arithprop.model import infinity, rounding
from arithprop.model.columns import Columns
from arithprop.model.domains import Domain, Enumerated
from arithprop.model.forms import OP_BITS, REMOVED, SCALABLE, Op
from arithprop.model.numbers import Number
from arithprop.model.units import Units

if TYPE_CHECKING:
    from arithprop.model.model import Model

_ONLY = (
    "numbers that are not whole can only be used with bounds domains, and with <=, >= and = "
    "on a variable or a difference; not with other sums, combinations of constraints or resources"
)
_EQUALITY = "an equality with {} cannot be held exactly; round it to fewer digits, or give two inequalities"


class Reach(NamedTuple):
    """What limits the size of a result, in the user's units."""

    total: float = 0.0  # of the constants' magnitudes
    largest: float = 0.0  # constant
    bound: float = 0.0  # the largest declared
    # As of when these were last measured: half the total, half the largest, and how many constants now pass that.
    half_total: float = 0.0
    half_largest: float = 0.0
    large: int = 0

    def plus(self, size: float) -> Reach:
        total, largest, bound, half_total, half_largest, large = self
        return Reach(total + size, max(largest, size), bound, half_total, half_largest, large + (size > half_largest))

    def without(self, size: float) -> Reach:
        """`largest` may now be too large, and so may `total`, by its rounding."""
        total, largest, bound, half_total, half_largest, large = self
        total = total * (1 + 2**-50) - size
        return Reach(total, largest, bound, half_total, half_largest, large - (size > half_largest))

    def as_measured(self) -> Reach:
        """Count what was added since the measurement as part of it. Too low a count of large ones does no harm."""
        large = self.large if self.largest == 2 * self.half_largest else 1
        return self._replace(half_total=self.total / 2, half_largest=self.largest / 2, large=large)

    @property
    def has_shrunk(self) -> bool:
        """Whether it is worth a pass to measure again."""
        return self.total < self.half_total or (self.large <= 0 and self.half_largest > 0)

    def extent(self, variables: int) -> float:
        """No path that repeats no variable is longer."""
        return self.bound + min(self.total, (variables + 1) * self.largest)


def require_scalable_form(form: int) -> None:
    if form not in SCALABLE:
        raise InputError(_ONLY)


def scale_constant(model: Model, form: int, constant: Number) -> int:
    """The constant of a new constraint in the model's units, which are changed first if need be."""
    require_scalable_form(form)
    size = abs(_as_float(constant))
    units, reach = _units_for(model, lambda reach: reach.plus(size), [constant])
    scaled, places = units.scale(constant, down=form & OP_BITS == Op.GE)
    if form & OP_BITS == Op.EQ and places > units.digits:
        raise InputError(_EQUALITY.format(constant))
    _adopt(model, units, reach, places)
    return scaled


def scale_domain(model: Model, domain: Domain) -> tuple[int, int]:
    """The ends of a domain in the model's units, which are changed first if need be."""
    if isinstance(domain, Enumerated):
        raise InputError(_ONLY)
    ends = [end or 0 for end in (domain.lower, domain.upper)]
    size = max(abs(_as_float(end)) for end in ends)
    units, reach = _units_for(model, lambda reach: reach._replace(bound=max(reach.bound, size)), ends)
    low, high, places = _ends(domain, units)
    _adopt(model, units, reach, places)
    return low, high


def load(model: Model, lengths: NDArray[np.float64]) -> None:
    """Give the model's constraints these constants."""
    columns, count = model.columns, model.columns.count
    absent = np.isinf(lengths)
    if absent.any():
        columns.form[:count][absent] |= REMOVED
        lengths = np.where(absent, 0.0, lengths)
    if not model.units.real and (lengths == np.rint(lengths)).all():
        columns.constant[:count] = lengths
        return
    _require_scalable(model)
    columns.given[:count] = lengths
    model.reach = _measure(model, lengths)
    _convert(model, columns, Units.finest(model.reach.extent(model.count) or 1.0))


def refine(model: Model) -> None:
    """Go back to a finer unit, if the constraints that needed a coarse one have been removed."""
    if model.reach.has_shrunk:
        reach = _reach(model)
        units = Units.finest(reach.extent(model.count) or 1.0)
        _adopt(model, units if units.digits > model.units.digits else model.units, reach, 0)


def _as_float(number: Number) -> float:
    if float(number) != number:
        raise RangeError(f"{number} has too many digits to stand beside numbers that are not whole")
    return float(number)


def as_floats(integers: NDArray[np.int64]) -> NDArray[np.float64]:
    for large in integers[np.abs(integers) > 2**53].tolist():
        _as_float(large)
    return integers.astype(np.float64)


def _reach(model: Model) -> Reach:
    if model.units.real:
        return _measure(model, model.columns.given[model.columns.live()])
    _require_scalable(model)
    ends = np.concatenate([model.lower(), model.upper()])
    as_floats(ends[infinity.is_finite(ends)])
    return _measure(model, as_floats(model.columns.constant[model.columns.live()]))


def _require_scalable(model: Model) -> None:
    if model.enumerated or not model.columns.forms() <= SCALABLE:
        raise InputError(_ONLY)


def _measure(model: Model, constants: NDArray[np.float64]) -> Reach:
    sizes = np.abs(constants)
    bound = infinity.largest_finite(model.lower(), model.upper()) / 10.0**model.units.digits
    total, largest = float(sizes.sum()), float(sizes.max(initial=0))
    return Reach(total, largest, float(bound), total / 2, largest / 2, int((sizes > largest / 2).sum()))


def _units_for(model: Model, grown: Callable[[Reach], Reach], numbers: list[Number]) -> tuple[Units, Reach]:
    """The units and the reach once the model has some new numbers. It is measured only if the units may change."""
    units, reach = model.units, grown(model.reach)
    too_coarse = model.reach.has_shrunk and any(units.scale(each, False)[1] > units.digits for each in numbers)
    if units.real and units.fits(reach.extent(model.count)) and not too_coarse:
        return units, reach
    reach = grown(_reach(model)).as_measured()
    finest = Units.finest(reach.extent(model.count) or 1.0)
    return units if units.real and units.digits == finest.digits else finest, reach


def _adopt(model: Model, units: Units, reach: Reach, places: int) -> None:
    if units is not model.units:
        columns = model.columns.take(slice(None))
        if not model.units.real:
            columns.given[: columns.count] = columns.constant[: columns.count]
        _convert(model, columns, units)
    model.units, model.reach = model.units.needing(places), reach


def _convert(model: Model, columns: Columns, units: Units) -> None:
    """Count the model in `units`. The constants are made anew from the given ones, in `columns`."""
    count = columns.count
    ops = columns.form[:count] & (OP_BITS | REMOVED)
    given = np.where(ops < REMOVED, columns.given[:count], 0.0)
    for value in np.unique(given[ops == Op.EQ]).tolist():
        if units.scale(value, down=False)[1] > units.digits:
            raise InputError(_EQUALITY.format(value))
    down = (ops == Op.GE).view(np.uint8)
    places = rounding.scale_all(given, down, units.digits, columns.constant[:count])
    shift = units.digits - model.units.digits
    lower, upper = -_shifted(-model.lower(), shift), _shifted(model.upper(), shift)
    for var, domain in model.fractional.items():
        lower[var], upper[var], needed = _ends(domain, units)
        places = max(places, needed)
    model.rescale(columns, lower, upper)
    model.units = units.needing(places)


def _ends(domain: Domain, units: Units) -> tuple[int, int, int]:
    """A domain's ends, rounded outwards, and the decimal places that they need."""
    low, low_places = (-INF, 0) if domain.lower is None else units.scale(domain.lower, down=True)
    high, high_places = (INF, 0) if domain.upper is None else units.scale(domain.upper, down=False)
    return low, high, max(low_places, high_places)


def _shifted(upper: NDArray[np.int64], digits: int) -> NDArray[np.int64]:
    """Upper bounds times 10**digits, which is exact for those that are whole in the user's units."""
    finite = np.where(upper < INF, upper, 0)
    factor = 10 ** min(abs(digits), 18)
    return np.where(upper < INF, finite * factor if digits >= 0 else -(-finite // factor), INF)
