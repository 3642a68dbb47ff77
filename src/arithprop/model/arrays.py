"""Arcs in arrays, checked and copied, and the model that they make."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError
from arithprop.limits import MAX_CONSTRAINTS, MAX_VARIABLES, require_at_most
from arithprop.model.columns import Columns, spare_for
from arithprop.model.forms import ARC
from arithprop.model.model import Model
from arithprop.model.names import Names
from arithprop.model.numbers import Precision, copy_indices, copy_lengths, flat, whole


class ArcList(NamedTuple):
    """The arrays have the spare rows of `Columns` after their `size`, so that a model can take them over."""

    names: Names
    size: int
    form: int
    tails: NDArray[np.int32]
    heads: NDArray[np.int32]
    lengths: NDArray[Any]  # int64, or float64 that is finite or +inf
    precision: Precision

    def model(self) -> Model:
        model, lengths = Model(len(self.names)), {"constant" if self.precision is None else "given": self.lengths}
        model.names, model.precision = self.names, self.precision
        columns = Columns(self.size, first=self.tails, second=self.heads, **lengths)
        columns.count = self.size
        if self.form:
            columns.form[: self.size] = self.form
        model.load(columns, None if self.precision is None else self.lengths[: self.size])
        return model


def names_of(nodes: int | Sequence[str]) -> Names:
    """So many numbered nodes, or named ones."""
    listed = isinstance(nodes, list | tuple)
    count = len(nodes) if isinstance(nodes, list | tuple) else whole(nodes, "the number of nodes")
    if count < 0:
        raise InputError(f"the number of nodes cannot be {count}")
    require_at_most(count, MAX_VARIABLES, "variables")
    return Names().grown(nodes) if listed else Names(count)  # type: ignore[arg-type]


def with_lengths(
    names: Names, size: int, form: int, tails: NDArray[np.int32], heads: NDArray[np.int32], lengths: Any, what: str
) -> ArcList:
    """Arcs whose ends are ready. With None for `lengths`, each is 1."""
    if lengths is None:
        return ArcList(names, size, form, tails, heads, np.ones(len(tails), np.int64), None)
    lengths = lengths if isinstance(lengths, (list, tuple)) else flat(lengths, what)
    if len(lengths) != size:
        raise InputError(f"there are {size} tails, {size} heads and {len(lengths)} {what}")
    return ArcList(names, size, form, tails, heads, *copy_lengths(lengths, what, len(tails)))


def listed(nodes: int | Sequence[str], tails: Any, heads: Any, lengths: Any, form: int, what: str) -> ArcList:
    names, tails, heads = names_of(nodes), flat(tails, "tails"), flat(heads, "heads")
    size = len(tails)
    if len(heads) != size:
        raise InputError(f"there are {size} tails, {len(heads)} heads and {np.size(lengths)} {what}")
    require_at_most(size, MAX_CONSTRAINTS, "constraints")
    first, second = np.empty(size + spare_for(size), np.int32), np.empty(size + spare_for(size), np.int32)
    copy_indices(tails, len(names), "tails", first)
    copy_indices(heads, len(names), "heads", second)
    return with_lengths(names, size, form, first, second, lengths, what)


def from_arcs(nodes: int | Sequence[str], tails: Any, heads: Any, lengths: Any) -> Model:
    """One constraint for each arc, on so many numbered nodes or on named ones. The arrays are copied."""
    return listed(nodes, tails, heads, flat(lengths, "lengths") if lengths is None else lengths, ARC, "lengths").model()
