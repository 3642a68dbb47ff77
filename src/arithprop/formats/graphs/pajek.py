"""Pajek networks (.net).

They are read here, since igraph's reader stops at a blank line, and gives every edge the direction of the last
section, even an empty one.
"""

from __future__ import annotations

import re

from arithprop.errors import InputError
from arithprop.formats.graphs.listed import Edges
from arithprop.formats.io.decoding import read_lines, shown
from arithprop.formats.io.files import Path, located, on_line
from arithprop.formats.io.literals import parse_number, parse_whole
from arithprop.limits import MAX_VARIABLES, require_at_most
from arithprop.model.model import Model

_LABEL = re.compile(r'\s*\S+\s+(?:"([^"]*)"|([^\s"]\S*))')
_OF_EDGES = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_OF_VALUES = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read(path: Path, *, encoding: str | None = None, weights: str | None = None) -> Model:
    with located(path):
        reader = _Reader(Edges(weights))
        for line, text in read_lines(path, encoding):
            if (words := text.split()) and not words[0].startswith("%"):
                with on_line(line):
                    reader.take(words, text, line)
        return reader.model()


class _Reader:
    def __init__(self, edges: Edges) -> None:
        self._edges = edges
        self._count: int | None = None
        self._labels: dict[int, str] = {}
        self._section, self._section_line = "", 0
        self._cells = 0  # of the current matrix

    def take(self, words: list[str], text: str, line: int) -> None:
        section = self._section
        if words[0].startswith("*"):
            self._begin(words, line)
        elif section == "*vertices":
            self._vertex(words, text)
        elif section in ("*arcs", "*edges"):
            if len(words) < 2:
                raise InputError(f"expected 'FROM TO [WEIGHT]', not {shown(text.strip())}")
            # How to draw the edge may follow, as pairs such as "c Red".
            has_weight = len(words) == 3 or (len(words) > 3 and (len(words) % 2 == 1 or not words[2].isalpha()))
            tail, head = self._index(words[0]), self._index(words[1])
            self._edges.add(tail, head, words[2] if has_weight else None, section == "*arcs", line)
        elif section in ("*arcslist", "*edgeslist"):
            for word in words[1:]:
                self._edges.add(self._index(words[0]), self._index(word), None, section == "*arcslist", line)
        elif section == "*matrix":
            self._entries(words, line)
        elif section not in _OF_VALUES:
            raise InputError(f"expected '*Vertices COUNT', not {shown(text.strip())}")

    def _begin(self, words: list[str], line: int) -> None:
        section = words[0].lower()
        self._require_full_matrix()
        if section == "*vertices" and self._section in _OF_VALUES:
            return
        if section in ("*vertices", "*network") and self._count is not None:
            raise InputError("a file with several networks is not supported")
        if section == "*vertices":
            self._count = parse_whole(words[1] if len(words) > 1 else "", "the number of vertices")
            if self._count < 0:
                raise InputError(f"the number of vertices cannot be {self._count}")
            require_at_most(self._count, MAX_VARIABLES, "vertices")
        elif section != "*network" and (self._count is None or section not in _OF_EDGES + _OF_VALUES):
            raise InputError(f"expected *Vertices, and then sections such as *Arcs or *Edges, not {shown(words[0])}")
        self._section, self._section_line, self._cells = section, line, 0

    def _index(self, word: str) -> int:
        vertex = parse_whole(word, "a vertex")
        if not 0 < vertex <= (self._count or 0):
            raise InputError(f"there is no vertex {vertex}: they are numbered from 1 to {self._count}")
        return vertex - 1

    def _vertex(self, words: list[str], text: str) -> None:
        var = self._index(words[0])
        if var in self._labels:
            raise InputError(f"vertex {var + 1} is listed twice")
        found = _LABEL.match(text)
        if not found and len(words) > 1:
            raise InputError("the label's quote is not closed")
        self._labels[var] = found[1] or found[2] or "" if found else ""

    def _entries(self, words: list[str], line: int) -> None:
        count = self._count or 0
        if self._cells + len(words) > count * count:
            raise InputError(f"the matrix has more than {count} rows of {count} numbers")
        for cell, word in enumerate(words, self._cells):
            if parse_number(word, "the weight"):
                self._edges.add(cell // count, cell % count, word, True, line)
        self._cells += len(words)

    def _require_full_matrix(self) -> None:
        if self._section == "*matrix" and self._cells != (self._count or 0) ** 2:
            cause = f"the matrix has {self._cells:,} numbers, not {self._count} rows of {self._count}"
            raise InputError(cause, line=self._section_line)

    def model(self) -> Model:
        if self._count is None:
            raise InputError("there is no '*Vertices COUNT'")
        self._require_full_matrix()
        labels = set(self._labels.values()) - {""}
        if len(labels) == self._count:
            model = Model()
            model.add_variables([self._labels[var] for var in range(self._count)])
        else:
            model = Model(self._count, base=1)
            if labels:
                model.notes.append("the nodes are named by their numbers, since some lack a label or share one")
        self._edges.load(model)
        return model
