"""Tables: two enumerated variables whose values are among the pairs of a relation, or are not."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError, RangeError
from arithprop.limits import MAX_TABLE_CELLS, MAX_VALUE, require_at_most
from arithprop.model import syntax
from arithprop.model.forms import Op, Shape
from arithprop.model.kinds.kind import Kind, Numbers

if TYPE_CHECKING:
    from arithprop.model.model import Model


def _pairs(given: Any) -> NDArray[np.int64]:
    try:
        pairs = np.array(given if isinstance(given, np.ndarray) else list(given))
    except (ValueError, TypeError) as error:
        raise InputError("a table takes pairs of integers") from error
    if not pairs.size:
        pairs = np.empty((0, 2), np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iu":
        raise InputError("a table takes pairs of integers within ±10^18")
    require_at_most(len(pairs), MAX_TABLE_CELLS, "pairs in a table")
    if pairs.size and max(int(pairs.max()), -int(pairs.min())) > MAX_VALUE:
        raise RangeError("a table holds a value beyond ±10^18")
    pairs = pairs.astype(np.int64, copy=False)
    pairs.flags.writeable = False
    return pairs


@attrs.frozen(eq=False)
class Relation:
    """The pairs that a table allows, or forbids. Constraints that share one also share its compiled form."""

    pairs: NDArray[np.int64] = attrs.field(converter=_pairs)
    allowed: bool = True

    def admits(self, x: int, y: int) -> bool:
        return bool(((self.pairs[:, 0] == x) & (self.pairs[:, 1] == y)).any()) == self.allowed

    def written(self, first: str, second: str) -> str:
        listed = ", ".join(f"({x}, {y})" for x, y in self.pairs.tolist())
        return f"({syntax.name(first)}, {syntax.name(second)}) {'in' if self.allowed else 'not in'} {{{listed}}}"


class Table(Kind):
    """The row's constant is a place in `model.relations`."""

    form, label = Shape.TABLE | Op.EQ, "table"

    def enumerated(self, model: Model, number: int) -> tuple[int, ...]:
        return self.scope(model, number)

    def text(self, model: Model, number: int) -> str:
        first, second = self.scope(model, number)
        return model.relations[model.columns.constant.item(number)].written(model.names[first], model.names[second])

    def holds(self, model: Model, numbers: Numbers, values: NDArray[np.int64]) -> NDArray[np.bool_]:
        columns = model.columns
        rows = zip(
            columns.constant[numbers], values[columns.first[numbers]], values[columns.second[numbers]], strict=True
        )
        return np.array([model.relations[at].admits(x, y) for at, x, y in rows])

    def stride(self, model: Model, numbers: Numbers) -> int:
        return 0  # its variables are bounded already
