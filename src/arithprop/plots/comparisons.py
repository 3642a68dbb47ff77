"""Bar charts of strategies side by side: a comparison, or the paper's first table."""

from __future__ import annotations

import os

from arithprop.experiments.comparing import Comparison, note_of
from arithprop.experiments.exhibits import Reproduction
from arithprop.experiments.runs import ERROR
from arithprop.plots.bars import Bar, Panel, draw


def draw_comparison(comparison: Comparison, path: str | os.PathLike[str]) -> None:
    panels: dict[str, list[Panel]] = {}
    for row in comparison.rows:
        empty = [Panel(row.instance, axis, []) for axis in ("variables propagated", "seconds")]
        counts, times = panels.setdefault(row.instance, empty)
        note = ERROR if row.error else note_of(row)
        counts.bars.append(Bar(row.strategy, row.propagated, note=note))
        times.bars.append(Bar(row.strategy, row.seconds, note=note))
    draw(list(panels.values()), path, "The strategies disagree" if comparison.disagreements else "")


def draw_reproduction(reproduction: Reproduction, path: str | os.PathLike[str]) -> None:
    panels = []
    for name, axis in (("propagated", "variables propagated"), ("seconds", "seconds")):
        families: dict[str, list[Bar]] = {}
        for figure in reproduction.tables[name].figures:
            families.setdefault(figure.column, []).append(Bar(figure.row, figure.ours, figure.published))
        panels.append([Panel(family, axis, bars) for family, bars in families.items()])
    draw(panels, path, "Table (a): shortest paths", ("measured here", "published, on other instances and hardware"))
