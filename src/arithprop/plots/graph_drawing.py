"""Drawing an excerpt of a constraint graph."""

from __future__ import annotations

import collections
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from arithprop.plots.canvas import FAINT, INK, PALE, PICKED, PLAIN, new_figure
from arithprop.plots.excerpts import Edge, Excerpt

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LABELS = 28  # with more edges, only those that are picked out get one
_MOST_PARALLEL = 5
_BEND = 0.17
_LETTER, _LINE = 0.074, 0.24  # inches, in the listing
_ROOM = 1.45  # inches between nodes, which leaves space for a label


def draw_graph(excerpt: Excerpt) -> Figure:
    width = float(np.clip(2.3 * len(excerpt.nodes) ** 0.5 + 1.5, 7, 13))
    margin = _LETTER * (max(map(len, excerpt.listing)) + 4) if excerpt.listing else 0
    figure = new_figure(width + margin, max(width * 0.6, _LINE * (len(excerpt.listing) + 1)) + 0.6)
    if excerpt.listing:
        axes, side = figure.subplots(1, 2, width_ratios=(width, margin))
        listing = "\n".join(excerpt.listing)
        side.text(0, 0.5, listing, va="center", family="monospace", fontsize=8.5, linespacing=1.8, in_layout=False)
        side.set_axis_off()
    else:
        axes = figure.add_subplot()
    size = np.array([width, width * 0.6])
    places = dict(zip(excerpt.nodes, _spaced(_layout(excerpt) * size, size), strict=True))
    boxes = {node: _node(axes, places[node], *texts, node in excerpt.picked) for node, texts in excerpt.nodes.items()}
    between = collections.defaultdict(list)
    for edge in excerpt.edges:
        between[min(edge[:2]), max(edge[:2])].append(edge)
    taken = list(places.values())
    for edges in between.values():
        edges = edges[:_MOST_PARALLEL]
        for at, edge in enumerate(edges):
            labelled = edge.text and (edge.picked or len(excerpt.edges) <= _MOST_LABELS)
            if edge.tail == edge.head:
                _loop(axes, edge, places[edge.tail], at)
            else:
                bend = 2 * _BEND * (at - (len(edges) - 1) / 2) * (1 if edge.tail < edge.head else -1)
                _arrow(axes, edge, places, boxes, bend)
                if labelled:
                    taken.append(_free_spot(places[edge.tail], places[edge.head], bend, taken))
                    _edge_text(axes, edge, taken[-1])
    axes.set(xlim=(-0.6, size[0] + 0.6), ylim=(-0.5, size[1] + 0.5), aspect="equal")
    axes.set_axis_off()
    for artist in axes.get_children():
        artist.set_in_layout(False)  # measuring each of them would take longer than drawing
    figure.suptitle(excerpt.title, x=0.01, ha="left", fontweight="bold")
    figure.supxlabel(excerpt.caption, x=0.01, ha="left", fontsize=8.5, color="#60666e")
    return figure


def _layout(excerpt: Excerpt) -> NDArray[np.float64]:
    """Places in the unit square, with the long side across and the first node on the left."""
    import igraph

    count = len(excerpt.nodes)
    if count < 2:
        return np.full((count, 2), 0.5)
    index = {node: at for at, node in enumerate(excerpt.nodes)}
    graph = igraph.Graph(count, [(index[edge.tail], index[edge.head]) for edge in excerpt.edges]).simplify()
    if count > 5 and 3 * graph.ecount() > count * (count - 1):  # nearly a clique: a node inside would be crossed
        return 0.5 - np.array(graph.layout_circle().coords) / 2
    parts = graph.connected_components()
    graph.add_edges([(parts[at - 1][-1], parts[at][0]) for at in range(1, len(parts))])  # or they drift far apart
    places = np.array(graph.layout_kamada_kawai(seed=graph.layout_circle().coords, maxiter=500 * count).coords)
    places -= places.mean(axis=0)
    places = places @ np.linalg.svd(places, full_matrices=False)[2].T
    places *= np.where(places[0] > 0, -1, 1)
    spans = np.ptp(places, axis=0)
    if spans[1] < 0.05 * spans[0]:  # a line, which has more room as a zigzag
        places[np.argsort(places[:, 0]), 1] = np.arange(count) % 2 * (count > 5)
        spans[1] = 3
    return 0.5 + (places - (places.max(axis=0) + places.min(axis=0)) / 2) / spans


def _spaced(places: NDArray[np.float64], size: NDArray[np.float64]) -> NDArray[np.float64]:
    """Push apart the nodes that are too near, since a layout knows nothing of the size of their boxes."""
    places[:, 1] += 0.05 * (np.arange(len(places)) % 2)  # so that a straight run can buckle
    for _ in range(200):
        offsets = places[:, None] - places[None]
        gaps = np.linalg.norm(offsets, axis=2, keepdims=True) + 1e-9
        places = np.clip(places + 0.25 * (offsets / gaps * np.maximum(_ROOM - gaps, 0)).sum(axis=1), 0, size)
    return places


def _node(axes: Axes, place: NDArray[np.float64], name: str, value: str, picked: bool) -> Any:
    fill, rim = ("#fbe6df", PICKED) if picked else (PALE, PLAIN)
    box = {"boxstyle": "round,pad=0.35", "facecolor": fill, "edgecolor": rim, "linewidth": 1.4 if picked else 0.8}
    text = f"{name}\n{value}" if value else name
    return axes.text(place[0], place[1], text, ha="center", va="center", fontsize=8.5, bbox=box, zorder=3)


def _arrow(axes: Axes, edge: Edge, places: dict[int, Any], boxes: dict[int, Any], bend: float) -> None:
    from matplotlib.patches import FancyArrowPatch

    tail, head = places[edge.tail], places[edge.head]
    # Nodes are drawn first, since an arrow is cut to the size that their boxes then have.
    arrow = FancyArrowPatch(
        tuple(tail),
        tuple(head),
        arrowstyle="-|>" if edge.directed else "-",
        connectionstyle=f"arc3,rad={bend}",
        patchA=boxes[edge.tail].get_bbox_patch(),
        patchB=boxes[edge.head].get_bbox_patch(),
        mutation_scale=13 if edge.picked else 10,
        color=PICKED if edge.picked else FAINT,
        linewidth=1.8 if edge.picked else 0.8,
        linestyle=":" if edge.elided else "-",
        zorder=5 if edge.picked else 4,
    )
    axes.add_artist(arrow)


def _free_spot(tail: Any, head: Any, bend: float, taken: list[Any]) -> NDArray[np.float64]:
    """The point of an edge nearest to its middle that is clear of nodes and labels, or else the clearest."""
    along = head - tail
    aside = np.array([along[1], -along[0]]) * bend
    spots = [tail + along * share + aside * 2 * share * (1 - share) for share in (0.5, 0.4, 0.6, 0.3, 0.7)]
    squeeze = np.array([0.5, 1])  # a label is wider than it is tall
    return max(spots, key=lambda spot: min(np.linalg.norm((np.array(taken) - spot) * squeeze, axis=1).min(), 0.4))


def _loop(axes: Axes, edge: Edge, place: NDArray[np.float64], order: int) -> None:
    from matplotlib.patches import Circle

    radius = 0.2 + 0.11 * order
    colour = PICKED if edge.picked else FAINT
    axes.add_artist(Circle((place[0], place[1] + 0.1 + radius), radius, fill=False, color=colour, clip_on=False))
    _edge_text(axes, edge, place + np.array([0, 0.1 + 2 * radius]))


def _edge_text(axes: Axes, edge: Edge, place: NDArray[np.float64]) -> None:
    box = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none"}
    colour, order = (PICKED, 7) if edge.picked else (INK, 6)
    axes.text(place[0], place[1], edge.text, ha="center", va="center", fontsize=8, color=colour, bbox=box, zorder=order)
