"""Small tables, as plain text or as Markdown."""

from __future__ import annotations

import math
import numbers
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

_NUMBER = re.compile(r"[-+]?(\d[\d,]*(\.\d+)?(e[-+]?\d+)?|inf)%?|-")
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def format_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """A column of numbers, or of text that reads as numbers, is aligned on the right. None is an empty cell."""
    lines, right = _cells(header, rows)
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join("  ".join(map(_pad, line, widths, right)).rstrip() for line in lines)


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines, right = _cells(header, rows)
    lines = [[markdown_text(cell) for cell in line] for line in lines]
    lines.insert(1, ["---:" if numeric else "---" for numeric in right])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def markdown_text(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~$]", r"\\\g<0>", text)


def rounded(value: float | None) -> str:
    """A count in full, and any other measurement to three digits."""
    if value is None:
        return "-"
    if isinstance(value, int) or not value:
        return f"{value:,.0f}"
    return f"{value:,.{max(0, 2 - math.floor(math.log10(value)))}f}"


def _cells(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> tuple[list[list[str]], list[bool]]:
    lines = [[_text(cell) for cell in row] for row in (header, *rows)]
    filled = [[cell for cell in column[1:] if cell] for column in zip(*lines, strict=True)]
    return lines, [bool(column) and all(map(_NUMBER.fullmatch, column)) for column in filled]


def _text(cell: Any) -> str:
    if cell is None:
        return ""
    if isinstance(cell, numbers.Integral) and not isinstance(cell, bool):
        return f"{cell:,}"
    return printable(str(cell))


def printable(text: str, keep: str = "") -> str:
    """A name from a file must not break a line, send a terminal its control codes, or spoil a workbook's XML."""
    if text.isprintable():
        return text
    return _CONTROLS.sub(lambda found: found[0] if found[0] in keep else ascii(found[0])[1:-1], text)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(each) else 1 + (unicodedata.east_asian_width(each) in "WF") for each in text)


def _pad(text: str, width: int, right: bool) -> str:
    padding = " " * (width - _width(text))
    return padding + text if right else text + padding
