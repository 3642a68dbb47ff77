"""How far long work has got, for a display to read when it likes. With no display, saying so costs next to nothing."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator


class Stage:
    """`done` of `total` steps, if they can be counted. `detail` is called from another thread."""

    def __init__(self, title: str, total: int | None, detail: Callable[[], str]) -> None:
        self.title, self.total, self.detail, self.done = title, total, detail, 0


stages: list[Stage] = []  # under way, the outermost first
listener: Callable[[str], object] | None = None  # the command's, for where there is no display


def say(step: str) -> None:
    """Tell of a step that is worth a line in a log."""
    if listener:
        listener(step)


@contextlib.contextmanager
def stage(title: str, total: int | None = None, detail: Callable[[], str] = str) -> Iterator[Stage]:
    stages.append(entered := Stage(title, total, detail))
    try:
        yield entered
    finally:
        stages.remove(entered)
