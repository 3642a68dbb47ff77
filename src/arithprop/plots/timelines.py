"""What the pictures of a plan share: bars, and an axis of time."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from arithprop.plots.canvas import INK
from arithprop.tasks.lags import Lags

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def bar(axes: Axes, row: int, start: float, finish: float, colour: str, height: float = 0.62) -> None:
    if start == finish:
        axes.plot(float(start), row, "D", color=colour, markersize=6, clip_on=False, zorder=4)
    else:
        # The edge keeps a short task visible on a long axis.
        axes.barh(row, float(finish - start), height, left=float(start), color=colour, ec=colour, lw=0.6, zorder=2)


def frame(axes: Axes, names: list[str] | None = None) -> None:
    """With `names`, a row for each, from the top."""
    if names is not None:
        axes.set_yticks(range(len(names)), names, fontsize=9)
        axes.set_ylim(max(len(names), 1) - 0.4, -0.6)
    axes.grid(axis="x", color="#e9ebee")
    axes.set_axisbelow(True)
    axes.tick_params(axis="y", length=0)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.use_sticky_edges = False
    axes.margins(x=0.02)


def entitle(axes: Axes, title: str) -> None:
    axes.set_title(title, loc="left", fontweight="bold")


def time_axis(axes: Axes, lags: Lags) -> None:
    """In the plan's unit. If it has a start, each mark also has the date on which that time falls."""
    calendar = lags.calendar
    axes.set_xlabel(calendar.unit or "time")
    if calendar.start is not None:
        low, high = axes.get_xlim()
        marks = [mark for mark in axes.get_xticks().tolist() if max(low, 0) <= mark <= high]
        days = calendar.dates(np.array([round(mark * lags.ticks.per_unit) for mark in marks]), lags.ticks.per_unit, 0)
        axes.set_xticks(marks, [f"{mark:.12g}\n{day}" for mark, day in zip(marks, days, strict=True)], fontsize=9)
        axes.set_xlabel(f"working {calendar.unit}")


def mark_deadline(axes: Axes, lags: Lags) -> None:
    if lags.deadline is not None:
        deadline = lags.ticks.number(lags.deadline)
        axes.axvline(float(deadline), color=INK, linestyle="--", linewidth=1)
        place = axes.get_xaxis_transform()
        axes.text(float(deadline), 0.99, f"deadline {deadline}  ", transform=place, ha="right", va="top", fontsize=9)
