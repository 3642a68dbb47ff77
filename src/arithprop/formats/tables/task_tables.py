"""Tables of tasks: `task, duration, predecessors`."""

from __future__ import annotations

import collections
import itertools
import re
from typing import Any, NamedTuple

from arithprop.errors import InputError, UnknownNameError
from arithprop.formats.io.files import Path
from arithprop.formats.tables.cells import Cell, Numbers, is_total, tidy
from arithprop.formats.tables.sheets import Table, open_table
from arithprop.model.numbers import Number
from arithprop.tasks.lags import repeated
from arithprop.tasks.link_syntax import LinkReader, lags_in
from arithprop.tasks.task import Link, Task


class _Row(NamedTuple):
    line: int
    id: str
    name: str
    duration: Cell
    links: str
    unnamed: str  # what stands after the last column that has a name


def read(path: Path, **options: Any) -> list[Task]:
    with open_table(path, **options) as table:
        if table.header.kind is None:
            raise table.header.incomplete()
        if table.header.kind != "tasks":
            cause = "this is a table of arcs; a schedule needs the columns 'task, duration, predecessors'"
            raise InputError(cause, line=table.header.line)
        return tasks_of(table)


def tasks_of(table: Table) -> list[Task]:
    reader = _Reader(table)
    try:
        return reader.tasks()
    except InputError as error:
        error.line = error.line or reader.line
        raise


class _Reader:
    def __init__(self, table: Table) -> None:
        header = table.header
        self.table, self.line = table, header.line
        self.backwards = not header.has("predecessors")
        links = header.column("successors" if self.backwards else "predecessors")
        duration = header.column("duration")
        if links is None or duration is None:
            role = "predecessors" if links is None else "duration"
            raise header.refusal(f"no column is named {role!r}, or anything like it", role)
        self.id, self.name, self.duration, self.links = header.column("id"), header.column("task"), duration, links
        self.lag, self.named = header.column("lag"), header.others()[-1] + 1
        self.wrapped: dict[str, str] = {}  # names of several lines, as they come out of `_list`
        table.note_unused(self.id, self.name, duration, links)
        spills = table.separator and links + 1 in header.others(self.id, self.name, duration)
        self.beside: dict[str, int] | None = {} if spills and not header.has("successors") else None
        if header.has("level"):
            table.notes.append("the outline is ignored: a summary task is scheduled like any other")

    def tasks(self) -> list[Task]:
        rows = self._without_total([self._row(line, cells) for line, cells in self.table.rows])
        if not rows:
            raise InputError("there are no tasks under the header")
        numbers = self._numbers(rows)
        names = _names(rows)
        keys = _keys(rows, names)
        keys |= {text: name for text, name in self.wrapped.items() if name in keys and text not in keys}
        self._note_spill(keys)
        reader = LinkReader(keys, numbers.read, self._decimal_comma(rows, numbers))
        durations, links = [self._duration(row, numbers) for row in rows], []
        numbers.imply_unit()
        for row in rows:
            self.line = row.line
            links.append(self._links(row, reader, names) if row.links else [])
            if row.unnamed:
                self._pass_over(row.unnamed, reader)
        if self.backwards:
            links = _turned_round(rows, names, links)
        notes, tasks = (*self.table.notes, *numbers.notes), []
        for row, name, duration, predecessors in zip(rows, names, durations, links, strict=True):
            self.line = row.line
            tasks.append(Task(name, duration, predecessors, line=row.line, notes=notes))
        return tasks

    def _duration(self, row: _Row, numbers: Numbers) -> Number:
        self.line, what = row.line, f"the duration of {row.name or row.id!r}"
        if not str(row.duration).strip():
            raise InputError(f"{what} is missing; fill it in, or delete the row if it is a heading or a footer")
        return numbers.read(row.duration, what)

    def _links(self, row: _Row, reader: LinkReader, names: list[str]) -> list[Link]:
        try:
            return reader.read(row.links)
        except UnknownNameError as error:
            if self.id is None and row.links[0].isdecimal() and not any(name[0].isdecimal() for name in names):
                raise UnknownNameError(
                    f"{error.cause}; to link tasks by number, add a column 'ID' that numbers them"
                ) from None
            raise

    def _row(self, line: int, cells: list[Cell]) -> _Row:
        self.line = line
        header, links, unnamed = self.table.header, cells[self.links], ""
        if len(cells) > self.named and (rest := [text for cell in cells[self.named :] if (text := str(cell).strip())]):
            if len(cells) == len(header.names) or not self.table.separator:
                unnamed = ", ".join(rest)
            elif self.links == self.named - 1:  # the list was not quoted, and nothing else can follow it
                links = ("," if self.table.separator == "," else ";").join(map(str, cells[self.links :]))
            else:
                raise InputError(
                    f"the row has {len(cells)} cells and the header {len(header.names)}; "
                    f"put double quotes round a list, or any cell that holds {self.table.separator!r}"
                )
        if self.lag is not None and (lag := tidy(cells[self.lag])).upper() not in ("", "0", "FS"):
            column = header.names[self.lag]
            raise InputError(f"the column {column!r} holds {lag!r}; write a link in one cell, as in 'dig SS+3'")
        id, name = ("" if at is None else tidy(cells[at]) for at in (self.id, self.name))
        if self.name is not None and "\n" in str(cells[self.name]):
            self.wrapped[_list(cells[self.name])] = name
        if self.beside is not None and links:
            self.beside.setdefault(str(cells[self.links + 1]).strip(), line)
        return _Row(line, id, name, cells[self.duration], _list(links), unnamed)

    def _without_total(self, rows: list[_Row]) -> list[_Row]:
        if len(rows) > 1 and not (last := rows[-1]).links:
            words = [text for text in (last.id, last.name) if text]
            if words and all(map(is_total, words)) and not any((last.name or last.id) in row.links for row in rows):
                self.table.notes.append(f"line {last.line} is taken as a total, not as a task")
                return rows[:-1]
        return rows

    def _numbers(self, rows: list[_Row]) -> Numbers:
        lags = (lag for row in rows if "." in row.links for lag in lags_in(row.links))
        numbers = Numbers(itertools.chain({row.duration for row in rows}, lags), self.table.separator)
        if unit := self.table.header.units[self.duration]:
            numbers.count_in(unit, "the column of durations")
        return numbers

    def _decimal_comma(self, rows: list[_Row], numbers: Numbers) -> bool | None:
        """Whether a comma between digits of a lag is a decimal one. Where commas are, lists use semicolons."""
        semicolons = any(";" in row.links for row in rows)
        commas = any(re.search(r"(?:^|,)[^-+]*,\S", row.links[:200]) for row in rows if "," in row.links)
        if numbers.mark == "." or (numbers.mark is None and not semicolons and (commas or self.table.separator == ",")):
            return False
        return True if semicolons and not commas else None

    def _pass_over(self, text: str, reader: LinkReader) -> None:
        try:
            spilt = self.links == self.named - 1 and reader.read(tidy(text))
        except InputError:
            spilt = False
        if spilt:
            raise InputError(
                f"{text[:60]!r} stands in a column with no name; move it into the list, or name its column"
            )
        self.table.note_unnamed()

    def _note_spill(self, keys: dict[str, str]) -> None:
        """A list that was not quoted runs into the next column, unseen if the row leaves out its last cells."""
        for text, line in (self.beside or {}).items():
            if text in keys and not text.isdecimal():
                column = self.table.header.names[self.links + 1]
                self.table.notes.append(f"on line {line}, {text!r} is under {column!r} and so is not a predecessor")
                return


def _list(cell: Cell) -> str:
    """A list may have one task on each line of its cell."""
    return "; ".join(map(tidy, str(cell).splitlines()))


def _names(rows: list[_Row]) -> list[str]:
    """Tasks of one name are told apart by their ids."""
    counts = collections.Counter(row.name for row in rows)
    lines: dict[str, int] = {}
    for row in rows:
        name = f"{row.name} ({row.id})" if row.name and row.id and counts[row.name] > 1 else row.name or row.id
        if not name:
            raise InputError("the task has no name", line=row.line)
        if lines.setdefault(name, row.line) != row.line:
            raise repeated(name, row.line, lines[name])
    return list(lines)


def _keys(rows: list[_Row], names: list[str]) -> dict[str, str]:
    """Whatever stands for a task in a list of predecessors: its id, or else its name."""
    keys = {name: name for name in names}
    lines: dict[str, int] = {}
    for row, name in zip(rows, names, strict=True):
        if row.id:
            if row.id in lines:
                raise InputError(f"the id {row.id!r} is already used on line {lines[row.id]}", line=row.line)
            keys[row.id], lines[row.id] = name, row.line
    for row, name in zip(rows, names, strict=True):
        if keys[name] != name:
            cause = f"{name!r} is the name of this task and the id of the one on line {lines[name]}"
            raise InputError(f"{cause}; rename the task, or the column of ids", line=row.line)
    return keys


def _turned_round(rows: list[_Row], names: list[str], successors: list[list[Link]]) -> list[list[Link]]:
    predecessors: dict[str, list[Link]] = {name: [] for name in names}
    for row, name, links in zip(rows, names, successors, strict=True):
        for link in links:
            predecessors[link.task].append(link._replace(task=name, line=row.line))
    return list(predecessors.values())
