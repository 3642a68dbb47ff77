"""Finding the engine's own forms in a comparison of X and Y, however its terms are arranged."""

from __future__ import annotations

from typing import NamedTuple

from arithprop.formats.xcsp3.evaluation import constant
from arithprop.formats.xcsp3.functional import Term, X, Y, names
from arithprop.limits import MAX_VALUE
from arithprop.model.forms import MIRRORED, NEGATED, Op, Shape

K = "k"  # an integer that differs from one constraint of a group to the next

OPS = {op.name.lower(): op for op in Op}


class Row(NamedTuple):
    """A row of the model, whose variables are 0 for X and 1 for Y."""

    form: int
    first: int
    second: int
    constant: int
    slope: int = 0  # K times this is added to the constant


NEVER = Row(Shape.DIFFERENCE | Op.LT, 0, 0, 0)
ALWAYS = Row(Shape.DIFFERENCE | Op.LE, 0, 0, 0)


class Linear(NamedTuple):
    """The coefficients of X, of Y, of |X - Y| and of K, and a constant."""

    x: int = 0
    y: int = 0
    distance: int = 0
    k: int = 0
    offset: int = 0

    def plus(self, other: Linear, times: int = 1) -> Linear:
        return Linear(*[mine + times * theirs for mine, theirs in zip(self, other, strict=True)])

    def varies(self) -> bool:
        return any(self[:-1])


_LEAVES = {X: Linear(x=1), Y: Linear(y=1), K: Linear(k=1)}


def recognise(term: Term) -> Row | None:
    """The row that has exactly the solutions of `term`, if there is one."""
    negated = False
    while isinstance(term, tuple) and term[0] == "not":
        term, negated = term[1], not negated
    if not isinstance(term, tuple) or term[0] not in OPS or len(term) != 3:
        return None
    op = NEGATED[OPS[term[0]]] if negated else OPS[term[0]]
    if (total := linear(("sub", *term[1:]))) is None:
        return None
    x, y, distance, k, offset = total
    if distance and not x and not y:
        shape, first, second, factor = Shape.DISTANCE, 0, 1, distance
    elif distance or not (x or y):
        return None
    elif not x or not y:
        shape, first, second, factor = Shape.VALUE, int(not x), int(not x), x + y
    elif x == y:
        shape, first, second, factor = Shape.SUM, 0, 1, x
    elif x == -y:
        shape, first, second, factor = Shape.DIFFERENCE, int(x > 0), int(y > 0), abs(x)
    else:
        return None
    if factor < 0:
        factor, op, k, offset = -factor, MIRRORED[op], -k, -offset
    if k and (factor, abs(k)) != (1, 1):
        return None
    limit, remainder = divmod(-offset, factor)
    if remainder:
        if op in (Op.EQ, Op.NE):
            return NEVER if op is Op.EQ else ALWAYS
        op = Op.LE if op in (Op.LE, Op.LT) else Op.GT
    return Row(shape | op, first, second, limit, -k) if abs(limit) <= MAX_VALUE else None


def linear(term: Term) -> Linear | None:
    if isinstance(term, int):
        return Linear(offset=term)
    if isinstance(term, str):
        return _LEAVES[term]
    name, *operands = term
    if name not in ("add", "sub", "neg", "mul", "abs", "dist"):
        value = None if names(term) else constant(term)
        return None if value is None else Linear(offset=value)
    total = Linear(offset=int(name == "mul"))
    for place, operand in enumerate(operands):
        if (part := linear(operand)) is None:
            return None
        if name != "mul":
            total = total.plus(part, -1 if name == "neg" or (place and name != "add") else 1)
        elif total.varies() and part.varies():
            return None
        else:
            total = Linear().plus(part, total.offset) if part.varies() else Linear().plus(total, part.offset)
            if max(map(abs, total)) > MAX_VALUE**2:  # a long product would cost more at each step
                return None
    if name not in ("abs", "dist"):
        return total
    if not total.varies():
        return Linear(offset=abs(total.offset))
    return Linear(distance=abs(total.x)) if total == Linear(total.x, -total.x) else None
