"""The picture that suits a result."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from arithprop.errors import InputError
from arithprop.experiments.comparison import Comparison
from arithprop.experiments.exhibits import Reproduction
from arithprop.plots import canvas
from arithprop.plots.comparisons import draw_comparison, draw_reproduction
from arithprop.scheduling.timetable import Schedule
from arithprop.solver.results import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(
    result: Any,
    path: str | os.PathLike[str] | None = None,
    *,
    network: Any = None,
    target: Any = None,
    weights: Any = "weight",
) -> Figure:
    """Draw a result, and return matplotlib's figure, which a notebook shows. Of a large one, only a part is drawn.

    Args:
        result: A schedule gives a Gantt chart, and a comparison gives bars. Any other result gives its graph,
            with its conflict or a shortest path picked out.
        path: A file to save the figure in. Its suffix gives the format.
        network: The network or graph that such a result came from.
        target: The node whose shortest path is picked out.
        weights: The lengths that the result came from, as in `shortest_paths`.

    >>> figure = ap.plot(ap.schedule([ap.Task("dig", 2), ap.Task("pour", 1, ["dig"])]))
    """
    if path is not None:
        canvas.format_of(path)
    figure = _drawn(result, network, target, weights)
    canvas.keep_text_plain(figure)
    if path is not None:
        canvas.save(figure, path)
    return figure


def _drawn(result: Any, network: Any, target: Any, weights: Any) -> Figure:
    if isinstance(result, Schedule):
        from arithprop.plots.gantt import draw_schedule

        return draw_schedule(result)
    if isinstance(result, Result):
        from arithprop.plots.excerpts import excerpt
        from arithprop.plots.graph_drawing import draw_graph

        if network is None:
            raise InputError("to draw this result, give its network too, as in plot(result, path, network=net)")
        return draw_graph(excerpt(result, network, weights, target))
    if isinstance(result, Comparison):
        return draw_comparison(result)
    if isinstance(result, Reproduction):
        return draw_reproduction(result)
    raise InputError(f"there is no plot for a {type(result).__name__}")
