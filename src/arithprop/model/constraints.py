"""Constraints as values that can be added to a network, and the connectives that combine them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NoReturn

from arithprop.errors import InputError
from arithprop.limits import MAX_DEPTH, MAX_TERMS, require_at_most
from arithprop.model.forms import Shape
from arithprop.model.kinds import compound
from arithprop.model.kinds.compound import Atom, Compound, Formula, Gate
from arithprop.model.kinds.linear import Linear
from arithprop.model.model import Row

Index = Callable[[Any], int]  # gives a variable's index, or its place in a scope

BRACKETS = "|, & and ~ combine constraints, and each comparison needs its brackets, as in (x <= 3) | (y <= 2)"
NO_TRUTH = (
    "a constraint is neither true nor false: write a | b for 'a or b', a & b for 'a and b', ~a for 'not a', "
    "ap.any_of and ap.all_of for any() and all(), and add 'a <= x <= b' as two constraints"
)


class Constraint:
    """A condition on variables, made by comparing expressions, or by `Table`, `NoOverlap` or `Cumulative`.

    Constraints combine with `|` (or), `&` (and), `~` (not) and `implies`, to any depth.

    >>> net = ap.Network()
    >>> x, y = net.variable("x", ap.Bounds(0, 9)), net.variable("y", ap.Bounds(0, 9))
    >>> net.add((x + 3 <= y) | (y + 2 <= x))
    0
    """

    __slots__ = ()
    _has_resource = False

    def implies(self, other: Constraint) -> Constraint:
        """The constraint that `other` holds whenever this one does.

        >>> net = ap.Network()
        >>> x, y = net.variable("x", ap.Bounds(0, 9)), net.variable("y", ap.Bounds(0, 9))
        >>> net.add((x >= 1).implies(y == 0))
        0
        """
        return ~self | other

    def __or__(self, other: Constraint) -> Constraint:
        return Connective("or", (self, other))

    def __and__(self, other: Constraint) -> Constraint:
        return Connective("and", (self, other))

    def __invert__(self) -> Constraint:
        return Connective("not", (self,))

    def __ror__(self, other: object) -> NoReturn:
        raise _not_a_constraint(other)

    __rand__ = __ror__

    def __add__(self, other: object) -> NoReturn:
        raise InputError(
            "a constraint is not a number; to count it, make a variable b in 0..1, "
            "and add (b == 1).implies(c) and c.implies(b == 1)"
        )

    __radd__ = __mul__ = __rmul__ = __add__

    def __bool__(self) -> bool:
        raise InputError(NO_TRUTH)

    def __str__(self) -> str:
        formula, variables = _flattened(self)
        return compound.written(formula, [variable.name for variable in variables])

    def __repr__(self) -> str:
        return str(self)

    def _row(self, index: Index) -> Row:
        """What a model stores for this constraint."""
        formula, variables = _flattened(self)
        _require_valid(formula)
        return Shape.COMPOUND, 0, 0, Compound(tuple(map(index, variables)), formula)

    def _atom(self, place: Index) -> Atom:
        """What stands for this constraint in a formula."""
        raise NotImplementedError

    def _opposite(self) -> Constraint | None:
        """The negation, if it can be said without "not"."""
        return None


class Connective(Constraint):
    __slots__ = ("_has_resource", "_operands", "_word")

    def __init__(self, word: str, operands: tuple[Constraint, ...]) -> None:
        self._word, self._operands, self._has_resource = word, operands, False
        for operand in operands:
            if not isinstance(operand, Constraint):
                raise _not_a_constraint(operand)
            self._has_resource |= operand._has_resource
        if self._has_resource and word != "and":
            raise InputError(
                "no_overlap and cumulative cannot be negated or be one of several alternatives; "
                "write the tasks' orders out in pairs, as in (a + 3 <= b) | (b + 2 <= a)"
            )

    def __invert__(self) -> Constraint:
        return self._operands[0] if self._word == "not" else super().__invert__()

    def _row(self, index: Index) -> Row:
        opposite = self._operands[0]._opposite() if self._word == "not" else None
        return super()._row(index) if opposite is None else opposite._row(index)


def any_of(constraints: Iterable[Constraint]) -> Constraint:
    """The constraint that at least one of `constraints` holds. With none, it never does.

    >>> net = ap.Network()
    >>> x, y = net.variable("x", ap.Bounds(0, 9)), net.variable("y", ap.Bounds(0, 9))
    >>> number = net.add(ap.any_of(each == 0 for each in (x, y)))
    >>> net.count().count
    19
    """
    return _joined("or", constraints)


def all_of(constraints: Iterable[Constraint]) -> Constraint:
    """The constraint that every one of `constraints` holds. With none, it always does.

    >>> net = ap.Network()
    >>> x, y = net.variable("x", ap.Bounds(0, 9)), net.variable("y", ap.Bounds(0, 9))
    >>> number = net.add(ap.all_of(each <= 1 for each in (x, y)))
    >>> net.count().count
    4
    """
    return _joined("and", constraints)


def _joined(word: str, constraints: Iterable[Constraint]) -> Constraint:
    if not isinstance(constraints, Iterable):
        raise InputError(f"expected a list of constraints, not {constraints!r}")
    operands = tuple(constraints)
    return operands[0] if len(operands) == 1 and isinstance(operands[0], Constraint) else Connective(word, operands)


def _not_a_constraint(given: object) -> InputError:
    return InputError(f"expected a constraint, not {given!r}; {BRACKETS}")


def _flattened(whole: Constraint) -> tuple[Formula, list[Any]]:
    """The formula, and the variable at each of its places. A chain such as `a | b | c` becomes one gate."""
    places: dict[Any, int] = {}

    def place(variable: Any) -> int:
        return places.setdefault(variable, len(places))

    uses = _uses(whole)
    nodes: list[Atom | Gate] = []
    numbers: dict[Constraint, int] = {}
    stack: list[tuple[Constraint, list[Constraint] | None]] = [(whole, None)]
    while stack:
        each, operands = stack.pop()
        if each in numbers:
            continue
        if not isinstance(each, Connective):
            nodes.append(each._atom(place))
        elif operands is None:
            operands = list(_chained(each, uses))
            stack += [(each, operands), *((operand, None) for operand in reversed(operands))]
            continue
        else:
            nodes.append(Gate(each._word, tuple(numbers[operand] for operand in operands)))
        numbers[each] = len(nodes) - 1
    return tuple(nodes), list(places)


def _uses(whole: Constraint) -> Counter[Constraint]:
    """How many times each connective is an operand."""
    uses: Counter[Constraint] = Counter()
    stack = [whole] if isinstance(whole, Connective) else []
    while stack:
        for operand in stack.pop()._operands:
            if isinstance(operand, Connective):
                uses[operand] += 1
                if uses[operand] == 1:
                    stack.append(operand)
    return uses


def _chained(head: Connective, uses: Counter[Constraint]) -> Iterator[Constraint]:
    stack = list(reversed(head._operands))
    while stack:
        each = stack.pop()
        if isinstance(each, Connective) and each._word == head._word != "not" and uses[each] == 1:
            stack += reversed(each._operands)
        else:
            yield each


def _require_valid(formula: Formula) -> None:
    terms, depths = 0, list[int]()
    for node in formula:
        if isinstance(node, Gate):
            depths.append(1 + max((depths[at] for at in node.operands), default=0))
            continue
        depths.append(0)
        terms += max(1, node.size())
        if isinstance(node, Linear):
            node.require_valid()
    require_at_most(terms, MAX_TERMS, "terms in one constraint")
    require_at_most(depths[-1], MAX_DEPTH, "levels of nesting")
