"""Declarations of variables and arrays, and the lists that refer to them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from arithprop.errors import InputError, suggestion
from arithprop.formats.io.decoding import shown
from arithprop.formats.xcsp3 import functional, ranges
from arithprop.formats.xcsp3.budgets import Budgets
from arithprop.formats.xcsp3.domain_pool import Domains, Values
from arithprop.formats.xcsp3.elements import Element
from arithprop.formats.xcsp3.functional import REST, Term

_ID = re.compile(r"[^\W\d]\w{0,199}")
_SIZE = re.compile(r"(?:\[[0-9]{1,18}\]){1,32}")
_INDICES = re.compile(r"(?:\[(?:[0-9]{1,18}(?:\.\.[0-9]{1,18})?)?\]){1,32}")
_PARAMETER = re.compile(r"%(?:0|[1-9][0-9]{0,6}|\.\.\.)")
_REPEATED = re.compile(r"([+-]?[0-9]+)x([0-9]+)")


class Array(NamedTuple):
    shape: tuple[int, ...]
    cells: list[str]  # the names in row-major order, holes included


class Variables:
    def __init__(self, domains: Domains, budgets: Budgets) -> None:
        self.index: dict[str, int] = {}
        self._domains = domains
        self._arrays: dict[str, Array] = {}
        self._plain: dict[str, Values | None] = {}  # by id: the domain that `as` refers to, if there is just one
        self._parsed: dict[str, Values] = {}
        self._budgets = budgets

    # Declaring

    def declare(self, element: Element) -> None:
        if element.tag not in ("var", "array"):
            element.refuse(f"<{element.tag}> is not supported inside <variables>")
        name, kind = element.attributes.get("id", "").strip(), element.attributes.get("type", "integer")
        if kind != "integer":
            element.refuse(f"variables of type {shown(kind)} are not supported, only integer ones")
        if not _ID.fullmatch(name):
            element.refuse(f"<{element.tag}> needs an id of up to 200 letters, digits and '_', not {shown(name)}")
        if name in self._plain:
            element.refuse(f"{name!r} is declared twice")
        if element.tag == "array":
            element.allow("type", "as", "size")
            names = self._new_array(name, element.attributes.get("size", ""))
        else:
            element.content("type", "as")
            self._budgets.variables.spend(1)
            names = [name]
        if element.children and "as" not in element.attributes:
            self._plain[name] = None
            given = self._mixed(name, element)
            names = [cell for cell in names if cell in given]
            domains, lines = [given[cell][0] for cell in names], [given[cell][1] for cell in names]
        else:
            domain = self._plain[name] = self._domain(element)
            domains, lines = [domain] * len(names), [element.line] * len(names)
        self.index.update(zip(names, self._domains.declare(names, domains, lines), strict=True))

    def _new_array(self, name: str, size: str) -> list[str]:
        size = "".join(size.split())
        shape = tuple(map(int, size[1:-1].split("]["))) if _SIZE.fullmatch(size) else (0,)
        if not all(shape):
            raise InputError(f"an array needs a size such as '[4][2]', in up to 32 dimensions, not {shown(size)}")
        self._budgets.variables.spend(math.prod(shape))
        cells = [name]
        for length in shape:
            cells = [f"{start}[{index}]" for start in cells for index in range(length)]
        self._arrays[name] = Array(shape, cells)
        return cells

    def _domain(self, element: Element) -> Values:
        if (source := element.attributes.get("as")) is None:
            if element.text not in self._parsed:
                if not (held := ranges.parse(element.text)):
                    element.refuse("the domain is empty")
                self._parsed[element.text] = self._domains.values(held)
            return self._parsed[element.text]
        if element.text.strip() or element.children:
            element.refuse(f"<{element.tag}> has both 'as' and a domain of its own")
        if (domain := self._plain.get(source.strip())) is None:
            element.refuse(f"'as' must name an earlier variable, or array with one domain, not {shown(source)}")
        return domain

    def _mixed(self, name: str, element: Element) -> dict[str, tuple[Values, int]]:
        """The domain and its line for each cell that is no hole."""
        given: dict[str, tuple[Values, int]] = {}
        closed = False
        for child in element.members():
            with child:
                if child.tag != "domain":
                    child.refuse(f"<{child.tag}> is not supported inside <array>")
                child.content("for")
                targets = ranges.words(child.attributes.get("for", ""))
                if closed or not targets:
                    child.refuse("a <domain> needs the attribute 'for', and none can follow the one for 'others'")
                entry = self._domain(child), child.line
                if closed := targets == ["others"]:
                    given = dict.fromkeys(self._arrays[name].cells, entry) | given
                    continue
                for target in targets:
                    if not target.startswith(f"{name}["):
                        child.refuse(f"{shown(target)} is not part of the array {name!r}")
                    for cell in self.cells(target)[0]:
                        if given.setdefault(cell, entry) is not entry:
                            child.refuse(f"{cell!r} is given two domains")
        return given

    # Referring

    def cells(self, word: str) -> tuple[list[str], list[int]]:
        """The cells that `x[][2..3]` picks, holes included, and the lengths of the dimensions that it leaves."""
        name = word.partition("[")[0]
        if name not in self._arrays:
            raise InputError(f"there is no variable {shown(word)}{suggestion(name[:200], self._plain)}")
        shape, cells = self._arrays[name]
        indices = word[len(name) + 1 : -1].split("][") if _INDICES.fullmatch(word, len(name)) else []
        if len(indices) != len(shape):
            raise InputError(f"{shown(word)} does not fit the array {name}{'[]' * len(shape)}")
        places, left = [0], []
        for index, length in zip(indices, shape, strict=True):
            first, dots, last = (index or f"0..{length - 1}").partition("..")
            span = range(int(first), int(last or first) + 1)
            if not span or span.stop > length:
                raise InputError(f"{shown(word)} picks nothing, or goes outside 0..{length - 1}")
            places = [place * length + step for place in places for step in span]
            left += [len(span)] if dots else []
        self._budgets.items.spend(len(places))
        return [cells[place] for place in places], left

    def leaf(self, word: str) -> Term:
        """A variable, an integer or a parameter."""
        if word in self.index or _PARAMETER.fullmatch(word):
            return word
        if word[0] in "+-0123456789":
            return ranges.integer(word)
        if word in ("false", "true"):
            return int(word == "true")
        cells, left = self.cells(word)
        if left:
            raise InputError(f"{shown(word)} is a list, where one variable is needed")
        if cells[0] not in self.index:
            raise InputError(f"{shown(word)} is a hole in its array: no <domain> names it")
        return cells[0]

    def terms(self, text: str) -> list[Term]:
        """The items of a list: variables, integers, parameters and expressions, with compact forms written out."""
        terms: list[Term] = []
        for word in _items(text) if "(" in text else ranges.words(text):
            if word in self.index:
                terms.append(word)
            elif len(word) < 19 and word.isascii() and word.isdigit():
                terms.append(int(word))
            else:
                terms += self._expanded(word)
                ranges.require_short(len(terms))
        return terms

    def _expanded(self, word: str) -> list[Term]:
        if "(" in word:
            return [functional.parse(word, self.leaf)]
        if repeated := _REPEATED.fullmatch(word):
            value, times = map(ranges.integer, repeated.groups())
            ranges.require_short(times)
            self._budgets.items.spend(times)
            return [value] * times
        if word != REST and ("[]" in word or ".." in word) and word[0] not in "+-0123456789":
            return [cell for cell in self.cells(word)[0] if cell in self.index]
        return [self.leaf(word)]

    def require(self, terms: list[Term], where: str) -> list[int]:
        """The indices of `terms`, all of which must be variables."""
        found = [self.index[term] for term in terms if isinstance(term, str) and term in self.index]
        if len(found) < len(terms):
            raise InputError(f"{where} takes only variables, not integers, expressions or unbound parameters")
        return found


def _items(text: str) -> Iterator[str]:
    """The words of a list, where spaces inside brackets separate nothing."""
    depth, pieces = 0, []
    for word in ranges.words(text):
        pieces.append(word)
        depth += word.count("(") - word.count(")")
        if depth <= 0:
            yield " ".join(pieces)
            depth, pieces = 0, []
    if pieces:
        yield " ".join(pieces)
