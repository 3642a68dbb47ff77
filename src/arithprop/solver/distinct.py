"""Minimising the number of different values.

Branch and bound alone seldom finds a good set of values, so it takes turns with a local search that drops a
value and repairs the solution. Optimality is proved by a clique, or by branch and bound running out.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from arithprop.engine.reasoners.n_values import NValues
from arithprop.limits import INF
from arithprop.solver import cliques
from arithprop.solver.incumbent import Incumbent, Values
from arithprop.solver.searcher import Searcher

_REPAIR_FAILURES = 300


def lower_distinct(searcher: Searcher, incumbent: Incumbent) -> None:
    """Improve on the incumbent's solution. When it ends, that is optimal."""
    scope, effort = incumbent.scope, 500
    floor = cliques.largest(searcher.model, scope, searcher.domains.clock)
    incumbent.prove(floor)

    def best() -> tuple[Values, int]:
        assert incumbent.best is not None
        return incumbent.best

    walk = _walk(searcher, scope, best()[0])
    while best()[1] > floor:
        until = searcher.search.nodes + 40 * effort
        while searcher.search.nodes < until and best()[1] > floor:
            until -= 10  # a step can take no decision at all
            incumbent.offer(next(walk))
        values, fewest = best()
        if fewest > floor:
            searcher.brancher.prefer(values)
            proof = searcher.attempt(n_values=NValues(searcher.domains.store, scope, fewest - 1), failures=effort)
            if proof is False:
                return
            if isinstance(proof, np.ndarray):
                incumbent.offer(proof)
                walk = _walk(searcher, scope, proof)
        effort = min(effort + effort // 2, INF // 64)


def _walk(searcher: Searcher, scope: Values, current: Values) -> Iterator[Values]:
    """Solutions one repair apart: without a little-used value if possible, else with it swapped for others."""
    random, enumerated = searcher.random, searcher.model.enumerated
    domains = {enumerated[var] for var in scope.tolist() if var in enumerated}
    pool = np.unique(np.concatenate([current[scope], *(domain.values for domain in domains)]))

    def within(allowed: Values) -> Values | None:
        searcher.brancher.prefer(current)
        limit = NValues(searcher.domains.store, scope, len(allowed), np.sort(allowed))
        found = searcher.attempt(n_values=limit, failures=_REPAIR_FAILURES)
        return found if isinstance(found, np.ndarray) else None

    while True:
        used, counts = np.unique(current[scope], return_counts=True)
        for at in np.argsort(counts * random.uniform(0.5, 1.5, len(used))):
            found = within(np.delete(used, at))
            yield current if found is None else found
            if found is not None:
                break
        else:
            spare = random.permutation(np.setdiff1d(pool, used))
            kept = np.delete(used, random.integers(len(used)))
            size = 1
            while (found := within(np.concatenate([kept, spare[:size]]))) is None and size < len(spare):
                size += 1 + size // 4
                yield current
        current = current if found is None else found
        yield current
