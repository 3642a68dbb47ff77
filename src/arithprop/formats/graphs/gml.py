"""GML, through igraph. A first pass refuses or rewrites what igraph would skip, round or leave escaped."""

from __future__ import annotations

import html
import re

from arithprop.errors import InputError
from arithprop.formats.graphs import bridge
from arithprop.formats.graphs.attributes import model_of_graph
from arithprop.formats.io.files import Path, located
from arithprop.model.model import Model

_PARTS = re.compile(
    r'(?P<string>"[^"]*"?)|(?P<comment>#.*)|\b(?:(?P<list>graph|node|edge)(?=\s*\[)|(?P<flag>directed)\b'
    r"|(?!(?:id|source|target)\b)(?P<key>[a-z]\w*+\s++)(?P<long>[-+]?[0-9.]{16,}(?:e[-+]?[0-9]+)?))",
    re.IGNORECASE | re.ASCII,
)
_ENTITY = re.compile(r"&(?:#[0-9]{1,7}|#x[0-9a-fA-F]{1,6}|\w{1,30});")


def read(path: Path, *, encoding: str | None = None, weights: str | None = None) -> Model:
    import igraph

    with located(path):
        graph = bridge.parsed(_rewritten(bridge.content(path, encoding).decode()).encode(), igraph.Graph.Read_GML)
        flags = graph.es["directed"] if "directed" in graph.es.attributes() else []
        if any(flag == flag and flag != graph.is_directed() for flag in flags):
            raise InputError("an edge's 'directed' differs from the graph's; use GraphML for a mixed graph")
        return model_of_graph(graph, weights, ("name", "label", "id"))


def write(model: Model, path: Path) -> None:
    bridge.write(model, path, lambda graph, file: graph.write_gml(file, creator="arithprop"))


def _rewritten(text: str) -> str:
    graphs = 0

    def replacement(part: re.Match[str]) -> str:
        nonlocal graphs
        if part["string"]:
            return _ENTITY.sub(_character, part[0]) if "&" in part[0] else part[0]
        if part["long"]:
            return f'{part["key"]}"{part["long"]}"'  # as text, it keeps the digits that a float would lose
        graphs += part[0].lower() == "graph"
        if graphs > 1:
            line = text.count("\n", 0, part.start()) + 1
            raise InputError("a file with several graphs is not supported", line=line)
        return "" if part["comment"] else part[0].lower()

    return _PARTS.sub(replacement, text)


def _character(entity: re.Match[str]) -> str:
    """igraph decodes only the few entities that XML has, while NetworkX escapes every letter outside ASCII."""
    return html.unescape(entity[0]).replace("&", "&amp;").replace('"', "&quot;")
