"""The rows of a table of arcs as arrays, cell by cell, however people have written them."""

from __future__ import annotations

import collections
import itertools
import math
from array import array
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError, RangeError
from arithprop.formats.io.files import on_line
from arithprop.formats.tables.cells import Cell, Numbers, is_total
from arithprop.formats.tables.sheets import Table
from arithprop.limits import MAX_CONSTRAINTS, require_at_most
from arithprop.model.numbers import Number

T = TypeVar("T")

OPEN = frozenset({"", "-", "–", "—", "na", "n/a", "null", "none"})  # what people write where there is no number

_BATCH = 512  # small enough that rows die young, and cost the garbage collector nothing


class Coded(NamedTuple):
    """Some columns of the table, with each different cell kept once, so that it is parsed once."""

    cells: Sequence[Cell]
    codes: NDArray[np.intc]  # a row for each row of the table

    def parsed(self, parse: Callable[[Cell], T], lines: NDArray[np.intc]) -> list[T]:
        values = []
        try:
            for cell in self.cells:
                values.append(parse(cell))
        except InputError as error:
            error.line = self.line(len(values), lines)
            raise
        return values

    def line(self, code: int, lines: NDArray[np.intc]) -> int:
        return lines.item(int(np.argmax((self.codes == code).any(axis=1))))


class Layout(NamedTuple):
    """The columns that are read."""

    ends: list[int]
    amounts: dict[str, int]  # "weight", or one or both of "min" and "max", or none
    kind: list[int]  # the one that says Directed or Undirected, if there is one


class Arcs(NamedTuple):
    """Each array has a row for each row of the table."""

    lines: NDArray[np.intc]
    ends: Coded
    kinds: Coded
    amounts: NDArray[np.float64]  # NaN where a window is open
    whole: NDArray[np.int64] | None = None  # the same, if all are whole, since a float may not hold them exactly


def gathered(table: Table, layout: Layout) -> Arcs:
    lines, ends, amounts, kinds = _gather(table, layout.ends, list(layout.amounts.values()), layout.kind)
    numbers = numbers_for(table, layout, amounts.cells)

    def amount(cell: Cell) -> Number | None:
        if "weight" in layout.amounts:
            return numbers.read(cell, "the weight")
        return None if str(cell).strip().lower() in OPEN else numbers.read(cell, "the end of a window")

    values = amounts.parsed(amount, lines)
    table.notes.extend(numbers.notes)
    return Arcs(lines, ends, kinds, *spread(values, amounts, lines))


def spread(
    values: Sequence[Number | None], amounts: Coded, lines: NDArray[np.intc]
) -> tuple[NDArray[np.float64], NDArray[np.int64] | None]:
    """The `amounts` and `whole` of `Arcs`, from the value of each different cell."""
    reals = np.array([math.nan if value is None else value for value in values], np.float64)[amounts.codes]
    if not any(isinstance(value, float) and math.isfinite(value) for value in values):
        return reals, np.array([value if isinstance(value, int) else 0 for value in values], np.int64)[amounts.codes]
    for code, value in enumerate(values):
        if isinstance(value, int) and value != float(value):
            raise RangeError(f"{value} has too many digits to stand beside decimals", line=amounts.line(code, lines))
    return reals, None


def numbers_for(table: Table, layout: Layout, cells: Sequence[Cell]) -> Numbers:
    header, numbers = table.header, Numbers(cells, table.separator)
    numbers.any_float = True
    for at in layout.amounts.values():
        if unit := header.units[at]:
            with on_line(header.line):
                numbers.count_in(unit, f"the column {header.names[at]!r}")
    return numbers


def _gather(table: Table, *groups: list[int]) -> tuple[Any, ...]:
    """The line of each row, then each group of columns as a `Coded`. The first group is "from" and "to"."""
    lines, named = array("i"), table.header.others()[-1] + 1
    known: list[dict[Cell, int]] = [collections.defaultdict(itertools.count().__next__) for _ in groups]
    codes = [array("i") for _ in groups]
    tail, head = groups[0]
    while batch := list(itertools.islice(table.rows, _BATCH)):
        batch = [
            (line, cells)
            for line, cells in batch
            if (cells[tail] and cells[head]) or not _is_total(table, line, [cells[tail], cells[head]])
        ]
        lines.extend([line for line, _ in batch])
        require_at_most(len(lines), MAX_CONSTRAINTS, "rows")
        for line, cells in batch:
            if len(cells) > named:
                _pass_over(table, line, cells, named)
        for columns, code_of, out in zip(groups, known, codes, strict=True):
            out.extend([code_of[cells[at]] for _, cells in batch for at in columns])
    if not lines:
        raise InputError("there are no rows under the header", line=table.header.line)
    shaped = (np.frombuffer(each, np.intc).reshape(len(lines), len(at)) for each, at in zip(codes, groups, strict=True))
    return np.frombuffer(lines, np.intc), *map(Coded, map(list, known), shaped)


def _pass_over(table: Table, line: int, cells: list[Cell], named: int) -> None:
    if not any(str(cell).strip() for cell in cells[named:]):
        return
    if table.separator and (len(cells) > len(table.header.names) or str(cells[named]).isdecimal()):
        cause = f"the row has {len(cells)} cells and the header names {named}"
        raise InputError(f"{cause}; put double quotes round a cell that holds {table.separator!r}", line=line)
    table.note_unnamed()


def _is_total(table: Table, line: int, ends: list[Cell]) -> bool:
    found = is_total("".join(map(str, ends)))
    if found and len(table.notes) < 10:
        table.notes.append(f"line {line} is taken as a total, not as a constraint")
    return found
