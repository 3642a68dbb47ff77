"""The picture that suits a result."""

from __future__ import annotations

import os
from typing import Any

from arithprop.errors import InputError
from arithprop.experiments.comparing import Comparison
from arithprop.experiments.exhibits import Reproduction
from arithprop.plots import canvas
from arithprop.plots.comparisons import draw_comparison, draw_reproduction
from arithprop.scheduling.results import Schedule
from arithprop.solver.results import Result


def plot(
    result: Any, path: str | os.PathLike[str], *, network: Any = None, target: Any = None, weights: Any = "weight"
) -> None:
    """Draw a result into a file, whose suffix gives the format. Of a large one, only what matters is drawn.

    A schedule gives a Gantt chart. Other results need the `network` and the `weights` that they came from,
    and give its graph with their conflict, or the shortest path to `target`, picked out.
    """
    canvas.format_of(path)
    if isinstance(result, Schedule):
        from arithprop.plots.gantt import draw_schedule

        canvas.save(draw_schedule(result), path)
    elif isinstance(result, Result):
        from arithprop.plots.excerpts import excerpt
        from arithprop.plots.graph_drawing import draw_graph

        if network is None:
            raise InputError("to draw this result, give its network too, as in plot(result, path, network=net)")
        canvas.save(draw_graph(excerpt(result, network, weights, target)), path)
    elif isinstance(result, Comparison):
        draw_comparison(result, path)
    elif isinstance(result, Reproduction):
        draw_reproduction(result, path)
    else:
        raise InputError(f"there is no plot for a {type(result).__name__}")
