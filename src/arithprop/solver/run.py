"""One search, on a driver of its own: by learning or depth first, whichever suits the network."""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np

from arithprop.engine.core.clock import Clock
from arithprop.errors import RangeError, UndecidedError
from arithprop.limits import INF
from arithprop.plugin.strategy import Strategy
from arithprop.solver import fixpoint
from arithprop.solver.distinct import lower_distinct
from arithprop.solver.incumbent import Incumbent, Values
from arithprop.solver.optimising import lower_largest
from arithprop.solver.radius import radius
from arithprop.solver.results import Cause, SearchStats
from arithprop.solver.searcher import Searcher
from arithprop.solver.structure import Structure

_NARROW = 1024  # values; depth-first search crosses a wider bounds domain too slowly
_MOST_PAIRS = 1_000_000  # in tables, which the learning search has to spell out as clauses


class Run:
    def __init__(
        self,
        structure: Structure,
        strategy: Strategy | None,
        clock: Clock,
        seed: int,
        incumbent: Incumbent | None = None,
    ) -> None:
        """A run without an incumbent is for counting or listing, which go depth first."""
        self.model, self.clock, self._seed = structure.model, clock, seed
        self._learning = incumbent is not None and _suits_learning(structure, incumbent)
        self.domains = fixpoint.begin(Structure(self.model) if self._learning else structure, strategy, clock)
        self.conflict: list[Cause] | None = None
        self._search: object = None

    def root(self) -> bool:
        """Propagate, and say whether that leaves anything to search."""
        self.conflict = fixpoint.afresh(self.domains, self.clock).conflict
        return self.conflict is None

    def searcher(self, also: Values | None, downwards: bool = False) -> Searcher:
        searcher = Searcher(self.domains, self._seed, also, downwards)
        self._search = searcher.search
        return searcher

    def solve(self, incumbent: Incumbent) -> None:
        """Offer ever better solutions. When it ends without an error, the last is optimal, or there is none."""
        if self._learning:
            return self._learn(incumbent)
        if not self.root():
            return None
        objective = incumbent.objective
        distinct = objective is not None and objective.kind == "distinct"
        with self.domains:
            searcher = self.searcher(incumbent.scope if distinct else None, incumbent.sign < 0)
            if isinstance(first := searcher.attempt(), np.ndarray):
                incumbent.offer(first)
                if objective:
                    (lower_distinct if distinct else lower_largest)(searcher, incumbent)
        return None

    def _learn(self, incumbent: Incumbent) -> None:
        from arithprop.solver.descent import Descent
        from arithprop.solver.learner import Learner

        learner = Learner(self.domains, incumbent, self._seed)
        try:
            if self.root():
                with self.domains:
                    descent = Descent(learner, incumbent)
                    self._search = learner.search
                    descent.run()
        except RangeError:  # sums can drive endless domains out of range whether or not there is a solution
            if radius(self.model) is None and max(self.model.upper().max(), -self.model.lower().min()) == INF:
                raise UndecidedError from None
            raise

    def stats(self) -> SearchStats:
        effort: dict[str, Any] = {name: getattr(self._search, name, 0) for name in ("nodes", "failures", "restarts")}
        return SearchStats(**attrs.asdict(fixpoint.stats(self.domains, self.clock)), **effort)


def _suits_learning(structure: Structure, incumbent: Incumbent) -> bool:
    """Depth-first search is the better one where it can remove values from within small domains."""
    model, objective = structure.model, incumbent.objective
    if objective and objective.kind != "max":
        return objective.kind == "sum"
    if structure.all_enumerated() and not structure.has_compounds():
        return False
    wide = model.upper() // 2 - model.lower() // 2 > _NARROW // 2
    wide[list(model.enumerated)] = False
    needed = structure.has_compounds() or wide[structure.searched()].any()
    return bool(needed) and sum(len(relation.pairs) for relation in model.relations) <= _MOST_PAIRS


def any_solution(structure: Structure, clock: Clock) -> Values | None:
    incumbent = Incumbent(structure.model, None)
    Run(structure, None, clock, 0, incumbent).solve(incumbent)
    return incumbent.best[0] if incumbent.best else None
