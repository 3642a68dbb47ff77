"""Small tables, as plain text or as Markdown."""

from __future__ import annotations

import io
import math
import numbers
import re
from collections.abc import Iterable, Sequence
from typing import Any

_GAP = "  "
_NUMBER = re.compile(r"[-+]?(\d[\d,]*(\.\d+)?(e[-+]?\d+)?|inf)%?|-")
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def screen_width() -> int:
    """The terminal's, or 80 where there is none."""
    import shutil

    return max(shutil.get_terminal_size().columns, 40)


def paragraph(text: str, width: int) -> str:
    if len(text) <= width and text.isprintable():
        return text
    import textwrap

    return textwrap.fill(printable(text), width, break_long_words=False, break_on_hyphens=False)


def format_table(header: Sequence[str], rows: Iterable[Sequence[Any]], width: int | None = None) -> str:
    """A column of numbers, or of text that reads as numbers, is aligned on the right. None is an empty cell.

    To fit `width`, text is wrapped, and if that is not enough the last columns go in a second table.
    """
    return _fitted(*cells_of(header, rows), width)


def _fitted(lines: list[list[str]], right: list[bool], width: int | None) -> str:
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
    room = math.inf if width is None else width - len(_GAP) * (len(widths) - 1)
    if width is not None and sum(widths) > room:
        lines = [[title.replace("_", " ") if title[:1].islower() else title for title in lines[0]], *lines[1:]]
        least = [
            _least_width(column, numeric, width // 2 - 1)
            for column, numeric in zip(zip(*lines, strict=True), right, strict=True)
        ]
        if sum(least) > room and len(widths) > 2:
            half = len(widths) // 2 + 1
            parts = [range(half), [0, *range(half, len(widths))]]
            tables = (([[line[at] for at in part] for line in lines], [right[at] for at in part]) for part in parts)
            return "\n\n".join(_fitted(*table, width) for table in tables)
        # Headers wrap before cells do, and then the widest column gives way.
        widths = [max(need, *(_width(line[at]) for line in lines[1:]), 0) for at, need in enumerate(least)]
        widths = [min(each, max(need, int(room))) for each, need in zip(widths, least, strict=True)]
        while sum(widths) > room and widths != least:
            widths[max((at for at, need in enumerate(least) if widths[at] > need), key=widths.__getitem__)] -= 1
        return _wrapped(lines, right, widths)
    # Padding alone needs no library, which keeps a short command quick, and a table of a million rows too.
    lines = [lines[0], ["-" * each for each in widths], *lines[1:]]
    return "\n".join(_GAP.join(map(_pad, line, widths, right)).rstrip() for line in lines)


def _least_width(column: Sequence[str], numeric: bool, most: int) -> int:
    """That of the longest word. One longer than `most` is broken, unless it is a number."""
    longest = max((_width(word) for cell in column for word in cell.split()), default=1)
    return longest if numeric else min(longest, most)


def _wrapped(lines: list[list[str]], right: list[bool], widths: list[int]) -> str:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, padding=(0, 1), pad_edge=False)  # a space on each side makes the gap
    for title, numeric, width in zip(lines[0], right, widths, strict=True):
        table.add_column(Text(title), justify="right" if numeric else "left", overflow="fold", width=width)
    for line in [["-" * width for width in widths], *lines[1:]]:
        table.add_row(*map(Text, line))
    page = io.StringIO()
    Console(file=page, width=sum(widths) + len(_GAP) * len(widths), color_system=None, force_jupyter=False).print(table)
    return "\n".join(line.rstrip() for line in page.getvalue().splitlines())


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines, right = cells_of(header, rows)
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


def cells_of(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> tuple[list[list[str]], list[bool]]:
    """The header and the rows as text, and which columns hold numbers."""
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
    from rich.cells import cell_len

    return cell_len(text)


def _pad(text: str, width: int, right: bool) -> str:
    padding = " " * (width - _width(text))
    return padding + text if right else text + padding
