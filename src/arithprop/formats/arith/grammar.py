"""The parts of a statement. Nothing nests, so nothing here recurses."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError, RangeError
from arithprop.formats.arith.tokens import Tokens
from arithprop.formats.io.decoding import shown
from arithprop.formats.io.literals import parse_whole
from arithprop.limits import MAX_DOMAIN_VALUES, require_at_most
from arithprop.model import expressions
from arithprop.model.constraints import Arithmetic
from arithprop.model.domains import Bounds, Domain, Enumerated
from arithprop.model.expressions import Variable
from arithprop.model.forms import MIRRORED, SYMBOLS, Shape
from arithprop.model.model import Objective
from arithprop.model.numbers import Number, add, number

VERSION = 1
MAX_TERMS = 100  # on one side of a comparison
OPS = {symbol: op for op, symbol in SYMBOLS.items()}

_PAIRS = re.compile(r"(?:\s*\(\s*[-+]?[0-9]{1,30}\s*,\s*[-+]?[0-9]{1,30}\s*\)\s*(?:,|$)){1,4096}", re.ASCII)
_PUNCTUATION = str.maketrans("(),", "   ")


def comparison(tokens: Tokens, variable: Callable[[str], Variable]) -> Arithmetic:
    terms = _Terms(tokens, variable)
    terms.read(1)
    if tokens.kind not in OPS:
        raise tokens.expected("+, -, or one of < <= = != >= >")
    op = OPS[tokens.kind]
    tokens.next()
    terms.read(-1)
    if tokens.kind in OPS:
        raise InputError("a line holds one comparison; write 'a <= x <= b' as 'x in a..b', or on two lines")
    if not terms.distances:
        return expressions.comparison(tuple(terms.plus), tuple(terms.minus), terms.constant, op)
    if terms.plus or terms.minus or len(terms.distances) > 1:
        raise InputError("abs(x - y) can only be compared with a number")
    sign, second, first = terms.distances[0]
    constant = number(-sign * terms.constant, "the constant")
    return Arithmetic(Shape.DISTANCE | (op if sign > 0 else MIRRORED[op]), first, second, constant)


class _Terms:
    """Both sides of a comparison, moved to the left."""

    def __init__(self, tokens: Tokens, variable: Callable[[str], Variable]) -> None:
        self._tokens, self._variable = tokens, variable
        self.plus: list[Variable] = []
        self.minus: list[Variable] = []
        self.distances: list[tuple[int, Variable, Variable]] = []
        self.constant: Number = 0

    def read(self, side: int) -> None:
        tokens = self._tokens
        for _ in range(MAX_TERMS):
            sign = side * tokens.sign() * tokens.sign()  # two, as in x - -3
            if tokens.kind in ("number", "inf"):
                self.constant = add(self.constant, sign * tokens.number("a constant"))
            elif tokens.take("abs"):
                tokens.need("(")
                self._distance(sign, ")")
            elif tokens.take("|"):
                self._distance(sign, "|")
            else:
                (self.plus if sign > 0 else self.minus).append(self._variable(tokens.name("a variable or a number")))
            if tokens.kind not in ("+", "-"):
                return
        raise InputError(f"one side has more terms than the limit of {MAX_TERMS}")

    def _distance(self, sign: int, closing: str) -> None:
        tokens = self._tokens
        leading = tokens.sign()
        one = self._variable(tokens.name())
        tokens.need("-" if leading > 0 else "+", "the difference of two variables, as in abs(x - y)")
        other = self._variable(tokens.name())
        tokens.need(closing)
        self.distances.append((sign, one, other))


def domain(tokens: Tokens) -> Domain:
    if tokens.kind != "{":
        lower = tokens.number("a domain such as 0..9 or {1, 5}")
        tokens.need("..")
        return Bounds(lower, tokens.number("an upper bound"))
    listed = braced(tokens)
    require_at_most(listed.count(",") + 1, MAX_DOMAIN_VALUES, "values in a domain")
    return Enumerated(parse_whole(value.strip(), "a domain's value") for value in listed.split(",") if listed)


def braced(tokens: Tokens) -> str:
    """What stands between braces, less a final comma. It can be long, so it is not split into tokens."""
    if tokens.kind != "{":
        raise tokens.expected("'{'")
    end = tokens.text.find("}", tokens.stop)
    if end < 0:
        raise InputError("'{' has no '}' on its line")
    inside = tokens.text[tokens.stop : end]
    tokens.restart(end + 1)
    return inside.replace("−", "-").replace("–", "-").replace("\xa0", " ").strip().removesuffix(",")


def pairs(listed: str) -> NDArray[np.int64]:
    runs, at = [np.empty(0, np.int64)], 0
    while at < len(listed):
        run = _PAIRS.match(listed, at)
        if not run:
            raise InputError(f"expected a pair of integers such as (1, 2), but found {shown(listed[at:].strip())}")
        try:
            runs.append(np.array(list(map(int, run[0].translate(_PUNCTUATION).split())), np.int64))
        except OverflowError:
            raise RangeError("a table holds a value beyond ±10^18") from None
        at = run.end()
    return np.concatenate(runs).reshape(-1, 2)


def priority(tokens: Tokens) -> int:
    """The end of a constraint. "priority" needs no reserving, since no variable can stand there."""
    given = 0
    if tokens.kind == "name" and tokens.value.lower() == "priority":
        tokens.next()
        given = parse_whole(tokens.need("number", "a priority"), "a priority")
    finish(tokens)
    return given


def finish(tokens: Tokens) -> None:
    if tokens.kind != "end":
        raise tokens.expected("the end of the line")


class Goal(NamedTuple):
    """An objective whose scope is still names, since their variables may come later."""

    objective: Objective
    names: list[str] | None


def goal(tokens: Tokens) -> Goal:
    negate = tokens.next().lower() == "maximize"
    functions = ("min",) if negate else ("max", "distinct")
    is_keyword = tokens.kind in ("max", "distinct")
    word = tokens.next() if is_keyword else tokens.name()
    if not is_keyword and tokens.kind != "(":
        return Goal(Objective("max", negate=negate), [word])
    if word.lower() not in functions:
        raise InputError("an objective is a variable, 'minimize max', 'minimize distinct' or 'maximize min(*)'")
    names = None
    if tokens.take("("):
        if not tokens.take("*"):
            names = [tokens.name()]
            while tokens.take(","):
                names.append(tokens.name())
        tokens.need(")")
    return Goal(Objective("distinct" if word.lower() == "distinct" else "max", negate=negate), names)
