"""Expressions as the model's own sums and Boolean combinations, on any number of variables of any width.

An integer that is linear only piecewise, such as max(x,y) or a comparison used as 0 or 1, becomes a list of cases.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from arithprop.errors import InputError
from arithprop.formats.xcsp3.budgets import MAX_CASES, Budget
from arithprop.formats.xcsp3.evaluation import constant
from arithprop.formats.xcsp3.functional import Term, names
from arithprop.formats.xcsp3.matching import OPS
from arithprop.limits import require_at_most
from arithprop.model.constraints import Constraint, all_of, any_of
from arithprop.model.expressions import Expression, Operand, Sum, Variable, comparison
from arithprop.model.forms import Op
from arithprop.model.model import Row
from arithprop.model.numbers import whole

Case = tuple[tuple[Constraint, ...], Operand]  # the value when these all hold; exactly one case applies

_LOGIC = frozenset({"not", "and", "or", "xor", "iff", "imp", "in", "notin", *OPS})


class Translator:
    """`index` gives the number by which rows know each name."""

    def __init__(self, index: Mapping[str, int], budget: Budget) -> None:
        self._index = index
        self._variables: dict[str, Variable] = {}
        self.flags: set[int] = set()  # the variables that stand for a truth value
        self._budget = budget

    def row(self, term: Term) -> Row:
        return self.truth(term)._row(lambda variable: variable.index)

    def truth(self, term: Term) -> Constraint:
        if not isinstance(term, tuple) or term[0] not in _LOGIC:
            return self._is_one(term)
        name, *operands = term
        if name in (*OPS, "in", "notin"):
            compared = []
            for left, right in _pairs(name, operands):  # a comprehension would cost a frame at each level of nesting
                compared.append(self._compared(OPS.get(name, Op.EQ), left, right))
            return all_of(compared) if name in OPS else any_of(compared) if name == "in" else ~any_of(compared)
        parts = list(map(self.truth, operands))
        if name in ("and", "or"):
            return (all_of if name == "and" else any_of)(parts)
        if name == "xor":
            return functools.reduce(lambda a, b: (a | b) & ~(a & b), parts)
        if name == "iff":
            return all_of(a.implies(b) for a, b in itertools.pairwise([*parts, parts[0]]))
        return ~parts[0] if name == "not" else parts[0].implies(parts[1])

    def linear(self, term: Term) -> Operand:
        (conditions, value), *_ = self._cases(term, keeps_abs=False)
        if conditions:
            raise InputError("only a linear expression is supported here")
        return value

    def _variable(self, name: str) -> Variable:
        if name not in self._index:
            raise InputError("parameters such as %0 need a <group> or a <slide>")
        return self._variables.get(name) or self._variables.setdefault(name, Variable(name, self._index[name]))

    def _is_one(self, term: Term) -> Constraint:
        cases = self._cases(term, keeps_abs=False)
        for _, value in cases:
            if isinstance(value, Variable):
                self.flags.add(value.index)
            elif isinstance(value, Expression) or value not in (0, 1):
                raise not_a_truth()
        return _in_each(cases, lambda value: comparison(value, Op.GE, 1))

    def _compared(self, op: Op, left: Term, right: Term) -> Constraint:
        keeps_abs = _magnitudes(left) + _magnitudes(right) == 1  # the model's comparisons hold one
        cases = self._combined(self._cases(left, keeps_abs), self._cases(right, keeps_abs), lambda *sides: sides)
        return _in_each(cases, lambda sides: comparison(sides[0], op, sides[1]))

    def _cases(self, term: Term, keeps_abs: bool) -> list[Case]:
        self._budget.spend(1)
        if not isinstance(term, tuple):
            return [((), self._variable(term) if isinstance(term, str) else term)]
        name, *operands = term
        if name in _LOGIC:
            holds = self.truth(term)
            return [((holds,), 1), ((~holds,), 0)]
        if name not in ("if", "neg", "abs", "dist", "add", "sub", "mul", "min", "max"):
            if names(term) or (value := constant(term)) is None:
                raise InputError(f"{name}() is not linear")
            return [((), whole(value, f"the value of {name}()"))]
        if name == "if":
            test = self.truth(operands.pop(0))
        lists = list(map(self._cases, operands, itertools.repeat(keeps_abs)))
        if name == "if":
            return _limited(
                ((*given, side), value)
                for side, cases in zip((test, ~test), lists, strict=True)
                for given, value in cases
            )
        cases: list[Any] = lists[0]
        for following in lists[1:]:
            if name in ("min", "max"):
                cases = _extreme(self._combined(cases, following, lambda *pair: pair), name)
            else:
                cases = self._combined(cases, following, _OPERATIONS[name])
        if name in ("abs", "dist") and not keeps_abs:
            return _extreme([(given, (value, -value)) for given, value in cases], "max")
        if name in ("abs", "dist", "neg"):
            return [(given, -value if name == "neg" else abs(value)) for given, value in cases]
        return cases

    def _combined(self, left: list[Case], right: list[Case], operation: Callable[[Any, Any], Any]) -> list[Any]:
        self._budget.spend(len(left) * len(right) - 1)
        return _limited((given + more, operation(a, b)) for given, a in left for more, b in right)


def not_a_truth() -> InputError:
    return InputError("a truth value must be true or false (1 or 0), and this one takes other values")


def _pairs(name: str, operands: list[Any]) -> Iterable[tuple[Term, Term]]:
    """The operands that an operator compares."""
    if name in ("in", "notin"):
        return itertools.product(operands[:1], operands[1][1:])
    return itertools.combinations(operands, 2) if name == "ne" else itertools.pairwise(operands)


def _added(a: Operand, sign: int, b: Operand) -> Operand:
    if isinstance(a, Expression) or isinstance(b, Expression):
        return Sum(1, a, sign, b)
    return whole(a + sign * b, "a sum of constants")


def _multiplied(a: Any, b: Any) -> Operand:
    if isinstance(a, Expression) and isinstance(b, Expression):
        raise InputError("mul() of two variables is not linear")
    return a * b if isinstance(a, Expression) or isinstance(b, Expression) else whole(a * b, "a product of constants")


_OPERATIONS: dict[str, Callable[[Any, Any], Operand]] = {
    "add": lambda a, b: _added(a, 1, b),
    "sub": lambda a, b: _added(a, -1, b),
    "dist": lambda a, b: _added(a, -1, b),
    "mul": _multiplied,
}


def _extreme(pairs: list[Any], name: str) -> list[Case]:
    """The larger, or the smaller, of the two values in each case."""
    cases: list[Case] = []
    for given, (a, b) in pairs:
        if isinstance(a, Expression) or isinstance(b, Expression):
            first = comparison(a, Op.GE if name == "max" else Op.LE, b)
            cases += ((*given, first), a), ((*given, ~first), b)
        else:
            cases.append((given, max(a, b) if name == "max" else min(a, b)))
    return _limited(cases)


def _limited(cases: Iterable[Any]) -> list[Any]:
    listed = list(itertools.islice(cases, MAX_CASES + 1))
    require_at_most(len(listed), MAX_CASES, "cases of min, max, abs, if and comparisons within one comparison")
    return listed


def _in_each(cases: list[Any], claim: Callable[[Any], Constraint]) -> Constraint:
    return all_of(any_of([*(~condition for condition in given), claim(value)]) for given, value in cases)


def _magnitudes(term: Term) -> int:
    if not isinstance(term, tuple) or term[0] in _LOGIC:
        return 0
    # Comparing with min or max can bring an abs() to both sides.
    weight = 2 if term[0] in ("min", "max") else 1
    return (term[0] in ("abs", "dist")) + weight * sum(map(_magnitudes, term[1:]))
