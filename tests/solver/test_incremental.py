import random

import numpy as np
import pytest

import arithprop as ap
import oracles
from oracles import build


def chain(size):
    return ap.Network.from_arcs(size, np.arange(size - 1), np.arange(1, size), np.ones(size - 1, int))


def test_a_local_change_does_local_work():
    net = chain(50_000)
    net.tighten(0, ap.Bounds(0, 0))
    before = net.propagate()
    assert before.stats.propagated == 50_000
    with net.trial():
        net.add(net[49_990] - net[49_980] <= 3)
        inside = net.propagate()
        assert inside.stats.propagated == 10
    assert net.propagate().stats.propagated == 0
    assert (before[49_999].upper, inside[49_999].upper, net.propagate()[49_999].upper) == (49_999, 49_992, 49_999)
    assert net.propagate(fresh=True).stats.propagated == 50_000
    assert net.propagate("fifo").stats.strategy == "fifo+seeded"


def test_a_network_can_grow_a_step_at_a_time():
    net = ap.Network()
    last, results = net.variable("t0", ap.Bounds(0, 0)), []
    for step in range(1, 600):
        last, before = net.variable(f"t{step}"), last
        net.add(last == before + 2)
        results.append(net.propagate())
    assert [result.upper[-1] for result in results] == list(range(2, 1200, 2))
    assert max(result.stats.propagated for result in results) <= 2


def test_a_trials_variables_end_with_it():
    net = ap.Network()
    x = net.variable("x", ap.Bounds(0, 5))
    with net.trial():
        gone = net.variable("gone", ap.Enumerated([1, 2]))
        kept = net.propagate()
    other = net.variable("other")
    assert (list(net.names), kept[gone]) == (["x", "other"], ap.Enumerated([1, 2]))
    with pytest.raises(ap.InputError, match="trial has ended"):
        net.add(gone <= x)
    with pytest.raises(ap.InputError, match="not a variable of this result"):
        kept[other]


@pytest.mark.parametrize("mixed", [False, True])
def test_implied_ranges_match_brute_force(mixed):
    rng = random.Random(4)
    for _ in range(80):
        domains, rules = oracles.random_network(rng, variables=4, span=4, enumerated=0.5 * mixed)
        rules = [each for each in rules if mixed or (each.shape in ("y - x", "x") and each.op != "!=")]
        net, solutions = build(domains, rules), oracles.solutions(domains, rules)
        x, y = rng.randrange(len(domains)), rng.randrange(len(domains))
        if gaps := [values[y] - values[x] for values in solutions]:
            assert net.implied(net[y] - net[x]) == ap.Bounds(min(gaps), max(gaps))
        else:
            with pytest.raises(ap.ArithpropError, match="no solution"):
                net.implied(net[y] - net[x])


def test_implied_ranges_can_be_open():
    net = chain(4)
    assert net.implied(net[3] - net[0]) == ap.Bounds(None, 3)
    net.add(net[3] - net[0] != 3)
    assert net.implied(net[3] - net[0]) == ap.Bounds(None, 2)


def test_an_implied_range_is_never_wrongly_open():
    net = ap.Network()
    x, y, z = map(net.variable, "xyz")
    net.add(x != z)
    net.add(y - x <= 6 * 10**17)
    net.add(z - y <= 6 * 10**17)
    with pytest.raises(ap.InputError, match="beyond"):
        net.implied(z - x)
