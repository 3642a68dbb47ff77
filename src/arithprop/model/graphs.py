"""Any igraph.Graph as a model of arcs. One that we made holds more, in the attributes of `graph_attributes`."""

from __future__ import annotations

import ctypes
import itertools
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError
from arithprop.model import arrays
from arithprop.model.forms import ARC, EDGE
from arithprop.model.graph_attributes import restore, to_graph
from arithprop.model.model import Model

if TYPE_CHECKING:
    import igraph

__all__ = ["from_graph", "to_graph"]

_KNOWN_LAYOUTS = ("1.0.",)  # the igraph versions whose memory `_edges_in_place` has been tried on


def from_graph(graph: igraph.Graph, weights: Any = "weight", *, repeated_names: bool = False) -> Model:
    """`weights` is an edge attribute or a sequence. None, or no attribute "weight", makes each length 1.

    With `repeated_names`, a graph whose names are not all different is read as if it had none.
    """
    import igraph

    if not isinstance(graph, igraph.Graph):
        raise InputError(f"expected an igraph.Graph, not {type(graph).__name__}")
    nodes: int | list[str] = graph.vcount()
    if "name" in graph.vs.attributes():
        names = [str(at if name is None else name) for at, name in enumerate(graph.vs["name"])]
        nodes = names if not repeated_names or len(set(names)) == len(names) else nodes
    if isinstance(weights, str) and weights in graph.es.attributes():
        weights = graph.es[weights]
    elif weights is None or (isinstance(weights, str) and (weights == "weight" or not graph.ecount())):
        weights = np.ones(graph.ecount(), np.int64)
    elif isinstance(weights, str):
        raise InputError(f"the edges have no attribute {weights!r}; they have {graph.es.attributes() or 'none'}")
    tails, heads = _edges_in_place(graph) or _edges(graph)
    form = ARC if graph.is_directed() else EDGE
    arcs = arrays.from_arcs(nodes, tails, heads, weights, form, "weights")
    return restore(graph, arcs) if "arithprop" in graph.attributes() else arcs


def _edges(graph: igraph.Graph) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    ends = np.fromiter(itertools.chain.from_iterable(graph.get_edgelist()), np.int64, 2 * graph.ecount())
    return ends[::2], ends[1::2]


def _edges_in_place(graph: igraph.Graph) -> tuple[NDArray[np.int64], NDArray[np.int64]] | None:
    """Views of igraph's own edge vectors, or None unless its version and its memory are as we know them."""
    import igraph

    count = graph.ecount()
    if not count or not igraph.__version__.startswith(_KNOWN_LAYOUTS) or ctypes.sizeof(ctypes.c_void_p) != 8:
        return None
    # igraph_t: the vertex count, a flag, then for `from` and `to` the start, the limit and the end of a vector.
    words = (ctypes.c_int64 * 8).from_address(graph._raw_pointer())
    if words[0] != graph.vcount() or words[4] - words[2] != 8 * count or words[7] - words[5] != 8 * count:
        return None
    tails, heads = (np.frombuffer((ctypes.c_int64 * count).from_address(words[at]), np.int64) for at in (2, 5))
    return (tails, heads) if graph.is_directed() else (heads, tails)
