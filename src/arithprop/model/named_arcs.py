"""Arcs whose ends are given by name."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np

from arithprop.errors import InputError, UnknownNameError
from arithprop.model.numbers import flat


def indexed(nodes: Any, tails: Any, heads: Any) -> tuple[Any, Any, Any]:
    """The nodes as a count or a list of names, and the ends as indices.

    With no `nodes`, every end is a name, even a number, and the nodes are in the order in which they come.
    """
    if nodes is None:
        tails, heads = _names(tails, "tails"), _names(heads, "heads")
        ends = itertools.chain.from_iterable(itertools.zip_longest(tails, heads))
        nodes = [name for name in dict.fromkeys(ends) if name is not None]
    elif not isinstance(nodes, str) and hasattr(nodes, "__len__") and getattr(nodes, "ndim", 1) == 1:
        nodes = [str(name) if isinstance(name, str) else name for name in nodes]
    return nodes, _indices(nodes, tails, "tails"), _indices(nodes, heads, "heads")


def _names(ends: Any, what: str) -> list[str]:
    values = list(ends) if isinstance(ends, list | tuple) else flat(ends, what).tolist()
    if not set(map(type, values)) <= {str, int}:
        for at, value in enumerate(values):
            if not isinstance(value, str | int | np.integer):
                raise InputError(f"{what}[{at}] is {value!r}, but a name is a string or an integer")
    return list(map(str, values))


def _indices(nodes: Any, ends: Any, what: str) -> Any:
    """Ends that are not strings are indices already."""
    ends = ends if isinstance(ends, list | tuple) else flat(ends, what)
    if not len(ends) or not isinstance(ends[0], str):
        return ends
    if not isinstance(nodes, list):
        raise InputError(f"{what} holds names, so give the nodes as a list of names, or as None")
    index = {name: at for at, name in enumerate(nodes) if isinstance(name, str)}
    try:
        return np.fromiter(map(index.__getitem__, ends), np.int64, len(ends))
    except (KeyError, TypeError):
        at = next(at for at, end in enumerate(ends) if not isinstance(end, str) or end not in index)
        raise UnknownNameError(f"{what}[{at}] is {str(ends[at])!r}, but there is no node of that name") from None
