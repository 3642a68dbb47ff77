"""Shortest paths on floats, and the queries that need only a part of the graph."""

import random
from typing import ClassVar

import numpy as np

import arithprop as ap
from arithprop.experiments.generators import arcs_of

from .checks import worked

_NODES = 250_000


def _float_arcs(shape):
    rng = np.random.default_rng(0)
    if shape == "grid":
        tails, heads, _ = arcs_of(ap.generate("grid", _NODES))
    elif shape == "chain":
        tails, heads = np.arange(_NODES - 1), np.arange(1, _NODES)
    else:
        tails, heads = rng.integers(_NODES, size=(2, 8 * _NODES))
    return _NODES, tails, heads, rng.random(len(tails))


class Floats:
    version = "1"
    params: ClassVar = ["grid", "random", "chain"]
    param_names = ("shape",)

    def setup(self, shape):
        self.arcs = _float_arcs(shape)
        self.network = ap.Network.from_arcs(*self.arcs)
        ap.shortest_paths(self.network, 0)

    def time_loaded(self, shape):
        worked(ap.shortest_paths(self.network, 0))

    def time_from_arrays(self, shape):
        worked(ap.shortest_paths(ap.Network.from_arcs(*self.arcs), 0))


class Queries:
    version = "1"
    params: ClassVar = ["grid", "random"]
    param_names = ("shape",)

    def setup(self, shape):
        self.network = ap.Network.from_arcs(*_float_arcs(shape))
        distances = ap.shortest_paths(self.network, 0).distances
        self.near, self.far = np.argsort(distances)[[500, _NODES // 2]].tolist()
        self.cutoff = distances[self.near]
        ap.shortest_paths(self.network, 0, target=self.near)  # the second query packs the arcs backwards

    def time_near_target(self, shape):
        worked(ap.shortest_paths(self.network, 0, target=self.near))

    def time_far_target(self, shape):
        worked(ap.shortest_paths(self.network, 0, target=self.far))

    def time_cutoff(self, shape):
        worked(ap.shortest_paths(self.network, 0, cutoff=self.cutoff))

    def time_nearest_of_100(self, shape):
        worked(ap.shortest_paths(self.network, range(0, _NODES, _NODES // 100)))


class SmallGraphs:
    version = "1"
    params = (34, 1000)
    param_names = ("nodes",)

    def setup(self, nodes):
        import igraph

        random.seed(0)
        self.graph = igraph.Graph.Barabasi(nodes, 3)
        self.graph.es["weight"] = [random.random() for _ in self.graph.es]

    def time_one_source(self, nodes):
        worked(ap.shortest_paths(self.graph, 0))

    def time_all_pairs(self, nodes):
        worked(ap.distances(self.graph, workers=1))

    def time_all_pairs_by_edges(self, nodes):
        worked(ap.distances(self.graph, weights=None, workers=1))
