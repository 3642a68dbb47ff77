"""The linear relaxation of a small network, which refutes at once what bounds would rule out value by value."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from arithprop.engine.core.clock import Clock
from arithprop.engine.search.learning import Cdcl
from arithprop.limits import INF, MAX_VALUE
from arithprop.model.kinds import Literal
from arithprop.solver.reasoning import Terms
from arithprop.solver.simplex import Limits, Refutation, Simplex

_CREDIT = 100_000  # the most work that it may do without refuting anything, before it has to take turns
_REWARD = 20_000  # for each refutation
_WORK_IN_A_MICROSECOND = 4


class Relaxation:
    """Search asks it after each decision while that pays, and otherwise for a small share of the time."""

    def __init__(self, sums: Sequence[tuple[Terms, int, Literal]], total: int, search: Cdcl, clock: Clock) -> None:
        """If a sum's literal holds, its terms add up to its constant at most. There are `total` variables."""
        self._simplex, self._search, self._credit = Simplex(total, clock), search, _CREDIT
        self._sums = sorted((constant, self._simplex.bound_of(terms), when) for terms, constant, when in sums)
        self._bounds = [bound for var in self._simplex.values for bound in (var, ~var)]

    def __call__(self) -> tuple[list[Literal] | None, int]:
        """Literals that hold and cannot hold together, if it finds any; and for how many decisions to leave it be."""
        simplex, search = self._simplex, self._search
        start, enabled, reasons = simplex.work, {}, {}
        simplex.work += len(self._sums) + 40
        for constant, bound, when in self._sums:
            if bound not in enabled and search.upper(when[0]) <= when[1]:
                enabled[bound], reasons[bound] = constant, when
        premises = None
        # A refutation from the root's bounds is worth more, since it leans on no value that was only assumed.
        for upper in search.upper, search.upper_at_root:
            limits = enabled | self._limits(upper)
            if (found := simplex.refute(limits, simplex.work + _CREDIT)) is None:
                break
            premises = self._premises(found, limits, reasons)
        work = simplex.work - start
        search.chores += 32 * work // _WORK_IN_A_MICROSECOND
        self._credit = min(max(self._credit - work, 0) + _REWARD * (premises is not None), _CREDIT)
        return premises, 0 if self._credit else work // _WORK_IN_A_MICROSECOND

    def _limits(self, upper: Callable[[int], int]) -> Limits:
        return {bound: limit for bound in self._bounds if (limit := upper(bound)) < INF}

    def _premises(self, found: Refutation, limits: Limits, reasons: dict[int, Literal]) -> list[Literal]:
        """The variables' limits are weakened as far as the refutation allows."""
        premises, spare = [], found.spare
        for bound, weight in found.weights.items():
            if bound in reasons:
                premises.append(reasons[bound])
            else:
                rise = max(min(spare // weight, min(self._search.upper_at_root(bound), MAX_VALUE) - limits[bound]), 0)
                spare -= rise * weight
                premises.append((bound, limits[bound] + rise))
        return premises
