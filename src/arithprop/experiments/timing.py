"""Timing strategies fairly, and deciding which differences are more than noise."""

from __future__ import annotations

import itertools
import math
import random
import statistics
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

T = TypeVar("T")

LONG = 1.0  # seconds. A run this long needs no warming up, and is not repeated unless that is asked for.
_FEWEST, _MOST, _SHARE = 5, 15, 0.25  # a short run is timed this often, so as to fill about this many seconds
_DEVIATIONS = 2.576  # of a normal distribution, which chance exceeds once in a hundred
_LEAST_GAIN = 1.05  # the layout of memory alone can make a steady difference of a few percent


def further_runs(first: float, repeat: int | None) -> int:
    """How many runs follow one that took `first` seconds. A short first run only warms up, unless `repeat` is 0."""
    if first >= LONG or repeat == 0:
        return (repeat or 1) - 1
    return repeat or max(_FEWEST, int(min(_MOST, _SHARE / max(first, 1e-9))))


def in_turns(runs: Mapping[T, int]) -> list[T]:
    """Each key as often as its value says, in rounds of random order, so that no place favours anyone."""
    order: list[T] = []
    for turn in range(max(runs.values(), default=0)):
        due = [key for key, count in runs.items() if turn < count]
        order += random.Random().sample(due, len(due))
    return order


def interquartile_range(times: Sequence[float]) -> float:
    if len(times) < 2:
        return 0.0
    low, _, high = statistics.quantiles(times, n=4, method="inclusive")
    return high - low


def is_faster(ours: Sequence[float], theirs: Sequence[float]) -> bool:
    """By Mann and Whitney's test. With too few times for that, every one of ours must be under half of theirs."""
    pairs = len(ours) * len(theirs)
    needed = pairs / 2 + _DEVIATIONS * math.sqrt(pairs * (len(ours) + len(theirs) + 1) / 12)
    if needed > pairs:
        return 2 * max(ours) < min(theirs)
    wins = sum(one < other for one, other in itertools.product(ours, theirs))
    return wins >= needed and _LEAST_GAIN * statistics.median(ours) < statistics.median(theirs)


def is_faster_in_total(ours: Sequence[Sequence[float]], theirs: Sequence[Sequence[float]]) -> bool:
    """Each has its times on the same cases. Either the totals of each round differ, or a sign test on the cases."""
    if is_faster(*(list(map(sum, zip(*side, strict=False))) for side in (ours, theirs))):
        return True
    mine, others = (list(map(statistics.median, side)) for side in (ours, theirs))
    lead = sum((one < other) - (other < one) for one, other in zip(mine, others, strict=True))
    return lead > _DEVIATIONS * math.sqrt(len(mine)) and _LEAST_GAIN * sum(mine) < sum(others)


def ranks(entries: Sequence[T], beats: Callable[[T, T], bool]) -> list[int]:
    """One more than the number of entries that beat each."""
    return [1 + sum(beats(other, entry) for other in entries) for entry in entries]
