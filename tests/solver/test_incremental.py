import contextlib
import random

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

import arithprop as ap
import oracles
from oracles import STRATEGIES, Rule, as_domain, build

seeds = st.integers(0, 10**6).map(random.Random)


class Changes(RuleBasedStateMachine):
    """A network that is changed in every way must always answer as one built afresh."""

    @initialize(rng=seeds, kind=st.sampled_from(["differences", "sums", "mixed"]))
    def start(self, rng, kind):
        self.kind, self.net = kind, ap.Network()
        self.domains, self.rules, self.tightenings, self.trials, self.results = [], [], [], [], []
        for _ in range(4):
            self.declare(rng)

    @rule(rng=seeds)
    def declare(self, rng):
        domain = oracles.random_domain(rng, 12, enumerated=0.5 * (self.kind == "mixed"))
        self.domains.append(None if rng.random() < 0.4 else domain)
        self.net.variable(f"v{len(self.domains) - 1}", self.domains[-1] and as_domain(domain))

    @rule(rng=seeds)
    def add(self, rng):
        for _ in range(rng.randint(1, 3)):
            new = oracles.random_rule(rng, self.domains)
            if self.kind != "mixed":
                shape = rng.choice(["y - x", "y - x", "x + y"] if self.kind == "sums" else ["y - x"])
                new = Rule(shape, "<=", new.x, new.y, rng.randint(-3, 12))
            assert oracles.post(self.net, new) == len(self.rules)
            self.rules.append(new)

    @precondition(lambda self: any(self.rules))
    @rule(rng=seeds)
    def remove(self, rng):
        number = rng.choice([number for number, each in enumerate(self.rules) if each])
        self.net.remove(number)
        self.rules[number] = None

    @rule(rng=seeds)
    def tighten(self, rng):
        change = (
            rng.randrange(len(self.domains)),
            as_domain(oracles.random_domain(rng, 20, 0.3 * (self.kind == "mixed"))),
        )
        self.net.tighten(*change)
        self.tightenings.append(change)

    @rule()
    def enter(self):
        stack = contextlib.ExitStack()
        stack.enter_context(self.net.trial())
        self.trials.append((stack, list(self.domains), list(self.rules), list(self.tightenings)))

    @precondition(lambda self: self.trials)
    @rule(raising=st.booleans())
    def leave(self, raising):
        stack, self.domains, self.rules, self.tightenings = self.trials.pop()
        with contextlib.suppress(ZeroDivisionError), stack:
            if raising:
                raise ZeroDivisionError

    @rule(strategy=st.sampled_from(STRATEGIES))
    def run_out_of_time(self, strategy):
        self.net.propagate(strategy, time_limit=0)

    def afresh(self, rules):
        net = build(self.domains, filter(None, rules))
        for change in self.tightenings:
            net.tighten(*change)
        return net.propagate()

    @rule(strategy=st.sampled_from(["auto"] * 30 + STRATEGIES))
    def propagate(self, strategy):
        result, expected = self.net.propagate(strategy), self.afresh(self.rules)
        assert result.status == expected.status
        if result.conflict:
            numbers = [cause.constraint for cause in result.conflict if cause.constraint is not None]
            assert self.afresh([self.rules[number] for number in numbers]).status == "inconsistent"
        else:
            self.results.append((result, expected))

    def teardown(self):
        if hasattr(self, "net"):
            self.propagate("auto")
            while self.trials:
                self.leave(False)
                self.propagate("auto")
            for result, expected in self.results:  # read only now, after all the later changes
                assert result.names == expected.names
                assert [result[name] for name in result.names] == [expected[name] for name in result.names]
                assert (result.lower == expected.lower).all()
                assert (result.upper == expected.upper).all()


TestChanges = Changes.TestCase
TestChanges.settings = settings(
    max_examples=400, stateful_step_count=40, deadline=None, derandomize=True, database=None
)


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
