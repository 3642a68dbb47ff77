"""Domains and the pairs of tables, which can be millions long."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError, RangeError
from arithprop.formats.arith.tokens import Tokens
from arithprop.formats.io.decoding import shown
from arithprop.formats.io.literals import parse_whole
from arithprop.limits import MAX_DOMAIN_VALUES, require_at_most
from arithprop.model.domains import Bounds, Domain, Enumerated

_PAIRS = re.compile(r"(?:\s*\(\s*[-+]?[0-9]{1,30}\s*,\s*[-+]?[0-9]{1,30}\s*\)\s*(?:,|$)){1,4096}", re.ASCII)
_PUNCTUATION = str.maketrans("(),", "   ")


def domain(tokens: Tokens) -> Domain:
    if tokens.kind != "{":
        lower = tokens.number("a domain such as 0..9 or {1, 5}")
        tokens.need("..")
        return Bounds(lower, tokens.number("an upper bound"))
    listed = braced(tokens)
    require_at_most(listed.count(",") + 1, MAX_DOMAIN_VALUES, "values in a domain")
    return Enumerated(parse_whole(value.strip(), "a domain's value") for value in listed.split(",") if listed)


def braced(tokens: Tokens) -> str:
    """What stands between braces, less a final comma. It can be long, so it is not split into tokens."""
    if tokens.kind != "{":
        raise tokens.expected("'{'")
    end = tokens.text.find("}", tokens.stop)
    if end < 0:
        raise InputError("'{' has no '}' on its line")
    inside = tokens.text[tokens.stop : end]
    tokens.restart(end + 1)
    return inside.replace("−", "-").replace("–", "-").replace("\xa0", " ").strip().removesuffix(",")


def pairs(listed: str) -> NDArray[np.int64]:
    runs, at = [np.empty(0, np.int64)], 0
    while at < len(listed):
        run = _PAIRS.match(listed, at)
        if not run:
            raise InputError(f"expected a pair of integers such as (1, 2), but found {shown(listed[at:].strip())}")
        try:
            runs.append(np.array(list(map(int, run[0].translate(_PUNCTUATION).split())), np.int64))
        except OverflowError:
            raise RangeError("a table holds a value beyond ±10^18") from None
        at = run.end()
    return np.concatenate(runs).reshape(-1, 2)
