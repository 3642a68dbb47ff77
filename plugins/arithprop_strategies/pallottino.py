"""Two queues: the variables that have been propagated before in this phase go ahead of those that have not.

After Pallottino, "Shortest-path methods: complexity, interrelations and new propositions" (1984).
"""

from __future__ import annotations

import cython
from cython.cimports.arithprop.contract import Queue, View, was_propagated
from cython.cimports.arithprop_strategies.fifo import Fifo, dequeue, enqueue, length_of
from cython.cimports.libc.stdint import int32_t

from arithprop import hookimpl


class Pallottino(Queue):
    def __cinit__(self, view: View) -> None:
        self.returning, self.fresh = Fifo(view), Fifo(view)

    def push(self, var: int32_t) -> cython.int:
        if was_propagated(self.view, var):
            enqueue(self.returning, var)
        else:
            enqueue(self.fresh, var)
        return 0

    def pop(self) -> int32_t:
        return dequeue(self.returning) if length_of(self.returning) else dequeue(self.fresh)


@hookimpl
def arithprop_queues() -> dict[str, type]:
    return {"pallottino": Pallottino}
