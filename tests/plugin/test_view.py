import gc

import numpy as np
import pytest

import arithprop as ap


@pytest.fixture
def watch():
    """Registers the queue `watcher`, which hands its view to a function at each push."""
    handles = []

    def register(look):
        class Watcher:
            def __init__(self, view):
                self.view, self.stack = view, []

            def push(self, var):
                look(self.view, var)
                self.stack.append(var)

            def pop(self):
                return self.stack.pop(0)

        class Plugin:
            @ap.hookimpl
            def arithprop_queues(self):
                return {"watcher": Watcher}

        handles.append(ap.register(Plugin))

    yield register
    for handle in handles:
        ap.unregister(handle)


@pytest.mark.parametrize("longest", [9, 10**6, 10**12])
def test_arcs_are_those_of_the_network_with_the_ones_added_later(watch, longest):
    rng = np.random.default_rng(longest)
    tails = rng.integers(0, 20, 200)
    arcs = np.array([tails, (tails + rng.integers(1, 20, 200)) % 20, rng.integers(0, longest, 200)])
    net, seen = ap.Network.from_arcs(20, *arcs[:, :195]), {}
    ap.shortest_paths(net, 0)
    for tail, head, length in arcs[:, 195:].T.tolist():
        net.add(net[head] - net[tail] <= length)
    watch(lambda view, var: seen.update({var: sorted(zip(*view.arcs(var), strict=True))}))
    ap.shortest_paths(net, 0, strategy="watcher")
    assert seen == {var: sorted(map(tuple, arcs[1:, tails == var].T.tolist())) for var in range(20)}


def test_arcs_are_in_the_unit_of_bounds(watch):
    seen = {}
    watch(lambda view, var: seen.update({var: (view.upper(var), *view.arcs(var))}))
    ap.shortest_paths(ap.Network.from_arcs(3, [0, 1], [1, 2], [0.5, 0.25]), 0, strategy="watcher")
    assert seen[1][1:] == ([2], [seen[2][0] - seen[1][0]])


def test_failures_go_to_the_variables_of_the_constraints_that_fail(watch):
    net = ap.Network()
    a, b, c, d, e = (net.variable(name, ap.Enumerated([0, 1])) for name in "abcde")
    for constraint in a != b, b != c, a != c, d <= e:
        net.add(constraint)
    seen = []
    watch(lambda view, var: seen.append((view.phase, view)))
    assert net.count(strategy="watcher").count == 0
    phases, view = [phase for phase, _ in seen], seen[-1][1]
    assert phases == sorted(phases)
    assert phases[0] < phases[-1]
    assert sum(map(view.failures, range(3))) >= 4
    assert view.failures(3) == view.failures(4) == 0


def test_a_view_that_outlives_its_network_refuses_to_read_arcs(watch):
    views = []
    watch(lambda view, var: views.append(view))
    ap.shortest_paths(ap.Network.from_arcs(2, [0], [1], [1]), 0, strategy="watcher")
    gc.collect()
    with pytest.raises(ap.PluginError, match="let go"):
        views[0].arcs(0)


def test_a_factory_and_its_queue_see_the_arcs_as_they_are_after_changes():
    net, seen = ap.Network.from_arcs(3, [0] * 2 + [1] * 60, [1] * 2 + [2] * 60, [5, 6] + [1] * 60), []
    net.tighten(0, ap.Bounds(0, 0))
    net.propagate(), ap.shortest_paths(net, 0)
    net.add(net[2] - net[0] <= 9)
    net.remove(0)
    net.replace(1, net[1] - net[0] <= 7)

    class Stack:
        def __init__(self, view):
            seen.append(sorted(zip(*view.arcs(0), strict=True)))
            self.view, self.stack = view, []
            self.push = self.stack.append

        def pop(self):
            seen.append(sorted(zip(*self.view.arcs(0), strict=True)))
            return self.stack.pop()

    class Plugin:
        @ap.hookimpl
        def arithprop_queues(self):
            return {"stack": Stack}

    handle = ap.register(Plugin)
    try:
        net.propagate("stack"), net.propagate("stack", fresh=True), ap.shortest_paths(net, 0, strategy="stack")
    finally:
        ap.unregister(handle)
    assert len(seen) >= 6
    assert seen == [[(1, 7), (2, 9)]] * len(seen)
