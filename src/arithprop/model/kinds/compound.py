"""Constraints that a row cannot hold: atoms, such as a sum or a resource, joined by "not", "and" and "or".

A formula is a flat list, so that nothing which walks it recurses, and a part that is used twice stands in it once.
It refers to variables by their places in a scope, so that it can be shared, and is untouched by renumbering.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Protocol

import attrs
import numpy as np
from numpy.typing import NDArray

from arithprop.limits import MAX_TERMS
from arithprop.model import syntax
from arithprop.model.forms import Shape
from arithprop.model.kinds.kind import Holder, Kind, Numbers
from arithprop.model.kinds.reification import Part, junction

_SHOWN = 1000  # pieces of a text that is too long to write out


class Atom(Protocol):
    """The methods mean what those of `Kind` do. `names`, `values` and `scope` are indexed by place."""

    def size(self) -> int:
        """What it counts for against the limit on terms."""

    def written(self, names: Sequence[str]) -> str: ...

    def holds(self, values: Sequence[int]) -> bool: ...

    def stride(self) -> int | None: ...

    def part(self, scope: Sequence[int], positive: bool = True) -> Part:
        """The atom, or with `positive` false its negation."""


class Gate(NamedTuple):
    word: str  # "not", "and" or "or"
    operands: tuple[int, ...]  # earlier nodes


Formula = tuple[Atom | Gate, ...]  # the last node is the whole


@attrs.frozen(eq=False, weakref_slot=False)
class Compound:
    scope: tuple[int, ...]  # different variables, by index
    formula: Formula

    def holds(self, values: Sequence[int]) -> bool:
        own, truths = [values[var] for var in self.scope], list[bool]()
        for node in self.formula:
            if isinstance(node, Gate):
                operands = (truths[at] for at in node.operands)
                truths.append(all(operands) if node.word == "and" else any(operands) == (node.word == "or"))
            else:
                truths.append(node.holds(own))
        return truths[-1]

    def part(self) -> Part:
        """The negation normal form, in which each "not" has been pushed down to the atoms."""
        nodes = self.formula
        parts: list[dict[bool, Any]] = [{} for _ in nodes]  # for each node, in the senses in which it is used
        parts[-1][True] = None
        for node, senses in zip(reversed(nodes), reversed(parts), strict=True):
            if isinstance(node, Gate):
                needed = dict.fromkeys(positive != (node.word == "not") for positive in senses)
                for at in node.operands:
                    parts[at] |= needed
        for node, senses in zip(nodes, parts, strict=True):
            for positive in senses:
                if not isinstance(node, Gate):
                    senses[positive] = node.part(self.scope, positive)
                elif node.word == "not":
                    senses[positive] = parts[node.operands[0]][not positive]
                else:
                    operands = (parts[at][positive] for at in node.operands)
                    senses[positive] = junction(positive == (node.word == "and"), operands)
        return parts[-1][True]


def is_writable(formula: Formula) -> bool:
    """A text repeats a shared part at each use, which can make it exponentially longer than the formula."""
    sizes: list[int] = []
    for node in formula:
        sizes.append(max(1, sum(sizes[at] for at in node.operands) if isinstance(node, Gate) else node.size()))
        if sizes[-1] > MAX_TERMS:
            return False
    return True


def written(formula: Formula, names: Sequence[str]) -> str:
    pieces = _pieces(formula, [syntax.name(name) for name in names])
    return "".join(pieces) if is_writable(formula) else "".join(itertools.islice(pieces, _SHOWN)) + " ..."


def _pieces(formula: Formula, names: Sequence[str]) -> Iterator[str]:
    stack: list[str | Atom | Gate] = [formula[-1]]
    while stack:
        node = stack.pop()
        if not isinstance(node, Gate):
            yield node if isinstance(node, str) else node.written(names)
        elif not node.operands:
            yield "0 = 0" if node.word == "and" else "0 != 0"
        elif node.word == "not":
            stack += ")", formula[node.operands[0]], "not ("
        else:
            for at in reversed(node.operands):
                operand = formula[at]
                stack += (")", operand, "(") if isinstance(operand, Gate) and operand.word != "not" else (operand,)
                stack.append(f" {node.word} ")
            stack.pop()


class Compounds(Kind):
    """The row's constant is a place in `model.compounds`. Its `first` and `second` mean nothing."""

    form, label = Shape.COMPOUND, "scope"

    def of(self, model: Holder, number: int) -> Compound:
        return model.compounds[model.columns.constant.item(number)]

    def scope(self, model: Holder, number: int) -> tuple[int, ...]:
        return self.of(model, number).scope

    def scopes(self, model: Holder, numbers: Numbers) -> NDArray[np.int32]:
        scopes = (model.compounds[at].scope for at in model.columns.constant[numbers].tolist())
        return np.fromiter(itertools.chain.from_iterable(scopes), np.int32)

    def text(self, model: Holder, number: int) -> str:
        compound = self.of(model, number)
        return written(compound.formula, [model.names[var] for var in compound.scope])

    def holds(self, model: Holder, numbers: Numbers, values: NDArray[np.int64]) -> NDArray[np.bool_]:
        listed = values.tolist()  # Python's integers, since products pass 64 bits
        return np.array([model.compounds[at].holds(listed) for at in model.columns.constant[numbers].tolist()])

    def stride(self, model: Holder, numbers: Numbers) -> int | None:
        largest = 0
        for at in model.columns.constant[numbers].tolist():
            for node in model.compounds[at].formula:
                if (stride := 0 if isinstance(node, Gate) else node.stride()) is None:
                    return None
                largest = max(largest, stride)
        return largest

    def part(self, model: Holder, number: int) -> Part:
        return self.of(model, number).part()
