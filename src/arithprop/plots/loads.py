"""A schedule as its resources see it: a lane for each machine, and a load for each other resource."""

from __future__ import annotations

import collections
import itertools
from collections.abc import Container, Sequence
from typing import TYPE_CHECKING

from arithprop.plots.canvas import INK, PALE, PICKED, PLAIN, label
from arithprop.plots.timelines import frame
from arithprop.scheduling.timetable import Times
from arithprop.tasks.capacities import Resource

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LETTERS_ACROSS = 135  # of the font in which bars are named


def draw_lanes(
    axes: Axes, machines: list[Resource], tasks: Sequence[tuple[str, Times]], critical: Container[str]
) -> None:
    """A bar is named if there is room in it."""
    duration = max(times.earliest_finish for _, times in tasks)
    for row, machine in enumerate(machines):
        held = [tasks[at] for at in machine.uses]
        spans = [(float(start), float(finish - start)) for _, (start, finish, *_) in held]
        colours = [PICKED if name in critical else PLAIN for name, _ in held]
        edge = min(0.8, 30 / len(held))
        axes.broken_barh(spans, (row - 0.36, 0.72), facecolors=colours, edgecolor="white", linewidth=edge, zorder=2)
        for (name, _), (start, length) in zip(held, spans, strict=True):
            if (room := int(length / duration * _LETTERS_ACROSS)) >= min(len(name), 6):
                text = label(name, room)
                axes.text(start + length / 2, row, text, ha="center", va="center", color="white", fontsize=7.5)
    frame(axes, [label(machine.name) for machine in machines])


def draw_load(axes: Axes, resource: Resource, tasks: Sequence[tuple[str, Times]]) -> None:
    changes: dict[float, float] = collections.defaultdict(float)
    for at, amount in resource.uses.items():
        start, finish, *_ = tasks[at][1]
        changes[start] += amount
        changes[finish] -= amount
    times = sorted(changes)
    loads = list(itertools.accumulate(changes[time] for time in times[:-1]))
    axes.stairs(loads, times, fill=True, color=PALE, zorder=2)
    axes.stairs(loads, times, color=PLAIN, zorder=3)
    axes.axhline(resource.available, color=INK, linestyle=":", linewidth=1, zorder=4)
    frame(axes)
    axes.set_yticks([0, resource.available], ["0", f"{resource.available:g}"], fontsize=8)
    axes.set_ylim(0, 1.2 * resource.available)
    axes.set_ylabel(label(resource.name), rotation=0, ha="right", va="center", fontsize=9)
