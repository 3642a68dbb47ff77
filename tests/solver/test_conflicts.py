"""Large conflicts keep to the clock."""

import numpy as np
import pytest

import arithprop as ap
from arithprop.engine.core.clock import Clock
from arithprop.model.kinds.relation import Pairs
from arithprop.network import model_of
from arithprop.solver import conflicts, session


def test_a_long_conflict_is_described_and_reduced_under_the_clock():
    size = 5000
    net = ap.Network.from_arcs(size, np.arange(size), np.roll(np.arange(size), -1), np.full(size, -1))
    with pytest.raises(ap.TimeLimitError):
        conflicts.describe(model_of(net), (list(range(size)), []), Clock(0))
    conflict = net.propagate().conflict
    with pytest.warns(UserWarning, match="could not be reduced"):
        assert conflicts.reduce(model_of(net), conflict, session.conflict_of, Clock(0)) == conflict
    assert len(net.propagate(explain=True).conflict) == size


def test_a_table_is_written_out_only_when_it_is_read(monkeypatch):
    net, written = ap.Network(), Pairs.written
    x, y = (net.variable(name, ap.Enumerated([1, 2])) for name in "xy")
    net.add(ap.Table(x, y, [(3, 4)]))
    monkeypatch.setattr(Pairs, "written", lambda *given: calls.append(1) or written(*given))
    calls = []
    conflict = net.propagate().conflict
    net.remove(0)
    assert not calls
    assert conflict[-1].text == "(x, y) in {(3, 4)}"
