"""Shortest paths from one source."""

from __future__ import annotations

from typing import Any

import attrs

from arithprop.network import locked, start_clock
from arithprop.paths.inputs import as_network, node_index
from arithprop.plugin.strategy import AUTO, parse
from arithprop.solver.results import Paths


def shortest_paths(
    graph: Any,
    source: Any,
    weights: Any = "weight",
    *,
    strategy: str = AUTO,
    time_limit: float | None = None,
    trace: bool = False,
) -> Paths:
    """Distances from `source`, or a negative cycle that it reaches.

    `graph` is an igraph or NetworkX graph, a SciPy sparse array, or a Network, whose domains play no part.
    `source` is an index or a name; for NetworkX, a node. `weights` is an edge attribute or a sequence;
    None, or no attribute "weight", makes each length 1.
    """
    chosen = parse(strategy)
    network, labels = as_network(graph, weights)
    clock = start_clock(time_limit)
    with locked(network) as session:
        index = node_index(network, labels, source)
        paths = session.router().paths(index, chosen, clock, bool(trace))
    return paths if labels is None else attrs.evolve(paths, labels=labels)
