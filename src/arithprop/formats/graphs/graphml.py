"""GraphML, through igraph. A first pass refuses or rewrites what igraph would skip, round or take one way."""

from __future__ import annotations

import os
import re
from typing import NoReturn
from xml.parsers import expat
from xml.sax.saxutils import quoteattr

from arithprop.errors import InputError
from arithprop.formats.graphs import bridge
from arithprop.formats.graphs.attributes import chosen_ids, model_of_graph
from arithprop.formats.io.decoding import shown
from arithprop.formats.io.files import Path, located
from arithprop.formats.io.opening import open_binary
from arithprop.limits import MAX_NESTING
from arithprop.model.forms import EDGE
from arithprop.model.model import Model

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_DECLARED = re.compile(rb"""\s*<\?xml\s[^>]*encoding\s*=\s*["']((?!utf)[\w.-]+)""", re.IGNORECASE)
_PROLOGUE = re.compile(rb"<\?xml\s[^>]*>|<!DOCTYPE[^>\[]*>")
_TAG = re.compile(rb"""<([^\s/>]+)(?:[^"'/>]|"[^"]*"|'[^']*'){0,10000}(/?)>""")
_DIRECTIONS = {"directed": True, "true": True, "1": True, "undirected": False, "false": False, "0": False}


def read(path: Path, *, encoding: str | None = None, weights: str | None = None) -> Model:
    import igraph

    with located(path):
        scan = _Scan(_without_prologue(bridge.content(path, encoding or _declared_encoding(path))))
        graph = bridge.parsed(scan.rewritten(), igraph.Graph.Read_GraphML)
        if graph.ecount() != len(scan.lines):
            raise InputError(f"the file has {len(scan.lines):,} edges, but only {graph.ecount():,} are in its graph")
        if "id" in graph.vs.attributes():  # igraph leaves an id's ampersands escaped
            graph.vs["id"] = [each.replace("&#38;", "&") for each in graph.vs["id"]]
        namers = ("name", "label", "id") if chosen_ids(graph) is None else ("name", "id", "label")
        model = model_of_graph(graph, weights, namers, scan.lines)
        if graph.is_directed() and "form" not in graph.es.attributes():
            model.columns.form[scan.undirected] |= EDGE
        return model


def write(model: Model, path: Path) -> None:
    bridge.write(model, path, lambda graph, file: graph.write_graphml(file))


def _declared_encoding(path: Path) -> str | None:
    """The decoder tells the Unicode encodings apart better than a declaration, which editors leave as it was."""
    if not os.path.isfile(path):
        return None
    with open_binary(path) as file:
        found = _DECLARED.match(file.read(200))
    return found[1].decode() if found else None


def _without_prologue(text: bytes) -> bytes:
    """The declared encoding no longer holds, and no outside DTD is wanted. Lines keep their numbers."""
    return _PROLOGUE.sub(lambda found: b"\n" * found[0].count(b"\n"), text[:1000]) + text[1000:]


class _Scan:
    def __init__(self, text: bytes) -> None:
        self.lines: list[int] = []  # of each edge
        self.undirected: list[int] = []
        self._text = text
        self._edits: list[tuple[int, list[dict[str, str]]]] = []  # where a tag starts, and the tags to put there
        self._open: list[str] = []
        self._graph_at: int | None = None
        self._is_directed = False
        self._edge_keys: dict[str, str] = {}  # the first key of each attribute
        self._aliases: dict[str, str] = {}
        self._parser = parser = expat.ParserCreate("utf-8", namespace_separator=" ")
        parser.StartElementHandler, parser.EndElementHandler = self._start, lambda tag: self._open.pop()
        parser.StartDoctypeDeclHandler = lambda *_: self._refuse("a DOCTYPE may declare entities, and is not read")
        try:
            parser.Parse(text, True)
        except expat.ExpatError as error:
            raise InputError(
                f"this is not well-formed XML: {expat.ErrorString(error.code)}", line=error.lineno
            ) from None
        if self._graph_at is None:
            raise InputError("there is no <graph>")
        self._edits.append((self._graph_at, [{"edgedefault": "directed" if self._has_arcs() else "undirected"}]))

    def _has_arcs(self) -> bool:
        return len(self.undirected) < len(self.lines)

    def _refuse(self, cause: str) -> NoReturn:
        raise InputError(cause, line=self._parser.CurrentLineNumber)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, inside = tag.removeprefix(f"{_NAMESPACE} "), self._open
        if not inside and tag != "graphml":
            self._refuse(f"this is not GraphML: it starts with {shown(tag)}, not with <graphml> in {_NAMESPACE}")
        if len(inside) > MAX_NESTING:
            self._refuse(f"elements are nested deeper than the limit of {MAX_NESTING}")
        if "data" in inside or "default" in inside:
            pass  # another program's own markup
        elif tag == "edge":
            if not self._direction(attributes.get("directed"), self._is_directed):
                self.undirected.append(len(self.lines))
            self.lines.append(self._parser.CurrentLineNumber)
        elif tag == "data":
            if inside[-1] == "edge" and (alias := self._aliases.get(attributes.get("key", ""))):
                self._edits.append((self._parser.CurrentByteIndex, [{"key": alias}]))
        elif tag == "key":
            self._key(attributes)
        elif tag == "graph" and self._graph_at is None:
            self._graph_at = self._parser.CurrentByteIndex
            self._is_directed = self._direction(attributes.get("edgedefault"), False)
        elif tag == "graph":
            self._refuse("a file with several graphs, or with one inside a node, is not supported")
        elif tag in ("hyperedge", "locator"):
            self._refuse(f"<{tag}> is not supported")
        inside.append(tag)

    def _direction(self, word: str | None, default: bool) -> bool:
        if word is not None and word.lower() not in _DIRECTIONS:
            self._refuse(f"{shown(word)} says neither directed nor undirected")
        return default if word is None else _DIRECTIONS[word.lower()]

    def _key(self, attributes: dict[str, str]) -> None:
        """Every attribute is taken as text, which keeps all the digits of a number."""
        key, owner = attributes.get("id", ""), attributes.get("for", "all")
        name = attributes.get("attr.name", key)
        if owner in ("edge", "all") and (first := self._edge_keys.setdefault(name, key)) != key:
            # NetworkX gives an attribute one key for its integers and another for its floats.
            self._aliases[key], name = first, f"{name} ({key})"
        owners = ("graph", "node", "edge") if owner == "all" else (owner if owner in ("node", "edge") else "graph",)
        tags = [{"id": key, "for": each, "attr.name": name, "attr.type": "string"} for each in owners]
        self._edits.append((self._parser.CurrentByteIndex, tags))

    def rewritten(self) -> bytes:
        parts, done = [], 0
        for start, tags in sorted(self._edits, key=lambda edit: edit[0]):
            old = _TAG.match(self._text, start)
            if not old:
                raise InputError("a tag is too long", line=self._text.count(b"\n", 0, start) + 1)
            fields = (" ".join(f"{name}={quoteattr(value)}" for name, value in tag.items()) for tag in tags)
            new = b"/>".join(b"<%s %s" % (old[1], each.encode()) for each in fields)
            parts += [self._text[done:start], new, b"\n" * old[0].count(b"\n"), old[2], b">"]
            done = old.end()
        return b"".join([*parts, self._text[done:]])
