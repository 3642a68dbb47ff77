"""A matrix of distances, whose header and first column name the same nodes. An arc runs from a row to a column."""

from __future__ import annotations

import collections
import itertools
import math
from array import array

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError
from arithprop.formats.io.decoding import shown
from arithprop.formats.io.files import on_line
from arithprop.formats.tables.arc_rows import OPEN, Arcs, Coded, spread
from arithprop.formats.tables.cells import Cell, Numbers, is_total, tidy
from arithprop.formats.tables.sheets import Table
from arithprop.limits import MAX_CONSTRAINTS, require_at_most

_NO_ARC = OPEN | {"x", "nan", "--"}


def labels_of(table: Table) -> list[str] | None:
    """The nodes that the columns stand for, if the table is a matrix. A triangle may omit its empty row and column."""
    corner, *labels = table.header.names[: max(table.header.others(), default=0) + 1]
    rows = [" ".join(str(cells[0]).split()) for _, cells in table.top]
    if len(set(map(str.lower, labels))) == len(labels):  # headers are often in capitals
        spelling = {row.lower(): row for row in rows}
        labels = [spelling.get(label.lower(), label) for label in labels]
    shared, slack = len(set(rows) & set(labels)), table.header.kind is None
    if corner.isdecimal() or not all(labels) or shared < 2 or shared + slack < len(rows):
        return None
    return list(map(tidy, labels))


def matrix_arcs(table: Table, labels: list[str], directed: bool | None) -> tuple[Arcs, bool]:
    """The arcs, and whether they are directed."""
    width, labels = len(labels), labels[: len(labels) - is_total(labels[-1])]
    index = {label: at for at, label in enumerate(labels)}
    if len(index) < len(labels):
        twice = next(label for at, label in enumerate(labels) if index[label] != at)
        raise InputError(f"the matrix has two columns for {shown(twice)}", line=table.header.line)
    lines, tails, cells = _gather(table, index, width)
    numbers = Numbers(cells.cells, table.separator)
    values = cells.parsed(lambda cell: None if tidy(cell).lower() in _NO_ARC else numbers.read(cell, "a length"), lines)
    lengths, whole = spread(values, cells, lines)
    heads = np.arange(len(labels), dtype=np.intc)
    is_loop, is_zero, is_given = tails[:, None] == heads, lengths == 0, ~np.isnan(lengths)
    is_arc = is_given & (lengths != math.inf) & ~(is_loop & is_zero)
    table.notes.extend(["the table is taken as a matrix of lengths, from each row to each column", *numbers.notes])
    if (is_zero & ~is_loop).any() and not (lengths[~is_loop] == math.inf).any():
        is_arc &= ~is_zero
        table.notes.append("a zero is taken as no arc; if zeros are lengths, write inf where there is no arc")
    sides = [is_given[np.sign(tails[:, None] - heads) == side] for side in (1, -1)]
    is_triangle = any(one.all() and not other.any() for one, other in (sides, sides[::-1]))
    names = list(index)
    for what, lone in (("row", np.setdiff1d(heads, tails)), ("column", np.setdiff1d(tails, heads))):
        if len(lone) > is_triangle:
            raise InputError(f"the matrix has no {what} for {shown(names[lone[-1]])}", line=table.header.line)
    if directed is None and is_triangle:
        directed = False
        table.notes.append("only one triangle is filled, so each length holds in both directions; see 'directed'")
    rows, columns = np.nonzero(is_arc)
    ends = Coded(names, np.column_stack([tails[rows], heads[columns]]))
    amounts, exact = lengths[is_arc][:, None], None if whole is None else whole[is_arc][:, None]
    return Arcs(lines[rows], ends, Coded([], ends.codes[:, :0]), amounts, exact), directed is None or directed


def _gather(table: Table, index: dict[str, int], width: int) -> tuple[NDArray[np.intc], NDArray[np.intc], Coded]:
    """The line and the node of each row, and the cells. Totals are left out, and a new node is added to `index`."""
    kept, codes, lines = len(index), array("i"), dict[str, int]()
    known: dict[Cell, int] = collections.defaultdict(itertools.count().__next__)
    for line, cells in table.rows:
        with on_line(line):
            label = tidy(cells[0])
            if is_total(label) and label not in index:
                continue
            if not label or label in lines:
                raise InputError(f"the matrix has two rows for {shown(label)}" if label else "the row has no label")
            if any(str(cell).strip() for cell in cells[width + 1 :]):
                raise InputError(f"the row has more cells than the {width:,} columns of the matrix")
        lines[label] = line
        codes.extend([known[cell] for cell in cells[1 : kept + 1]])
        require_at_most(len(codes), MAX_CONSTRAINTS, "cells")
    tails = np.array([index.setdefault(label, len(index)) for label in lines], np.intc)
    return np.array(list(lines.values()), np.intc), tails, Coded(list(known), np.array(codes).reshape(-1, kept))
