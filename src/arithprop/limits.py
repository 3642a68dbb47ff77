"""The stated limits. Input past one of them is refused before memory is spent on it."""

from arithprop.engine.core import constants
from arithprop.errors import InputError

MAX_VALUE = constants.MAX_VALUE
INF = constants.INF

MAX_VARIABLES = 100_000_000
MAX_CONSTRAINTS = 1_000_000_000  # two arcs for each still fit a 32-bit index
MAX_DOMAIN_VALUES = 1_000_000
MAX_TABLE_CELLS = 100_000_000
MAX_WORKERS = 1024
MAX_PRIORITY = 255  # it is kept in a byte
MAX_TERMS = 1_000_000  # in one constraint
MAX_DEPTH = 10_000  # of "not", "and" and "or" inside each other
MAX_NESTING = 200  # of XML elements, and of XCSP3's expressions; the code that walks them recurses


def require_at_most(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"{count:,} {what} is more than the limit of {limit:,}")
