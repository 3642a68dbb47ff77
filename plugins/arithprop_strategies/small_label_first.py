"""A variable goes to the front if it is no larger than the one there, and otherwise to the back.

After Bertsekas, "A simple and fast label correcting algorithm for shortest paths" (1993). The label is the domain's
size, which in paths follows the distance. It can take exponential time.
"""

from __future__ import annotations

import cython
from cython.cimports.arithprop.contract import size_of
from cython.cimports.arithprop_strategies.fifo import Fifo, enqueue, length_of
from cython.cimports.libc.stdint import int32_t

from arithprop import hookimpl


class SmallLabelFirst(Fifo):
    def push(self, var: int32_t) -> cython.int:
        if length_of(self) and size_of(self.view, var) <= size_of(self.view, self.ring[self.head]):
            self.head: int32_t = (self.head or self.size) - 1
            self.ring[self.head] = var
        else:
            enqueue(self, var)
        return 0


@hookimpl
def arithprop_queues() -> dict[str, type]:
    return {"small-label-first": SmallLabelFirst}
