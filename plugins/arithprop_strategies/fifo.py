"""First in, first out: Bellman-Ford, on shortest paths."""

from __future__ import annotations

import cython
from cython.cimports.arithprop.contract import Queue, View
from cython.cimports.arithprop_strategies.fifo import dequeue, enqueue
from cython.cimports.libc.stdint import int32_t

from arithprop import hookimpl


class Fifo(Queue):
    def __cinit__(self, view: View) -> None:
        self.size = view.capacity + 1  # a variable is queued at most once, so the ring is never full
        self.ring = cython.cast(cython.pointer[int32_t], self.allocate(self.size, 4))
        self.head = self.tail = 0

    def push(self, var: int32_t) -> cython.int:
        enqueue(self, var)
        return 0

    def pop(self) -> int32_t:
        return dequeue(self)


@hookimpl
def arithprop_queues() -> dict[str, type]:
    return {"fifo": Fifo}
