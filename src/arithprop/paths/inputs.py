"""The kinds of graph that shortest paths take."""

from __future__ import annotations

from typing import Any

import numpy as np

from arithprop.errors import InputError
from arithprop.model import arrays, graphs
from arithprop.model.forms import ARC, EDGE
from arithprop.network import Network, index_of, network_of

Labels = dict[Any, int]


def as_network(graph: Any, weights: Any) -> tuple[Network, Labels | None]:
    """The graph as a network; and for NetworkX, whose nodes can be anything, the index of each node."""
    libraries = {kind.__module__.partition(".")[0] for kind in type(graph).__mro__}
    if "igraph" in libraries:
        return network_of(graphs.from_graph(graph, weights, repeated_names=True)), None
    if "networkx" in libraries:
        return _from_networkx(graph, weights)
    if not (isinstance(weights, str) and weights == "weight"):
        raise InputError("weights can only be chosen for an igraph or NetworkX graph")
    if isinstance(graph, Network):
        return graph, None
    if "scipy" in libraries and hasattr(graph, "tocoo"):
        return _from_sparse(graph), None
    raise InputError(
        f"expected an igraph or NetworkX graph, a SciPy sparse array or a Network, not {type(graph).__name__}; "
        "for arrays of arcs there is Network.from_arcs"
    )


def _from_sparse(matrix: Any) -> Network:
    """Each stored entry is an arc, even a zero. Repeated entries add up, as they do everywhere in SciPy."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a sparse array must be square to be a graph, not of shape {matrix.shape}")
    entries = matrix.tocoo()
    if not getattr(matrix, "has_canonical_format", True):
        entries = entries.copy()
        entries.sum_duplicates()
    return network_of(arrays.from_arcs(matrix.shape[0], entries.row, entries.col, entries.data, what="data"))


def _from_networkx(graph: Any, weights: Any) -> tuple[Network, Labels]:
    """An edge without the attribute has length 1, as in NetworkX."""
    labels = {node: at for at, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    if isinstance(weights, str):
        if weights != "weight" and edges and not any(weights in data for *_, data in edges):
            raise InputError(f"the edges have no attribute {weights!r}")
        weights = [data.get(weights, 1) for *_, data in edges]
    tails, heads = (np.array([labels[edge[end]] for edge in edges], np.int64) for end in (0, 1))
    names = [str(node) for node in labels]
    nodes = names if len(set(names)) == len(names) else len(names)
    lengths = np.ones(len(edges), np.int64) if weights is None else weights
    model = arrays.from_arcs(nodes, tails, heads, lengths, ARC if graph.is_directed() else EDGE, "weights")
    return network_of(model), labels


def node_index(network: Network, labels: Labels | None, node: Any) -> int:
    if labels is None:
        return index_of(network, node, "node")
    try:
        return labels[node]
    except (KeyError, TypeError):
        raise InputError(f"there is no node {node!r}") from None
