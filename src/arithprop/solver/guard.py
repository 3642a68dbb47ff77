"""One caller at a time in a network. Compiled, since every change and query passes through it."""

from __future__ import annotations

import threading

from arithprop.errors import ArithpropError


class Guard:
    """Makes other threads wait, and refuses a plugin or a callback that comes back into the network."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self._acquire, self._release = self.lock.acquire, self.lock.release
        self._busy = False

    def __enter__(self) -> None:
        self._acquire()
        if self._busy:
            self._release()
            raise ArithpropError("the network is at work, and a plugin or a callback may not use it meanwhile")
        self._busy = True

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self._busy = False
        self._release()
