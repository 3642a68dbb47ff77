"""Getting through long rows, in which nearly every arc improves nothing.

In a dense graph distances are far shorter than most arcs. Such an arc leads past every bound, so its
length alone rules it out, and its head needs no looking up.
"""

from __future__ import annotations

import cython
from cython.cimports.arithprop.contract import prefetch
from cython.cimports.arithprop.engine.core.base import INF, i32, i64, lowest_bit, u64
from cython.cimports.arithprop.engine.reasoners.adjacency import Arc, Rows, WideArc
from cython.cimports.arithprop.engine.reasoners.arcs import CAN_SIFT, shorter_arcs


def highest(bound: cython.pointer[i64], count: i64) -> i64:
    found: i64 = -INF
    at: i64
    for at in range(count):
        found = max(found, bound[at])
    return found


def useless_length(rows: Rows, headroom: i64) -> i64:
    """`headroom`, from a row's tail to the highest bound, if it pays to sift by that; otherwise INF."""
    worthwhile: cython.bint = CAN_SIFT and rows.arc_size != cython.sizeof(WideArc) and headroom < rows.longest >> 4
    return headroom if worthwhile else INF


def open_row(rows: Rows, var: i32) -> cython.void:
    """Fetch the start of a row, if there is such a variable. `skip` keeps ahead of itself from there."""
    at: i64
    if 0 <= var < rows.count:
        for at in range(rows.start[var], min(rows.start[var] + 256, rows.start[var + 1]), 16):
            prefetch(rows.arcs + at * rows.arc_size)


def skip(
    bound: cython.pointer[i64], base: i64, useless: i64, arc: cython.pointer[Arc], stop: cython.pointer[Arc]
) -> cython.pointer[Arc]:
    """The first arc that improves its head, or one of the last few."""
    k: cython.int
    while useless < INF and stop - arc > 64:
        if stop - arc > 320:  # not past the row, since the memory's bandwidth is what limits this
            for k in range(4):
                prefetch(arc + 256 + 16 * k)
        candidates: u64 = shorter_arcs(arc, cython.sizeof(arc[0]), useless)
        while candidates:
            k = lowest_bit(candidates)
            if base + arc[k].length < bound[arc[k].head]:
                return arc + k
            candidates &= candidates - 1
        arc += 64
    while stop - arc > 8:
        prefetch(cython.cast(cython.p_char, arc) + 512)
        for k in range(8):  # which C unrolls
            if base + arc[k].length < bound[arc[k].head]:
                return arc + k
        arc += 8
    return arc
