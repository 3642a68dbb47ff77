"""Names and domains as text, in the syntax of .arith files."""

from __future__ import annotations

import re

from arithprop.model.domains import Domain

BARE_NAME = re.compile(r"[^\W\d]\w*(?:\[[0-9]+\])*")
KEYWORDS = frozenset({"abs", "in", "inf", "not", "nan", "minimize", "maximize", "max", "distinct"})


def name(text: str) -> str:
    """A name as it is written: bare when it looks like an identifier, and otherwise as a JSON string."""
    if text.isdigit():  # the usual name in a large network
        return f'"{text}"'
    if BARE_NAME.fullmatch(text) and text.lower() not in KEYWORDS:
        return text
    import json

    return json.dumps(text, ensure_ascii=not text.isprintable())


def declaration(variable: str, domain: Domain) -> str:
    return f"{name(variable)} in {domain}"
