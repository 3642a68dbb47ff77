"""A large network, and small changes to it. The peers command uses them too."""

from __future__ import annotations

import numpy as np

import arithprop as ap
from arithprop.experiments.generators import arcs_of

Change = tuple[int, int, int]  # x, y and c of the constraint y - x <= c

_LOCAL = 32  # the most variables that a change may have to propagate


def anchored_grid(nodes: int) -> ap.Network:
    """About four constraints a node. The first node is fixed, so that every bound is finite."""
    network = ap.generate("grid", nodes)
    network.tighten(0, ap.Bounds(0, 0))
    return network


def tight_arcs(network: ap.Network, count: int) -> list[tuple[int, Change]]:
    """Random constraints with their numbers, each on a shortest path. The network holds only arcs."""
    upper, (tails, heads, lengths) = network.propagate().upper, arcs_of(network)
    assert upper is not None
    tight = np.flatnonzero((upper[tails] + lengths == upper[heads]) & (lengths > 1))
    numbers = np.random.default_rng(0).choice(tight, count, replace=False).tolist()
    return [(number, (tails.item(number), heads.item(number), lengths.item(number))) for number in numbers]


def plan(events: int) -> list[Change]:
    """A window between each event and the one before it, and between it and an earlier one."""
    rng = np.random.default_rng(0)
    times, changes = np.cumsum(rng.integers(5, 50, events)).tolist(), []
    for y in range(1, events):
        for x in sorted({y - 1, max(0, y - int(rng.integers(2, 20)))}):
            gap, (late, early) = times[y] - times[x], rng.integers(10, size=2).tolist()
            changes += [(x, y, gap + late), (y, x, early - gap)]
    return changes


def check_each(events: int, changes: list[Change]) -> list[bool]:
    """Build a plan, and say after each constraint whether it can still be met."""
    network, verdicts = ap.Network(), []
    times = [network.variable(f"t{event}", ap.Bounds(0, None)) for event in range(events)]
    for x, y, constant in changes:
        network.add(times[y] - times[x] <= constant)
        verdicts.append(network.propagate().status == "consistent")
    return verdicts


def constraint(network: ap.Network, change: Change) -> ap.Constraint:
    x, y, constant = change
    return network[y] - network[x] <= constant


def try_out(network: ap.Network, change: Change) -> ap.Propagation:
    with network.trial():
        network.add(constraint(network, change))
        return network.propagate()


def local_changes(network: ap.Network, count: int) -> list[Change]:
    """Constraints between random neighbours, each of which lowers an upper bound and has no far effect."""
    upper = network.propagate().upper
    assert upper is not None
    changes = []
    for y in np.random.default_rng(0).permutation(np.arange(1, len(upper))).tolist():
        change = y - 1, y, int(upper[y] - upper[y - 1]) - 1
        result = try_out(network, change)
        if result.status == "consistent" and result[y].upper < upper[y] and result.stats.propagated <= _LOCAL:
            changes.append(change)
            if len(changes) == count:
                return changes
    raise AssertionError(f"there are only {len(changes)} local changes")
