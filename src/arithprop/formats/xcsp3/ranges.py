"""Sets of integers, as increasing ranges with a gap between each two. A missing bound is ±INF."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError, RangeError
from arithprop.formats.io.decoding import shown
from arithprop.formats.xcsp3.budgets import MAX_LIST
from arithprop.limits import INF, MAX_VALUE

Ranges = tuple[tuple[int, int], ...]

INTEGER = re.compile(r"[+-]?[0-9]+")
_INFINITIES = {"-infinity": -INF, "+infinity": INF, "infinity": INF}


def integer(word: str) -> int:
    if not INTEGER.fullmatch(word):
        raise InputError(f"expected an integer, not {shown(word)}")
    if len(word) > 100 or abs(value := int(word)) > MAX_VALUE:
        raise RangeError(f"{shown(word)} is beyond ±10^18")
    return value


def words(text: str) -> list[str]:
    found = text.split(None, MAX_LIST)
    require_short(len(found))
    return found


def require_short(length: int) -> None:
    if length > MAX_LIST:
        raise InputError(f"a list is longer than the limit of {MAX_LIST:,} items")


def parse(text: str) -> Ranges:
    """The set that is written as in `1 3..5 9..+infinity`."""
    found = []
    for word in words(text):
        first, dots, last = word.partition("..")
        if dots:
            low, high = (_INFINITIES.get(end) or integer(end) for end in (first, last))
        else:
            low = high = integer(word)
        if low > high or low == INF or high == -INF:
            raise InputError(f"the range {shown(word)} is empty")
        found.append((low, high))
    return _merged(found)


def _merged(ranges: Iterable[tuple[int, int]]) -> Ranges:
    merged: list[tuple[int, int]] = []
    for low, high in sorted(ranges):
        if merged and low <= merged[-1][1] + 1:
            merged[-1] = merged[-1][0], max(high, merged[-1][1])
        else:
            merged.append((low, high))
    return tuple(merged)


def of(increasing: NDArray[np.int64]) -> Ranges:
    if not len(increasing):
        return ()
    gaps = np.flatnonzero(np.diff(increasing) > 1)
    return tuple(
        zip(increasing[np.append(0, gaps + 1)].tolist(), increasing[np.append(gaps, -1)].tolist(), strict=True)
    )


def complement(ranges: Ranges) -> Ranges:
    gaps = itertools.pairwise([(-INF - 1, -INF - 1), *ranges, (INF + 1, INF + 1)])
    return tuple((below + 1, above - 1) for (_, below), (above, _) in gaps if above - below > 1)


def intersection(a: Ranges, b: Ranges) -> Ranges:
    return complement(_merged(complement(a) + complement(b)))


def size(ranges: Ranges) -> int:
    return sum(high - low + 1 for low, high in ranges)
