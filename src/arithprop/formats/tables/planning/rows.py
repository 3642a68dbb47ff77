"""The rows of a table that are tasks, and the way to their cells."""

from __future__ import annotations

import collections
import itertools
from collections.abc import Callable, Iterable
from typing import TypeVar

from arithprop.errors import InputError
from arithprop.formats.plans.entries import Entry, some
from arithprop.formats.tables.cells import Cell, is_total, tidy
from arithprop.formats.tables.guessing import settle_plan
from arithprop.formats.tables.roles import reading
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
        self._keep(map(self._is_task, range(len(self.rows))))
        bands = collections.Counter(entry.id for entry in self.entries if not entry.name and self.header.has("task"))
        for entry in self.entries:  # Primavera puts a summary's name among the ids, and several may share it
            if not entry.name and bands[entry.id] > 1 and entry.id:
                entry.id += f" (line {entry.line})"

    def drop_headings(self) -> None:
        """Where every task fills three cells, a row of one cell that nothing refers to is a heading or a footer."""
        if all(entry.duration is not None for entry in self.entries):
            return
        used = {link.task for entry in self.entries for link in entry.links}
        used |= {entry.parent.name for entry in self.entries if entry.parent}
        filled = {
            entry: sum(bool(str(cell).strip()) for cell in cells)
            for entry, (_, cells) in zip(self.entries, self.rows, strict=True)
        }
        loose = {entry: entry.name for entry, count in filled.items() if count == 1 and entry.name not in used}
        if loose and min((count for entry, count in filled.items() if entry.duration is not None), default=0) > 2:
            self.notes.append(f"rows of one cell are taken as headings, not as tasks: {some(loose.values())}")
            self._keep(entry not in loose for entry in self.entries)

    def _keep(self, flags: Iterable[bool]) -> None:
        kept = list(flags)
        self.rows, self.entries = (
            list(itertools.compress(self.rows, kept)),
            list(itertools.compress(self.entries, kept)),
        )

    def texts(self, role: str) -> list[str]:
        at = self.header.column(role)
        return [""] * len(self.rows) if at is None else self.read(at, lambda _, cell: tidy(cell))

    def cells(self, at: int) -> list[str]:
        """A look at a column, which does not count as using it."""
        return [str(cells[at]).strip() if at < len(cells) else "" for _, cells in self.rows]

    def read(self, at: int, parse: Callable[[int, Cell], T], optional: str = "") -> list[T]:
        """Each cell of a column, parsed with its row's number. `optional` is a role that a plan can do without."""
        self.unused.discard(at)
        values: list[T] = []
        try:
            for _, cells in self.rows:
                values.append(parse(len(values), cells[at] if at < len(cells) else ""))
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
        shared = sum(text.lower() == name.lower() != "" for text, name in zip(texts, self.header.names, strict=False))
        roles = sum(reading(text).is_known for text in texts)
        return max(shared, roles) > 1 and not any(text[:1].isdecimal() for text in texts)

    def _is_task(self, at: int) -> bool:
        entry = self.entries[at]
        if not entry.name and entry.id[:1].isdecimal() and self.header.has("task"):
            # A project tool numbers its empty rows too.
            roles = ("duration", "likely", "finish", "predecessors", "successors")
            return any(str(self.rows[at][1][each]).strip() for role in roles for each in self.header.candidates(role))
        words = [text for text in (entry.id, entry.name) if text]
        if 0 < at == len(self.rows) - 1 and words and all(map(is_total, words)):
            links = self.header.candidates("predecessors") or self.header.candidates("successors")
            lists = [self.cells(column) for column in links]
            if not any(texts[-1] or any(words[-1] in text for text in texts) for texts in lists):
                self.notes.append(f"line {entry.line} is taken as a total, not as a task")
                return False
        return True
