"""Work that suits the other tools better. There are no targets here."""

from __future__ import annotations

from collections.abc import Iterator

import arithprop as ap
from benchmarks.peers.bench import Bench, peer
from benchmarks.peers.graphs import Arcs
from benchmarks.peers.racing import Row, race, timed
from benchmarks.peers.shapes import chain


def everything(bench: Bench) -> Iterator[Row]:
    grid = Arcs.of(ap.generate("grid", bench.size(250_000)))
    yield from _against_igraph(bench, grid)
    yield from _against_scipy(bench)


def _against_igraph(bench: Bench, grid: Arcs) -> Iterator[Row]:
    rounds, tiny, graph = bench.rounds(7), Arcs.of(ap.generate("grid", 16)).igraph(), grid.igraph()

    ours = timed(lambda: ap.shortest_paths(tiny, 0).distances, 200)
    theirs = timed(lambda: tiny.distances(0, weights="weight"), 200)
    yield Row("16 nodes, from an igraph graph", "igraph distances", race(ours, theirs, rounds))

    work = f"Grid of {grid.nodes:,} nodes, from an igraph graph"
    ours, theirs = timed(lambda: ap.shortest_paths(graph, 0, None).distances), timed(lambda: graph.distances(0))
    yield Row(f"{work}, unweighted", "igraph distances", race(ours, theirs, rounds))

    ours = timed(lambda: ap.shortest_paths(graph, 0, target=10)[10])
    theirs = timed(lambda: graph.distances(0, 10, weights="weight"))
    yield Row(f"{work}, one near target", "igraph distances", race(ours, theirs, rounds))


def _against_scipy(bench: Bench) -> Iterator[Row]:
    dijkstra, arcs = peer("scipy.sparse.csgraph").dijkstra, chain(bench.size(5_000_000))
    samples = race(timed(arcs.distances), timed(lambda: dijkstra(arcs.csr(), indices=0)), bench.rounds(7))
    yield Row(f"Chain of {arcs.nodes:,} nodes, from three arrays", "SciPy, building its CSR", samples)
