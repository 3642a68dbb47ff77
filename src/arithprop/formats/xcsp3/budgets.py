"""The limits of this format. A few bytes of XCSP3 can stand for a huge network, so most count what is made."""

from arithprop.limits import require_at_most

MAX_BYTES = 200_000_000
MAX_ELEMENTS = 3_000_000
MAX_EXPRESSION_NODES = 200_000
MAX_CASES = 1024  # of one comparison that is linear only piecewise
MAX_BITS = 4096  # of an intermediate result
MAX_LIST = 2_000_000
MAX_ROWS = 10_000_000
MAX_TABLE_PAIRS = 10_000_000  # written or stored, in one table


class Budget:
    """A running total with a limit. Each amount is spent before the memory or the time that it stands for."""

    def __init__(self, limit: int, what: str) -> None:
        self.spent, self._limit, self._what = 0, limit, what

    @property
    def left(self) -> int:
        return self._limit - self.spent

    def spend(self, amount: int) -> None:
        self.spent += amount
        require_at_most(self.spent, self._limit, self._what)


class Budgets:
    """The totals over one file."""

    def __init__(self) -> None:
        self.variables = Budget(2_000_000, "variables")
        self.items = Budget(100_000_000, "items over all lists")
        self.nodes = Budget(20_000_000, "operators and operands over the different expressions")
        self.ranges = Budget(3_000_000, "ranges over the different domains")
        self.values = Budget(10_000_000, "values over the different enumerated domains")
        self.bits = Budget(2_000_000_000, "values over all enumerated variables")
        self.cells = Budget(1_000_000_000, "pairs of values under the different tables")
        self.pairs = Budget(60_000_000, "pairs stored over the different tables")
        self.operations = Budget(20_000_000_000, "operations to fill tables")
