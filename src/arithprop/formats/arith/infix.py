"""Sums, comparisons and their Boolean combinations, read by operator precedence.

Operators wait on a stack until their operands are complete, so no depth of brackets makes this recurse.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from arithprop.errors import InputError
from arithprop.formats.arith import braces
from arithprop.formats.arith.tokens import Tokens, keyword_error
from arithprop.formats.io.literals import parse_whole
from arithprop.limits import MAX_DEPTH, MAX_TERMS, require_at_most
from arithprop.model.constraints import Connective, Constraint
from arithprop.model.expressions import Expression, Operand, Sum, Variable, comparison
from arithprop.model.forms import OPS
from arithprop.model.global_constraints import Cumulative, NoOverlap, Table
from arithprop.model.kinds.relation import Relation
from arithprop.model.numbers import number, times

_CLOSERS = {"(": ")", "abs": ")", "|": "|"}
_BINARY = {"or": 1, "and": 2, **dict.fromkeys(OPS, 4), "+": 5, "-": 5, "*": 6}
_POWERS = {**dict.fromkeys(_CLOSERS, 0), **_BINARY, "not": 3, "minus": 7}
_MOST_WAITING = 2 * MAX_DEPTH + 10  # a bracket and an operator for each level, and those inside a comparison


class Parser:
    """`variable` gives the same object each time for a name. Equal tables share a relation through `relations`."""

    def __init__(
        self, tokens: Tokens, variable: Callable[[str], Variable], relations: dict[tuple[str, bool], Relation]
    ) -> None:
        self._tokens, self._variable, self._relations = tokens, variable, relations
        self._operands: list[Any] = []
        self._waiting: list[str] = []
        self._closers: list[str] = []

    def constraint(self) -> Constraint:
        return self._constraint(self._read())

    def sum(self) -> Operand:
        return _sum(self._read())

    def _read(self) -> Any:
        """As much as makes one value."""
        tokens = self._tokens
        for _ in range(3 * MAX_TERMS):  # with a coefficient for each term, and constants
            self._operands.append(self._operand())
            while self._closers and tokens.kind == self._closers[-1]:
                self._close()
            word = tokens.text[tokens.start : tokens.stop].lower() if tokens.kind == "name" else tokens.kind
            if word not in _BINARY:
                self._reduce(1)
                if self._closers:
                    raise tokens.expected(repr(self._closers[-1]), hint=True)
                return self._operands.pop()
            self._reduce(_BINARY[word])
            if word in ("or", "and"):
                self._constraint(self._operands[-1])
            self._wait(word)
            tokens.next()
        raise InputError(f"there are more terms than the limit of {MAX_TERMS:,}")

    def _operand(self) -> Any:
        """The next variable, number, table or resource. The prefixes and brackets before it are left waiting."""
        tokens = self._tokens
        while True:
            kind = tokens.kind
            if kind in ("number", "inf"):
                return tokens.number("a constant")
            if kind == "(" and self._at_table():
                return self._table()
            if kind not in ("+", "-", "not", *_CLOSERS):
                if self._waiting[-1:] == ["not"] and kind != "name":
                    raise keyword_error("not")
                name = tokens.next() if kind == "max" and self._at_call() else tokens.name("a variable or a number")
                return self._call(name) if tokens.take("(") else self._variable(name)
            tokens.next()
            if kind == "abs":
                tokens.need("(")
            if kind in _CLOSERS:
                self._closers.append(_CLOSERS[kind])
            if kind != "+":
                self._wait("minus" if kind == "-" else kind)

    def _wait(self, operator: str) -> None:
        self._waiting.append(operator)
        if len(self._waiting) > _MOST_WAITING:
            raise InputError(f"brackets and operators are nested deeper than the limit of {MAX_DEPTH:,}")

    def _close(self) -> None:
        self._reduce(1)
        self._closers.pop()
        if self._waiting.pop() != "(":
            self._operands.append(abs(_sum(self._operands.pop())))
        self._tokens.next()

    def _reduce(self, power: int) -> None:
        """Apply the waiting operators that bind at least so tightly."""
        operands = self._operands
        while self._waiting and _POWERS[self._waiting[-1]] >= power:
            operator, right = self._waiting.pop(), operands.pop()
            if operator == "not":
                operands.append(~self._constraint(right))
            elif operator == "minus":
                operands.append(-_sum(right))
            elif operator in ("or", "and"):
                operands.append(Connective(operator, (operands.pop(), self._constraint(right))))
            else:
                operands.append(_arithmetic(_sum(operands.pop()), operator, _sum(right)))

    def _constraint(self, value: Any) -> Constraint:
        if not isinstance(value, Constraint):
            raise self._tokens.expected("+, -, * or one of < <= = != >= >", hint=True)
        return value

    def _at_call(self) -> bool:
        return self._tokens.text[self._tokens.stop :].lstrip().startswith("(")

    def _at_table(self) -> bool:
        tokens, start = self._tokens, self._tokens.start
        tokens.next()
        found = tokens.take("name") and tokens.kind == ","
        tokens.restart(start)
        return found

    def _table(self) -> Table:
        tokens = self._tokens
        tokens.need("(")
        first = self._variable(tokens.name())
        tokens.need(",")
        second = self._variable(tokens.name())
        tokens.need(")")
        allowed = not tokens.take("not")
        tokens.need("in")
        key = braces.braced(tokens), allowed
        if key not in self._relations:
            self._relations[key] = Relation(braces.pairs(key[0]), allowed)
        return Table._sharing(first, second, self._relations[key])

    def _call(self, name: str) -> Constraint:
        if name.lower() == "no_overlap":
            return NoOverlap(*self._tasks("a task such as (start, 3)", "a duration"))
        if name.lower() in ("max", "min"):
            raise InputError(f"{name}() stands only in an objective; for max(x, y) <= z write 'x <= z and y <= z'")
        if name.lower() != "cumulative":
            raise InputError(f"{name!r} is no function; there are abs, no_overlap and cumulative")
        capacity = self._amount("a capacity, as in cumulative(4, (start, 3, 2))")
        if self._tokens.kind != ")":
            self._tokens.need(",")
        starts, durations, demands = self._tasks("a task such as (start, 3, 2)", "a duration", "a demand")
        return Cumulative(starts, durations, demands, capacity)

    def _tasks(self, example: str, *amounts: str) -> list[list[Any]]:
        """The starts, and a list for each of `amounts`."""
        tokens = self._tokens
        columns: list[list[Any]] = [[] for _ in range(1 + len(amounts))]
        while not tokens.take(")"):
            require_at_most(len(columns[0]) + 1, MAX_TERMS, "tasks")
            tokens.need("(", example)
            columns[0].append(self._variable(tokens.name()))
            for column, what in zip(columns[1:], amounts, strict=True):
                tokens.need(",", f"',' and {what}")
                column.append(self._amount(what))
            tokens.need(")")
            if tokens.kind != ")":
                tokens.need(",", "',' or ')'")
        return columns

    def _amount(self, what: str) -> int:
        return self._tokens.sign() * parse_whole(self._tokens.need("number", what), what.partition(",")[0])


def _sum(value: Any) -> Operand:
    if isinstance(value, Constraint):
        raise InputError(
            "a sum or one comparison is needed here; write 'a <= x <= b' as 'x in a..b', or as 'a <= x and x <= b'"
        )
    return value


def _arithmetic(left: Any, operator: str, right: Any) -> Any:
    if operator in OPS:
        return comparison(left, OPS[operator], right)
    if operator != "*":
        return Sum(1, left, 1 if operator == "+" else -1, right)
    if isinstance(left, Expression) or isinstance(right, Expression):
        return left * right
    return number(times(left, right), "a product")
