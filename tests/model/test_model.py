import copy
import math
import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import igraph
import numpy as np
import pytest

import arithprop as ap
import oracles
from arithprop.model import igraph_edges
from arithprop.network import model_of
from oracles import build, random_network


def described(net):
    model = model_of(net)
    domains = [(name, net.domain(name)) for name in net.names]
    return domains, [model.text(number) for number in model.columns.live()], net.propagate().status


@pytest.mark.parametrize(
    ("make", "text"),
    [
        (lambda x, y: y - x <= 5, "y - x <= 5"),
        (lambda x, y: x < y + 2, "x - y < 2"),
        (lambda x, y: 3 - x >= y - 1, "x + y <= 4"),
        (lambda x, y: -x > 2, "x < -2"),
        (lambda x, y: np.int64(4) + x == +y, "x - y = -4"),
        (lambda x, y: np.int32(14) < abs(x - y), "abs(x - y) > 14"),
        (lambda x, y: x != y, "x - y != 0"),
        (lambda x, y: x + 0.1 <= y + 0.3, "x - y <= 0.2"),
        (lambda x, y: ap.Table(x, y, [(1, 2)], allowed=False), "(x, y) not in {(1, 2)}"),
    ],
)
def test_expressions(make, text):
    net = ap.Network()
    assert repr(make(net.variable("x"), net.variable("y"))) == text


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda net, x, y: 0 <= x <= 5, "two constraints"),
        (lambda net, x, y: x <= "5", "must be a number"),
        (lambda net, x, y: x <= math.nan, "NaN"),
        (lambda net, x, y: x <= 10**18 + 1, "beyond"),
        (lambda net, x, y: net.add(x <= -math.inf), "no value satisfies"),
        (lambda net, x, y: net.add(True), "expected a constraint"),
        (lambda net, x, y: net.add(x <= ap.Network().variable("x")), "not in this network"),
        (lambda net, x, y: net.add(ap.Table(x, y, [(1, 2)])), "enumerated"),
        (lambda net, x, y: ap.Table(x, y, [(1, 2, 3)]), "pairs of integers"),
        (lambda net, x, y: net.variable("x"), "already a variable"),
        (lambda net, x, y: net.variable(3), "must be a string"),
        (lambda net, x, y: net.variable("z", (0, 5)), "Bounds"),
        (lambda net, x, y: net.tighten(x, None), "Bounds"),
        (lambda net, x, y: net.remove(0), "no constraint number 0"),
        (lambda net, x, y: net["xx"], "did you mean 'x'"),
        (lambda net, x, y: net.implied(x + y), "difference of two"),
        (lambda net, x, y: net.solve(minimize=x, maximize=y), "not both"),
        (lambda net, x, y: ap.Bounds(5, 3), "empty"),
        (lambda net, x, y: ap.Bounds(0, 10**19), "beyond"),
        (lambda net, x, y: ap.Enumerated([]), "at least one"),
        (lambda net, x, y: ap.Enumerated([0.5]), "whole number"),
        (lambda net, x, y: ap.Enumerated(range(10**15)), "limited to"),
    ],
)
def test_misuse_is_refused_and_changes_nothing(misuse, message):
    net = ap.Network()
    x, y = net.variable("x", ap.Bounds(0, 9)), net.variable("y")
    before = described(net)
    with pytest.raises(ap.InputError, match=message):
        misuse(net, x, y)
    assert described(net) == before


def test_variables_work_in_collections():
    net = ap.Network()
    x, y = net.variable("x"), net.variable("y")
    assert net["x"] is net[0] is x
    assert ([x, y].index(y), {x: 1}[net["x"]], x in [None, y], "y" in net, "z" in net) == (1, 1, False, True, False)


@pytest.mark.parametrize("dtype", ["i1", "u1", "i2", ">i2", "u2", "i4", ">i4", "u4", "i8", "u8", ">u8"])
def test_arrays_of_any_integer_type_and_layout(dtype):
    table = np.array([[0, 1, 5], [1, 2, 7], [0, 2, 100]], dtype)
    table.flags.writeable = False
    unaligned = np.frombuffer(b"\0" + table.T.tobytes(), dtype, offset=1).reshape(3, 3)
    for columns in (table.T, table[::-1].T, unaligned):
        assert ap.shortest_paths(ap.Network.from_arcs(3, *columns), 0).distances.tolist() == [0, 5, 12]


def test_arrays_are_copied():
    tails, heads, lengths = np.array([0], np.int32), np.array([1], np.int32), np.array([5])
    net = ap.Network.from_arcs(["a", "b"], tails, heads, lengths)
    tails[0], heads[0], lengths[0] = 10**9, -5, 0
    assert ap.shortest_paths(net, "a").distances.tolist() == [0, 5]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((2, [0], [2], [1]), r"heads\[0\] is 2"),
        ((2, [0, -1], [1, 1], [1, 1]), r"tails\[1\] is -1"),
        ((2, [2**32], [1], [1]), r"tails\[0\] is 4294967296"),
        ((2, np.array([2**64 - 1], "u8"), [1], [1]), r"tails\[0\]"),
        ((0, [0], [0], [1]), "0 variables"),
        ((2, [0.0], [1], [1]), "must hold integers"),
        ((2, [[0]], [1], [1]), "one dimension"),
        ((2, [0], [1], [[1]]), "one dimension"),
        ((2, [0], [1], 1), "one dimension"),
        ((2, [0, 1], [1], [1]), "2 tails, 1 heads"),
        ((2, [0], [1], ["1"]), "must hold numbers"),
        ((2, [0], [1], np.array([2**64 - 1], "u8")), "beyond"),
        ((2, [0], [1], [-(2**63)]), "beyond"),
        ((2, [0], [1], [10**30]), "beyond"),
        ((2, [0, 0], [1, 1], [10**19, 0.5]), "beyond"),
        ((2, [0], [1], [-math.inf]), "minus infinity"),
        ((2, [0, 0], [1, 1], [2**53 + 1, 1.0]), "too many digits"),
        ((2, [0], [1], np.ma.masked_array([1], [True])), "masked"),
        ((-1, [], [], []), "cannot be -1"),
        ((2 * 10**9, [], [], []), "limit"),
    ],
)
def test_bad_arrays_are_refused(arguments, message):
    with pytest.raises(ap.InputError, match=message):
        ap.Network.from_arcs(*arguments)


def test_an_empty_network():
    for net in (ap.Network(), ap.Network.from_arcs(0, [], [], []), ap.Network.from_graph(igraph.Graph())):
        assert (net.propagate().lower.tolist(), net.shave().status, net.graph.vcount()) == ([], "consistent", 0)
        assert (net.solve().solution, net.count().count) == ({}, 1)


def test_a_network_survives_igraph_pickling_and_copying():
    rng = random.Random(0)
    for _ in range(150):
        domains, rules = random_network(rng)
        net = build([None if rng.random() < 0.2 and isinstance(each, range) else each for each in domains], rules)
        if rules and rng.random() < 0.3:
            net.remove(0)
        if rng.random() < 0.2:
            net.tighten(0, ap.Bounds(3, 99))
        assert (net.graph.vcount(), net.graph.ecount()) == (len(domains), net.constraint_count)
        for twin in (ap.Network.from_graph(net.graph), pickle.loads(pickle.dumps(net)), copy.copy(net)):
            assert described(twin) == described(net)
            twin.variable("extra")
            assert "extra" not in net


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("weights", [[3, -1, 2**60 // 2, 0], [0.1, math.pi, 2.0, 1e-3]])
def test_a_graph_survives_being_a_network(directed, weights):
    graph = igraph.Graph(4, [(0, 1), (0, 1), (2, 2), (2, 1)], directed=directed, edge_attrs={"weight": weights})
    back = ap.Network.from_graph(graph).graph
    assert (back.is_directed(), back.get_edgelist(), back.es["weight"]) == (directed, graph.get_edgelist(), weights)
    assert graph.attributes() == graph.vs.attributes() == []


@pytest.mark.parametrize("directed", [True, False])
def test_both_ways_of_reading_edges_agree(directed, monkeypatch):
    rng = random.Random(1)
    graph = igraph.Graph(40, [(rng.randrange(40), rng.randrange(40)) for _ in range(200)], directed=directed)
    graph.delete_edges(range(0, 200, 7))
    direct = ap.Network.from_graph(graph).graph.get_edgelist()
    assert igraph.__igraph_version__.startswith("1.0.") == igraph_edges.KNOWN_LAYOUT
    monkeypatch.setattr(igraph_edges, "KNOWN_LAYOUT", False)
    assert direct == ap.Network.from_graph(graph).graph.get_edgelist() == graph.get_edgelist()


def test_the_graph_follows_the_network():
    net = oracles.network_of_arcs(2, [(0, 1, 5)])
    assert net.graph is net.graph
    with net.trial():
        net.add(net[0] + net[1] != 3)
        assert net.graph.es["form"] == ["y - x <= c", "x + y != c"]
    assert net.graph.es.attributes() == ["weight"]


@pytest.mark.parametrize("shared", [False, True])
def test_threads(shared):
    def make():
        return ap.generate("grid", 2500, shift=True)

    one = make()
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda source: ap.shortest_paths(one if shared else make(), source), range(12)))
    assert [paths.distances.tolist() for paths in found] == one.graph.distances(range(12), weights="weight")


@pytest.mark.parametrize("star", [False, True])
def test_work_grows_with_the_job_on_a_chain_and_a_star(star):
    size = 50_000
    order = np.random.default_rng(0).permutation(size - 1)
    net = ap.Network.from_arcs(size, np.zeros_like(order) if star else order, order + 1, -np.ones_like(order))
    assert ap.shortest_paths(net, 0).stats.propagated == size
    net.add(net[0] - net[size - 1] <= 0)
    for result in (ap.shortest_paths(net, 0), net.propagate(explain=True)):
        assert len(result.conflict) == (2 if star else size)
        assert result.stats.propagated < 8 * size
