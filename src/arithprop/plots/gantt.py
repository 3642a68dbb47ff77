"""The Gantt chart of a schedule, above the lanes and loads of its resources."""

from __future__ import annotations

import heapq
import itertools
from typing import TYPE_CHECKING, Any

from arithprop.errors import InputError
from arithprop.plots.canvas import INK, PALE, PICKED, PLAIN, label, new_figure
from arithprop.plots.impossible_plans import draw_impossible
from arithprop.plots.loads import draw_lanes, draw_load
from arithprop.plots.timelines import bar, entitle, frame, mark_deadline, time_axis
from arithprop.scheduling.timetable import Schedule, Times, lags_of, resources_in
from arithprop.solver.results import Status
from arithprop.tasks.capacities import Resource

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_ROWS = 50
MAX_BARS = 1000  # for a critical path with more tasks than rows
MAX_LOADS = 8


def draw_schedule(plan: Schedule) -> Figure:
    lags = lags_of(plan)
    if plan.conflict is not None:
        return draw_impossible(lags, plan.conflict)
    if plan.tasks is None or plan.critical_path is None:
        raise InputError(f"the status is {plan.status}, so there is no schedule to draw")
    tasks, path, resources = plan.tasks, plan.critical_path, resources_in(plan) or []
    summaries = {lags.tasks[at].name for at in lags.outline.parts}
    least = max((tasks[name].slack for name in path), default=0)
    critical = {name for name, times in tasks.items() if times.slack <= least} - summaries
    machines = _busiest([each for each in resources if each.is_machine], plan, MAX_ROWS)
    others = _busiest([each for each in resources if not each.is_machine], plan, MAX_LOADS)
    # In a shop, the lanes show all the work, and rows for the tasks would only repeat them.
    in_lanes = {at for machine in machines for at in machine.uses}
    is_shop = len(machines) > 1 and not others and len(in_lanes) == (lags.durations > 0).sum()

    heights = [0.26 * max(min(len(tasks), MAX_ROWS), 3) if len(path) <= MAX_ROWS else 6.3] * (not is_shop)
    heights += [0.34 * len(machines)] * bool(machines) + [0.8] * len(others)
    figure = new_figure(10, 1.5 + sum(heights) + 0.2 * len(heights))
    panels = list(figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0])
    title, rest, listed = _title(plan), iter(panels), list(tasks.items())
    if len(path) > MAX_ROWS and not is_shop:
        title += _draw_long_path(next(rest), tasks, path)
    elif not is_shop:
        title += _draw_tasks(next(rest), tasks, path, critical, summaries)
    if machines:
        draw_lanes(next(rest), machines, listed, critical)
    for axes, resource in zip(rest, others, strict=True):
        draw_load(axes, resource, listed)
    if (shown := len(machines) + len(others)) < len(resources):
        title += f"; the {shown} busiest of {len(resources):,} resources"
    entitle(panels[0], title)
    mark_deadline(panels[0], lags)
    time_axis(panels[-1], lags)
    colours = {"critical": PICKED, "other tasks, at their earliest": PLAIN} | ({} if is_shop else {"slack": PALE})
    _legend(figure, colours | ({"summary": INK} if summaries else {}), bool(others))
    return figure


def _title(plan: Schedule) -> str:
    proof = {Status.OPTIMAL: ", which is optimal", Status.SATISFIABLE: f", against a lower bound of {plan.lower_bound}"}
    return " ".join(filter(None, ["Duration", str(plan.duration), plan.unit])) + proof.get(plan.status, "")


def _busiest(resources: list[Resource], plan: Schedule, most: int) -> list[Resource]:
    takes = lags_of(plan).takes
    loads = {each.name: sum(use * takes[at] for at, use in each.uses.items()) / each.available for each in resources}
    chosen = heapq.nlargest(most, loads, key=loads.__getitem__)
    return [resource for resource in resources if resource.name in chosen]


def _draw_tasks(axes: Axes, tasks: dict[str, Times], path: list[str], critical: set[str], summaries: set[str]) -> str:
    """Returns what the title has to add."""
    names = _chosen(tasks, set(path))
    rows = {name: row for row, name in enumerate(names)}
    for name, row in rows.items():
        times = tasks[name]
        if name in summaries:
            bar(axes, row, times.earliest_start, times.earliest_finish, INK, height=0.22)
            continue
        if times.slack:
            bar(axes, row, times.earliest_finish, times.latest_finish, PALE, height=0.3)
        bar(axes, row, times.earliest_start, times.earliest_finish, PICKED if name in critical else PLAIN)
    for one, other in itertools.pairwise(path):
        _join(axes, rows[one], tasks[one], rows[other], tasks[other])
    frame(axes, [label(name) for name in names])
    for tick, name in zip(axes.get_yticklabels(), names, strict=True):
        tick.set(color=PICKED if name in critical else INK, fontweight="bold" if name in summaries else "normal")
    return f": of {len(tasks):,} tasks, the {len(names)} with the least slack" * (len(names) < len(tasks))


def _draw_long_path(axes: Axes, tasks: dict[str, Times], path: list[str]) -> str:
    """The critical path alone, from end to end, with a name on some of its rows."""
    rows = _spread(len(path), MAX_BARS)
    starts, finishes = ([float(tasks[path[row]][end]) for row in rows] for end in (0, 1))
    axes.plot(starts, rows, color=PICKED, linewidth=0.6)
    axes.hlines(rows, starts, finishes, color=PICKED, linewidth=max(380 / len(rows), 1))
    frame(axes)
    named = _spread(len(path), 30)
    axes.set_yticks(named, [label(path[row]) for row in named], fontsize=9)
    axes.set_ylim(1.01 * len(path), -0.01 * len(path) - 1)
    return f": of {len(tasks):,} tasks, the {len(path):,} of the critical path"


def _spread(count: int, most: int) -> list[int]:
    return sorted({round(step * (count - 1) / (most - 1)) for step in range(most)})


def _chosen(tasks: dict[str, Times], path: set[str]) -> list[str]:
    if len(tasks) <= MAX_ROWS:
        return list(tasks)

    def urgency(name: str) -> tuple[Any, ...]:
        return name not in path, tasks[name].slack, tasks[name].earliest_start - tasks[name].earliest_finish

    return sorted(heapq.nsmallest(MAX_ROWS, tasks, key=urgency), key=lambda name: tasks[name][:2])


def _join(axes: Axes, row: int, times: Times, next_row: int, following: Times) -> None:
    """An elbow from one critical task to the start of the next."""
    arrives = float(following.earliest_start)
    leaves = float(min(max(arrives, times.earliest_start), times.earliest_finish))
    axes.plot([leaves, leaves, arrives], [row, next_row, next_row], color=PICKED, linewidth=0.8, zorder=1.8)


def _legend(figure: Figure, colours: dict[str, str], has_loads: bool) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    handles: list[Any] = [Patch(color=colour, label=text) for text, colour in colours.items()]
    handles += [Line2D([], [], color=INK, linestyle=":", linewidth=1, label="capacity")] * has_loads
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), frameon=False, fontsize=9)
