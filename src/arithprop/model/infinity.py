"""The rule for infinity.

A missing bound is None in a domain and ±INF in an array of integers. A user may give it as either, or as ±inf.
A comparison with an infinite constant holds for every value or for none. The first is no constraint, and is kept as
a removed row so that the others keep their numbers. The second is an error.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError
from arithprop.limits import INF
from arithprop.model.forms import OP_BITS, Op


def is_missing(bound: Any, sign: int) -> bool:
    """Whether a lower bound (sign -1) or an upper bound (sign 1), as a user gave it, is none at all."""
    return bound is None or bound in (sign * INF, sign * math.inf)


def held(lower: Any, upper: Any, infinite: float = INF) -> tuple[Any, Any]:
    """A domain's ends, with ±`infinite` in place of None."""
    return -infinite if lower is None else lower, infinite if upper is None else upper


def is_finite(bounds: Any) -> Any:
    """For one bound as the engine holds it, or for an array of them."""
    return abs(bounds) < INF


def largest_finite(*bounds: NDArray[np.int64]) -> int:
    """The greatest magnitude among bounds as the engine holds them, or 0 if all are missing."""
    return max(int(np.abs(each[is_finite(each)]).max(initial=0)) for each in bounds)


def is_satisfiable(form: int, infinite: float) -> bool:
    return form & OP_BITS in ((Op.LE, Op.LT, Op.NE) if infinite > 0 else (Op.GE, Op.GT, Op.NE))


def require_satisfiable(form: int, infinite: float) -> None:
    if not is_satisfiable(form, infinite):
        raise InputError("no value satisfies this comparison with infinity")
