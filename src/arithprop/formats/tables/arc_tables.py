"""Tables of arcs (`from, to, weight`) and of windows (`from, to, min, max`)."""

from __future__ import annotations

import collections
import itertools
import math
from array import array
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError, RangeError
from arithprop.formats.io.files import Path
from arithprop.formats.tables.cells import Cell, Numbers, folded, is_total, tidy
from arithprop.formats.tables.headers import Header
from arithprop.formats.tables.sheets import Row, Table, open_table
from arithprop.limits import MAX_CONSTRAINTS, require_at_most
from arithprop.model.columns import Columns
from arithprop.model.forms import ARC, EDGE, REMOVED, Op, Shape
from arithprop.model.model import Model
from arithprop.model.numbers import Number

T = TypeVar("T")

_BATCH = 512  # small enough that rows die young, and cost the garbage collector nothing
_OPEN = frozenset({"", "-", "–", "—", "na", "n/a", "null", "none"})
_BOTH_WAYS = {"directed": False, "undirected": True}
_CHOOSE = "choose one with the option 'weights'"


class _Coded(NamedTuple):
    """Some columns of the table, with each different cell kept once, so that it is parsed once."""

    cells: list[Cell]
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


def read(
    path: Path,
    *,
    format: str | None = None,
    encoding: str | None = None,
    weights: str | None = None,
    directed: bool | None = None,
    columns: Mapping[str, str] | None = None,
) -> Model:
    """`weights` names the column of lengths. A table of tasks gives the network of their starts."""
    with open_table(path, format=format, encoding=encoding, columns=columns) as table:
        if table.header.kind is None:
            raise table.header.incomplete()
        if table.header.kind == "arcs":
            return _model(table, weights, directed)
        from arithprop.formats.tables.task_tables import tasks_of
        from arithprop.tasks.modelling import model_of_tasks

        if weights not in (None, "weight"):
            raise InputError("weights can only be chosen in a table of arcs, and this is one of tasks")
        if directed is not None and not directed:
            raise InputError("only a table of arcs can be undirected, and this is one of tasks")
        return model_of_tasks(tasks_of(table))


def _parts(table: Table, taken: list[int], weights: str | None) -> dict[str, int]:
    """The columns that hold numbers: "weight", or one or both of "min" and "max"."""
    header = table.header
    if weights is not None:
        return {"weight": header.named(str(weights))}
    window = {part: at for part in ("min", "max") if (at := header.column(part)) is not None}
    weight = header.column("weight") if len(window) < 2 else None
    if window and weight is not None:
        both = header.listed([weight, *window.values()])
        raise InputError(f"the columns {both} could each be the lengths; {_CHOOSE}", line=header.line)
    if window or weight is not None:
        return window if weight is None else {"weight": weight}
    others = header.others(*taken, header.column("id"))
    if len(others) > 1:
        raise InputError(f"no column is named 'weight'; of {header.listed(others)}, {_CHOOSE}", line=header.line)
    table.notes.append(f"the lengths are the column {header.listed(others)}" if others else "each length is taken as 1")
    return {"weight": others[0]} if others else {}


def _direction_column(header: Header, top: list[Row]) -> list[int]:
    """Gephi's column "Type", if there is one. Only its cells tell it from a column of other types."""
    types = (at for at, name in enumerate(header.names) if name.lower() == "type")
    return [at for at in types if any(str(cells[at]).strip().lower() in _BOTH_WAYS for _, cells in top)][:1]


def _is_edge(cell: Cell) -> bool:
    word = tidy(cell).lower() or "directed"
    if word not in _BOTH_WAYS:
        raise InputError(f"the type {word[:40]!r} is neither Directed nor Undirected")
    return _BOTH_WAYS[word]


def _model(table: Table, weights: str | None, directed: bool | None) -> Model:
    header, top = table.header, list(itertools.islice(table.rows, _BATCH))
    table = table._replace(rows=itertools.chain(top, table.rows))
    typed = _direction_column(header, top)
    ends = [at for part in ("from", "to") if (at := header.column(part)) is not None]
    parts = _parts(table, ends + typed, weights)
    typed = typed if directed is None else []
    table.note_unused(*ends, *typed, *parts.values())
    lines, nodes, amounts, types = _gather(table, ends, list(parts.values()), typed)
    if typed:
        edges = np.array(types.parsed(_is_edge, lines))[types.codes[:, 0]]
    else:
        edges = np.full(len(lines), directed is not None and not directed)
    if edges.any() and parts and "weight" not in parts:
        raise InputError(
            "a window runs from one node to the other, and cannot be undirected", line=lines.item(edges.argmax())
        )
    if typed and edges.any():
        table.notes.append(f"rows of the type Undirected are taken in both directions ({np.count_nonzero(edges):,})")
    model = Model()
    index: dict[str, int] = {}
    variables = np.array(nodes.parsed(lambda cell: index.setdefault(_node(cell), len(index)), lines), np.int32)
    model.add_variables(list(index))
    if not parts:
        parts, amounts = {"weight": ends[0]}, _Coded(["1"], np.zeros((len(lines), 1), np.intc))
    numbers = _numbers(header, parts, amounts, table.separator)
    values = amounts.parsed(lambda cell: _amount(numbers, cell, "weight" in parts), lines)
    _load(model, variables[nodes.codes], edges, list(parts), amounts, values, lines)
    model.notes += [*table.notes, *numbers.notes, *_near_twins(index)]
    return model


def _gather(table: Table, *groups: list[int]) -> tuple[Any, ...]:
    """The line of each row, then each group of columns as a `_Coded`. The first group is "from" and "to"."""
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
    return np.frombuffer(lines, np.intc), *map(_Coded, map(list, known), shaped)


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


def _node(cell: Cell) -> str:
    name = tidy(cell)
    if not name:
        raise InputError("'from' or 'to' is empty; fill it in, or delete the row")
    return name


def _near_twins(names: dict[str, int]) -> list[str]:
    seen: dict[str, str] = {}
    for name in names:
        spelt = name.lower() if name.isascii() else folded(name)
        if (twin := seen.setdefault(spelt.removesuffix(".0").strip(".,;:'\""), name)) != name:
            return [f"names such as {twin[:40]!r} and {name[:40]!r} are taken as different nodes"]
    return []


def _numbers(header: Header, parts: dict[str, int], amounts: _Coded, separator: str) -> Numbers:
    numbers = Numbers(amounts.cells, separator)
    for at in parts.values():
        if unit := header.units[at]:
            try:
                numbers.count_in(unit, f"the column {header.names[at]!r}")
            except InputError as error:
                error.line = header.line
                raise
    return numbers


def _amount(numbers: Numbers, cell: Cell, is_weight: bool) -> Number | None:
    if is_weight:
        return numbers.read(cell, "the weight")
    return None if str(cell).strip().lower() in _OPEN else numbers.read(cell, "the end of a window")


def _load(
    model: Model,
    ends: NDArray[np.int32],
    edges: NDArray[np.bool_],
    parts: list[str],
    amounts: _Coded,
    values: list[Number | None],
    lines: NDArray[np.intc],
) -> None:
    """An arc keeps its number even if it is infinite. A window has a constraint for each end that is not."""
    reals = np.array([math.nan if value is None else value for value in values], np.float64)
    lengths = reals[amounts.codes]
    impossible = lengths == np.array([math.inf if part == "min" else -math.inf for part in parts])
    if impossible.any():
        row, at = divmod(int(np.argmax(impossible)), len(parts))
        raise InputError(f"no value satisfies a {parts[at]} of {lengths[row, at]}", line=lines.item(row))
    finite = np.isfinite(lengths)
    rows, columns = np.nonzero(finite | ("weight" in parts))
    forms = np.array([Shape.DIFFERENCE | Op.GE if part == "min" else ARC for part in parts], np.uint8)[columns]
    forms[edges[rows]] = EDGE
    forms[~finite[rows, columns]] |= REMOVED
    loaded = Columns.of(form=forms, first=ends[rows, 0], second=ends[rows, 1], line=lines[rows])
    if not any(isinstance(value, float) and math.isfinite(value) for value in values):
        whole = np.array([value if isinstance(value, int) else 0 for value in values], np.int64)
        loaded.constant[: len(rows)] = whole[amounts.codes[rows, columns]]
        model.load(loaded)
        return
    for code, value in enumerate(values):
        if isinstance(value, int) and value != float(value):
            raise RangeError(f"{value} has too many digits to stand beside decimals", line=amounts.line(code, lines))
    model.load(loaded, np.where(finite, lengths, 0.0)[rows, columns])
