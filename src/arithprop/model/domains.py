"""The two kinds of domain."""

from __future__ import annotations

import bisect
import itertools
import math
from collections.abc import Iterable, Iterator
from typing import Any

import attrs

from arithprop.errors import InputError
from arithprop.limits import MAX_DOMAIN_VALUES, MAX_VALUE
from arithprop.model import infinity
from arithprop.model.numbers import Number, number, whole


def _lower(value: Any) -> Number | None:
    if value is None or (type(value) is int and -MAX_VALUE <= value <= MAX_VALUE):
        return value
    return None if infinity.is_missing(value, -1) else number(value, "a lower bound")


def _upper(value: Any) -> Number | None:
    if value is None or (type(value) is int and -MAX_VALUE <= value <= MAX_VALUE):
        return value
    return None if infinity.is_missing(value, 1) else number(value, "an upper bound")


@attrs.frozen(repr=False)
class Bounds:
    """Every value from `lower` to `upper`, both included. No bound is None; `INF` and `inf` mean the same.

    >>> 12 in ap.Bounds(0, 9), 12 in ap.Bounds(0, None)
    (False, True)
    """

    lower: Number | None = attrs.field(default=None, converter=_lower)
    upper: Number | None = attrs.field(default=None, converter=_upper)

    def __attrs_post_init__(self) -> None:
        low, high = self.lower, self.upper
        if low == math.inf or high == -math.inf or (low is not None and high is not None and low > high):
            raise InputError(f"the domain {self} is empty")

    def _ends(self) -> tuple[Number, Number]:
        return infinity.held(self.lower, self.upper, math.inf)

    def __contains__(self, value: Number) -> bool:
        low, high = self._ends()
        return low <= value <= high

    def __str__(self) -> str:
        return "{}..{}".format(*self._ends())

    def __repr__(self) -> str:
        return f"Bounds({self.lower}, {self.upper})"


def _values(given: Iterable[int]) -> tuple[int, ...]:
    if not isinstance(given, Iterable):
        raise InputError(f"an enumerated domain takes a collection of integers, not {given!r}")
    values = [whole(value, "a domain's value") for value in itertools.islice(given, MAX_DOMAIN_VALUES + 1)]
    if len(values) > MAX_DOMAIN_VALUES:
        raise InputError(f"an enumerated domain is limited to {MAX_DOMAIN_VALUES:,} values; use bounds")
    if not values:
        raise InputError("an enumerated domain needs at least one value")
    return tuple(sorted(set(values)))


@attrs.frozen(repr=False, cache_hash=True)
class Enumerated:
    """The integers in `values`, kept in increasing order. `lower` is the least, and `upper` the greatest.

    >>> ap.Enumerated([44, 16, 30]).values
    (16, 30, 44)
    """

    values: tuple[int, ...] = attrs.field(converter=_values)

    @property
    def lower(self) -> int:
        return self.values[0]

    @property
    def upper(self) -> int:
        return self.values[-1]

    def __contains__(self, value: Number) -> bool:
        at = bisect.bisect_left(self.values, value)
        return at < len(self.values) and self.values[at] == value

    def __iter__(self) -> Iterator[int]:
        return iter(self.values)

    def __len__(self) -> int:
        return len(self.values)

    def __str__(self) -> str:
        return "{" + ", ".join(map(str, self.values)) + "}"

    def __repr__(self) -> str:
        return f"Enumerated({list(self.values)})"


Domain = Bounds | Enumerated
UNBOUNDED = Bounds()


def require_domain(domain: object) -> None:
    if not isinstance(domain, Domain):
        raise InputError(f"a domain is Bounds(...) or Enumerated(...), not {domain!r}")


def intersection(a: Domain, b: Domain) -> Domain | None:
    """The values in both domains, or None when there are none."""
    if isinstance(a, Bounds) and isinstance(b, Bounds):
        lows, highs = zip(a._ends(), b._ends(), strict=True)
        return Bounds(max(lows), min(highs)) if max(lows) <= min(highs) else None
    listed, other = (a, b) if isinstance(a, Enumerated) else (b, a)
    assert isinstance(listed, Enumerated)
    kept = [value for value in listed if value in other]
    return Enumerated(kept) if kept else None
