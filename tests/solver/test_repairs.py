"""What a repair costs, in counts, and what it refuses."""

import math
import random

import numpy as np
import pytest

import arithprop as ap
import oracles


def chain(size, length=1):
    net = ap.Network.from_arcs(size, np.arange(size - 1), np.arange(1, size), np.full(size - 1, length))
    net.tighten(0, ap.Bounds(None, 0))
    net.propagate()
    return net


@pytest.mark.parametrize("length", [1, 0.25, 1 / 7])
@pytest.mark.parametrize("in_trial", [False, True])
def test_only_what_rested_on_a_constraint_is_repaired(length, in_trial):
    net = chain(5000, length)

    def last():
        result = net.propagate()
        assert result.stats.propagated <= 40
        return result.status if result.conflict else result[4999].upper and round(result[4999].upper / length)

    if in_trial:
        net.trial().__enter__()
    net.replace(4990, net[4991] - net[4990] <= 2 * length)
    assert last() == 5000
    back = net.add(net[4994] - net[4995] <= -2 * length)
    assert last() == "inconsistent"
    net.replace(4996, net[4997] - net[4996] <= 0)
    assert last() == "inconsistent"
    net.remove(back)
    assert last() == 4999
    net.replace(4991, net[4992] - net[4991] <= math.inf)
    assert last() is None
    net.replace(4991, net[4992] - net[4989] <= length)
    assert last() == 4996


@pytest.mark.parametrize("scale", [1, 10**5, 10**11])
def test_distances_follow_changes_to_packed_arcs(scale):
    rng = random.Random(scale)
    for _ in range(15):
        count, arcs = oracles.random_arcs(rng, 25, cycles=0)
        arcs = {number: (u, v, length * scale) for number, (u, v, length) in enumerate(arcs)}
        net = oracles.network_of_arcs(count, list(arcs.values()))
        net.tighten(0, ap.Bounds(None, 0))
        for _ in range(min(len(arcs), 25)):
            result = net.propagate(trace=True)
            assert set(result.trace) <= set(arcs)
            if oracles.bellman_ford(count, arcs.values(), range(count)) is None:
                number = result.conflict[0].constraint
                assert sum(arcs[cause.constraint][2] for cause in result.conflict) < 0
            else:
                number, expected = rng.choice(list(arcs)), oracles.bellman_ford(count, arcs.values(), [0])
                assert result.upper.tolist() == [min(each, ap.INF) for each in expected]
                assert (ap.shortest_paths(net, 0).distances == result.upper).all()
            u, v, length = arcs.pop(number)
            if rng.random() < 0.3:
                net.remove(number)
                continue
            u, v = (u, v) if rng.random() < 0.7 else (rng.randrange(count), rng.randrange(count))
            arcs[number] = u, v, length + scale * rng.choice([-9, -1, 1, 9, 10**5])
            net.replace(number, net[v] - net[u] <= arcs[number][2])


@pytest.mark.parametrize("closing", ["difference", "sum"])
def test_a_cycle_is_found_among_variables_that_lost_their_bounds(closing):
    net = ap.Network()
    x, y, z, p, q = map(net.variable, "xyzpq")
    anchors = net.add([x <= 5, x >= 0])
    net.add([p <= q, *([y - x <= 1, z - y <= 1] if closing == "difference" else [x + y <= 1, y + z >= -1])])
    net.propagate()
    for number in anchors:
        net.remove(number)
    assert net.propagate().status == "consistent"
    net.add(x - z <= -3 if closing == "difference" else z - x <= -3)
    assert net.propagate().status == "inconsistent"


def test_a_potential_that_drifts_is_made_anew():
    net, far = ap.Network(), 4 * 10**17
    x, y = map(net.variable, "xy")
    net.add(y - x <= -far)
    for turn in range(30):
        net.replace(0, y - x <= -far if turn % 2 else x - y <= -far)
        assert net.propagate().status == "consistent"


def test_a_repair_that_repeats_itself_gives_way_to_a_fresh_start():
    net = chain(2000, 10)
    for var in range(1, 600):  # each shortens the way to all that follow
        net.add(net[var] - net[var - 1] <= 9)
    result = net.propagate()
    assert result[1999].upper == 19990 - 599
    assert result.stats.propagated <= 4000


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda net, x, y: net.replace(2, x <= y), "no constraint number 2"),
        (lambda net, x, y: net.replace(-1, x <= y), "no constraint number -1"),
        (lambda net, x, y: net.replace(10**30, x <= y), "number"),
        (lambda net, x, y: net.replace(1, x <= y), "no constraint number 1"),
        (lambda net, x, y: net.replace(x <= y, x <= y), "by its number"),
        (lambda net, x, y: net.replace(0, None), "expected a constraint"),
        (lambda net, x, y: net.replace(0, x != y), "not whole"),
        (lambda net, x, y: net.replace(0, x <= -math.inf), "infinity"),
        (lambda net, x, y: net.replace(0, (x <= 1) | (y <= 1)), "not whole"),
        (lambda net, x, y: net.replace(0, ap.Table(x, y, [(1, 2)])), "enumerated"),
        (lambda net, x, y: net.add([x <= 1, y - x <= 1e15, x != y]), "not whole"),
        (lambda net, x, y: net.add([x <= 1, True]), "expected a constraint"),
        (lambda net, x, y: net.add([x <= 1, ap.Network().variable("x") <= 1]), "not in this network"),
        (lambda net, x, y: net.add("x <= 1"), "expected a constraint"),
    ],
)
def test_a_refused_change_changes_nothing(change, message):
    net = ap.Network()
    x, y = net.variable("x", ap.Bounds(0, 5)), net.variable("y")
    net.remove(net.add([y - x <= 0.001, y <= 0])[1])
    net.propagate()
    with pytest.raises(ap.InputError, match=message):
        change(net, x, y)
    assert net.propagate().upper.tolist() == net.propagate(fresh=True).upper.tolist() == [5, 5.001]
    assert (net.add([]), net.add(net[name] >= 0 for name in "xy")) == ([], [2, 3])


def test_the_unit_follows_what_is_left():
    net = ap.Network()
    x, y, z = net.variable("x", ap.Bounds(0, 0.5)), net.variable("y"), net.variable("z")
    net.remove(net.add(z - x <= 1e16))
    net.add(y - x <= 0.123456)
    assert net.propagate()[y].upper == 0.623456


def test_a_table_that_a_reader_shared_outlives_one_of_its_constraints(tmp_path):
    (path := tmp_path / "shared.xml").write_text(
        '<instance format="XCSP3" type="CSP"><variables><array id="x" size="[4]">0..3</array></variables>'
        "<constraints><group><extension><list>%0 %1</list><supports>(0,1)(2,1)</supports></extension>"
        "<args>x[0] x[1]</args><args>x[2] x[3]</args></group></constraints></instance>"
    )
    net = ap.read(path)
    net.replace(0, ap.Table(net[0], net[1], [(3, 3)]))
    net.replace(0, ap.Table(net[0], net[1], [(1, 2)]))
    assert [net.propagate()[var].values for var in range(4)] == [(1,), (2,), (0, 2), (1,)]
