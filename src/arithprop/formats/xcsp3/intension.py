"""Constraints given by an expression: rows where the engine has the form, and tables otherwise."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arithprop.formats.xcsp3 import functional, ranges
from arithprop.formats.xcsp3.builder import Builder
from arithprop.formats.xcsp3.elements import Element
from arithprop.formats.xcsp3.evaluation import tabulate
from arithprop.formats.xcsp3.functional import Term, X, Y, measure, names, substitute
from arithprop.formats.xcsp3.recognition import K, Row, recognise
from arithprop.formats.xcsp3.templates import Template, too_many
from arithprop.limits import MAX_VALUE
from arithprop.model.forms import DIFFERENCES

# Several rows on one pair prune less than the table of their conjunction, which is made while it is cheap.
_CHEAP_TABLE = 128 * 128
_CHEAP_TOTAL = 10_000_000
_PLANS = 50_000  # kept for one template
_INTEGERS = re.compile(r"(?:[+-]?[0-9]{1,18} )++")
_NO_VARIABLE = np.zeros(1, np.int64)


class _Part(NamedTuple):
    """All that a constraint says of one pair of variables, or of one variable, or of none."""

    scope: tuple[int, ...]  # places among the constraint's different variables
    term: Term  # in X and Y
    rows: list[Row] | None  # the same as `term`, where rows can say it
    prefers_table: bool


class Intension(Template):
    def __init__(self, builder: Builder, term: Term, kind: str = "intension") -> None:
        super().__init__(builder, [term])
        self._term, self._kind = term, kind
        self._plans: dict[tuple[Term, ...], list[_Part]] = {}

    @classmethod
    def read(cls, builder: Builder, element: Element) -> Intension:
        element.allow()
        return cls(builder, functional.parse(element.parts("function")["function"].content(), builder.variables.leaf))

    def post(self, arguments: list[Term], line: int) -> None:
        # Variables are replaced by their order of appearance, so that most lists of arguments share a plan.
        aliases: dict[str, str] = {}
        pattern: list[Term] = []
        for term in arguments + self.named:
            if isinstance(term, str):
                term = aliases.setdefault(term, str(len(aliases)))
            elif isinstance(term, tuple):
                term = substitute(term, {name: aliases.setdefault(name, str(len(aliases))) for name in names(term)})
            pattern.append(term)
        if (plan := self._plans.get(key := tuple(pattern))) is None:
            if len(self._plans) == _PLANS:
                self._plans.clear()
            plan = self._plans[key] = self._plan(pattern, len(arguments), list(aliases))
        index = self.builder.variables.index
        variables = [index[name] for name in aliases]
        for part in plan:
            self._post_part(part, [variables[place] for place in part.scope], line)

    def post_together(self, arguments: list[Element]) -> bool:
        """The usual group is one arithmetic form, on two columns of variables and at most one of integers."""
        if self.named or self.open_ended or self.arity not in (2, 3):
            return False
        lists = [element.text.split(None, self.arity) for element in arguments]
        if set(map(len, lists)) != {self.arity} or any(each.attributes or each.children for each in arguments):
            return False
        index = self.builder.variables.index
        roles: list[str] = []
        variables: list[list[int]] = []
        integers = np.zeros(len(lists), np.int64)
        for column in zip(*lists, strict=True):
            if len(variables) < 2 and all(map(index.__contains__, column)):
                roles.append((X, Y)[len(variables)])
                variables.append([index[name] for name in column])
            elif K not in roles and _INTEGERS.fullmatch(" ".join(column) + " "):
                roles.append(K)
                integers[:] = list(map(int, column))
            else:
                return False
        term = substitute(self._term, {name: roles[place] for name, place in self.places.items()})
        functional.check(term)
        if len(variables) < 2 or (row := recognise(term)) is None:
            return False
        constants = row.constant + row.slope * integers
        if np.abs(constants).max() > MAX_VALUE:
            return False
        lines = [element.line for element in arguments]
        self.builder.add_all(row.form, variables[row.first], variables[row.second], constants, lines)
        return True

    def _plan(self, pattern: list[Term], count: int, variables: list[str]) -> list[_Part]:
        self.require_fit(pattern[:count])
        meanings = dict(zip(self.named, pattern[count:], strict=True))
        meanings.update((name, pattern[place]) for name, place in self.places.items())
        whole = substitute(self._term, meanings, tuple(pattern[self.arity : count]))
        self.builder.budgets.nodes.spend(measure(whole)[1])
        functional.check(whole)
        by_scope: dict[tuple[int, ...], list[Term]] = {}
        for conjunct in _conjuncts(whole):
            scope = tuple(sorted(map(int, names(conjunct))))
            if len(scope) > 2:
                raise too_many(self._kind, [variables[place] for place in scope])
            renamed = substitute(conjunct, dict(zip(map(str, scope), (X, Y), strict=False)))
            by_scope.setdefault(scope, []).append(renamed)
        return [_part(scope, terms) for scope, terms in by_scope.items()]

    def _post_part(self, part: _Part, scope: list[int], line: int) -> None:
        builder, term = self.builder, part.term
        if part.rows and not (part.prefers_table and self._is_cheap(term, *scope)):
            for form, first, second, constant, _ in part.rows:
                builder.add(form, scope[first], scope[second], constant, line)
        elif len(scope) == 2:
            builder.add_table(scope[0], scope[1], term, functools.partial(self._fill, term), line)
        elif scope:
            builder.narrow(scope[0], term, functools.partial(self._kept, term, scope[0]), line)
        elif not self._fill(term, _NO_VARIABLE, _NO_VARIABLE).all():
            builder.contradict(0, line)

    def _is_cheap(self, term: Term, x: int, y: int) -> bool:
        builder = self.builder
        cells = builder.domains.of[x].size * builder.domains.of[y].size
        return cells <= _CHEAP_TABLE and (builder.budgets.cells.spent < _CHEAP_TOTAL or builder.has_table(x, y, term))

    def _fill(self, term: Term, xs: NDArray[np.int64], ys: NDArray[np.int64]) -> NDArray[np.bool_]:
        self.builder.budgets.operations.spend(len(xs) * len(ys) * measure(term)[1])
        return tabulate(term, xs, ys)

    def _kept(self, term: Term, var: int) -> ranges.Ranges:
        values = self.builder.domains.listed(var)
        return ranges.of(values[self._fill(term, values, _NO_VARIABLE)[:, 0]])


def _conjuncts(term: Term) -> Iterator[Term]:
    if isinstance(term, tuple) and term[0] == "and":
        for operand in term[1:]:
            yield from _conjuncts(operand)
    else:
        yield term


def _part(scope: tuple[int, ...], terms: list[Term]) -> _Part:
    term = terms[0] if len(terms) == 1 else ("and", *terms)
    rows = [row for row in map(recognise, terms) if row]
    if len(rows) < len(terms):
        return _Part(scope, term, None, False)
    # Differences stay arcs, whose cycles the engine can see.
    joint = len(scope) == 2 and len(rows) > 1 and any(row.form not in DIFFERENCES for row in rows)
    return _Part(scope, term, rows, joint)
