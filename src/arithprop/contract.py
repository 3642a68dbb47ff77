"""What the engine shows a strategy, and the base classes of compiled strategies."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.arithprop.contract import (
    Arc,
    failures_of,
    is_queued,
    lower_of,
    next_arc,
    parent_of,
    size_of,
    upper_of,
)
from cython.cimports.cpython.buffer import PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from cython.cimports.libc.stdint import int32_t, int64_t

from arithprop.errors import PluginError, UnknownNameError


class _Window:
    """The engine's side of a view, which engine/core/window.py provides."""

    def next_arc(
        self,
        view: View,
        bound: int32_t,
        cursor: cython.pointer[int32_t],
        arc: cython.pointer[Arc],
        value: int64_t,
    ) -> cython.bint:
        return False

    def count_failure(self, view: View, var: int32_t, cause: int32_t) -> cython.void:
        pass


class View:
    """A read-only window on the network that is being propagated, which each part of a strategy is made with.

    Variables are integers below `count`. `phase` rises with each propagation, probe and decision. Bounds are the
    engine's own integers: ±INF for no bound, and scaled if the network has real numbers.

    >>> class Nosy(list):
    ...     def __init__(self, view):
    ...         self.view = view
    ...     def push(self, var):
    ...         self.append(var)
    ...         view = self.view
    ...         if view.parent(var) == 0:
    ...             print(view.lower(var), view.upper(var), view.size(var), view.queued(2))
    ...             print(view.degree(var), view.arcs(var), view.failures(var), view.order())
    >>> class Plugin:
    ...     @ap.hookimpl
    ...     def arithprop_queues(self):
    ...         return {"nosy": Nosy}
    >>> plugin = ap.register(Plugin)
    >>> net = ap.Network.from_arcs(3, [0, 1], [1, 2], [4, 3])
    >>> net.tighten(0, ap.Bounds(0, 0))
    >>> net.tighten(1, ap.Bounds(-1, 9))
    >>> result = net.propagate("nosy")
    -1 4 6 False
    2 ([2], [3]) 0 [0 1 2]
    >>> ap.unregister(plugin)
    """

    if TYPE_CHECKING:  # declared in the .pxd file
        count: Any
        phase: Any
        _structure: Any
        _window: Any

    def _checked(self, var: object) -> int32_t:
        index = var if type(var) is int else operator.index(var)  # type: ignore[arg-type]
        if not 0 <= index < self.count:
            raise UnknownNameError(f"there is no variable {index}: there are {self.count}")
        return index

    @property
    def graph(self) -> Any:
        """The constraint graph, an `igraph.Graph`."""
        return self._structure.graph()

    def lower(self, var: object) -> int:
        """The least value left to `var`."""
        return lower_of(self, self._checked(var))

    def upper(self, var: object) -> int:
        """The greatest value left to `var`. In a query for paths, that is its distance so far."""
        return upper_of(self, self._checked(var))

    def size(self, var: object) -> int:
        """How many values are left to `var`. Without a lower bound, sizes are in the order of the upper bounds."""
        return size_of(self, self._checked(var))

    def degree(self, var: object) -> int:
        """How many constraints `var` is in."""
        index = self._checked(var)
        return int(self._structure.degrees()[index])

    def arcs(self, var: object) -> tuple[list[int], list[int]]:
        """The heads and the lengths of the arcs out of `var`: `upper(head) <= upper(var) + length`.

        A sum ties an upper bound to a lower bound, so it gives no such arc.
        """
        index: int32_t = self._checked(var)
        if not self._window.is_open:
            raise PluginError("the arcs of a view cannot be read once its network has let go of it")
        cursor: int32_t = 0
        arc = cython.declare(Arc)
        heads, lengths = [], []
        while next_arc(self, index, cython.address(cursor), cython.address(arc)):
            if arc.head >= 0:
                heads.append(arc.head)
                lengths.append(arc.length)
        return heads, lengths

    def failures(self, var: object) -> int:
        """How often one of the constraints on `var` has failed, since this view was made."""
        return failures_of(self, self._checked(var))

    def parent(self, var: object) -> int | None:
        """The variable whose propagation last changed `var`, or None."""
        found = parent_of(self, self._checked(var))
        return None if found < 0 else found

    def queued(self, var: object) -> bool:
        """Whether `var` is waiting to be propagated, in the queue or deferred."""
        return is_queued(self, self._checked(var))

    def order(self) -> Any:
        """The variables, with each arc's tail before its head as far as cycles allow."""
        order = self._structure.order()
        return order[order < self.count]


class Strategy:
    def __cinit__(self, view: View) -> None:
        self.view = view
        self._arrays: list = []

    def allocate(self, count: int64_t, size: cython.size_t) -> cython.p_void:
        """Zeroed memory that lives as long as this strategy."""
        array = np.zeros(count * size + 1, np.uint8)
        self._arrays.append(array)
        buffer = cython.declare(cython.Py_buffer)
        PyObject_GetBuffer(array, cython.address(buffer), PyBUF_SIMPLE)
        memory: cython.p_void = buffer.buf
        PyBuffer_Release(cython.address(buffer))
        return memory


class Queue(Strategy):
    def push(self, var: int32_t) -> cython.int:
        with cython.gil:
            raise NotImplementedError("a queue needs push()")

    def pop(self) -> int32_t:
        with cython.gil:
            raise NotImplementedError("a queue needs pop()")

    def update(self, var: int32_t) -> cython.int:
        return 0


class BatchQueue(Queue):
    """A queue that can also take and hand over many variables at once, which the engine prefers where it can.

    `push_batch` stands for both `push` and `update`. `pop_batch` writes up to `room` of the entries that it was
    given, and returns how many. The engine passes over those that are no longer queued.
    """

    def push_batch(self, variables: cython.pointer[cython.const[int32_t]], count: int32_t) -> cython.int:
        with cython.gil:
            raise NotImplementedError("a batch queue needs push_batch()")

    def pop_batch(self, variables: cython.pointer[int32_t], room: int32_t) -> int32_t:
        with cython.gil:
            raise NotImplementedError("a batch queue needs pop_batch()")


class Deferral(Strategy):
    def defer(self, var: int32_t) -> cython.bint:
        with cython.gil:
            raise NotImplementedError("a deferral needs defer()")

    def changed(self, var: int32_t, events: cython.int) -> cython.int:
        return 0


class Initialisation(Strategy):
    def batch(self, remaining: int64_t) -> int64_t:
        with cython.gil:
            raise NotImplementedError("an initialisation needs batch()")
