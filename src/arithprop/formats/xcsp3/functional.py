"""Expressions in functional syntax, as nested tuples: `eq(x,add(y,3))` is ("eq", "x", ("add", "y", 3))."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Mapping
from typing import Any

from arithprop.errors import InputError
from arithprop.formats.io.decoding import shown
from arithprop.formats.xcsp3.budgets import MAX_EXPRESSION_NODES
from arithprop.limits import MAX_NESTING

Term = int | str | tuple[Any, ...]  # a constant, a variable or parameter by its name, or an operation

REST = "%..."
X, Y = "x", "y"  # what a constraint's own variables are renamed to, so that like constraints compare equal

_MANY = MAX_EXPRESSION_NODES
_ARITIES = {
    name: arity
    for names, arity in [
        ("neg abs sqr not", (1, 1)),
        ("sub div mod pow dist imp in notin", (2, 2)),
        ("if", (3, 3)),
        ("add mul min max and or xor", (1, _MANY)),
        ("lt le ge gt eq ne iff", (2, _MANY)),
        ("set", (0, _MANY)),
    ]
    for name in names.split()
}
_TOKEN = re.compile(r"([^\s(),]++)\s*+(\()?|\S")
_TOO_DEEP = f"an expression is nested deeper than the limit of {MAX_NESTING}"
_TOO_LONG = f"an expression has more operators and operands than the limit of {MAX_EXPRESSION_NODES:,}"


def parse(text: str, leaf: Callable[[str], Term]) -> Term:
    """One expression. `leaf` gives the meaning of each word that is no operator."""
    opened: list[list[Term]] = [[]]
    complete, nodes = False, 0  # complete: an operand has just ended
    for token in _TOKEN.finditer(text):
        word, call = token.groups()
        if word and not complete:
            if (nodes := nodes + 1) > MAX_EXPRESSION_NODES:
                raise InputError(_TOO_LONG)
            if not call:
                opened[-1].append(leaf(word))
            elif word not in _ARITIES:
                raise InputError(f"the operator {shown(word)} is not supported")
            elif len(opened) > MAX_NESTING:
                raise InputError(_TOO_DEEP)
            else:
                opened.append([word])
            complete = not call
        elif token[0] == "," and complete and len(opened) > 1:
            complete = False
        elif token[0] == ")" and len(opened) > 1 and (complete or len(opened[-1]) == 1):
            operation = tuple(opened.pop())
            opened[-1].append(operation)
            complete = True
        else:
            raise InputError(f"unexpected {shown(token[0])} in the expression {shown(text.strip())}")
    if len(opened) > 1 or not complete:
        raise InputError(f"the expression {shown(text.strip())} is incomplete")
    return opened[0][0]


def measure(term: Term) -> tuple[list[str], int]:
    """The different names in order of appearance, and the number of nodes, which is checked with the depth."""
    found: dict[str, None] = {}
    nodes = 0

    def visit(term: Term, depth: int) -> None:
        nonlocal nodes
        if (nodes := nodes + 1) > MAX_EXPRESSION_NODES:
            raise InputError(_TOO_LONG)
        if isinstance(term, str):
            found[term] = None
        elif isinstance(term, tuple):
            if depth > MAX_NESTING:
                raise InputError(_TOO_DEEP)
            for operand in term[1:]:
                visit(operand, depth + 1)

    visit(term, 1)
    return list(found), nodes


def names(term: Term) -> list[str]:
    return measure(term)[0]


def substitute(term: Term, meanings: Mapping[str, Term], rest: tuple[Term, ...] = ()) -> Term:
    """`term` with each name replaced by its meaning, and with `rest` spliced in for `%...`."""
    spliced = 0

    def replaced(term: Term) -> tuple[Term, ...]:
        nonlocal spliced
        if isinstance(term, tuple):
            return ((term[0], *itertools.chain.from_iterable(map(replaced, term[1:]))),)
        if term != REST:
            return (meanings[term] if isinstance(term, str) else term,)
        if (spliced := spliced + len(rest)) > MAX_EXPRESSION_NODES:
            raise InputError(_TOO_LONG)
        return rest

    if len(whole := replaced(term)) != 1:
        raise InputError(f"{REST} stands for {len(whole)} expressions where one is needed")
    return whole[0]


def check(term: Term, wants_set: bool = False, *, is_list: bool = False) -> None:
    """Refuse a wrong number of operands, or a misplaced set. Parameters must have been replaced by now.

    With `is_list` the operands are the items of a list, which has a limit of its own.
    """
    if wants_set != (isinstance(term, tuple) and term[0] == "set"):
        raise InputError("the second operand of in() and notin() must be a set(), and a set can stand nowhere else")
    if isinstance(term, tuple):
        name, *operands = term
        least, most = _ARITIES[name]
        if not is_list and not least <= len(operands) <= most:
            wanted = f"{least} operand{'s' * (least > 1)}{' or more' * (most > least)}"
            raise InputError(f"{name}() takes {wanted}, not {len(operands)}")
        for place, operand in enumerate(operands):
            check(operand, place == 1 and name in ("in", "notin"))
