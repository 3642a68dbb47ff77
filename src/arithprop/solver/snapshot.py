"""Domains at one moment. A snapshot after a small change holds only that change, over the one before."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from arithprop.engine.core.store import Store

State = tuple[Any, ...]  # lower, upper, and for an enumerated variable its first values and their bits


class Snapshot:
    __slots__ = ("_before", "_bits", "_layout", "_level", "_lower", "_states", "_upper", "count")

    def __init__(self, store: Store) -> None:
        """A full copy."""
        upper, negated_lower = store.ends()
        self._lower: NDArray[np.int64] = -negated_lower
        self._upper: NDArray[np.int64] = upper.copy()
        self._layout: dict[int, tuple[Any, int]] = store.layout.copy()
        self._bits: bytes = store.all_bits()
        self._states: dict[int, State] = {}
        self._before: Snapshot | None = None
        self._level = -1
        self.count: int = store.count

    def after(self, store: Store, depth: int, level: int) -> Snapshot:
        """The store now, given that this was the store when its trail had `depth` entries.

        Layers of one trial `level` merge whenever their sizes are alike, so there are logarithmically many.
        """
        if store.depth - depth > self.count // 4 + 64:
            return Snapshot(store)
        states = store.changes(depth)
        for var in range(self.count, store.count):
            states[var] = store.state(var)
        before = self
        while before._before is not None and before._level == level and len(before._states) <= 2 * len(states):
            states, before = before._states | states, before._before
        if not states:
            return self
        layer = Snapshot.__new__(Snapshot)
        layer._lower, layer._upper, layer._states = self._lower, self._upper, states
        layer._layout, layer._bits = self._layout, self._bits
        layer._before, layer._level, layer.count = before, level, store.count
        return layer

    @property
    def has_values(self) -> bool:
        """Whether any variable is enumerated."""
        layer: Snapshot | None = self
        while layer is not None and all(len(state) == 2 for state in layer._states.values()):
            layer = layer._before
        return layer is not None or bool(self._layout)

    def state(self, var: int) -> State:
        layer: Snapshot | None = self
        while layer is not None:
            if var in layer._states:
                return layer._states[var]
            layer = layer._before
        ends = self._lower.item(var), self._upper.item(var)
        if var not in self._layout:
            return ends
        values, word = self._layout[var]
        return *ends, values, self._bits[8 * word : 8 * (word + (len(values) + 63) // 64)]

    def values(self, var: int) -> list[int] | None:
        """The values left to an enumerated variable."""
        state = self.state(var)
        if len(state) == 2:
            return None
        bits = np.unpackbits(np.frombuffer(state[3], np.uint64).astype("<u8").view(np.uint8), bitorder="little")
        return state[2][np.flatnonzero(bits)].tolist()

    def ends(self, side: int) -> NDArray[np.int64]:
        """A new array of the lower bounds (side 0) or the upper ones (side 1)."""
        base = self._upper if side else self._lower
        ends = np.empty(self.count, np.int64)
        ends[: len(base)] = base
        layers, layer = [], self
        while layer._before is not None:
            layers.append(layer._states)
            layer = layer._before
        for states in reversed(layers):
            ends[list(states)] = [state[side] for state in states.values()]
        return ends
