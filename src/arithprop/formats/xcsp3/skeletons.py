"""A quick way through the lone <intension> elements that programs write by the million, one for each arc.

With its variables and its last integer taken out, such an expression is one of a few skeletons. Each is studied once.
"""

from __future__ import annotations

import functools
import re

from arithprop.errors import InputError
from arithprop.formats.xcsp3 import functional
from arithprop.formats.xcsp3.builder import Builder
from arithprop.formats.xcsp3.elements import Element
from arithprop.formats.xcsp3.functional import X, Y
from arithprop.formats.xcsp3.matching import K, Row, recognise
from arithprop.limits import MAX_VALUE

_LONGEST = 300
_LEAVES = re.compile(r"(?<![^\s(,])([^\s(),]++)(?!\s*+\()").split
_INTEGER = re.compile(r"[+-]?[0-9]{1,18}").fullmatch


def post(builder: Builder, element: Element) -> bool:
    """Add the element if it is one row, and say whether."""
    if len(element.text) > _LONGEST or element.children:
        return False
    if element.attributes:
        element.allow()
    index, pieces = builder.variables.index, _LEAVES(element.text)
    scope: list[int] = []
    integer = 0
    for at in range(len(pieces) - 2, 0, -2):
        if pieces[at][0] <= "9" and _INTEGER(pieces[at]):
            if K not in pieces[at:]:
                integer, pieces[at] = int(pieces[at]), K
        elif (var := index.get(pieces[at])) is None or len(scope) == 2 or var in scope:
            return False
        else:
            pieces[at] = X if scope else Y
            scope.insert(0, var)
    if len(scope) < 2 or (row := _row("".join(pieces))) is None:
        return False
    if abs(constant := row.constant + row.slope * integer) > MAX_VALUE:
        return False
    builder.add(row.form, scope[row.first], scope[row.second], constant, element.line)
    return True


@functools.lru_cache(1000)
def _row(skeleton: str) -> Row | None:
    try:
        term = functional.parse(skeleton, lambda word: word if word in (X, Y, K) else int(word))
        functional.check(term)
        return recognise(term)
    except InputError:
        return None  # the general way says what is wrong, in the file's own words
