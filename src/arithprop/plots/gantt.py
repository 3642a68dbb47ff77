"""Gantt charts: of a schedule, and of the chain of tasks that makes a plan impossible."""

from __future__ import annotations

import heapq
import itertools
import textwrap
from typing import TYPE_CHECKING, Any

from arithprop.errors import InputError
from arithprop.plots.canvas import FAINT, INK, PALE, PICKED, PLAIN, label, new_figure
from arithprop.scheduling.schedules import Schedule, Times, lags_of
from arithprop.solver.results import Cause

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_ROWS = 50
MAX_BARS = 1000  # for a critical path with more tasks than rows
MAX_CAUSES = 24


def draw_schedule(plan: Schedule) -> Figure:
    if plan.conflict is not None:
        return _draw_conflict(plan, plan.conflict)
    if plan.tasks is None or plan.critical_path is None:
        raise InputError(f"the status is {plan.status}, so there is no schedule to draw")
    tasks, critical = plan.tasks, dict.fromkeys(plan.critical_path)
    if len(critical) > MAX_ROWS:
        return _draw_long_path(plan, tasks, plan.critical_path)
    names = _chosen(tasks, critical)
    figure = new_figure(10, 1.7 + 0.26 * max(len(names), 3))
    axes = figure.add_subplot()
    rows = {name: row for row, name in enumerate(names)}
    for name, row in rows.items():
        times = tasks[name]
        if times.slack:
            _bar(axes, row, times.earliest_finish, times.latest_finish, PALE, height=0.3)
        _bar(axes, row, times.earliest_start, times.earliest_finish, PICKED if name in critical else PLAIN)
    for one, other in itertools.pairwise(critical):
        _join(axes, rows[one], tasks[one], rows[other], tasks[other])
    title = f"Duration {plan.duration}"
    if len(names) < len(tasks):
        title += f": of {len(tasks):,} tasks, the {len(names)} with the least slack"
    _frame(axes, [label(name) for name in names], title)
    for tick, name in zip(axes.get_yticklabels(), names, strict=True):
        tick.set_color(PICKED if name in critical else INK)
    _mark_deadline(axes, plan)
    _legend(figure, {"critical path": PICKED, "other tasks, at their earliest": PLAIN, "slack": PALE})
    return figure


def _draw_long_path(plan: Schedule, tasks: dict[str, Times], path: list[str]) -> Figure:
    """The critical path alone, from end to end, with a name on some of its rows."""
    figure = new_figure(10, 8)
    axes = figure.add_subplot()
    rows = _spread(len(path), MAX_BARS)
    starts, finishes = ([float(tasks[path[row]][end]) for row in rows] for end in (0, 1))
    axes.plot(starts, rows, color=PICKED, linewidth=0.6)
    axes.hlines(rows, starts, finishes, color=PICKED, linewidth=max(380 / len(rows), 1))
    _frame(axes, [], f"Duration {plan.duration}: of {len(tasks):,} tasks, the {len(path):,} of the critical path")
    named = _spread(len(path), 30)
    axes.set_yticks(named, [label(path[row]) for row in named], fontsize=9)
    axes.set_ylim(1.01 * len(path), -0.01 * len(path) - 1)
    _mark_deadline(axes, plan)
    return figure


def _spread(count: int, most: int) -> list[int]:
    return sorted({round(step * (count - 1) / (most - 1)) for step in range(most)})


def _chosen(tasks: dict[str, Times], critical: dict[str, None]) -> list[str]:
    if len(tasks) <= MAX_ROWS:
        return list(tasks)

    def urgency(name: str) -> tuple[Any, ...]:
        return name not in critical, tasks[name].slack, tasks[name].earliest_start - tasks[name].earliest_finish

    return sorted(heapq.nsmallest(MAX_ROWS, tasks, key=urgency), key=lambda name: tasks[name][:2])


def _bar(axes: Axes, row: int, start: float, finish: float, colour: str, height: float = 0.62) -> None:
    if start == finish:
        axes.plot(float(start), row, "D", color=colour, markersize=6, clip_on=False, zorder=4)
    else:
        # The edge keeps a short task visible on a long axis.
        axes.barh(row, float(finish - start), height, left=float(start), color=colour, ec=colour, lw=0.6, zorder=2)


def _join(axes: Axes, row: int, times: Times, next_row: int, following: Times) -> None:
    """An elbow from one critical task to the start of the next."""
    arrives = float(following.earliest_start)
    leaves = float(min(max(arrives, times.earliest_start), times.earliest_finish))
    axes.plot([leaves, leaves, arrives], [row, next_row, next_row], color=PICKED, linewidth=0.8, zorder=1.8)


def _frame(axes: Axes, names: list[str], title: str) -> None:
    axes.set_yticks(range(len(names)), names, fontsize=9)
    axes.set_ylim(max(len(names), 1) - 0.4, -0.6)
    axes.set_xlabel("time")
    axes.set_title(title, loc="left", fontweight="bold")
    axes.grid(axis="x", color="#e9ebee")
    axes.set_axisbelow(True)
    axes.tick_params(axis="y", length=0)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.use_sticky_edges = False
    axes.margins(x=0.02)


def _mark_deadline(axes: Axes, plan: Schedule) -> None:
    lags = lags_of(plan)
    if lags.deadline is not None:
        (deadline,) = lags.numbers([lags.deadline])
        axes.axvline(float(deadline), color=INK, linestyle="--", linewidth=1)
        place = axes.get_xaxis_transform()
        axes.text(float(deadline), 0.99, f"deadline {deadline}  ", transform=place, ha="right", va="top", fontsize=9)


def _legend(figure: Figure, colours: dict[str, str]) -> None:
    from matplotlib.patches import Patch

    handles = [Patch(color=colour, label=text) for text, colour in colours.items()]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), frameon=False, fontsize=9)


def _draw_conflict(plan: Schedule, conflict: list[Cause]) -> Figure:
    """Each task is placed as early as the one above allows. A cycle comes back to its first task too late."""
    lags = lags_of(plan)
    causes = [cause for cause in conflict if cause.constraint is not None]
    is_cycle = len(causes) == len(conflict)
    steps = (lags.least.item(cause.constraint or 0) for cause in causes)
    starts = list(itertools.accumulate(steps, initial=0))
    variables = [causes[0].variables[0], *(cause.variables[1] for cause in causes)]
    texts = ["", *(f"line {cause.line}: " * bool(cause.line) + label(cause.text, 150) for cause in causes)]
    half = MAX_CAUSES // 2
    shown: list[int | None] = list(range(len(variables)))
    shown = shown if len(shown) <= MAX_CAUSES + 1 else [*shown[:half], None, *shown[-half:]]

    figure = new_figure(12, 1.3 + 0.4 * max(len(shown), 3))
    axes, side = figure.subplots(1, 2, width_ratios=(1, 1))
    names = []
    for row, at in enumerate(shown):
        if at is None:
            names.append("…")
            side.text(0, row, f"{len(variables) - MAX_CAUSES:,} more", va="center", fontsize=9, color=FAINT)
            continue
        var = variables[at]
        names.append("(end)" if var == lags.end else label(lags.tasks[var].name))
        start, finish = lags.numbers([starts[at], starts[at] + (0 if var == lags.end else lags.durations.item(var))])
        _bar(axes, row, start, finish, PICKED if not is_cycle or var == variables[0] else PLAIN)
        side.text(0, row, textwrap.fill(texts[at], 84), va="center", fontsize=8.5, in_layout=False)
    if is_cycle:
        title = f"Impossible: {names[0]!r} would have to start {lags.numbers(starts[-1:])[0]} after itself"
        axes.axvline(0, color=INK, linestyle="--", linewidth=1)
    else:
        title = f"Impossible: {conflict[-1].text}"
        _mark_deadline(axes, plan)
    _frame(axes, names, title)
    side.set_ylim(axes.get_ylim())
    side.set_axis_off()
    return figure
