"""What a view shows of the constraints: the arcs out of a bound, and whose constraint has failed.

A plugin reaches these through `_Window`, so the layout of the arcs is no part of the contract.
"""

from __future__ import annotations

import cython
from cython.cimports.arithprop.contract import Arc, View, _real, _whole, _Window, value_of
from cython.cimports.arithprop.engine.core.base import INF, i32, i64, variable_of
from cython.cimports.arithprop.engine.reasoners.adjacency import Adjacency, head_at, length_at
from cython.cimports.arithprop.engine.reasoners.arcs import Arcs
from cython.cimports.arithprop.engine.reasoners.watches import BY_ARC, Watch, Watches
from cython.cimports.libc.stdint import INT64_MIN


class Window(_Window):
    def __init__(self, arcs: Arcs, watches: Watches) -> None:
        """These are borrowed, since they lead back to the view, and a cycle would keep large arrays alive."""
        self.arcs, self.watches = cython.cast(cython.p_void, arcs), cython.cast(cython.p_void, watches)
        self.is_open = True

    def next_arc(
        self, view: View, bound: i32, cursor: cython.pointer[i32], arc: cython.pointer[Arc], value: i64
    ) -> cython.bint:
        """The cursor counts up through the packed arcs, and then down from -1 through the variable's watches."""
        # A constraint that has not been posted yet improves nothing.
        posted: i64 = INF if value == INT64_MIN else cython.cast(Arcs, self.arcs).agenda.active
        if cursor[0] >= 0:
            if bound >= 0:
                if _next_packed(cython.cast(Arcs, self.arcs).upper, view, bound, cursor, arc, value, posted):
                    return True
            elif _next_packed(cython.cast(Arcs, self.arcs).lower, view, bound, cursor, arc, value, posted):
                return True
            cursor[0] = -1
        var: i32 = variable_of(bound)
        if not cython.cast(Watches, self.watches).log.size or var >= cython.cast(Watches, self.watches).capacity:
            return False
        later = cython.address(cython.cast(Watches, self.watches).lists[var].rest)
        while ~cursor[0] < later.size:
            watch = cython.cast(cython.pointer[Watch], later.data) + ~cursor[0]
            cursor[0] -= 1
            if watch.kind == BY_ARC and watch.source == bound and watch.reason < posted:
                arc.head, arc.length = watch.target, watch.constant
                if _is_shown(view, arc, value):
                    return True
        return False

    def count_failure(self, view: View, var: i32, cause: i32) -> cython.void:
        """Credit the variables of the constraint `cause`, or `var` if the cause is no constraint."""
        other: i32 = var
        if 0 <= cause < cython.cast(Arcs, self.arcs).agenda.active:
            var = cython.cast(Arcs, self.arcs).records.first[cause]
            other = cython.cast(Arcs, self.arcs).records.second[cause]
        if 0 <= var < view.count:
            view._failures[var] += 1
        if other != var and 0 <= other < view.count:
            view._failures[other] += 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _next_packed(
    adjacency: Adjacency,
    view: View,
    bound: i32,
    cursor: cython.pointer[i32],
    arc: cython.pointer[Arc],
    value: i64,
    posted: i64,
) -> cython.bint:
    var: i32 = variable_of(bound)
    if adjacency is None or var >= adjacency.count:
        return False
    at: i64
    for at in range(adjacency.start[var] + cursor[0], adjacency.start[var + 1]):
        arc.head, arc.length = head_at(adjacency, at), length_at(adjacency, at)
        if _is_shown(view, arc, value):
            if arc.head == bound and not arc.length:  # it says nothing, and is what a removed arc leaves behind
                continue
            cursor[0] = at + 1 - adjacency.start[var]
            return posted >= adjacency.covered or not adjacency.reasons or adjacency.reasons[at] < posted
    return False


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_shown(view: View, arc: cython.pointer[Arc], value: i64) -> cython.bint:
    """Put the length in the unit of the view's bounds. Variables from `count` up are the engine's own."""
    if view._offset:
        arc.length = _whole(view, _real(arc.length))
    if value != INT64_MIN and value + arc.length >= value_of(view, arc.head):
        return False
    return variable_of(arc.head) < view.count
