"""Strategy names: QUEUE[+DEFERRAL][+INITIALISATION], the paper's codes, and what `auto` stands for."""

from __future__ import annotations

import functools
from typing import NamedTuple, Protocol

from arithprop.errors import InputError, UnknownNameError, suggestion
from arithprop.plugin.registry import KINDS, PAPER_CODE, Part, Registry, built_in, registry

AUTO = "auto"
# Polynomial on any network, and its work is in proportion to what changes.
SAFE = "adaptive+subtree+seeded"
INCREMENTAL = "adaptive+subtree+separated"

_LETTERS = (
    {"_": "", "P": "+parent", "A": "+ancestor"},
    {"F": "fifo", "D": "min-domain"},
    {"_": "+immediate", "S": "+separated"},
)


class Strategy(NamedTuple):
    queue: Part
    deferral: Part | None
    initialisation: Part
    name: str


def parse(text: str) -> Strategy | None:
    """The strategy that `text` names, or None for `auto`."""
    if text is AUTO:
        return None
    if not isinstance(text, str):
        raise InputError(f"a strategy is named by a string, not by {text!r}")
    if text.strip() == AUTO:
        return None
    known = registry()
    return known.parsed.get(text) or known.parsed.setdefault(text, _look_up(text.strip(), known))


@functools.cache
def named(text: str) -> Strategy:
    """A strategy of built-in parts."""
    return _joined({part.kind: part for part in map(built_in, text.split("+"))})


def _look_up(text: str, known: Registry) -> Strategy:
    if PAPER_CODE.fullmatch(text):
        deferral, queue, initialisation = (letters[letter] for letters, letter in zip(_LETTERS, text, strict=True))
        text = queue + deferral + initialisation
    chosen: dict[str, Part] = {}
    for word in text.split("+"):
        part = known.parts.get(word.strip())
        if part is None:
            hint = suggestion(word, known.parts) or f"; there are {', '.join([AUTO, *known.parts])}"
            raise UnknownNameError("; ".join([f"there is no strategy named {word!r}{hint}", *known.problems]))
        if part.kind in chosen:
            raise InputError(f"the strategy {text!r} names two {part.kind}s")
        chosen[part.kind] = part
    if "queue" not in chosen:
        raise InputError(f"the strategy {text!r} names no queue; try 'fifo+{text}'")
    return _joined(chosen)


def _joined(chosen: dict[str, Part]) -> Strategy:
    chosen.setdefault("initialisation", built_in("seeded"))
    name = "+".join(chosen[kind].name for kind in KINDS if kind in chosen)
    return Strategy(chosen["queue"], chosen.get("deferral"), chosen["initialisation"], name)


class Traits(Protocol):
    """What `auto` needs to know of a network."""

    def all_enumerated(self) -> bool: ...
    def only_arcs(self) -> bool: ...
    def has_negative_length(self) -> bool: ...
    def is_acyclic(self) -> bool: ...


def automatic(network: Traits) -> Strategy:
    """The fastest strategy that cannot take exponential time on this network."""
    if network.all_enumerated():  # each step removes a value, so any order is safe
        return named("min-domain")
    if not network.only_arcs():
        return named(SAFE)
    if not network.has_negative_length():
        return named("buckets")
    return named("topological" if network.is_acyclic() else SAFE)


def for_potential(network: Traits) -> Strategy:
    """The same when every variable starts at 0, and nothing moves unless a length is negative."""
    return named("topological" if network.has_negative_length() and network.is_acyclic() else SAFE)
