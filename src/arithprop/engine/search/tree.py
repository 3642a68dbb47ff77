"""What can be worked out from the parents that a run of shortest paths leaves."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.arithprop.contract import _real
from cython.cimports.arithprop.engine.core.base import data_of, i32, i64
from cython.cimports.arithprop.engine.core.records import Records, Step


def arcs(records: Records, size: i64, parents: Any) -> tuple[Any, Any]:
    """For each node, the shortest of the first `size` constraints from its parent, or -1; and that arc's length."""
    count: i64 = len(parents)
    numbers, lengths = np.full(count, -1, np.int32), np.zeros(count, np.float64 if records.real else np.int64)
    parent = cython.cast(cython.pointer[i32], data_of(parents, 4, count))
    chosen = cython.cast(cython.pointer[i32], data_of(numbers, 4, count))
    length = cython.cast(cython.pointer[i64], data_of(lengths, 8, count))
    steps = cython.declare(Step[4])
    found = cython.declare(i32[1024])
    start: i64
    number: i64
    at: cython.int
    k: cython.int
    with cython.nogil:
        for start in range(0, size, 1024):
            # A processor cannot predict which constraints join a node to its parent, so pick them without a branch.
            kept: cython.int = 0
            for number in range(start, min(start + 1024, size)):
                x: i32 = records.first[number]
                y: i32 = records.second[number]
                found[kept] = number
                kept += (parent[y] == x) | ((parent[x] == y) & (records.form[number] != 0))
            for at in range(kept):
                for k in range(records.steps(found[at], steps)):
                    step: Step = steps[k]
                    if step.head < 0 or parent[step.head] != step.tail:
                        continue
                    old: i64 = length[step.head]
                    is_shorter: cython.bint = _real(step.length) < _real(old) if records.real else step.length < old
                    if chosen[step.head] < 0 or is_shorter:
                        chosen[step.head], length[step.head] = found[at], step.length
    return numbers, lengths


def sum_down(parents: Any, lengths: Any, distances: Any) -> int:
    """Make each distance the sum of floats along its own path. Returns a node on a cycle of parents, or else -1."""
    count: i64 = len(parents)
    parent = cython.cast(cython.pointer[i32], data_of(parents, 4, count))
    length = cython.cast(cython.pointer[cython.double], data_of(lengths, 8, count))
    distance = cython.cast(cython.pointer[cython.double], data_of(distances, 8, count))
    memory = np.zeros(2 * count, np.int32)
    climb = cython.cast(cython.pointer[i32], data_of(memory, 4, 2 * count))  # which climb came by, counted from 1
    stack = climb + count
    start: i32
    for start in range(count):
        node: i32 = start
        depth: i64 = 0
        while parent[node] >= 0 and not climb[node]:
            climb[node], stack[depth] = start + 1, node
            node = parent[node]
            depth += 1
        if climb[node] == start + 1:
            return node
        while depth:
            depth -= 1
            node = stack[depth]
            distance[node] = distance[parent[node]] + length[node]
    return -1
