"""Whether inequalities can hold together in fractions, by Dutertre and de Moura's simplex, in exact integers.

Each sum has a variable of its own, so an inequality is a limit on a bound, and the tableau outlasts any limits.

    rows[basic] = (d, {var: c})     d * basic = sum(c * var), with d positive
    values[var]                     for each variable that is not basic; always an integer
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from arithprop.engine.core.clock import Clock

Limits = dict[int, int]  # bound <= limit


class Refutation(NamedTuple):
    """Limits that cannot hold together, even once they have risen by a weighted total of `spare`."""

    weights: dict[int, int]  # by bound
    spare: int


class Simplex:
    def __init__(self, first: int, clock: Clock) -> None:
        """The sums' variables are numbered from `first`."""
        self.work = 0  # entries of the tableau that have been read or written
        self.values: dict[int, int] = {}
        self._first, self._clock = first, clock
        self._sums: dict[tuple[tuple[int, int], ...], int] = {}
        self._rows: dict[int, tuple[int, dict[int, int]]] = {}

    def bound_of(self, terms: Sequence[tuple[int, int]]) -> int:
        """Before any `refute`: the bound that stands for these (coefficient, bound). Its negation has the opposite."""
        row = sorted((bound, factor) if bound >= 0 else (~bound, -factor) for factor, bound in terms)
        sign = 1 if row[0][1] > 0 else -1
        key = tuple((var, sign * factor) for var, factor in row)
        var = self._sums.setdefault(key, self._first + len(self._sums))
        self._rows[var] = 1, dict(key)
        self.values.update((each, 0) for each, _ in key)
        return var if sign > 0 else ~var

    def refute(self, limits: Limits, until: float) -> Refutation | None:
        """None if the limits can hold, or if `work` reaches `until` first."""
        self.work += len(limits)
        values, fixed = self.values, {}
        for var, limit in limits.items():
            if var >= 0 and ~var in limits and limit + limits[~var] <= 0:
                if limit + limits[~var]:
                    return Refutation({var: 1, ~var: 1}, 0)
                fixed[var] = limit
        for var, value in values.items():
            if value > limits.get(var, value):
                values[var] = limits[var]
            elif -value > limits.get(~var, -value):
                values[var] = -limits[~var]
        while self.work < until:
            self._clock.poll()
            for basic, (scale, row) in sorted(self._rows.items()):  # in order, by Bland's rule, so that it cannot cycle
                if basic not in limits and ~basic not in limits:
                    continue
                self.work += len(row) + 4
                total = sum([factor * values[var] for var, factor in row.items()])
                if (basic in fixed or (fixed and total % scale)) and (
                    found := _indivisible({basic: -scale, **row}, fixed)
                ):
                    return found
                sign, bound = (1, basic) if basic in limits and total > scale * limits[basic] else (-1, ~basic)
                if bound in limits and (excess := sign * total - scale * limits[bound]) > 0:
                    break
            else:
                return None
            weights = {~var if sign * factor > 0 else var: abs(factor) for var, factor in row.items()}
            movable = [max(b, ~b) for b in weights if limits.get(b) != (values[b] if b >= 0 else -values[~b])]
            if not movable:
                return Refutation({bound: scale, **weights}, excess - 1)
            values[basic] = sign * limits[bound]
            self._pivot(basic, min(movable))
        return None

    def _pivot(self, leaving: int, entering: int) -> None:
        scale, row = self._rows.pop(leaving)
        pivot = row.pop(entering)
        sign = 1 if pivot > 0 else -1
        solved = {leaving: sign * scale} | {var: -sign * factor for var, factor in row.items()}
        del self.values[entering]
        for basic, (scale, row) in self._rows.items():
            if times := row.pop(entering, 0):
                new = {var: abs(pivot) * factor for var, factor in row.items()}
                for var, factor in solved.items():
                    new[var] = new.get(var, 0) + times * factor
                divisor = math.gcd(scale * pivot, *new.values())
                self._rows[basic] = scale * abs(pivot) // divisor, {v: c // divisor for v, c in new.items() if c}
                self.work += (3 * len(new) + 8) * (1 + scale.bit_length() // 128)
        self._rows[entering] = abs(pivot), solved


def _indivisible(row: dict[int, int], fixed: dict[int, int]) -> Refutation | None:
    """In a row that adds up to 0, the fixed terms must make a multiple of what divides the other coefficients."""
    divisor = math.gcd(*(factor for var, factor in row.items() if var not in fixed))
    odd = [var for var in row if row[var] % divisor] if divisor > 1 else []
    if odd and sum(row[var] * fixed[var] for var in odd) % divisor:
        return Refutation({bound: 1 for var in odd for bound in (var, ~var)}, 0)
    return None
