"""Shell completion, through click. What each argument can be is worked out only when a shell asks."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import click
from click.shell_completion import CompletionItem, shell_complete


class _Words(click.ParamType):
    """The last word is completed, where several may be joined by `+` or `,`."""

    name = "words"

    def __init__(self, words: Callable[[], Iterable[str]]) -> None:
        self._words = words

    def shell_complete(self, ctx: Any, param: Any, incomplete: str) -> list[CompletionItem]:
        start = max(map(incomplete.rfind, "+,")) + 1
        before, last = incomplete[:start], incomplete[start:]
        return [CompletionItem(before + word) for word in self._words() if word.startswith(last)]


def _strategies() -> list[str]:
    from arithprop.experiments.published import VARIANTS
    from arithprop.plugin.registry import strategies

    return ["auto", *(part.name for part in strategies()), *VARIANTS]


def _families() -> Iterable[str]:
    from arithprop.experiments.generators import FAMILIES

    return FAMILIES


def _formats() -> Iterable[str]:
    from arithprop.formats.dispatch import FORMATS

    return FORMATS


def complete(group: click.Group, variable: str, instruction: str) -> int:
    """Answer the `instruction` that the shell put in this environment variable. The commands cannot run after."""
    words = {"strategy": _strategies, "strategies": _strategies, "family": _families, "format": _formats}
    for command in group.commands.values():
        for parameter in command.params:
            parameter.callback = None  # half a line is not yet wrong
            if parameter.name in words:
                parameter.type = _Words(words[parameter.name])
            elif parameter.name in ("file", "files") or parameter.metavar in ("FILE", "FOLDER"):
                parameter.type = click.Path()
    return shell_complete(group, {}, "arithprop", variable, instruction)
