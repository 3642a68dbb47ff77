"""A clean CSV of arcs: to a network here, and to a frame in pandas."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

import arithprop as ap
from arithprop.experiments.generators import arcs_of
from benchmarks.peers.bench import Bench, peer
from benchmarks.peers.racing import Row, race, timed


def clean_csv(bench: Bench) -> Iterator[Row]:
    """pandas makes no names of numbered nodes, so its lead is greatest where they are many."""
    pandas, rng, count = peer("pandas"), np.random.default_rng(0), bench.size(500_000)
    few, many = rng.integers(0, count // 5, (2, count)), rng.integers(0, count // 2, (2, count))
    whole = rng.integers(1, 1000, count)
    tables = {
        "5 for each node": (*few, whole),
        "2 for each node": (*many, whole),
        "floats": (*few, rng.random(count)),
        "named nodes": (*np.char.add("stop ", few.astype(str)), whole),
    }
    path = bench.scratch / "arcs.csv"
    for kind, columns in tables.items():
        pandas.DataFrame(dict(zip(("from", "to", "weight"), columns, strict=True))).to_csv(path, index=False)
        samples = race(timed(lambda: ap.read(path)), timed(lambda: pandas.read_csv(path)), bench.rounds(7), _same)
        yield Row(f"Read {count:,} arcs from CSV, {kind}", "pandas", samples, at_most=3)


def _same(network: ap.Network, frame: Any) -> bool:
    tails, heads, _ = arcs_of(network)
    names = np.array(list(network.names))
    ends = all(np.array_equal(names[at], frame[end].astype(str)) for at, end in ((tails, "from"), (heads, "to")))
    return ends and np.allclose(network.graph.es["weight"], frame["weight"], rtol=1e-12, atol=1e-15)
