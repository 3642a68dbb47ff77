"""The constraint graph: a model as an igraph.Graph, and back.

Any graph is a network of arcs. One that we made has the attribute `arithprop`, and whichever of these it
needs, all plain text or numbers so that they survive a graph file:

    vertex  name, domain ("0..inf" or "{1, 3}", joined by " & " if they leave nothing)
    edge    weight (the constant), form (as in "y - x <= c", from x to y), table, priority, constraint (number)
    graph   objective
"""

from __future__ import annotations

import ctypes
import itertools
import json
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError
from arithprop.limits import MAX_PRIORITY
from arithprop.model import arrays
from arithprop.model.domains import Bounds, Domain, Enumerated
from arithprop.model.forms import ARC, EDGE, REMOVED, SHAPE_BITS, Shape
from arithprop.model.kinds import KINDS
from arithprop.model.kinds.relation import Relation, Table
from arithprop.model.model import Model, Objective
from arithprop.model.numbers import number, whole

if TYPE_CHECKING:
    import igraph

_FORMS = {kind.label: form for form, kind in KINDS.items()}
_KNOWN_LAYOUTS = ("1.0.",)  # the igraph versions whose memory `_edges_in_place` has been tried on


def to_graph(model: Model) -> igraph.Graph:
    import igraph

    columns, live, forms = model.columns, model.columns.live(), model.columns.forms()
    edges = list(zip(columns.first[live].tolist(), columns.second[live].tolist(), strict=True))
    graph = igraph.Graph(model.count, edges, directed=forms != {EDGE})
    graph["arithprop"] = 1
    graph.vs["name"] = list(model.names)
    graph.es["weight"] = (columns.given if model.units.real else columns.constant)[live].tolist()
    if len(bounded := model.bounded()):
        domains = [str(Bounds())] * model.count
        for var in bounded.tolist():
            domains[var] = str(model.domain(var))
        for var, domain, _ in model.clashes:
            domains[var] += f" & {domain}"
        graph.vs["domain"] = domains
    if graph.is_directed() and forms - {ARC}:
        graph.es["form"] = [KINDS[form].label for form in columns.form[live].tolist()]
    if Table.form in forms:
        texts = {each: json.dumps([each.allowed, each.pairs.tolist()]) for each in set(model.relations)}
        rows = zip(columns.form[live].tolist(), columns.constant[live].tolist(), strict=True)
        graph.es["table"] = [texts[model.relations[at]] if form == Table.form else "" for form, at in rows]
    if columns.priority[live].any():
        graph.es["priority"] = columns.priority[live].tolist()
    if len(live) < columns.count:
        graph.es["constraint"] = live.tolist()
    if model.objective:
        graph["objective"] = json.dumps(attrs.astuple(model.objective))
    return graph


def from_graph(graph: igraph.Graph, weights: Any = "weight", *, repeated_names: bool = False) -> Model:
    """`weights` is an edge attribute or a sequence. None, or no attribute "weight", makes each length 1.

    With `repeated_names`, a graph whose names are not all different is read as if it had none.
    """
    import igraph

    if not isinstance(graph, igraph.Graph):
        raise InputError(f"expected an igraph.Graph, not {type(graph).__name__}")
    nodes: int | list[str] = graph.vcount()
    if "name" in graph.vs.attributes():
        names = [str(at if name is None else name) for at, name in enumerate(graph.vs["name"])]
        nodes = names if not repeated_names or len(set(names)) == len(names) else nodes
    if isinstance(weights, str) and weights in graph.es.attributes():
        weights = graph.es[weights]
    elif weights is None or (isinstance(weights, str) and (weights == "weight" or not graph.ecount())):
        weights = np.ones(graph.ecount(), np.int64)
    elif isinstance(weights, str):
        raise InputError(f"the edges have no attribute {weights!r}; they have {graph.es.attributes() or 'none'}")
    tails, heads = _edges_in_place(graph) or _edges(graph)
    form = ARC if graph.is_directed() else EDGE
    if "arithprop" not in graph.attributes():
        return arrays.from_arcs(nodes, tails, heads, weights, form, "weights")
    try:
        return _restore(graph, arrays.from_arcs(nodes, tails, heads, weights, form, "weights"))
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise InputError(f"the graph's arithprop attributes cannot be read: {error!r}") from error


def _edges(graph: igraph.Graph) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    ends = np.fromiter(itertools.chain.from_iterable(graph.get_edgelist()), np.int64, 2 * graph.ecount())
    return ends[::2], ends[1::2]


def _edges_in_place(graph: igraph.Graph) -> tuple[NDArray[np.int64], NDArray[np.int64]] | None:
    """Views of igraph's own edge vectors, or None unless its version and its memory are as we know them."""
    import igraph

    count = graph.ecount()
    if not count or not igraph.__version__.startswith(_KNOWN_LAYOUTS) or ctypes.sizeof(ctypes.c_void_p) != 8:
        return None
    # igraph_t: the vertex count, a flag, then for `from` and `to` the start, the limit and the end of a vector.
    words = (ctypes.c_int64 * 8).from_address(graph._raw_pointer())
    if words[0] != graph.vcount() or words[4] - words[2] != 8 * count or words[7] - words[5] != 8 * count:
        return None
    tails, heads = (np.frombuffer((ctypes.c_int64 * count).from_address(words[at]), np.int64) for at in (2, 5))
    return (tails, heads) if graph.is_directed() else (heads, tails)


def _restore(graph: igraph.Graph, arcs: Model) -> Model:
    """Apply the attributes that `to_graph` adds, to the model of the bare arcs."""
    edge_attributes = graph.es.attributes()
    model = arcs
    if "form" in edge_attributes:
        model = arcs.copy(slice(0))
    if "domain" in graph.vs.attributes():
        domains: dict[str, Domain] = {}
        for var, texts in enumerate(graph.vs["domain"]):
            for text in texts.split(" & ") if texts else ():
                model.tighten(var, domains.get(text) or domains.setdefault(text, _domain(text)))
    if "form" in edge_attributes:
        _restore_forms(graph, arcs, model)
    if "priority" in edge_attributes:
        priorities = [min(max(whole(each or 0, "a priority"), 0), MAX_PRIORITY) for each in graph.es["priority"]]
        model.columns.priority[: graph.ecount()] = priorities
    if "objective" in graph.attributes():
        kind, scope, negate = json.loads(graph["objective"])
        if kind not in ("max", "distinct"):
            raise ValueError(kind)
        model.objective = Objective(kind, scope and tuple(map(model.names.resolve, scope)), bool(negate))
    return model


def _restore_forms(graph: igraph.Graph, arcs: Model, model: Model) -> None:
    relations: dict[str, Relation] = {}
    for at, (text, (first, second)) in enumerate(zip(graph.es["form"], graph.get_edgelist(), strict=True)):
        form = _FORMS[text] if text else ARC
        if form == Table.form:
            table = graph.es[at]["table"]
            if table not in relations:
                allowed, pairs = json.loads(table)
                relations[table] = Relation(pairs, bool(allowed))
            model.add_table(first, second, relations[table])
        elif form & SHAPE_BITS == Shape.VALUE and first != second:
            raise InputError(f"edge {at} has the form {text!r}, but it is not a loop")
        else:
            model.add(form, first, second, np.inf if arcs.columns.form[at] & REMOVED else arcs.constant(at))


def _domain(text: str) -> Domain:
    if text.startswith("{"):
        return Enumerated(int(value) for value in text.strip("{}").split(","))
    lower, upper = (
        int(end) if end.lstrip("-").isdigit() else number(float(end), "a bound") for end in text.split("..")
    )
    return Bounds(lower, upper)
