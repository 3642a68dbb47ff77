"""Sets of variables that must all take different values."""

from __future__ import annotations

import functools
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from arithprop.engine.core.clock import Clock
from arithprop.model.domains import Enumerated
from arithprop.model.forms import Op, Shape
from arithprop.model.kinds.relation import Relation
from arithprop.model.model import Model

_MOST_NEIGHBOURS = 48  # igraph's exact search cannot be interrupted, and is quick on any graph this small
_MOST_PAIRS = 1_000_000  # more would take longer to list than a time limit can wait


def _different_pairs(model: Model, among: NDArray[np.int64]) -> list[tuple[int, int]]:
    """Pairs of variables under a constraint that no equal values satisfy."""
    columns = model.columns
    form, first, second, c = (
        column[: columns.count] for column in (columns.form, columns.first, columns.second, columns.constant)
    )
    at_zero = {Op.LE: c >= 0, Op.LT: c > 0, Op.GE: c <= 0, Op.GT: c < 0, Op.EQ: c == 0, Op.NE: c != 0}
    differ = np.zeros(columns.count, bool)
    for op, holds in at_zero.items():
        differ |= ((form == Shape.DIFFERENCE | op) | (form == Shape.DISTANCE | op)) & ~holds

    @functools.cache
    def separates(relation: Relation, domain: Enumerated) -> bool:
        listed = np.isin(domain.values, relation.pairs[relation.pairs[:, 0] == relation.pairs[:, 1], 0])
        return not listed.any() if relation.allowed else bool(listed.all())

    for number in np.flatnonzero(form == Shape.TABLE | Op.EQ)[:_MOST_PAIRS].tolist():
        differ[number] = separates(model.relations[c[number]], model.enumerated[first.item(number)])
    numbers = np.flatnonzero(differ & (first != second) & np.isin(first, among) & np.isin(second, among))[:_MOST_PAIRS]
    return list(zip(first[numbers].tolist(), second[numbers].tolist(), strict=True))


def largest(model: Model, scope: NDArray[np.int64], clock: Clock) -> int:
    """The size of a large clique in `scope`, which is a lower bound on the number of different values."""
    import igraph

    graph = igraph.Graph(model.count, _different_pairs(model, scope))
    graph.simplify()
    cores = np.array(graph.coreness())
    size = 1
    for var in np.argsort(-cores, kind="stable")[:1000].tolist():
        clock.poll()
        if cores[var] >= size:
            around = sorted(graph.neighbors(var), key=lambda other: -cores[other])[:_MOST_NEIGHBOURS]
            size = max(size, 1 + graph.induced_subgraph(around).clique_number())
    return size


def partition(model: Model, clock: Clock) -> list[list[int]]:
    """Disjoint cliques, found greedily, of three or more enumerated variables with one domain."""
    neighbours: dict[int, set[int]] = defaultdict(set)
    for x, y in _different_pairs(model, np.fromiter(model.enumerated, np.int64)):
        if model.enumerated[x] is model.enumerated[y] or model.enumerated[x] == model.enumerated[y]:
            neighbours[x].add(y)
            neighbours[y].add(x)
    free, cliques = set(neighbours), []
    for var in sorted(neighbours, key=lambda var: -len(neighbours[var])):
        clock.poll()
        clique, candidates = [var], neighbours[var] & free if var in free else set()
        for other in sorted(candidates, key=lambda other: -len(neighbours[other] & candidates)):
            if other in candidates:
                clique.append(other)
                candidates &= neighbours[other]
        if len(clique) > 2:
            cliques.append(clique)
            free.difference_update(clique)
    return cliques
