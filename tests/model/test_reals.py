import math
import random
from fractions import Fraction

import numpy as np
import pytest

import arithprop as ap
from oracles import bellman_ford, network_of_arcs, random_arcs


def test_decimals_are_exact():
    paths = ap.shortest_paths(network_of_arcs(4, [(0, 1, 0.1), (1, 2, 0.7), (2, 0, -0.8)]), 0)
    assert paths.distances.tolist() == [0, 0.1, 0.8, math.inf]
    assert paths.path_to(3) is None
    cycle = ap.shortest_paths(network_of_arcs(3, [(0, 1, 0.1), (1, 2, 0.7), (2, 0, -0.800000000000001)]), 0)
    assert '"0" - "2" <= -0.800000000000001' in [cause.text for cause in cycle.conflict]


@pytest.mark.parametrize("unit", [10, 1000, 10**9])
def test_decimals_match_exact_arithmetic(unit):
    rng = random.Random(unit)
    for _ in range(100):
        count, arcs = random_arcs(rng)
        expected = bellman_ford(count, arcs, {0})
        paths = ap.shortest_paths(network_of_arcs(count, [(u, v, c / unit) for u, v, c in arcs]), 0)
        if expected is None:
            assert paths.status == "inconsistent"
        elif any(c % unit for *_, c in arcs):
            assert paths.distances.tolist() == [distance / unit for distance in expected]


@pytest.mark.parametrize("scale", [2.0**-70, 1.0, 2.0**30])
def test_other_reals_stay_within_the_error_bound_and_invent_no_cycle(scale):
    rng = random.Random(1)
    for _ in range(60):
        count, arcs = random_arcs(rng)
        # Differences of offsets are exact in binary, so that many cycles have a length of exactly zero.
        offsets = [rng.randrange(2**50) / 2**50 * scale for _ in range(count)]
        arcs = [(u, v, offsets[u] - offsets[v] + rng.choice([0, 0, scale])) for u, v, _ in arcs]
        exact = bellman_ford(count, [(u, v, Fraction(c)) for u, v, c in arcs], {0})
        distances = ap.shortest_paths(network_of_arcs(count, arcs), 0).distances
        largest = max((abs(c) for *_, c in arcs), default=0)
        for got, want in zip(distances.tolist(), exact, strict=True):
            want = math.inf if got == ap.INF else want  # no arc was left that is not whole
            assert want == math.inf or abs(got - want) <= count * (2e-17 * (count + 1) + 1e-15) * largest


def test_whole_floats_give_integers_and_infinity_is_no_constraint():
    paths = ap.shortest_paths(ap.Network.from_arcs(3, [0, 1, 0], [1, 2, 1], np.array([4.0, np.inf, 3.0])), 0)
    assert (paths.distances.dtype, paths.distances.tolist()) == (np.int64, [0, 3, ap.INF])


def test_single_precision_decimals_mean_what_they_say():
    net = ap.Network.from_arcs(3, [0, 1, 2], [1, 2, 0], np.array([0.1, 0.7, -0.8], np.float32))
    assert ap.shortest_paths(net, 0).distances.tolist() == [0, 0.1, 0.8]


def test_a_real_number_in_a_trial_is_undone():
    net = ap.Network()
    x, y = net.variable("x", ap.Bounds(0, 10)), net.variable("y")
    net.add(y - x == 2)
    with net.trial():
        net.add(y >= 4.5)
        net.tighten(x, ap.Bounds(None, 7.25))
        inside = net.propagate()
        assert net.implied(x - y) == ap.Bounds(-2, -2)
        assert net.solve(maximize=y).objective == 9.25
    assert (inside[x], inside.lower.tolist()) == (ap.Bounds(2.5, 7.25), [2.5, 4.5])
    assert net.propagate().upper.dtype == np.int64
    net.add(x < 10)
    assert net.propagate()[y] == ap.Bounds(2, 11)


def test_the_unit_changes_when_a_larger_number_comes():
    net = ap.Network()
    x, y, z = net.variable("x", ap.Bounds(0.001, 0.002)), net.variable("y"), net.variable("z")
    net.add(y - x <= 0.001)
    assert net.propagate()[y].upper == 0.003
    net.add(z - y <= 10**9)
    assert net.propagate().upper.tolist() == [0.002, 0.003, 10**9 + 0.003]


def test_changes_to_a_real_network_stay_local():
    net = ap.Network.from_arcs(999, np.arange(998), np.arange(1, 999), np.full(998, 0.5))
    net.tighten(0, ap.Bounds(0, 0))
    with net.trial():
        net.add(net[997] - net[996] <= 0.1 + 0.2)
        assert net.propagate().stats.propagated == 2


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (lambda net, x, y: net.add(x < y), lambda net, x, y: net.add(x <= 0.5)),
        (lambda net, x, y: net.add(x <= 0.5), lambda net, x, y: net.add(x != y)),
        (lambda net, x, y: net.add(x <= 0.5), lambda net, x, y: net.variable("f", ap.Enumerated([1]))),
        (lambda net, x, y: net.variable("f", ap.Enumerated([1])), lambda net, x, y: net.tighten(x, ap.Bounds(0.5))),
        (lambda net, x, y: net.add(x <= 0.5), lambda net, x, y: net.add(y - x == math.pi)),
    ],
)
def test_what_has_no_meaning_on_reals_is_refused(first, second):
    net = ap.Network()
    variables = net.variable("x", ap.Bounds(0, 9)), net.variable("y", ap.Bounds(0, 9))
    first(net, *variables)
    before = repr(net.propagate())
    with pytest.raises(ap.InputError, match=r"not whole|exactly"):
        second(net, *variables)
    assert repr(net.propagate(fresh=True)) == before


def test_an_integer_that_a_float_cannot_hold_is_refused_beside_reals():
    for big_first in (True, False):
        net = ap.Network()
        x, y = net.variable("x"), net.variable("y")
        first, second = [y - x <= 2**53 + 1, x <= 0.5][:: 1 if big_first else -1]
        net.add(first)
        with pytest.raises(ap.InputError, match="too many digits"):
            net.add(second)
        assert (net.constraint_count, net.propagate().status) == (1, "consistent")


@pytest.mark.filterwarnings("ignore::arithprop.PrecisionWarning")
def test_the_unit_recovers_when_a_large_constraint_is_removed():
    net = ap.Network()
    x, y, z = net.variable("x", ap.Bounds(0.25, 0.75)), net.variable("y"), net.variable("z")
    net.add(y - x <= 0.123456)
    large = net.add(z - x <= 1e17)
    assert (net.domain(x), net.propagate()[y].upper) == (ap.Bounds(0.25, 0.75), 2)
    with net.trial():
        net.remove(large)
        assert net.propagate().upper.tolist() == [0.75, 0.873456, math.inf]
    assert net.propagate()[z].upper == 1e17


def test_an_implied_range_can_be_wider_than_any_bound():
    net = ap.Network()
    x, y = net.variable("x", ap.Bounds(-2.5, 2.5)), net.variable("y", ap.Bounds(-9, 9))
    assert net.implied(y - x) == ap.Bounds(-11.5, 11.5)


def wide():
    net = ap.Network()
    return net, *(net.variable(name, ap.Bounds(0, 1e15)) for name in "xy")


def test_coarse_rounding_is_warned_of_and_gives_no_false_solution():
    net, x, y = wide()
    net.add(y - x >= 0.009)
    with pytest.warns(ap.PrecisionWarning, match=r"the bound 1e\+15 .* 'y - x >= 0.009'") as caught:
        net.propagate(), net.shave()
    assert [each.filename for each in caught] == [__file__] * 2
    with pytest.warns(ap.PrecisionWarning):
        best = net.solve(minimize=y)
    assert (best.status, best[y] - best[x]) == ("satisfiable", 0.01)
    net.add(y - x <= 0.001)
    with pytest.warns(ap.PrecisionWarning):
        assert (net.solve().status, net.solve(maximize=x).solution) == ("unknown", None)
    net.add(y - x <= -1)
    with pytest.warns(ap.PrecisionWarning):
        assert net.solve().status == "unsatisfiable"


@pytest.mark.filterwarnings("error")
def test_the_warning_goes_with_its_cause():
    net = network_of_arcs(3, [(0, 1, 0.25), (1, 2, 1e30)])
    net.tighten(0, ap.Bounds(7, 7))
    with pytest.warns(ap.PrecisionWarning, match=r"the number 1e\+30"):
        assert net.propagate().upper[2] == pytest.approx(1e30)
    net.remove(1)
    assert net.propagate().upper.tolist() == [7, 7.25, math.inf]
    net, x, y = wide()
    net.add(y - x <= 0.25), net.remove(net.add(y - x >= 0.009))
    assert net.solve(maximize=y).status == "optimal"
