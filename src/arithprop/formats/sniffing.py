"""Telling a file's format from how it starts, when its name does not say."""

from __future__ import annotations

import contextlib
import re

from arithprop.formats.io.decoding import read_blocks
from arithprop.formats.io.files import Path, suffix
from arithprop.formats.io.opening import open_binary

_HEAD_BYTES = 1 << 16
_XML = r"\A\s*(?:(?:<\?(?s:.*?)\?>|<!--(?s:.*?)-->|<!DOCTYPE[^>\[]*+(?:\[[^\]]*+\]\s*)?>)\s*)*+<(?:[\w.-]+:)?"
_SIGNS = {
    "graphml": _XML + r"graphml\b",
    "mspdi": _XML + r"Project\b",
    "xcsp3": _XML + r"instance\b",
    "mtx": r"\A\s*%+ ?matrixmarket\b",
    "dimacs": r"^[ \t]*p[ \t]+(?:aux[ \t]+)?sp[ \t]+\w",
    "pajek": r"^[ \t]*\*vertices[ \t]+[0-9]",
    "gml": r"\bgraph\s*\[\s*(?![a-z]+\s*=)[a-z#]",
    "sm": r"^[ \t]*precedence relations:",
    "sch": r"\A\s*[0-9][0-9 \t]*\n\s*0[ \t][0-9 \t]*\[",
    # After any comments and titles, a line of two numbers, and then one of several pairs.
    "jobshop": r"\A(?:\s*+(?:#.*|[^\d\s][^\t\n]*)\n)*+\s*\d+[ \t]+\d+\s*\n(?:[ \t]*\d++[ \t]++\d++){2,}[ \t]*$",
}
# What users may well hand over, but we do not read. A pattern's group goes into its description.
_FOREIGN_BYTES = {
    rb"(?s:.{257})ustar": "a tar archive; unpack it, and name the file in it",
    rb"PK\x03\x04(?s:.{26})mimetypeapplication/vnd\.oasis": "an OpenDocument file; save it as .xlsx or as CSV",
    rb"%PDF-": "a PDF document",
    rb"PAR1": "a Parquet file; load it as a data frame, which can be read",
    rb"SQLite format 3": "an SQLite database",
}
_FOREIGN_TEXT = {
    r"\A\s*<(?:!doctype )?html\b": "a web page; if it was downloaded, fetch the raw file instead",
    _XML + r"gexf\b": "GEXF; export it as GraphML",
    _XML + r"([\w.-]{1,40})[\s/>]": "XML that starts with <{}>",
    r'\A\s*(?:\{\s*"[^"\n]*"\s*:|\[\s*(?:\{\s*"|\[))': "JSON",
    r"^[ \t]*(?:strict\s+)?(?:di)?graph\b\s*+(?!in\b)(?:\w++|\x22[^\x22\n]*+\x22)?\s*+\{": "Graphviz's DOT",
    r"^p[ \t]+(edge|col|max|min|asn|cnf|wcnf|tw)[ \t]+[0-9]": "the DIMACS format 'p {}'; the one for paths is 'p sp'",
    r"^[ \t]*edge_weight_type[ \t]*:": "TSPLIB's format",
    r"\A\s*dl[\s,]+n[rcm]?\s*=?\s*[0-9]": "UCINET's DL format",
    r"\A\s*nodedef>": "the GDF format; export it as GraphML",
    r"^<end of metadata>": "the TNTP format",
    r"\AERMHDR\t": "Primavera's XER format; export it as Microsoft Project XML",
    r"\Aversion https://git-lfs": "a Git LFS pointer; fetch the file that it stands for",
}
_ZIP, _OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def sniff(path: str, encoding: str | None) -> str | None:
    """The format that the start of the file shows. Tables have no sign of their own, so "csv" is only a guess."""
    if _foreign_binary(path):
        return None
    if _start(path).startswith((_ZIP, _OFFICE)):
        return "xlsx"
    from arithprop.formats import arith
    from arithprop.formats.graphs.survey import Survey

    head = head_of(path, encoding)
    if arith.recognises(head):
        return "arith"
    for format, sign in _SIGNS.items():
        if re.search(sign, head[:_HEAD_BYTES], re.IGNORECASE | re.MULTILINE):
            return format
    if _foreign_text(head):
        return None
    if Survey(head).is_edge_list:
        return "edgelist"
    return "csv" if re.search("[,;\t|]", head) else None


def foreign(path: str, encoding: str | None) -> str | None:
    """The refusal of a file that shows the sign of a format that is not read. Our own signs are to be tried first."""
    description = _foreign_binary(path) or _foreign_text(head_of(path, encoding))
    return description and "this seems to be {}, which is not read{}{}".format(*description.partition("; "))


def head_of(path: Path, encoding: str | None) -> str:
    """The first lines of a file. One that is cut short could not be parsed, so they are whole."""
    with contextlib.closing(read_blocks(path, encoding, any_code_page=True)) as blocks:
        block = next(blocks, (0, b""))[1]
        if len(block) < _HEAD_BYTES:  # a long or unended line comes in a block of its own
            block += next(blocks, (0, b""))[1]
    return block[: block.find(b"\n", _HEAD_BYTES) + 1 or None].decode()


def _start(path: str) -> bytes:
    with open_binary(path) as file:
        return file.read(512)


def _foreign_binary(path: str) -> str | None:
    start = _start(path)
    found = next((description for sign, description in _FOREIGN_BYTES.items() if re.match(sign, start)), None)
    if start.startswith(_OFFICE) and suffix(path) not in (".xls", ".xlsx", ".csv", ".tsv"):
        return "a binary Microsoft Office file; save a project as XML, and a workbook as .xlsx"
    if start.startswith(_ZIP) and not found and suffix(path) != ".xlsx":
        import zipfile

        with (
            contextlib.suppress(zipfile.BadZipFile, NotImplementedError, ValueError, OSError),
            zipfile.ZipFile(path) as archive,
        ):
            if not any(name.startswith("xl/") for name in archive.namelist()):
                return "a zip archive that is no workbook; unpack it, and name the file in it"
    return found


def _foreign_text(head: str) -> str | None:
    for sign, description in _FOREIGN_TEXT.items():
        if found := re.search(sign, head[:_HEAD_BYTES], re.IGNORECASE | re.MULTILINE):
            return description.format(*found.groups())
    return None
