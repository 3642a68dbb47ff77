"""Telling a file's format from how it starts, when its name does not say."""

from __future__ import annotations

import contextlib
import re

from arithprop.formats.io.decoding import read_blocks
from arithprop.formats.io.opening import open_binary

_HEAD_BYTES = 1 << 16
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SIGNS = {
    "graphml": r"\A\s*(?=<)(?s:.*?)<(?:\w+:)?graphml\b",
    "xcsp3": r"\A\s*<",
    "dimacs": r"^[ \t]*p[ \t]+(?:aux[ \t]+)?sp[ \t]+\w",
    "pajek": r"^[ \t]*\*vertices[ \t]+[0-9]",
    "gml": r"\bgraph\s*\[\s*[a-z#]",
    "sm": r"^[ \t]*precedence relations:",
    "sch": r"\A\s*[0-9][0-9 \t]*\n\s*0[ \t][0-9 \t]*\[",
}


def sniff(path: str, encoding: str | None) -> str | None:
    with open_binary(path) as file:
        if file.read(4) in _WORKBOOKS:
            return "xlsx"
    with contextlib.closing(read_blocks(path, encoding, any_code_page=True)) as blocks:
        block = next(blocks, (0, b""))[1]
    # A line that is cut short could not be parsed, so the head ends with a whole one.
    head = block[: block.find(b"\n", _HEAD_BYTES) + 1 or None].decode()
    from arithprop.formats import arith

    if arith.recognises(head):
        return "arith"
    head = head[:_HEAD_BYTES]
    for format, sign in _SIGNS.items():
        if re.search(sign, head, re.IGNORECASE | re.MULTILINE):
            return format
    return "csv" if re.search("[,;\t|]", head) else None
