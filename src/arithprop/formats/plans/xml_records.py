"""XML that holds records: elements whose children are fields of text, or other records."""

from __future__ import annotations

import datetime
import re
import unicodedata
from typing import NoReturn
from xml.parsers import expat

from arithprop.errors import InputError
from arithprop.formats.io.decoding import read_blocks, shown
from arithprop.formats.io.files import Path, on_line
from arithprop.formats.io.literals import parse_number
from arithprop.limits import MAX_NESTING, MAX_VALUE
from arithprop.model.numbers import Number

_DECLARATION = re.compile(rb"\A(\s*)<\?xml\s[^>\n]*>")


class Record:
    __slots__ = ("children", "fields", "line", "tag")

    def __init__(self, tag: str, line: int) -> None:
        self.tag, self.line = tag, line
        self.fields: dict[str, tuple[str, int]] = {}  # by tag: the text, which is not empty, and its line
        self.children: list[Record] = []

    def within(self, *tags: str) -> list[Record]:
        records = [self]
        for tag in tags:
            records = [child for record in records for child in record.children if child.tag == tag]
        return records

    def text(self, tag: str) -> str:
        return self.fields.get(tag, ("", 0))[0]

    def refuse(self, tag: str, wanted: str) -> NoReturn:
        text, line = self.fields[tag]
        raise InputError(f"<{tag}> must be {wanted}, not {shown(text)}", line=line)

    def number(self, tag: str, default: Number = 0) -> Number:
        if tag not in self.fields:
            return default
        text, line = self.fields[tag]
        with on_line(line):
            value = parse_number({"true": "1", "false": "0"}.get(text.lower(), text), f"<{tag}>")
        return value if abs(value) <= MAX_VALUE else self.refuse(tag, "finite")

    def time(self, tag: str) -> datetime.datetime | None:
        if self.text(tag) in ("", "NA"):
            return None
        try:
            return datetime.datetime.fromisoformat(self.text(tag)).replace(tzinfo=None)
        except ValueError:
            self.refuse(tag, "a date and a time")


def read_records(path: Path, encoding: str | None, skipped: frozenset[str]) -> Record:
    """The root, less the records with the tags `skipped`. No entity is expanded, and no other file is opened."""
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    opened, chunks = [Record("", 0)], list[str]()

    def refuse(cause: str) -> NoReturn:
        raise InputError(cause, line=parser.CurrentLineNumber)

    def start(tag: str, attributes: object) -> None:
        if len(opened) > MAX_NESTING:
            refuse(f"elements are nested deeper than the limit of {MAX_NESTING}")
        opened.append(Record(tag.rpartition(":")[2], parser.CurrentLineNumber))
        chunks.clear()

    def end(tag: str) -> None:
        record = opened.pop()
        if record.fields or record.children or len(opened) == 1:
            opened[-1].children += [record] * (record.tag not in skipped)
        elif text := " ".join("".join(chunks).split()):
            opened[-1].fields[record.tag] = unicodedata.normalize("NFC", text), record.line
        chunks.clear()

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, chunks.append
    parser.StartDoctypeDeclHandler = lambda *_: refuse("a project has no DOCTYPE, and none is read")
    try:
        for line, block in read_blocks(path, encoding):
            parser.Parse(_DECLARATION.sub(rb"\1", block) if line == 1 else block, False)
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise InputError(f"this is not well-formed XML: {expat.ErrorString(error.code)}", line=error.lineno) from None
    return opened[0].children[0]
