"""Strong components, by Tarjan's method (1972). igraph has them too, but importing it takes longer than most solves."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.arithprop.engine.core.base import INF, data_of, i64
from cython.cimports.arithprop.engine.search.local.components import Vertex


def strong_components(count: i64, arcs: Any) -> Any:
    """Each vertex's component, numbered in topological order. The first two rows of `arcs` are tails and heads."""
    size: i64 = arcs.shape[1]
    ends, memory = np.array(arcs[:2], np.int64, order="C"), np.zeros(5 * count + size, np.int64)
    numbers = np.zeros(count, np.int64)
    tails = cython.cast(cython.pointer[i64], data_of(ends, 8, 2 * size))
    stack = cython.cast(cython.pointer[i64], data_of(memory, 8, 0))
    vertices, following = cython.cast(cython.pointer[Vertex], stack + count), stack + 5 * count
    k: i64
    for k in range(count):
        vertices[k].arc = -1
    for k in range(size):
        following[k], vertices[tails[k]].arc = vertices[tails[k]].arc, k
    found = cython.cast(cython.pointer[i64], data_of(numbers, 8, count))
    return _number(vertices, count, tails + size, following, stack, found) - 1 - numbers


def _number(
    vertices: cython.pointer[Vertex],
    count: i64,
    heads: cython.pointer[i64],
    following: cython.pointer[i64],
    stack: cython.pointer[i64],
    found: cython.pointer[i64],
) -> i64:
    """Number the components as they are completed, which is last first, and count them."""
    components: i64 = 0
    size: i64 = 0
    root: i64
    for root in range(count - 1, -1, -1):
        if vertices[root].index:
            continue
        at: i64 = root
        vertices[root].parent = -1
        while at >= 0:
            vertex = vertices + at
            if not vertex.index:
                stack[size] = at
                size += 1
                vertex.index = vertex.low = size
            if vertex.arc >= 0:
                head: i64 = heads[vertex.arc]
                if vertices[head].index:
                    vertex.low, vertex.arc = min(vertex.low, vertices[head].low), following[vertex.arc]
                else:
                    vertices[head].parent, at = at, head  # this arc is looked at again on the way back
                continue
            if vertex.low == vertex.index:
                while size >= vertex.index:
                    size -= 1
                    found[stack[size]], vertices[stack[size]].low = components, INF
                components += 1
            at = vertex.parent
    return components
