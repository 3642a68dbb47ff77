import random

import pytest

import arithprop as ap
import formulas
from reading import saved


def test_solutions_match_brute_force_and_a_conflict_fails_when_read_back(tmp_path):
    rng, conflicts = random.Random(2), 0
    for _ in range(120):
        net, xs = formulas.network()
        made = [formulas.random_constraint(rng, xs) for _ in range(rng.randint(1, 3))]
        for constraint, _ in made:
            net.add(constraint)
        expected = sum(all(holds(point) for _, holds in made) for point in formulas.points())
        assert net.count().count == expected, made
        if not expected:
            conflicts += 1
            texts = [cause.text for cause in net.solve(explain=True).conflict]
            again = ap.read(saved(tmp_path / "f.arith", "\n".join(["# arithprop format 2", *texts])))
            assert again.solve().status == "unsatisfiable", texts
    assert conflicts > 20


@pytest.mark.parametrize("names", ["", "xy"])
def test_constraints_on_no_variable(names):
    net = ap.Network()
    for name in names:
        net.variable(name, ap.Bounds(0, 1))
    net.add(ap.all_of([]))
    net.add(ap.NoOverlap([], []))
    assert net.count().count == 2 ** len(names)
    never = net.add(ap.any_of([]))
    for result in (net.propagate(explain=True), net.shave(explain=True), net.solve(explain=True)):
        assert [(cause.constraint, cause.text, cause.variables) for cause in result.conflict] == [(never, "0 != 0", ())]
    assert ap.Network.from_graph(net.graph).propagate().status == "inconsistent"


def test_a_conflict_is_reduced_among_renumbered_variables():
    net = ap.Network()
    _, a, _, b, c = (net.variable(name, ap.Bounds(0, 9)) for name in "uavbc")
    for constraint in (a + b + c <= 20, (c <= 1) | (b <= 1), 2 * c - a >= 4, b - c >= 0):
        net.add(constraint)
    conflict = net.propagate(explain=True).conflict
    assert {(cause.constraint, cause.variables) for cause in conflict} == {
        (None, (1,)),
        (1, (4, 3)),
        (2, (4, 1)),
        (3, (4, 3)),
    }


def test_paths_refuse_a_compound_constraint():
    net = ap.Network.from_arcs(3, [0], [1], [5])
    net.add(sum(net) <= 1)
    for graph in (net, net.graph):
        with pytest.raises(ap.InputError, match="difference"):
            ap.shortest_paths(graph, 0)
