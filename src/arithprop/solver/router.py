"""Shortest distances: the one loop, moving upper bounds only, from a source's 0."""

from __future__ import annotations

import contextlib

import numpy as np
from numpy.typing import NDArray

from arithprop.engine.core import posting
from arithprop.engine.core.clock import Clock
from arithprop.errors import InputError, RangeError, TimeLimitError
from arithprop.model.forms import DIFFERENCES, LIMITS
from arithprop.plugin.strategy import SAFE, Strategy, automatic, for_potential, named
from arithprop.solver import conflicts, fixpoint
from arithprop.solver.driver import Driver
from arithprop.solver.results import Paths, Status
from arithprop.solver.structure import Structure


class _Arcs:
    """The traits of a network whose domains play no part."""

    def __init__(self, structure: Structure) -> None:
        self.has_negative_length, self.is_acyclic = structure.has_negative_length, structure.is_acyclic

    def all_enumerated(self) -> bool:
        return False

    def only_arcs(self) -> bool:
        return True


def require_arcs(structure: Structure) -> None:
    """Bounds on one variable are ignored, as domains are. Anything else would be a silent change of meaning."""
    if others := structure.forms() - DIFFERENCES - LIMITS:
        columns = structure.model.columns
        number = int(np.argmax(np.isin(columns.form[: columns.count], list(others))))
        cause = f"paths follow difference constraints, and '{structure.model.text(number)[:80]}' is not one"
        raise InputError(cause, line=columns.line.item(number) or None)


def potential(structure: Structure, clock: Clock) -> NDArray[np.int64] | None:
    """Offsets under which no length is negative. None if they are not needed, or do not exist."""
    if not structure.has_negative_length():
        return None
    driver = Driver.of_potential(structure, True, both=False)
    try:
        with driver.using(for_potential(structure), clock):
            return driver.store.ends()[0].copy() if driver.post() else None
    except RangeError:
        return None


class Router:
    """Answers one source after another on the same arrays. Each thread needs its own."""

    def __init__(self, structure: Structure, offsets: NDArray[np.int64] | None = None) -> None:
        self.driver = Driver(structure, both=False, crossable=False)
        if not structure.has_negative_length():
            self.driver.store.ends()[1].fill(0)  # as in the paper, so that a domain's size is its distance plus 1
        self._automatic = automatic(_Arcs(structure))
        self.version = structure.version
        self._asked = 0
        self._adopt(offsets)

    def _adopt(self, offsets: NDArray[np.int64] | None) -> None:
        if offsets is not None:
            self.driver.store.measure_from(offsets)
            self._automatic = named("buckets")

    def run(self, source: int, strategy: Strategy | None, clock: Clock, trace: bool = False) -> bool:
        """Leave the distances in the store, and say whether there are any."""
        driver = self.driver
        driver.store.restart_from(source)
        posting.unpost(driver.loop)
        driver.renew_plain_parts()
        with driver.using(strategy or self._automatic, clock, trace):
            if not driver.post():
                return False
        driver.store.require_range(-1)
        return True

    def paths(self, source: int, strategy: Strategy | None, clock: Clock, trace: bool = False) -> Paths:
        driver, store, model = self.driver, self.driver.store, self.driver.structure.model
        status, conflict, distances, parents = Status.UNKNOWN, None, None, None
        self._asked += strategy is None
        if self._asked == 2 and self._automatic.name == SAFE:  # a network that is asked twice will be asked again
            with contextlib.suppress(TimeLimitError):
                self._adopt(potential(driver.structure, clock))
        try:
            if self.run(source, strategy, clock, trace):
                status, distances, parents = (
                    Status.CONSISTENT,
                    model.units.array(store.ends()[0].copy()),
                    store.parents(),
                )
            else:
                status, conflict = Status.INCONSISTENT, conflicts.describe(model, driver.explain())
        except TimeLimitError:
            pass
        traced = driver.loop.agenda.traced() if trace else None
        stats = fixpoint.stats(driver, clock)
        return Paths(status, stats, model.names, model.units, conflict, traced, distances, parents)
