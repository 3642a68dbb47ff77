"""Two sides take turns at the same work, and their answers are compared every time."""

from __future__ import annotations

import gc
import statistics
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import arithprop as ap

Side = Callable[[], tuple[Any, Any]]  # does the work once, and returns its figure and its answer


class MismatchError(Exception):
    """An answer is wrong, so the figure means nothing."""


class Samples(NamedTuple):
    ours: list[Any]
    theirs: list[Any]

    def map(self, figure: Callable[[Any], float]) -> Samples:
        return Samples([figure(each) for each in self.ours], [figure(each) for each in self.theirs])


class Row(NamedTuple):
    """With `at_least`, the target is for theirs over ours. With `at_most`, it is for ours over theirs."""

    work: str
    peer: str
    samples: Samples
    at_least: float | None = None
    at_most: float | None = None
    ceiling: float | None = None  # a target for our figure itself
    unit: str = "s"

    def medians(self) -> tuple[float, float]:
        return statistics.median(self.samples.ours), statistics.median(self.samples.theirs)

    def met(self) -> bool | None:
        ours, theirs = self.medians()
        if self.at_least is not None:
            return theirs >= self.at_least * ours
        if self.at_most is not None:
            return ours <= self.at_most * theirs
        return None if self.ceiling is None else ours <= self.ceiling


def timed(work: Callable[[], Any], calls: int = 1) -> Side:
    """Seconds for one call: the mean of `calls` in a row, where one is too short for the clock."""

    def side() -> tuple[float, Any]:
        start = time.perf_counter()
        for _ in range(calls):
            answer = work()
        return (time.perf_counter() - start) / calls, answer

    return side


def as_floats(distances: Any) -> Any:
    """Distances in SciPy's and igraph's form. The instances are small enough for floats to be exact."""
    array = np.asarray(distances)
    return np.where(array >= ap.INF, np.inf, array).squeeze()


def same_distances(ours: Any, theirs: Any) -> bool:
    return ours is not None and theirs is not None and np.array_equal(as_floats(ours), as_floats(theirs))


def close_distances(ours: Any, theirs: Any) -> bool:
    """For floats, whose sums depend on their order."""
    return ours is not None and np.allclose(as_floats(ours), as_floats(theirs), rtol=1e-12, atol=0)


def race(
    ours: Side, theirs: Side, rounds: int, same: Callable[[Any, Any], bool] = same_distances, *, warm_up: int = 1
) -> Samples:
    samples = Samples([], [])
    for _ in range(warm_up + rounds):
        answers = []
        for side, figures in zip((ours, theirs), samples, strict=True):
            gc.collect()  # or one side pays for the other's litter
            figure, answer = side()
            figures.append(figure)
            answers.append(answer)
        if not same(*answers):
            raise MismatchError("the two answers differ")
    return Samples(samples.ours[warm_up:], samples.theirs[warm_up:])
