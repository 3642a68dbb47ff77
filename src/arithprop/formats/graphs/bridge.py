"""Handing a file to igraph or taking one from it, with its complaints turned into ours."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING

from arithprop.errors import InputError
from arithprop.formats.io.decoding import read_blocks, shown
from arithprop.formats.io.files import Path, located
from arithprop.formats.io.writing import atomic_output
from arithprop.model.graphs import to_graph
from arithprop.model.model import Model

if TYPE_CHECKING:
    import igraph

MAX_BYTES = 512 << 20  # the whole text is held in memory, and igraph's graph beside it

_SOURCE_PLACES = re.compile(r"^Error at \S+: | -- [\w ]+$|\s*Location: \S+$")
_LINE = re.compile(r"\bline ([0-9]+)")
_DRAWING = re.compile(r"Composite (?:vertex|edge) attribute|Composite graph attribute|One or more unknown entities")
_WRITTEN_DIGITS = 15  # igraph rounds a number to these


def content(path: Path, encoding: str | None) -> bytes:
    """The whole file, in UTF-8."""
    blocks, size = [], 0
    for _, block in read_blocks(path, encoding):
        blocks.append(block)
        size += len(block)
        if size > MAX_BYTES:
            raise InputError(f"a GraphML or GML file is limited to {MAX_BYTES >> 20} MiB; use .gr or a table")
    return b"".join(blocks)


def parsed(text: bytes, read: Callable[[str], igraph.Graph]) -> igraph.Graph:
    """igraph warns when it skips or guesses something, so a warning is an error unless it is about drawing."""
    import igraph

    try:
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            with open(copy := os.path.join(folder, "graph"), "wb") as file:
                file.write(text)
            graph = read(copy)
    except (igraph.InternalError, ValueError, NotImplementedError, OverflowError) as error:
        raise _ours(str(error)) from None
    except OSError as error:
        raise InputError(f"igraph needs a temporary copy, which cannot be made: {error}") from None
    for warning in caught:
        if "Location: src/io/" in str(warning.message) and not _DRAWING.match(str(warning.message)):
            raise _ours(str(warning.message))
    return graph


def _ours(message: str) -> InputError:
    cause = " ".join(_SOURCE_PLACES.sub("", message[:1000]).split()).rstrip(".")
    line = _LINE.search(cause)
    return InputError(f"igraph cannot read this faithfully: {cause}", line=int(line[1][:12]) if line else None)


def write(model: Model, path: Path, save: Callable[[igraph.Graph, str], None]) -> None:
    import igraph

    with located(path):
        for name in model.names:
            if not name.isprintable() or not name.strip():
                raise InputError(f"a graph file cannot hold the name {shown(name)}; write a .arith file")
        graph = to_graph(model)
        weights = graph.es["weight"] if graph.ecount() else []
        if any(float(f"{weight:.{_WRITTEN_DIGITS}g}") != weight or abs(weight) >= 1e15 for weight in weights):
            graph.es["weight"] = [repr(weight if weight % 1 else int(weight)) for weight in weights]
        with atomic_output(path) as file, tempfile.TemporaryDirectory() as folder:
            try:
                save(graph, copy := os.path.join(folder, "graph"))
            except igraph.InternalError as error:
                raise InputError(f"igraph cannot write this: {_SOURCE_PLACES.sub('', str(error))}") from None
            with open(copy, "rb") as saved:
                shutil.copyfileobj(saved, file)
