"""Constraints on a whole list, posted on its pairs or on its items."""

from __future__ import annotations

import itertools
import re

import numpy as np

from arithprop.errors import InputError
from arithprop.formats.io.decoding import shown
from arithprop.formats.xcsp3 import functional, ranges
from arithprop.formats.xcsp3.builder import Builder
from arithprop.formats.xcsp3.elements import Element
from arithprop.formats.xcsp3.functional import Term, X
from arithprop.formats.xcsp3.intension import Intension
from arithprop.formats.xcsp3.matching import linear
from arithprop.formats.xcsp3.templates import Template
from arithprop.formats.xcsp3.variables import Variables
from arithprop.limits import MAX_VALUE
from arithprop.model.forms import Op, Shape

_ROW = re.compile(r"\(([^()]*+)\)\s*+")


class Pairwise(Template):
    """allDifferent and allEqual."""

    def __init__(self, builder: Builder, element: Element) -> None:
        element.allow()
        self._different = element.tag == "allDifferent"
        shapes = ("list", "matrix") if self._different else ("list",)
        parts = element.parts(*shapes, "except")
        given = element.one_of(parts, *shapes)
        with given:
            text = given.content()
            self._lists = [builder.variables.terms(text)] if given.tag == "list" else _lines(builder.variables, text)
        pair: Term = ("ne" if self._different else "eq", "%0", "%1")
        self._excepts = "except" in parts
        if self._excepts:
            with parts["except"]:
                free = ("set", *map(ranges.integer, ranges.words(parts["except"].content())))
            pair = ("or", pair, ("in", "%0", free), ("in", "%1", free))
        self._pair = Intension(builder, pair, element.tag)
        super().__init__(builder, itertools.chain.from_iterable(self._lists))

    def post(self, arguments: list[Term], line: int) -> None:
        lists = [self.bound(terms, arguments) for terms in self._lists]
        # Equality is transitive, so a chain is enough, unless an exception can break it.
        chain = not self._different and not self._excepts
        self.builder.expect(sum(len(terms) if chain else len(terms) * (len(terms) - 1) // 2 for terms in lists))
        for terms in lists:
            shifted = [self._shifted(term) for term in terms]
            if self._different and not self._excepts and len(terms) > 1 and all(shifted):
                variables, offsets = np.array(shifted, np.int64).T
                for at in range(len(terms) - 1):
                    others, gaps = variables[at + 1 :], offsets[at] - offsets[at + 1 :]
                    self.builder.add_all(Shape.DIFFERENCE | Op.NE, variables[at], others, gaps, line)
            else:
                for pair in itertools.pairwise(terms) if chain else itertools.combinations(terms, 2):
                    self._pair.post(list(pair), line)

    def _shifted(self, term: Term) -> tuple[int, int] | None:
        """The variable and the constant of which `term` is the sum, if it is one."""
        index = self.builder.variables.index
        if isinstance(term, str):
            return index[term], 0
        names = functional.names(term)
        functional.check(term)
        total = linear(functional.substitute(term, {names[0]: X})) if len(names) == 1 else None
        fits = total is not None and total.x == 1 and 2 * abs(total.offset) <= MAX_VALUE
        return (index[names[0]], total.offset) if total and fits else None


def matrix_rows(variables: Variables, text: str) -> list[list[Term]]:
    if not text or _ROW.sub("", text):
        raise InputError(f"expected a matrix such as (a,b)(c,d), not {shown(text)}")
    ranges.require_short(text.count(",") + text.count("("))
    rows = [[word.strip() for word in row.split(",")] for row in _ROW.findall(text)]
    if len(set(map(len, rows))) > 1 or not all(map(all, rows)):
        raise InputError("the rows of a matrix must be full and of one length")
    return [list(map(variables.leaf, row)) for row in rows]


def _lines(variables: Variables, text: str) -> list[list[Term]]:
    """The rows and then the columns of a matrix, less any holes."""
    text = text.strip()
    if text.startswith("("):
        matrix = matrix_rows(variables, text)
        return matrix + [list(column) for column in zip(*matrix, strict=True)]
    cells, shape = variables.cells(text) if "[" in text and "(" not in text else ([], [])
    if len(shape) != 2:
        raise InputError(f"expected a matrix such as x[][] or (a,b)(c,d), not {shown(text)}")
    width = shape[1]
    rows = [cells[start : start + width] for start in range(0, len(cells), width)]
    columns = [cells[start::width] for start in range(width)]
    return [[cell for cell in line if cell in variables.index] for line in rows + columns]


class Instantiation(Template):
    def __init__(self, builder: Builder, element: Element) -> None:
        element.allow()
        parts = element.parts("list", "values")
        self._scope, self._values = (
            builder.variables.terms(element.one_of(parts, tag).content()) for tag in ("list", "values")
        )
        super().__init__(builder, self._scope + self._values)

    def post(self, arguments: list[Term], line: int) -> None:
        scope = self.builder.variables.require(self.bound(self._scope, arguments), "the <list> of an <instantiation>")
        values = self.bound(self._values, arguments)
        if len(scope) != len(values):
            raise InputError(f"an <instantiation> has {len(scope)} variables and {len(values)} values")
        for var, value in zip(scope, values, strict=True):
            if not isinstance(value, int):
                raise InputError("the <values> of an <instantiation> must be integers")
            self.builder.add(Shape.VALUE | Op.EQ, var, var, value, line)
