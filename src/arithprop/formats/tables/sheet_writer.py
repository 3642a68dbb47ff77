"""Writing rows to a CSV, TSV or xlsx file."""

from __future__ import annotations

import codecs
import csv
import io
import itertools
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import IO, Any

from arithprop.errors import InputError
from arithprop.formats.io.files import Path, located, suffix
from arithprop.formats.io.writing import atomic_output
from arithprop.formats.tables import workbooks
from arithprop.formats.tables.cells import FORMULA
from arithprop.formats.tables.plain_text import printable

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_NEGATIVE = re.compile(r"-[0-9]+(\.[0-9]+)?")
_HELD_BYTES = 64 << 20  # in memory; more waits on disk


def write_rows(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write a table in the format of the path's suffix. None is an empty cell, and text stays text."""
    with located(path):
        kind, lines = suffix(path), itertools.chain([header], rows)
        if kind != ".xlsx" and kind not in _SEPARATORS:
            raise InputError("a table is written to a file that ends in .csv, .tsv or .xlsx")
        with atomic_output(path) as file:
            if kind == ".xlsx":
                workbooks.write(file, (_with_text(row, _printable) for row in lines))
            else:
                _write_marked(file, _blocks(lines, _SEPARATORS[kind]))


def _blocks(lines: Iterator[Sequence[Any]], separator: str) -> Iterator[bytes]:
    while batch := list(itertools.islice(lines, 10_000)):
        text = io.StringIO()
        csv.writer(text, delimiter=separator, lineterminator="\n").writerows(_with_text(row, _guarded) for row in batch)
        yield text.getvalue().encode()


def _write_marked(file: IO[bytes], blocks: Iterator[bytes]) -> None:
    """Excel takes a file for UTF-8 only by its byte-order mark. Other programs trip on one, so ASCII gets none."""
    with tempfile.SpooledTemporaryFile(_HELD_BYTES) as held:
        for block in blocks:
            held.write(block)
            if not block.isascii():
                file.write(codecs.BOM_UTF8)
                break
        held.seek(0)
        shutil.copyfileobj(held, file)
    for block in blocks:
        file.write(block)


def _with_text(row: Sequence[Any], change: Callable[[str], str]) -> list[Any]:
    return [change(cell) if isinstance(cell, str) else cell for cell in row]


def _printable(text: str) -> str:
    return printable(text, keep="\t\n")


def _guarded(text: str) -> str:
    text = _printable(text)
    return f"'{text}" if FORMULA.match(text) and not _NEGATIVE.fullmatch(text) else text
