"""Edge lists, as SNAP and KONECT publish them and as NetworkX writes them: two nodes and perhaps more on each line."""

from __future__ import annotations

import contextlib
import re

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError
from arithprop.formats.graphs.rows import COMMENTS, Rows, Text, attributes_of, words_of
from arithprop.formats.io.decoding import read_blocks, shown
from arithprop.formats.io.files import Path, located
from arithprop.formats.io.literals import NUMBER
from arithprop.model.forms import ARC, EDGE
from arithprop.model.model import Model

_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+([a-z]+)\s*$")
_DIRECTION = r"\b(un-?)?directed\b"
_DIRECTIONS = (rf"^\W*{_DIRECTION}(?!\s*[:=])", rf"{_DIRECTION}\s+(?:\w+\s+)?(?:multi)?(?:graph|network)\b")
_COUNT = re.compile(r"\bEdges:\s*([0-9]{1,18})\b|^%\s*([0-9]{1,18})\s+[0-9]+\s+[0-9]+$")
_ENDS = re.compile(r"(from|source|src|tail)[ _]?(node)?[ _]?(id)?,(to|target|dst|tgt|head)[ _]?(node)?[ _]?(id)?", re.I)
_TIME = re.compile(r"time_?stamp|(unix)?ts|date", re.I)
_LENGTH = re.compile(r"weights?|length|distance|cost", re.I)
_WHOLE = re.compile(r"0|[1-9][0-9]{0,17}")
_COUNTED = ("unweighted", "positive")  # KONECT's words for a third column that says how often an edge occurs
_UNIX_TIMES = (600_000_000, 2_200_000_000)  # from 1989 to 2039


def recognises(head: str) -> bool:
    """Whether the lines are all alike: two nodes, then up to three numbers. A table with a header is not meant."""
    lines = [text for line in head.split("\n")[:200] if (text := line.strip())]
    texts = [text for text in lines if not text.startswith(COMMENTS)]
    if not texts:
        return False
    comments, separator = lines[: lines.index(texts[0])], _separator(texts[0])
    rows = [words_of(text, separator) for text in texts]
    is_declared = _direction(comments) is not None
    width, is_parted = len(rows[0]), separator != " " or "\t" in texts[0]
    headers = [each for each in comments if len(each.split(separator.replace(" ", "\t"))) == width]
    if is_parted and headers and not (is_declared and separator == " ") and "FromNodeId" not in headers[-1]:
        return False
    if has_header := not is_parted and len(rows) > 1 and _is_header(rows[0]):
        rows = rows[1:]
    if not 2 <= width <= 5 or any(len(row) != width for row in rows):
        return False
    if not all(NUMBER.fullmatch(word) or word[:1] == "{" for row in rows for word in row[2:]):
        return False
    if len(rows) == width > 2 and all(row[at] == "0" for at, row in enumerate(rows)):
        return False  # a square matrix
    ends = [word for row in rows for word in row[:2]]
    if not any(map(str.isdecimal, ends[:2])) and ends[2:] and all(map(str.isdecimal, ends[2:])):
        return False  # a title, or a header in other words
    if (is_declared and not is_parted) or all(word.isdecimal() for word in ends):
        return True
    if is_parted or any(re.search(r"[,;|<>=:]|^[-+]?\d*\.\d+$", word) for word in ends):
        return False
    return (has_header and width > 2) or bool({row[0] for row in rows} & {row[1] for row in rows})


def read(path: Path, *, encoding: str | None = None, weights: str | None = None, directed: bool | None = None) -> Model:
    with located(path), contextlib.closing(read_blocks(path, encoding)) as blocks:
        text, notes = Text(blocks), list[str]()
        if (first := text.peek()) is None:
            raise InputError("there are no edges")
        comments, separator = list(text.comments), _separator(first)
        words = header = words_of(first, separator)
        if _is_header(header):
            notes.append(f"line {text.line} is taken as a header")
            text.skip()
            words = words_of(text.peek() or "", separator)
        else:
            named = (words_of(each.lstrip("#% \t"), separator) for each in reversed(comments))
            header = next((each for each in named if len(each) == len(words) and _ENDS.match(",".join(each))), [])
        if len(words) < 2:
            raise InputError("expected an edge, 'FROM TO [LENGTH]'", line=text.line)
        shape, weighting = _konect(comments)
        if weighting == "dynamic":
            raise InputError("a KONECT network in which edges come and go is not supported", line=1)
        if words[-1].startswith("{"):
            attribute = _attribute(list(attributes_of(words[-1])), weights, notes)
            rows = text.rows(separator, len(words), len(words) - 1 if attribute else None, attribute)
        else:
            column = _column(header, len(words), weights, weighting, notes)
            rows = text.rows(separator, len(words), column)
            if column and weights is None and not header and not weighting and _are_times(rows):
                rows.lengths[:] = 1
                notes[-1] = (
                    "column 3 is taken as times, and each length as 1; for lengths, set the option 'weights' to 3"
                )
        if directed is None and (directed := _direction(comments)) is None:
            notes.append("no comment says whether this edge list is directed, so each line is one arc; see 'directed'")
        elif not directed:
            notes.append("the graph is undirected, so each edge is taken in both directions")
        model, tails, heads = _two_sides(rows, notes) if shape == "bip" else _nodes(rows)
        rows.load(model, tails, heads, ARC if directed is None or directed else EDGE)
        model.notes += notes + _doubts(rows, comments)
        return model


def _separator(text: str) -> str:
    found = re.match(r'[^\s,;"]+ *([,;])', text)
    return found[1] if found else " "


def _is_header(words: list[str]) -> bool:
    are_words = len(words) > 2 and all(word[:1].isalpha() and not NUMBER.fullmatch(word) for word in words)
    return are_words or bool(_ENDS.fullmatch(",".join(words[:2])))


def _konect(comments: list[str]) -> tuple[str, str]:
    found = _KONECT.match(comments[0]) if comments else None
    return (found[1], found[2]) if found else ("", "")


def _direction(comments: list[str]) -> bool | None:
    """Whether the comments say that the graph is directed. One that starts with the word outranks the others."""
    if shape := _konect(comments)[0]:
        return shape == "asym"
    matches = (re.search(sign, each[:200], re.I) for sign in _DIRECTIONS for each in comments)
    return next((not found[1] for found in matches if found), None)


def _attribute(attributes: list[str], weights: str | None, notes: list[str]) -> str | None:
    if (wanted := "weight" if weights is None else weights) in attributes:
        return wanted
    if wanted and (weights or attributes):
        listed = ", ".join(map(shown, attributes)) or "none"
        raise InputError(f"the edges have no attribute {wanted!r}; they have {listed}; see the option 'weights'")
    notes.append("each length is taken as 1")
    return None


def _column(header: list[str], width: int, weights: str | None, weighting: str, notes: list[str]) -> int | None:
    """The column of lengths. The user names it as the header does, or by its number from 1, or as "" for none."""
    names = {str(at + 1): at for at in range(2, width)} | {
        name.lower(): at for at, name in enumerate(header[2:width], 2)
    }
    if weights and weights != "weight":
        if weights.lower() not in names:
            raise InputError(f"there is no column {weights!r} beside the ends; there are {', '.join(names) or 'none'}")
        return names[weights.lower()]
    named = [at for name, at in names.items() if _LENGTH.fullmatch(name)]
    if weights == "" or width == 2 or weighting in _COUNTED or (not named and any(map(_TIME.fullmatch, header[2:3]))):
        notes.append("each length is taken as 1" + "; see the option 'weights'" * (width > 2 and weights is None))
        return None
    column = named[0] if named else 2
    notes.append(
        f"the lengths are column {column + 1}{', and the others are ignored' * (width > 3)}; see the option 'weights'"
    )
    return column


def _are_times(rows: Rows) -> bool:
    """SNAP's temporal networks have seconds since 1970 in their third column, and no comment."""
    times = rows.lengths
    return len(times) > 2 and _UNIX_TIMES[0] < times.min() <= times.max() < _UNIX_TIMES[1] and bool((times % 100).any())


def _nodes(rows: Rows) -> tuple[Model, NDArray[np.int32], NDArray[np.int32]]:
    """Nodes that are all numbers are put in order, so that those from 0 with no gap are their own indices."""
    names, ends, model = rows.names, rows.ends, Model()
    if all(map(_WHOLE.fullmatch, names)):
        numbers, ranks = np.unique(np.array(list(map(int, names)), np.int64), return_inverse=True)
        ends = ranks.astype(np.int32)[ends]
        if numbers[0] <= 1 and numbers[-1] - numbers[0] == len(numbers) - 1:
            return Model(len(numbers), base=numbers.item(0)), ends[:, 0], ends[:, 1]
        names = list(map(str, numbers.tolist()))
    model.add_variables(names)
    return model, ends[:, 0], ends[:, 1]


def _two_sides(rows: Rows, notes: list[str]) -> tuple[Model, NDArray[np.int32], NDArray[np.int32]]:
    (left, tails), (right, heads) = (np.unique(side, return_inverse=True) for side in rows.ends.T)
    model = Model()
    model.add_variables([side + rows.names[code] for side, codes in (("L", left), ("R", right)) for code in codes])
    notes.append("each side of a bipartite graph has its own numbers, so the nodes are L1, L2... and R1, R2...")
    return model, tails.astype(np.int32), heads.astype(np.int32) + len(left)


def _doubts(rows: Rows, comments: list[str]) -> list[str]:
    count, first = len(rows.lines), rows.names[:2]
    found = next(filter(None, map(_COUNT.search, comments)), None)
    if found and (announced := int(found[1] or found[2])) > count:
        return [f"a comment announces {announced:,} edges, but there are {count:,}; the file may have been cut off"]
    if (
        not found
        and _WHOLE.fullmatch(first[0])
        and first[-1] == str(count - 1)
        and int(first[0]) >= len(rows.names) - 2
    ):
        return [f"line {rows.lines[0]} is taken as an edge; if it counts the nodes and edges, put # before it"]
    return []
