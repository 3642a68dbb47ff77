"""One caller at a time in a network. Compiled, since every change and query passes through it."""

from __future__ import annotations

import threading

import cython
from cython.cimports.arithprop.solver.guard import enter, leave
from cython.cimports.cpython.pythread import PyThread_get_thread_ident

from arithprop.errors import ArithpropError


class Guard:
    """Makes other threads wait, and refuses a plugin or a callback that comes back into the network.

    Compiled code keeps the GIL between these few steps, so a real lock is only needed once a thread has to wait.
    The first to wait shuts the gate on the owner's behalf.
    """

    def __init__(self) -> None:
        self._gate = threading.Lock()
        self._owner = self._waiting = 0
        self._shut = False

    @property
    def is_mine(self) -> bool:
        """Whether this thread is inside."""
        return self._owner == PyThread_get_thread_ident()

    def _wait(self) -> cython.int:
        if self._owner == PyThread_get_thread_ident():
            raise ArithpropError("the network is at work, and a plugin or a callback may not use it meanwhile")
        if self._owner and not self._shut:
            self._shut = self._gate.acquire(False)
        self._waiting += 1
        try:
            self._gate.acquire()
        finally:
            self._waiting -= 1
        self._shut = True
        return 0

    def __enter__(self) -> None:
        enter(self)

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        leave(self)
