"""Answers do not depend on the width of NumPy's default integer."""

import numpy as np
import pytest

import arithprop as ap
import narrow


def test_the_patch_narrows_only_default_integers(monkeypatch):
    narrow.patch(monkeypatch)
    assert {each.dtype.name for each in (np.arange(3), np.array([1]), np.full(2, -1))} == {"int32"}
    assert {each.dtype.name for each in (np.arange(3, dtype=np.int64), np.array([2**31]))} == {"int64"}


@pytest.mark.parametrize("step", [1, 10**9, 10**12])
@pytest.mark.parametrize("goal", ["max", "distinct"])
def test_objectives_over_all_variables(goal, step, monkeypatch):
    narrow.patch(monkeypatch)
    net = ap.Network()
    ring = [net.variable(f"x{at}", ap.Enumerated(step * k for k in range(5))) for at in range(5)]
    net.add(ring[at] != ring[at - 1] for at in range(5))
    answer = net.solve(minimize=goal)
    assert (answer.status, answer.objective) == ("optimal", 2 * step if goal == "max" else 3)


def test_sums_of_numbers_that_each_fit_32_bits(monkeypatch):
    narrow.patch(monkeypatch)
    big = 2**31 - 1
    chain = ap.Network.from_arcs(4, np.arange(3), np.arange(1, 4), np.full(3, big))
    assert ap.shortest_paths(chain, 0)[3] == ap.distances(chain, [0]).distances[0, 3] == 3 * big
    assert ap.schedule([ap.Task(name, big, uses={"crane": 1}) for name in "abc"]).duration == 3 * big
    chain.tighten(0, ap.Bounds(0, 0))
    assert chain.solve(maximize=3).objective == 3 * big


@pytest.mark.parametrize("family", ["D", "grid", "rlfap", "grid-nhard"])
def test_a_seed_gives_the_same_instance(family, monkeypatch, tmp_path):
    ap.write(ap.generate(family, 80), tmp_path / "wide.arith")
    narrow.patch(monkeypatch)
    ap.write(ap.generate(family, 80), tmp_path / "narrow.arith")
    assert (tmp_path / "narrow.arith").read_text() == (tmp_path / "wide.arith").read_text()
