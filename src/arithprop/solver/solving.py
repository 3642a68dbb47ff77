"""Finding a solution, an optimum, a count, or every solution."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import attrs
import numpy as np

from arithprop.engine.core.clock import Clock
from arithprop.errors import InputError, RangeError, TimeLimitError
from arithprop.limits import INF
from arithprop.model.model import Objective
from arithprop.model.numbers import Number
from arithprop.plugin.strategy import Strategy
from arithprop.solver import fixpoint
from arithprop.solver.distinct import lower_distinct
from arithprop.solver.optimising import lower_largest
from arithprop.solver.results import Answer, Cause, SearchStats, Status
from arithprop.solver.searcher import Searcher, Values
from arithprop.solver.structure import Structure


class Run:
    """One search, on a driver of its own."""

    def __init__(self, structure: Structure, strategy: Strategy | None, clock: Clock, seed: int) -> None:
        self._model, self._clock, self._seed = structure.model, clock, seed
        self._domains = fixpoint.begin(structure, strategy, clock)
        self._conflict: list[Cause] | None = None
        self._searcher: Searcher | None = None

    def solve(self, objective: Objective | None, progress: Callable[[Number], object] | None) -> Answer:
        best, value, status = None, None, Status.UNKNOWN
        try:
            for best, value in self._improvements(objective):  # noqa: B007
                if progress and value is not None:
                    progress(value)
            status = Status.UNSATISFIABLE if best is None else Status.OPTIMAL if objective else Status.SATISFIABLE
        except (TimeLimitError, KeyboardInterrupt, RangeError) as stop:
            if best is not None:
                status = Status.SATISFIABLE
            elif not isinstance(stop, TimeLimitError):
                raise
        return self._answer(status, best, value)

    def _improvements(self, objective: Objective | None) -> Iterator[tuple[Values, Number | None]]:
        scope = np.arange(self._model.count)
        if objective and objective.scope is not None:
            scope = np.unique(np.array(objective.scope, np.int64))
        distinct = objective is not None and objective.kind == "distinct"
        if objective and not len(scope):
            raise InputError("there is no variable to optimise")
        if distinct:
            self._require_integers("the number of different values")

        def measured(values: Values) -> tuple[Values, Number | None]:
            if objective is None or distinct:
                return values, len(np.unique(values[scope])) if distinct else None
            return values, self._model.units.value(
                int(values[scope].min() if objective.negate else values[scope].max())
            )

        if not self._root():
            return
        with self._domains:
            searcher = self._search(scope if distinct else None, bool(objective and objective.negate))
            first = searcher.attempt()
            if isinstance(first, np.ndarray):
                yield measured(first)
                if objective:
                    yield from map(measured, (lower_distinct if distinct else lower_largest)(searcher, scope, first))

    def count(self) -> Answer:
        self._require_integers("counting")
        try:
            total = self._count() if self._root() else 0
        except TimeLimitError:
            return self._answer(Status.UNKNOWN)
        return self._answer(Status.SATISFIABLE if total else Status.UNSATISFIABLE, count=total)

    def _count(self) -> int:
        store, alone = self._domains.store, self._domains.structure.degrees() == 0
        with self._domains:
            searcher = self._search(np.flatnonzero(~alone))
            if not self._is_finite(searcher):
                return 0
            enumerated, total, ended = self._model.enumerated, 0, False
            sizes = [
                len(enumerated[var]) if var in enumerated else store.state(var)[1] - store.state(var)[0] + 1
                for var in np.flatnonzero(alone).tolist()
            ]
            searcher.start(restarting=False, counting=True)
            while not ended:
                ended = searcher.run() is False
                total, searcher.search.solutions = total + searcher.search.solutions, 0
        return total * math.prod(sizes)

    def solutions(self) -> Iterator[dict[str, Number]]:
        self._require_integers("listing the solutions")
        if self._root():
            with self._domains:
                searcher = self._search(np.arange(self._model.count))
                if self._is_finite(searcher) and searcher.start(restarting=False):
                    while isinstance(values := searcher.next(), np.ndarray):
                        yield dict(zip(self._model.names, values.tolist(), strict=True))

    def _root(self) -> bool:
        self._conflict = fixpoint.afresh(self._domains, self._clock).conflict
        return self._conflict is None

    def _search(self, also: Values | None, downwards: bool = False) -> Searcher:
        self._searcher = Searcher(self._domains, self._seed, also, downwards)
        return self._searcher

    def _require_integers(self, purpose: str) -> None:
        if self._model.units.real:
            raise InputError(f"{purpose} needs integer variables, and this network has real numbers")

    def _is_finite(self, searcher: Searcher) -> bool:
        """True if every domain is finite, and False if one is not but there is no solution anyway."""
        endless = np.flatnonzero((searcher.lower == -INF) | (searcher.upper == INF))
        if len(endless) and searcher.attempt() is not False:
            name = self._model.names[endless[0]]
            raise InputError(f"the solutions cannot be counted or listed while {name!r} lacks a bound")
        return not len(endless)

    def _answer(
        self, status: Status, values: Values | None = None, objective: Number | None = None, count: int | None = None
    ) -> Answer:
        search, units = self._searcher and self._searcher.search, self._model.units
        effort = {name: getattr(search, name) for name in ("nodes", "failures", "restarts")} if search else {}
        stats = SearchStats(**attrs.asdict(fixpoint.stats(self._domains, self._clock)), **effort)
        shown = None if values is None else units.array(values)
        return Answer(status, stats, self._model.names, units, self._conflict, None, shown, objective, count)
