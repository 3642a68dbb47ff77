"""Rows of constraints as they were, for results that read them after the network has changed."""

from __future__ import annotations

from typing import Any


class Moment:
    """Whoever holds one keeps alive the old fields of the first `size` rows, as those are overwritten.

    The columns refer to their latest moment only weakly, so nothing is kept while none is held.
    """

    def __init__(self, size: int, earlier: Moment | None) -> None:
        self.size: int = size if earlier is None else max(size, earlier.size)
        self.rows: dict[int, tuple[Any, ...]] = {}
        self.later: Moment | None = None
        if earlier is not None:
            earlier.later = self

    def overwritten(self) -> dict[int, tuple[Any, ...]]:
        rows: dict[int, tuple[Any, ...]] = {}
        moment: Moment | None = self
        while moment is not None:
            rows.update((number, row) for number, row in list(moment.rows.items()) if number not in rows)
            moment = moment.later
        return rows
