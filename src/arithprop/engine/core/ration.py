"""A limit on the work that a queue repeats. Taking each variable once is never worse than starting afresh."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.arithprop.contract import Queue, was_propagated
from cython.cimports.libc.stdint import int32_t, int64_t


class TooCostlyError(Exception):
    """It is better to start afresh."""


class Ration(Queue):
    """Hands out what `queue` does. A variable that comes back takes 1 off `left`, as does each of its revisions."""

    if TYPE_CHECKING:  # declared in the .pxd file
        queue: Any
        left: int64_t
        repeated_from: int64_t

    def push(self, var: int32_t) -> cython.int:
        return self.queue.push(var)

    def pop(self) -> int32_t:
        if self.repeated_from >= 0:
            self.left -= 1 + self.view.revisions - self.repeated_from
            if self.left < 0:
                with cython.gil:
                    raise TooCostlyError
        var: int32_t = self.queue.pop()
        self.repeated_from = self.view.revisions if was_propagated(self.view, var) else -1
        return var

    def update(self, var: int32_t) -> cython.int:
        return self.queue.update(var)
