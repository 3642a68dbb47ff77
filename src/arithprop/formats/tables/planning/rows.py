"""The rows of a table that are tasks, and the way to their cells."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from arithprop.errors import InputError
from arithprop.formats.plans.entries import Entry
from arithprop.formats.tables.cells import Cell, is_total, tidy
from arithprop.formats.tables.guessing import settle_plan
from arithprop.formats.tables.roles import LOOSE, reading
from arithprop.formats.tables.sheets import Row, Table

T = TypeVar("T")


class TaskRows:
    """`rows` and `entries` go together. The columns that nobody reads are left in `unused`."""

    def __init__(self, table: Table) -> None:
        self.table, self.header, self.notes = table, table.header, table.notes
        self.rows = self._first_block()
        settle_plan(self.header, [cells for _, cells in self.rows], self.notes)
        self.unused = set(self.header.others())
        if not self.header.has("task", "id"):
            raise self.header.refusal("no column is named 'task', and none holds the names of tasks", "task")
        self.entries = [
            Entry(line, id, name)
            for (line, _), id, name in zip(self.rows, self.texts("id"), self.texts("task"), strict=True)
        ]
        is_task = [self._is_task(at) for at in range(len(self.rows))]
        self.rows = [row for row, kept in zip(self.rows, is_task, strict=True) if kept]
        self.entries = [entry for entry, kept in zip(self.entries, is_task, strict=True) if kept]

    def texts(self, role: str) -> list[str]:
        at = self.header.column(role)
        return [""] * len(self.rows) if at is None else self.read(at, lambda _, cell: tidy(cell))

    def cells(self, at: int) -> list[str]:
        """A look at a column, which does not count as using it."""
        return [str(cells[at]).strip() for _, cells in self.rows]

    def read(self, at: int, parse: Callable[[int, Cell], T], optional: str = "") -> list[T]:
        """Each cell of a column, parsed with its row's number. `optional` is a role that a plan can do without."""
        self.unused.discard(at)
        values: list[T] = []
        try:
            for _, cells in self.rows:
                values.append(parse(len(values), cells[at]))
        except InputError as error:
            if optional:
                error.cause = f"in the column {self.header.names[at]!r}, {error.cause}"
                error.cause += f"; to pass over the column, give --column {optional}="
            error.line = error.line or self.rows[len(values)][0]
            raise
        return values

    def _first_block(self) -> list[Row]:
        """Another header, after an empty line, starts a table of something else, such as GanttProject's resources."""
        rows: list[Row] = []
        for line, cells in self.table.rows:
            if rows and line > rows[-1][0] + 1 and self._is_header([str(cell).strip() for cell in cells]):
                self.notes.append(f"another table starts on line {line}, and is not read")
                break
            rows.append((line, cells))
        return rows

    def _is_header(self, texts: list[str]) -> bool:
        shared = sum(text == name != "" for text, name in zip(texts, self.header.names, strict=False))
        roles = sum(len(text) > 1 and min(reading(text).ranks.values(), default=LOOSE) < LOOSE for text in texts)
        return (shared > 1 or (shared == 1 and roles > 1)) and not any(text[:1].isdecimal() for text in texts)

    def _is_task(self, at: int) -> bool:
        entry, links = self.entries[at], self.header.candidates("predecessors") or self.header.candidates("successors")
        if not entry.name and entry.id.isdecimal() and sum(bool(str(cell).strip()) for cell in self.rows[at][1]) == 1:
            return not self.header.has("task")  # a project tool numbers its empty rows too
        words = [text for text in (entry.id, entry.name) if text]
        if 0 < at == len(self.rows) - 1 and words and all(map(is_total, words)):
            lists = [text for column in links for text in self.cells(column)]
            if not any(lists[-1:]) and not any(words[-1] in text for text in lists):
                self.notes.append(f"line {entry.line} is taken as a total, not as a task")
                return False
        return True
