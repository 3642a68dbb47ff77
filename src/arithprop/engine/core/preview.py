"""The arcs as a plugin's factory sees them. It runs before the loop has taken in the latest changes."""

from __future__ import annotations

import cython
from cython.cimports.arithprop.contract import Arc, View
from cython.cimports.arithprop.engine.core.base import i32, i64
from cython.cimports.arithprop.engine.core.window import Window
from cython.cimports.arithprop.engine.reasoners.adjacency import Adjacency
from cython.cimports.arithprop.engine.reasoners.arcs import Arcs
from cython.cimports.arithprop.engine.reasoners.watches import Watches


class Preview(Window):
    """Packs the network's arcs anew, if it is ever asked for one."""

    def __init__(self, window: Window) -> None:
        self.arcs, self.watches, self.is_open = window.arcs, window.watches, window.is_open
        self._kept: object = None

    def next_arc(
        self, view: View, bound: i32, cursor: cython.pointer[i32], arc: cython.pointer[Arc], value: i64
    ) -> cython.bint:
        if self._kept is None:
            with cython.gil:
                self._pack(view)
        return Window.next_arc(self, view, bound, cursor, arc, value)

    def _pack(self, view: View) -> None:
        running: Arcs = cython.cast(Arcs, self.arcs)
        rows = view._structure.records(), view.count, view._structure.size
        arcs = Arcs(running.agenda, Adjacency(*rows, False), running.lower and Adjacency(*rows, True))
        watches = Watches(running.agenda.store, 0)
        self._kept = arcs, watches
        self.arcs, self.watches = cython.cast(cython.p_void, arcs), cython.cast(cython.p_void, watches)
