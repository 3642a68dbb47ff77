"""The cells of CSV and TSV text."""

from __future__ import annotations

import functools
import importlib.util
import itertools
import re
from collections.abc import Iterable, Iterator
from typing import Any

from arithprop.errors import InputError
from arithprop.formats.tables.cells import Cell

MAX_CELL_CHARACTERS = 16_000_000


@functools.cache
def _csv() -> Any:
    """Our own instance of the csv module. The shared one's limit on a cell is too low, and is not ours to raise."""
    spec: Any = importlib.util.find_spec("_csv")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.field_size_limit(MAX_CELL_CHARACTERS)
    return module


def rows(
    lines: Iterable[tuple[int, str]], separator: str, *, strict: bool = True, indented: bool = False
) -> Iterator[tuple[int, list[Cell]]]:
    """Each row with the line on which it starts. With `indented`, a cell keeps two or more spaces at its start."""
    lines = iter(lines)
    head = list(itertools.islice(lines, 1))
    line = first = head[0][0] if head else 1
    mark = re.escape(separator)
    padding, indent = re.compile(f'" +(?={mark}|$)'), re.compile(f'(?<![^{mark}]) (?= +[^ "{mark}])')
    texts = ((padding.sub('"', text) if '" ' in text else text) + "\n" for _, text in itertools.chain(head, lines))
    if indented:  # the csv module has to skip spaces to find a quote after them, but it keeps a no-break space
        texts = (indent.sub("\xa0", text) if "  " in text else text for text in texts)
    reader = _csv().reader(texts, delimiter=separator, skipinitialspace=True, strict=strict)
    try:
        for cells in reader:
            yield line, cells
            line = first + reader.line_num
    except _csv().Error as error:
        if "limit" in str(error):
            raise InputError(f"a cell has more than {MAX_CELL_CHARACTERS:,} characters", line=line) from None
        if strict:
            cause = 'a quote is not closed at the end of its cell; inside a quoted cell, write a quote as ""'
            raise InputError(cause, line=line) from None
