"""Reaching the fixpoint of a model's domains: afresh, or from an earlier one.

Bounds reveal a negative cycle only if one of them is finite. Among variables with no bound at all nothing
moves, so a second driver keeps a potential over those, which exists just when they have no such cycle.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from arithprop.engine.core.clock import Clock
from arithprop.limits import INF
from arithprop.model.forms import SHAPE_BITS, Shape
from arithprop.model.model import Model
from arithprop.plugin.strategy import INCREMENTAL, Strategy, automatic, for_potential, named
from arithprop.solver import conflicts
from arithprop.solver.driver import Driver
from arithprop.solver.enabled import enabled_cycle
from arithprop.solver.results import Cause, Stats
from arithprop.solver.snapshot import Snapshot
from arithprop.solver.structure import Structure

Extent = tuple[int, int, int, int]


def extent(model: Model) -> Extent:
    """How far a model has got: its epoch, and its variables, constraints and tightenings."""
    return model.epoch, model.names.size, model.columns.count, len(model.tightened)


class Fixpoint(NamedTuple):
    """Has a snapshot or a conflict. The drivers stand at this fixpoint until they are taken further."""

    domains: Driver
    potential: Driver | None
    extent: Extent
    snapshot: Snapshot | None
    conflict: list[Cause] | None


def stats(driver: Driver, clock: Clock) -> Stats:
    counts = driver.loop.agenda
    return Stats(
        counts.propagated, counts.reentrant, counts.deferred, counts.revisions, clock.elapsed, driver.strategy.name
    )


def begin(structure: Structure, strategy: Strategy | None, clock: Clock, trace: bool = False) -> Driver:
    """A new driver on the declared domains, ready for `afresh`."""
    return Driver.of_domains(structure).using(strategy or automatic(structure), clock, trace)


def afresh(domains: Driver, clock: Clock) -> Fixpoint:
    model = domains.structure.model
    if model.clashes:
        return Fixpoint(domains, None, extent(model), None, conflicts.clash(model))
    if domains.reasoning is None and domains.structure.has_compounds():
        from arithprop.solver.reasoning import Reasoning

        compounds = np.flatnonzero(model.columns.form[: model.columns.count] == Shape.COMPOUND)
        domains.reason_by(Reasoning(model, compounds.tolist(), clock), watching=True)
    with domains:
        if not domains.post():
            return _failed(domains, domains)
    if domains.reasoning and (core := enabled_cycle(domains)):
        return Fixpoint(domains, None, extent(model), None, conflicts.describe(model, core))
    potential = _new_potential(domains, clock)
    if potential and not _settle(potential):
        return _failed(domains, potential)
    domains.store.require_range(-1)
    domains.loop.keep_trail()
    return Fixpoint(domains, potential, extent(model), Snapshot(domains.store), None)


def resume(earlier: Fixpoint, strategy: Strategy | None, clock: Clock, trace: bool) -> Driver:
    """The driver of a consistent fixpoint, ready for `advance`."""
    domains = earlier.domains
    if domains.store.count < domains.structure.model.names.size:
        domains.add_variables()
    return domains.using(strategy or named(INCREMENTAL), clock, trace)


def advance(earlier: Fixpoint, clock: Clock, level: int) -> Fixpoint:
    """Take in what the model has gained since `earlier`, in time that follows what changes."""
    domains, potential, (_, _, constraints, tightened), snapshot, _ = earlier
    model, depth = domains.structure.model, domains.store.depth
    assert snapshot is not None
    if model.clashes:
        return Fixpoint(domains, None, extent(model), None, conflicts.clash(model))
    with domains:
        if not (all(map(domains.tighten, model.tightened[tightened:])) and domains.post()):
            return _failed(domains, domains)
    if _outgrown(domains, potential, constraints):
        potential = _new_potential(domains, clock)
    elif potential:
        if potential.store.count < model.count:
            potential.add_variables()
        potential.using(named(INCREMENTAL), clock)
    if potential and not _settle(potential):
        return _failed(domains, potential)
    domains.store.require_range(depth)
    return Fixpoint(domains, potential, extent(model), snapshot.after(domains.store, depth, level), None)


def _failed(domains: Driver, culprit: Driver) -> Fixpoint:
    model = domains.structure.model
    return Fixpoint(domains, None, extent(model), None, conflicts.describe(model, culprit.explain()))


def _new_potential(domains: Driver, clock: Clock) -> Driver | None:
    upper, negated_lower = domains.store.ends()
    free = (upper == INF) & (negated_lower == INF)
    if not free.any():
        return None
    return Driver.of_potential(domains.structure, free, both=domains.structure.has_sums()).using(
        for_potential(domains.structure), clock
    )


def _settle(potential: Driver) -> bool:
    with potential:
        consistent = potential.post()
    potential.loop.keep_trail()
    return consistent


def _outgrown(domains: Driver, potential: Driver | None, start: int) -> bool:
    """Whether a new constraint joins two free variables in a way that the potential does not follow."""
    if potential and potential.loop.arcs.lower is not None:
        return False
    columns, state = domains.structure.model.columns, domains.store.state
    for number in range(start, columns.count):
        if (not potential or columns.form.item(number) & SHAPE_BITS == Shape.SUM) and (
            state(columns.first.item(number))[:2] == state(columns.second.item(number))[:2] == (-INF, INF)
        ):
            return True
    return False
