"""Stops a kernel at a time limit, on Ctrl-C, or when another thread says so."""

from __future__ import annotations

import cython
from cython.cimports.arithprop.engine.core.base import now
from cython.cimports.cpython.exc import PyErr_CheckSignals

from arithprop.errors import TimeLimitError


class Clock:
    def __init__(self, seconds: float = float("inf")) -> None:
        self._started = now()
        self._deadline = self._started + seconds
        self._next_signals = self._started + 0.05
        self._cancelled = False
        self.interrupted = False  # a signal handler raised

    @property
    def elapsed(self) -> float:
        return now() - self._started

    @property
    def remaining(self) -> float:
        return max(self._deadline - now(), 0.0)

    def cancel(self) -> None:
        self._cancelled = True

    def poll(self) -> None:
        """`check`, for Python code."""
        self.check()

    def check(self) -> cython.int:
        time: cython.double = now()
        if time >= self._deadline or self._cancelled:
            with cython.gil:
                raise TimeLimitError("the time limit was reached")
        if time >= self._next_signals:  # rarely, because taking the GIL can mean waiting for it
            self._next_signals = time + 0.05
            with cython.gil:
                self.interrupted = True
                PyErr_CheckSignals()
                self.interrupted = False
        return 0
