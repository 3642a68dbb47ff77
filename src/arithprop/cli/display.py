"""A line of progress on a terminal, once a command has run for a moment. Only then is rich imported."""

from __future__ import annotations

import contextlib
import sys
import threading
import time
from collections.abc import Iterator
from typing import Any

from arithprop import progress
from arithprop.formats.tables.plain_text import printable

_DELAY = 0.5  # seconds


class _Display(threading.Thread):
    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.began, self.ended = time.monotonic(), threading.Event()

    def run(self) -> None:
        if self.ended.wait(_DELAY):
            return
        from rich.console import Console
        from rich.live import Live

        # Whatever else goes to the terminal meanwhile is printed above the line.
        console = Console(stderr=True, soft_wrap=True)
        live = Live(console=console, transient=True, auto_refresh=False, redirect_stdout=sys.stdout.isatty())
        with contextlib.suppress(OSError), live:
            while not self.ended.is_set():
                live.update(self._line(), refresh=True)
                self.ended.wait(0.2)

    def _line(self) -> Any:
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        stages = list(progress.stages)
        counted = next((stage for stage in stages if stage.total), None)
        bar = ProgressBar(counted.total, counted.done, 20) if counted else ProgressBar(None, width=20)
        share = f"{counted.done / counted.total:.0%}" if counted and counted.total else ""
        words = [text for stage in stages for text in (stage.title, stage.detail()) if text] or ["working"]
        minutes, seconds = divmod(int(time.monotonic() - self.began), 60)
        line = Table.grid(padding=(0, 1), expand=True)
        line.add_column(width=20)
        line.add_column(no_wrap=True, overflow="ellipsis", ratio=1)
        line.add_row(bar, Text(printable(f"{share:>4} {minutes}:{seconds:02} {', '.join(words)}")))
        return line


_display: _Display | None = None


@contextlib.contextmanager
def showing_progress() -> Iterator[None]:
    """Where standard error is no terminal, it gets a line for each step instead."""
    global _display
    if sys.stderr.isatty():
        _display = _Display()
        _display.start()
    else:
        progress.listener = lambda step: print(printable(step), file=sys.stderr, flush=True)
    try:
        yield
    finally:
        progress.listener = None
        end_progress()


def end_progress() -> None:
    """Take the line away, before an answer or an error."""
    global _display
    if _display is not None:
        _display.ended.set()
        _display.join()
        _display = None
