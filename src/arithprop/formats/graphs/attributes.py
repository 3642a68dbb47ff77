"""From a graph that igraph has read to a model: which attribute names the nodes, and which holds the lengths."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from arithprop.errors import InputError
from arithprop.formats.io.decoding import shown
from arithprop.formats.io.literals import NUMBER, parse_number, parse_whole
from arithprop.model.graphs import from_graph
from arithprop.model.model import Model
from arithprop.model.numbers import Number

if TYPE_CHECKING:
    import igraph

_NEVER_LENGTHS = frozenset({"id", "key", "name", "directed"})
_GENERATED_ID = re.compile(r"n[0-9]+")


def model_of_graph(graph: igraph.Graph, weights: str | None, namers: Sequence[str], lines: Sequence[int] = ()) -> Model:
    """`namers` are the vertex attributes to try, in order. `lines` are those of the edges, if they are known."""
    notes: list[str] = []
    try:
        _name_nodes(graph, namers, notes)
        lengths = _lengths(graph, _length_attribute(graph, weights, notes), lines)
        if "arithprop" in graph.attributes() and "priority" in graph.es.attributes():
            graph.es["priority"] = [parse_whole(_text(each) or "0", "a priority") for each in graph.es["priority"]]
    except UnicodeError:
        raise InputError("an attribute holds something that is not text") from None
    model = from_graph(graph, lengths)
    model.columns.line[: len(lines)] = lines
    if graph.ecount() and not graph.is_directed() and "arithprop" not in graph.attributes():
        notes.append("the graph is undirected, so each edge is taken in both directions")
    model.notes += notes
    return model


def _text(value: Any) -> str:
    """igraph has only floats for numbers, and NaN or "" for what is missing."""
    if isinstance(value, float):
        return "" if math.isnan(value) else str(int(value) if value.is_integer() else value)
    return "" if value is None else str(value)


def chosen_ids(graph: igraph.Graph) -> list[str] | None:
    """The nodes' ids, unless they are what a program makes up: n0, n1 and so on, or 0, 1 and so on in order."""
    ids = [_text(value) for value in graph.vs["id"]] if "id" in graph.vs.attributes() else []
    generated = all(map(_GENERATED_ID.fullmatch, ids)) or all(each == str(at) for at, each in enumerate(ids))
    return None if generated else ids


def _note_choice(graph: igraph.Graph, attribute: str, names: list[str], notes: list[str]) -> None:
    """Of two things by which a user may know a node, say which one counts."""
    rival = "label" if attribute == "id" else "id"
    if rival == "label":
        others = [_text(value) for value in graph.vs[rival]] if rival in graph.vs.attributes() else []
        others = others if all(others) and len(set(others)) == len(others) else []
    else:
        others = chosen_ids(graph) or []
    for name, other in zip(names, others, strict=False):
        if other and name != other:
            notes.append(f"nodes go by their {attribute}, not their {rival}: {shown(name)}, not {shown(other)}")
            return


def _name_nodes(graph: igraph.Graph, namers: Sequence[str], notes: list[str]) -> None:
    for attribute in namers:
        if attribute not in graph.vs.attributes():
            continue
        names = [_text(value) for value in graph.vs[attribute]]
        if all(names) and len(set(names)) == len(names):
            _note_choice(graph, attribute, names, notes)
            graph.vs["name"] = names
            return
        if any(names):
            notes.append(f"the attribute {attribute!r} does not name the nodes, since some lack it or share one")
    graph.vs["name"] = [str(index) for index in range(graph.vcount())]


def _length_attribute(graph: igraph.Graph, weights: str | None, notes: list[str]) -> str | None:
    attributes = graph.es.attributes()
    if not graph.ecount():
        return None
    wanted = "weight" if weights is None else weights
    matches = [wanted] if wanted in attributes else [each for each in attributes if each.lower() == wanted.lower()]
    if len(matches) == 1:
        return matches[0]
    if weights is not None:
        raise InputError(f"the edges have no attribute {weights!r}; they have {_listed(attributes)}")
    numeric = [each for each in attributes if each.lower() not in _NEVER_LENGTHS and _has_numbers(graph.es[each])]
    if len(numeric) > 1:
        cause = f"no edge attribute is named 'weight'; of {_listed(numeric)}, choose one with the option 'weights'"
        raise InputError(cause)
    notes.append(f"the lengths are the attribute {_listed(numeric)}" if numeric else "each length is taken as 1")
    return numeric[0] if numeric else None


def _listed(attributes: list[str]) -> str:
    return ", ".join(map(shown, attributes[:20])) or "none"


def _has_numbers(values: list[Any]) -> bool:
    """Mostly, so that one slip among the lengths is reported, rather than making them all 1."""
    texts = [text for value in values if (text := _text(value).strip())]
    return 2 * sum(bool(NUMBER.fullmatch(text.replace(",", "."))) for text in texts) >= max(len(texts), 1)


def _lengths(graph: igraph.Graph, attribute: str | None, lines: Sequence[int]) -> list[Number] | None:
    if attribute is None:
        return None

    @functools.cache
    def length(text: str) -> Number:
        if not text:
            raise InputError(f"its {shown(attribute)} is missing")
        return parse_number(text, f"its {shown(attribute)}")

    lengths: list[Number] = []
    try:
        for value in graph.es[attribute]:
            lengths.append(length(_text(value).strip()))
    except InputError as error:
        tail, head = (shown(graph.vs[end]["name"]) for end in graph.es[len(lengths)].tuple)
        cause = f"the edge between {tail} and {head}: {error.cause}"
        raise type(error)(cause, line=lines[len(lengths)] if lines else None) from None
    return lengths
