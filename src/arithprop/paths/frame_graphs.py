"""A pandas or Polars frame as a graph, by the rules for tables."""

from __future__ import annotations

import re
import warnings
from typing import Any

import numpy as np

from arithprop.errors import InputError
from arithprop.formats.dispatch import read
from arithprop.formats.tables import frames
from arithprop.model import arrays, graphs
from arithprop.model.forms import ARC, EDGE, REMOVED
from arithprop.network import Network, model_of

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")


def graph_of_frame(frame: Any, weights: Any) -> Network | graphs.Graph:
    """Nodes that the frame holds as numbers are known by those numbers, which must not be taken for indices."""
    if not frames.is_frame(frame):
        return graphs.read(frame, weights)
    if not isinstance(weights, str | None):
        raise InputError("for a data frame, the weights are the name of a column")
    network = read(frame, weights=None if weights == "weight" else weights or "")
    for note in network.notes:
        if note.startswith("the lengths are"):
            warnings.warn(f"no column is named 'weight', so {note}; choose with 'weights'", stacklevel=4)
    model, top = model_of(network), frames.flat(frame.head(1))
    texts = {cell for at in range(len(top.columns)) for cell in frames.array(top, at)[:1] if isinstance(cell, str)}
    if not all(map(_INTEGER.fullmatch, model.names)) or texts & set(model.names[:2]) == set(model.names[:2]):
        return network
    columns, count, forms = model.columns, model.columns.count, model.columns.forms()
    if forms - {ARC} and forms - {EDGE}:
        raise InputError("this frame is not a plain list of arcs; pass read(frame), and give its nodes as strings")
    lengths = (columns.given if model.units.real else columns.constant)[:count]
    if (removed := columns.form[:count] >= REMOVED).any():
        lengths = np.where(removed, np.inf, lengths.astype(object))
    ends = columns.first[:count], columns.second[:count]
    arcs = arrays.listed(list(model.names), *ends, lengths, EDGE if EDGE in forms else ARC, "lengths")
    return graphs.Graph(arcs, {int(name): at for at, name in enumerate(model.names)})
