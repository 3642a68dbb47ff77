"""The road network of New York, from the 9th DIMACS Challenge."""

from __future__ import annotations

import functools
from collections.abc import Iterator

import numpy as np

import arithprop as ap
from arithprop.experiments.generators import shifted
from arithprop.parallel.executors import cores
from benchmarks.peers.bench import Bench, MissingError, peer
from benchmarks.peers.dense import query
from benchmarks.peers.graphs import Arcs
from benchmarks.peers.racing import Row, race, timed


def new_york(bench: Bench) -> Arcs:
    return Arcs.of(ap.read(bench.find("dimacs/USA-road-d.NY.gr*")[0]))


def _sources(arcs: Arcs, count: int) -> list[int]:
    return np.random.default_rng(0).choice(arcs.nodes, count, replace=False).tolist()


def several_sources(bench: Bench) -> Iterator[Row]:
    dijkstra, arcs = peer("scipy.sparse.csgraph").dijkstra, new_york(bench)
    network, matrix, sources = arcs.network(), arcs.csr(), _sources(arcs, 8)
    ours = timed(lambda: [ap.shortest_paths(network, source).distances for source in sources])
    samples = race(ours, timed(lambda: dijkstra(matrix, indices=sources)), bench.rounds(9))
    yield Row("New York, loaded, 8 sources, one thread", "SciPy dijkstra, ready CSR", samples, at_least=2)


def shifted_lengths(bench: Bench) -> Iterator[Row]:
    arcs = new_york(bench)
    arcs = arcs._replace(lengths=shifted(*arcs))
    graph, without_potential, with_potential = arcs.igraph(), arcs.network(), arcs.network()
    # `auto` starts with this strategy, and computes a potential at its second query. A named one never does.
    first, later = query(without_potential, "adaptive+subtree"), query(with_potential)
    for warm_up in (first, later, later):
        warm_up()

    def ours() -> tuple[tuple[float, ...], tuple[np.ndarray, ...]]:
        seconds, answers = zip(first(), later(), strict=True)
        return seconds, answers

    # igraph takes seconds, so both rows share its runs: its one list of distances stands against each of ours.
    theirs = timed(lambda: graph.distances(0, weights="weight") * 2)
    samples = race(ours, theirs, bench.rounds(3), warm_up=0)
    for at, (which, target) in enumerate([("first query", 30), ("later queries", 100)]):
        own = samples._replace(ours=[pair[at] for pair in samples.ours])
        yield Row(f"New York, shifted, loaded, {which}", "igraph distances", own, at_least=target)

    # Given many sources at once, igraph can use a potential too.
    sources = _sources(arcs, 8)
    many = timed(lambda: ap.distances(graph, sources, workers=1).distances)
    johnson = timed(lambda: graph.distances(sources, weights="weight", algorithm="johnson"))
    samples = race(many, johnson, bench.rounds(3), warm_up=0)
    yield Row("New York, shifted, 8 sources from an igraph graph", "igraph distances, Johnson", samples)


def two_threads(bench: Bench) -> Iterator[Row]:
    if cores() < 2:
        raise MissingError("there is only one core")
    arcs = new_york(bench)
    run = functools.partial(ap.distances, arcs.network(), _sources(arcs, 48))
    samples = race(timed(lambda: run(workers=2).distances), timed(lambda: run(workers=1).distances), bench.rounds(7))
    yield Row("New York, 48 sources, two threads", "one thread", samples, at_least=1.6)
