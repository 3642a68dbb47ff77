"""Distances from 64 sources at once, when every arc has the same length.

Nodes then fall in levels, and there is no order left for a queue to choose. Each source is a bit in a word, so one
pass over a node's arcs serves all the sources that reach it at the same level.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.arithprop.engine.core.base import INF, bit, data_of, i32, i64, lowest_bit, u64
from cython.cimports.arithprop.engine.core.clock import Clock
from cython.cimports.arithprop.engine.reasoners.adjacency import Adjacency, head_at

SOURCES = 64


def fill(rows: Any, adjacency: Adjacency, sources: list, clock: Clock) -> tuple[int, int]:
    """Write a row of int64 distances for each source. Returns how many nodes and arcs were scanned."""
    count: i64 = adjacency.count
    table = cython.cast(cython.pointer[i64], data_of(rows, 8, len(sources) * count))
    rows.fill(INF)
    words, lists = np.zeros(3 * count, np.uint64), np.empty(2 * count + 2, np.int32)
    seen = cython.cast(cython.pointer[u64], data_of(words, 8, 0))  # for each node, the sources that have reached it
    fresh, coming = seen + count, seen + 2 * count  # those that did so at this level, and that will at the next
    level = cython.cast(cython.pointer[i32], data_of(lists, 4, 0))
    following = level + count + 1
    size: i64 = 0
    node: i32
    index: i64
    for index, node in enumerate(sources):
        following[size] = node
        size += not coming[node]
        coming[node] |= bit(index)
        seen[node] = coming[node]
    distance: i64 = 0
    nodes: i64 = 0
    arcs: i64 = 0
    due: i64 = 0
    at: i64
    with cython.nogil:
        while size:
            level, following, fresh, coming = following, level, coming, fresh
            width: i64 = size
            size = 0
            for index in range(width):
                node = level[index]
                here: u64 = fresh[node]
                fresh[node] = 0
                for at in range(adjacency.start[node], adjacency.start[node + 1]):
                    head: i32 = head_at(adjacency, at)
                    new: u64 = here & ~seen[head]
                    following[size] = head
                    size += (new != 0) & (coming[head] == 0)
                    seen[head] |= new
                    coming[head] |= new
                while here:
                    table[lowest_bit(here) * count + node] = distance
                    here &= here - 1
                arcs += adjacency.start[node + 1] - adjacency.start[node]
                if arcs >= due:
                    due = arcs + 16384
                    clock.check()
            nodes += width
            distance += adjacency.longest
    return nodes, arcs
