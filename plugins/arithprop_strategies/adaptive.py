"""First in, first out, with a pass in Goldberg and Radzik's order whenever variables keep coming back.

With subtree disassembly, FIFO is the faster on roads and dense graphs, but quadratic on graphs that are nearly
acyclic. A sort costs about as much as the variables touched, and waits until the repeats have cost as much.
"""

from __future__ import annotations

import cython
from cython.cimports.arithprop.contract import View, was_propagated
from cython.cimports.arithprop_strategies.fifo import dequeue
from cython.cimports.arithprop_strategies.goldberg_radzik import GoldbergRadzik
from cython.cimports.libc.stdint import int32_t, int64_t

from arithprop import hookimpl


class Adaptive(GoldbergRadzik):
    def __cinit__(self, view: View) -> None:
        self.phase: int64_t = -1

    def pop(self) -> int32_t:
        if self.phase != self.view.phase:
            self.phase, self.cyclic = self.view.phase, False
            self.seen = self.repeats = self.sorted = 0
        var: int32_t = self.next_in_pass() if self.ahead else -1
        if var < 0 and self.repeats > 16:
            self._consider_sorting()
            var = self.next_in_pass()
        if var < 0:
            var = dequeue(self)
            self.repeats += was_propagated(self.view, var)
        self.seen += not was_propagated(self.view, var)
        return var

    def _consider_sorting(self) -> cython.void:
        """Sort early while the network seems nearly acyclic, and otherwise only after many repeats."""
        touched: int64_t = max(self.seen, self.view.waiting, self.sorted)
        if self.repeats > 3 * touched:
            self.cyclic = not self.sort(True)
            if self.cyclic:
                self.sort(False)
        elif not self.cyclic and 4 * self.repeats > touched:
            self.cyclic = not self.sort(True)
        if self.ahead:
            self.repeats, self.sorted = 0, self.ahead


@hookimpl
def arithprop_queues() -> dict[str, type]:
    return {"adaptive": Adaptive}
