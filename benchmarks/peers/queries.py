"""One target, a cutoff, the nearest of many sources, and all pairs."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import arithprop as ap
from benchmarks.peers.bench import Bench, peer
from benchmarks.peers.graphs import Arcs
from benchmarks.peers.racing import Row, close_distances, race, timed
from benchmarks.peers.roads import new_york
from benchmarks.peers.shapes import against_fastest, loaded_edsger, scale_free


def _nodes(arcs: Arcs, count: int, seed: int = 0) -> list[int]:
    return np.random.default_rng(seed).integers(arcs.nodes, size=count).tolist()


def _one_target(bench: Bench, work: str, arcs: Arcs, targets: list[int], target: float) -> Row:
    networkit, network, edsger = peer("networkit"), arcs.network(), loaded_edsger(arcs)
    pairs = list(zip(_nodes(arcs, len(targets)), targets, strict=True))
    columns = arcs.lengths.astype(float), (arcs.tails.astype(np.uint64), arcs.heads.astype(np.uint64))
    graph = networkit.GraphFromCoo(columns, n=arcs.nodes, weighted=True, directed=True)
    search = networkit.distance.BidirectionalDijkstra(graph, 0, 1, True)

    def from_both_ends(source: int, goal: int) -> float:
        search.setSource(source)
        search.setTarget(goal)
        return search.run().getDistance()

    peers = {
        "NetworKit BidirectionalDijkstra": timed(lambda: [from_both_ends(*pair) for pair in pairs]),
        "edsger, loaded": timed(lambda: [edsger.run(source, termination_nodes=[goal])[0] for source, goal in pairs]),
    }
    ours = timed(lambda: [ap.shortest_paths(network, source, target=goal)[goal] for source, goal in pairs])
    return against_fastest(f"{work}, {len(pairs)} pairs", ours, peers, bench.rounds(5), target)


def on_roads(bench: Bench) -> Iterator[Row]:
    dijkstra, arcs = peer("scipy.sparse.csgraph").dijkstra, new_york(bench)
    network, matrix, sources = arcs.network(), arcs.csr(), _nodes(arcs, 16)
    near = [int(dijkstra(matrix, indices=source).argpartition(500)[500]) for source in sources]
    yield _one_target(bench, "New York, the 500th nearest node", arcs, near, 2)
    yield _one_target(bench, "New York, a random target", arcs, _nodes(arcs, 16, seed=1), 1.5)

    ours = timed(lambda: [ap.shortest_paths(network, source, cutoff=30_000).distances for source in sources])
    theirs = timed(lambda: [dijkstra(matrix, indices=source, limit=30_000) for source in sources])
    yield Row("New York, a cutoff, 16 sources", "SciPy dijkstra, ready CSR", race(ours, theirs, bench.rounds(9)), 2)

    many = _nodes(arcs, 100)
    ours = timed(lambda: ap.shortest_paths(network, many).distances)
    theirs = timed(lambda: dijkstra(matrix, indices=many, min_only=True))
    yield Row("New York, the nearest of 100", "SciPy dijkstra, ready CSR", race(ours, theirs, bench.rounds(9)), 3)


def generated(bench: Bench) -> Iterator[Row]:
    web = scale_free(bench.size(200_000), "floats")
    yield _one_target(bench, "Scale-free, a random target", web, _nodes(web, 16, seed=1), 1.5)

    nodes = bench.size(2000)
    floats, unit = scale_free(nodes, "floats"), scale_free(nodes, "unit")
    edsger, rustworkx = loaded_edsger(floats), peer("rustworkx")
    graph = rustworkx.PyDiGraph()
    graph.extend_from_edge_list(list(zip(unit.tails.tolist(), unit.heads.tolist(), strict=True)))
    for arcs, lengths, name, theirs, target in (
        (floats, "floats", "edsger, loaded", lambda: [edsger.run(each, return_inf=False) for each in range(nodes)], 2),
        (unit, "unit", "rustworkx distance_matrix", lambda: rustworkx.distance_matrix(graph, nodes + 1), 1),
    ):
        ours = timed(lambda network=arcs.network(): ap.distances(network, workers=1).distances)  # noqa: B008
        samples = race(ours, timed(theirs), bench.rounds(5), close_distances)
        yield Row(f"All pairs of {nodes:,} nodes, {lengths}, one thread", name, samples, target)
