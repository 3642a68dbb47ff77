"""Finding the header and the rows of a CSV, TSV or xlsx file."""

from __future__ import annotations

import contextlib
import csv
import itertools
import os
import re
from collections.abc import Generator, Iterable, Iterator
from typing import NamedTuple, cast

from arithprop.errors import InputError
from arithprop.formats.io.decoding import read_lines
from arithprop.formats.io.files import Path, located, suffix
from arithprop.formats.io.opening import open_binary
from arithprop.formats.tables import workbooks
from arithprop.formats.tables.cells import Cell
from arithprop.formats.tables.headers import EXPECTED, Header

Row = tuple[int, list[Cell]]  # the line on which it starts, and its cells

FORMATS = ("csv", "tsv", "xlsx")
MAX_TITLE_ROWS = 200
MAX_COLUMNS = 16_384  # as in a spreadsheet
MAX_CELL_CHARACTERS = 16_000_000

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_COMMENT = re.compile(r"#+\s")
_NUMERIC = re.compile(r"[-+−]?[.,]?\d")


class Table(NamedTuple):
    """`rows` follow the header, are not empty, and have at least as many cells as it has."""

    header: Header
    rows: Iterator[Row]
    separator: str  # empty for a workbook
    notes: list[str]  # complete once the rows have been read

    def note_unused(self, *used: int | None) -> None:
        if unused := self.header.others(*used):
            self.notes.append(f"these columns are ignored: {self.header.listed(unused)}")

    def note_unnamed(self) -> None:
        if (note := "cells in columns with no name are ignored") not in self.notes:
            self.notes.append(note)


@contextlib.contextmanager
def open_table(path: Path, *, format: str | None = None, encoding: str | None = None) -> Iterator[Table]:
    """The table of arcs or of tasks in a file. An InputError raised inside gets the file's path."""
    with located(path), contextlib.ExitStack() as stack:
        if _is_workbook(path, format):
            yield _in_workbook(stack.enter_context(workbooks.opened(path)))
        else:
            lines = read_lines(path, encoding)
            if isinstance(lines, Generator):
                stack.callback(lines.close)
            yield _in_text(lines)


def _is_workbook(path: Path, format: str | None) -> bool:
    chosen = _chosen(path, format)
    if not os.path.isfile(path):  # a pipe can be read only once
        return chosen == "xlsx"
    with open_binary(path) as file:
        start = file.read(4)
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError("this is an old .xls workbook or one with a password; save it as plain .xlsx or as CSV")
    return start == b"PK\x03\x04"


def _chosen(path: Path, format: str | None) -> str:
    if format is None:
        return suffix(path).lstrip(".")
    if format not in FORMATS:
        raise InputError(f"a table's format is {', '.join(FORMATS)}, not {format!r}")
    return format


def _in_workbook(sheets: list[workbooks.Sheet]) -> Table:
    tops = [list(itertools.islice(sheet.rows, MAX_TITLE_ROWS)) for sheet in sheets]
    found = [(sheet, top, header) for sheet, top in zip(sheets, tops, strict=True) if (header := _header(top))]
    if not found:
        raise _no_header(tops)
    notes = []
    if len(found) > 1:
        titles = ", ".join(repr(sheet.title) for sheet, *_ in found)
        found = [each for each in found if each[0].active]
        if not found:
            raise InputError(f"the sheets {titles} each hold a table; save the workbook with one of them in front")
        notes.append(f"of the sheets {titles}, only {found[0][0].title!r} was read, which was saved in front")
    sheet, top, header = found[0]
    rows = _unmerged(itertools.chain(top, sheet.rows), sheet.merges(), header)
    return Table(header, _body(rows, header, notes), "", notes)


def _unmerged(rows: Iterable[Row], merges: workbooks.Merges, header: Header) -> Iterator[Row]:
    """A cell under the header that is merged over several rows counts in each, as it does for the eye."""
    running: dict[int, tuple[int, Cell]] = {}  # by column: the last line, and the value
    for line, cells in rows:
        if running := {at: merge for at, merge in running.items() if line <= merge[0]}:
            cells += [""] * (len(header.names) - len(cells))
            for at, (_, value) in running.items():
                cells[at] = value
        if line > header.line:
            for at, last in merges.get(line, ()):
                if at < min(len(cells), len(header.names)):
                    running[at] = last, cells[at]
        yield line, cells


def _in_text(lines: Iterator[tuple[int, str]]) -> Table:
    """The separator is the one under which a header turns up first."""
    top = list(itertools.islice(lines, MAX_TITLE_ROWS))
    declared = _DECLARED.fullmatch(top[0][1]) if top else None
    separators = declared[1] if declared and declared[1] not in '" ' else _SEPARATORS
    tops = {separator: list(_parsed(top, separator, strict=False)) for separator in separators}
    headers = {separator: header for separator, rows in tops.items() if (header := _header(rows))}
    if not headers:
        raise _no_header(tops.values())
    separator, header = min(headers.items(), key=lambda item: item[1].line)
    rows = _parsed(itertools.chain(top[header.line - 1 :], lines), separator, first=header.line)
    notes: list[str] = []
    return Table(header, _body(rows, header, notes), separator, notes)


def _parsed(lines: Iterable[tuple[int, str]], separator: str, first: int = 1, strict: bool = True) -> Iterator[Row]:
    # The csv module's own limit is shared by the process and too low for a long list of predecessors.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_CELL_CHARACTERS))
    padding = re.compile(f'" +(?={re.escape(separator)}|$)')
    texts = ((padding.sub('"', text) if '" ' in text else text) + "\n" for _, text in lines)
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True, strict=strict)
    line = first
    try:
        for cells in reader:
            yield line, cast("list[Cell]", cells)
            line = first + reader.line_num
    except csv.Error as error:
        if "limit" in str(error):
            raise InputError(f"a cell has more than {MAX_CELL_CHARACTERS:,} characters", line=line) from None
        if strict:
            cause = 'a quote is not closed at the end of its cell; inside a quoted cell, write a quote as ""'
            raise InputError(cause, line=line) from None


def _candidates(rows: Iterable[Row]) -> Iterator[Header]:
    return (Header(cells, line) for line, cells in rows if 1 < len(cells) <= MAX_COLUMNS)


def _header(rows: Iterable[Row]) -> Header | None:
    """A title can say "From" and "To" as well, so a bare pair of them yields to a fuller header."""
    bare = None
    for header in _candidates(rows):
        if header.kind == "tasks" or (header.kind and any(map(header.has, ("weight", "min", "max")))):
            return header
        bare = bare or (header if header.kind else None)
    return bare


def _no_header(tops: Iterable[list[Row]]) -> InputError:
    tops = list(tops)
    for header in _candidates(itertools.chain(*tops)):
        if part := header.lacks():
            cause = f"no column is named {part!r}, or anything like it; there are {header.listed(header.others())}"
            return InputError(cause, line=header.line)
    lines = [line for line, cells in itertools.chain(*tops) if any(str(cell).strip() for cell in cells)]
    if not lines:
        return InputError("the table is empty")
    return InputError(f"there is no header; add a row that names the columns, such as {EXPECTED}", line=min(lines))


def _body(rows: Iterable[Row], header: Header, notes: list[str]) -> Iterator[Row]:
    width, names = len(header.names), header.names
    for line, cells in rows:
        if not cells or line <= header.line or (line == header.line + 1 and header.take_units(cells)):
            continue
        first = cells[0]
        if isinstance(first, str) and (first[:1] in "#`" or first.isspace() or first == names[0]):
            filled = [text for cell in cells if (text := str(cell).strip())]
            is_comment = len(filled) == 1 and first.startswith(("#", "```"))
            if not filled or is_comment or filled == list(filter(None, names)):
                continue
            if _COMMENT.match(first) and _is_comment(line, filled, notes):
                continue
        if len(cells) < width:
            cells += [""] * (width - len(cells))
        yield line, cells


def _is_comment(line: int, filled: list[str], notes: list[str]) -> bool:
    """A comment can hold the separator, and a name can start with "# ", so the user is told which was chosen."""
    found = not any(text.startswith("#") or _NUMERIC.match(text) for text in filled[1:])
    if len(notes) < 10:
        notes.append(
            f"line {line} is taken as a comment" if found else f"line {line} starts with #, but is read as a row"
        )
    return found
