"""Copying the edges of an igraph graph, which another thread may be editing."""

from __future__ import annotations

from typing import Any

import cython
import igraph
import numpy as np
from cython.cimports.arithprop.engine.core.base import data_of, i32, i64
from cython.cimports.arithprop.model.igraph_edges import Layout

# Whether the C core is one whose memory has been tried. Otherwise the edges come as Python's tuples, more slowly.
KNOWN_LAYOUT = (
    igraph.__igraph_version__.startswith("1.0.")
    and getattr(igraph._igraph, "INTEGER_SIZE", None) == 64
    and cython.sizeof(cython.p_void) == 8
)


def read(graph: Any, attribute: str | None, spare: Any) -> tuple[Any, ...]:
    """The number of vertices, their names or None, the number of edges, their tails, heads and `attribute`.

    The tails and the heads are int32, with `spare(count)` more places. All are of one moment: from the count of the
    edges to their copy only C code runs, so no other thread can.
    """
    edges = None if attribute is None else graph.es
    vertices = graph.vs if "name" in graph.vertex_attributes() else None
    while True:
        count: i64 = graph.ecount()
        room = count + spare(count)
        tails, heads = np.empty(room, np.int32), np.empty(room, np.int32)
        if graph.ecount() == count:
            break
    names = None if vertices is None else vertices.get_attribute_values("name")
    values = None if edges is None else edges.get_attribute_values(attribute)
    nodes: i64 = graph.vcount()
    tail = cython.cast(cython.pointer[i32], data_of(tails, 4, count))
    head = cython.cast(cython.pointer[i32], data_of(heads, 4, count))
    at: i64
    if KNOWN_LAYOUT:
        memory = cython.cast(cython.pointer[Layout], cython.cast(cython.size_t, graph._raw_pointer()))
        if (
            memory.vertices == nodes
            and memory.tails[2] - memory.tails[0] == count
            and memory.heads[2] - memory.heads[0] == count
        ):
            if not graph.is_directed():  # igraph keeps the larger end first, and shows it second
                tail, head = head, tail
            for at in range(count):
                tail[at], head[at] = memory.tails[0][at], memory.heads[0][at]
            return nodes, names, count, tails, heads, values
    pairs: list = graph.get_edgelist()
    for at in range(min(count, len(pairs))):
        tail[at], head[at] = pairs[at]
    return nodes, names, count, tails, heads, values
