import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import johnson

import arithprop as ap
from arithprop.experiments.generators import FAMILIES, arcs_of, shifted

PAPER = ["D", "SD", "DN", "SDN"]


def reference(network):
    tails, heads, lengths = arcs_of(network)
    count = len(network.names)
    assert len(set(zip(tails.tolist(), heads.tolist(), strict=True))) == len(tails)  # SciPy adds parallel arcs up
    return johnson(csr_array((lengths, (tails, heads)), (count, count)), indices=0)


@pytest.mark.parametrize("shift", [False, True])
@pytest.mark.parametrize("family", [*PAPER, "grid"])
def test_the_source_reaches_every_node_and_there_is_no_negative_cycle(family, shift):
    for seed, nodes in enumerate([2, 3, 4, 5, 7, 10, 61]):
        network = ap.generate(family, nodes, seed=seed, shift=shift)
        assert list(network.names) == [str(node) for node in range(1, nodes + 1)]
        assert ap.shortest_paths(network, "1").distances.tolist() == reference(network).tolist()


@pytest.mark.parametrize("family", PAPER)
def test_only_back_arcs_are_negative_and_only_in_the_negative_families(family):
    for nodes in [*range(2, 12), 100]:
        tails, heads, lengths = arcs_of(ap.generate(family, nodes, seed=nodes))
        assert (lengths[tails < heads] > 0).all()
        assert (lengths < 0).any() == family.endswith("N")


def test_d_is_complete_with_a_fifth_as_many_back_arcs_in_random_order():
    tails, heads, _ = arcs_of(ap.generate("D", 100))
    assert ((tails < heads).sum(), (tails > heads).sum()) == (4950, 990)
    assert abs(np.corrcoef(tails, np.arange(len(tails)))[0, 1]) < 0.1


def test_half_of_the_nodes_of_sd_have_one_arc_in_and_one_out():
    tails, heads, _ = arcs_of(ap.generate("SD", 100))
    assert ((np.bincount(tails) == 1) & (np.bincount(heads) == 1)).sum() == 50
    assert (tails > heads).sum() * 5 == (tails < heads).sum()


def test_a_grid_joins_neighbours_both_ways():
    tails, heads, _ = arcs_of(ap.generate("grid", 8))
    edges = {(0, 1), (1, 2), (3, 4), (4, 5), (6, 7), (0, 3), (1, 4), (2, 5), (3, 6), (4, 7)}
    assert set(zip(tails.tolist(), heads.tolist(), strict=True)) == edges | {edge[::-1] for edge in edges}


@pytest.mark.parametrize("family", PAPER)
def test_ds_propagates_each_variable_once(family):
    network = ap.generate(family, 2000, seed=3)
    assert ap.shortest_paths(network, 0, strategy="_DS").stats.propagated == 1999
    assert ap.shortest_paths(network, 0, strategy="_F_").stats.propagated > 4 * 1999
    for seed in range(20):
        assert ap.shortest_paths(ap.generate(family, 80, seed=seed), 0, strategy="_DS").stats.propagated == 79


def test_shifting_adds_a_potential():
    tails, heads, lengths = arcs_of(ap.generate("D", 30))
    change = shifted(30, tails, heads, lengths, seed=5) - lengths
    potential = np.zeros(30, np.int64)
    potential[heads[tails == 0]] = -change[tails == 0]
    assert (change == potential[tails] - potential[heads]).all()
    assert (lengths + change < 0).any()


@pytest.mark.parametrize("family", FAMILIES)
def test_a_seed_fixes_the_instance(family):
    def contents(seed):
        graph = ap.generate(family, 40, seed=seed).graph
        return graph.get_edgelist(), graph.es["weight"]

    assert contents(1) == contents(1) != contents(2)


@pytest.mark.parametrize("count", [2, 3, 17, 200])
def test_rlfap_is_feasible(count):
    for seed in range(4):
        assert ap.generate("rlfap", count, seed=seed).solve().status == "satisfiable"


def test_rlfap_is_tight_at_the_papers_size():
    network = ap.generate("rlfap", 6000)
    assert set(network.graph.es["form"]) == {"abs(y - x) = c", "abs(y - x) > c"}
    result = network.propagate()
    assert sum(result[var] != network.domain(var) for var in range(6000)) > 4000
    stats = network.shave().stats
    assert min(stats.sat.probes, stats.unsat.probes) > 50


@pytest.mark.parametrize(
    ("family", "nodes", "options", "cause"),
    [
        ("E", 10, {}, "no family"),
        ("D", 1, {}, "at least 2"),
        ("D", 2.5, {}, "whole"),
        ("D", 10**6, {}, "limit"),
        ("grid", 10**12, {}, "limit"),
        ("rlfap", 10**8, {}, "limit"),
        ("D", 10, {"seed": -1}, "negative"),
        ("rlfap", 10, {"shift": True}, "no lengths"),
    ],
)
def test_bad_requests_are_refused(family, nodes, options, cause):
    with pytest.raises(ap.InputError, match=cause):
        ap.generate(family, nodes, **options)
