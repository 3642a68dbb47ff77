"""A network that is changed in every way must always answer as one built afresh."""

import contextlib
import math
import pickle
import random

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

import arithprop as ap
import oracles
from oracles import OPS, SHAPES, STRATEGIES, Rule, as_domain

KINDS = ["differences", "reals", "sums", "mixed", "compounds"]


class Mirror:
    """A network, and plain lists that say the same. A removed rule is None."""

    def __init__(self, rng, kind, variables=4):
        self.kind, self.net = kind, ap.Network()
        self.domains, self.rules, self.tightenings, self.trials, self.results = [], [], [], [], []
        self.free = rng.choice([0.1, 0.6, 0.9, 1])
        for _ in range(variables):
            self.declare(rng)
        for _ in range(rng.randint(0, variables)):  # these will be packed
            self.add(rng)

    def random_domain(self, rng, span):
        domain = as_domain(oracles.random_domain(rng, span, enumerated=0.4 * (self.kind == "mixed")))
        if isinstance(domain, ap.Enumerated):
            return domain
        low, high = domain.lower - span, domain.upper + span + 0.25 * (self.kind == "reals")
        return ap.Bounds(*rng.choice([(low, high), (low, high), (None, high), (low, None)]))

    def random_rule(self, rng):
        x, y = rng.randrange(len(self.domains)), rng.randrange(len(self.domains))
        if self.kind == "mixed" and rng.random() < 0.4:
            sets = [set(each) if isinstance(each, ap.Enumerated) else None for each in self.domains]
            return oracles.random_rule(rng, sets)
        shapes = ["y - x"] * 8 + ["abs", "x"] + ["x + y", "-x - y"] * 2 * (self.kind == "sums")
        shape = rng.choice(shapes + ["compound"] * (self.kind == "compounds"))
        if shape == "compound":
            return Rule(shape, "<=", x, y, rng.randint(0, 40))
        ops = ["<="] * 8 + ["<"] * (self.kind != "reals") + [">=", ">=", "=="] * (shape != "abs")
        op, constant = rng.choice(ops), rng.randint(-3, 14) + rng.choice([0, 0.1, 0.75]) * (self.kind == "reals")
        if op == "<=" and rng.random() < 0.1:  # too long for the packed arcs, or no constraint at all
            constant = rng.choice([10**5, 10**10, math.inf])
        return Rule(shape, op, x, x if shape == "x" else y, -constant if op == ">=" else constant)

    def constraint(self, net, new):
        x, y = net[new.x], net[new.y]
        if new.shape == "table":
            return ap.Table(x, y, new.constant, allowed=new.op == "==")
        if new.shape == "compound":
            return (x <= new.constant) & (y <= new.constant)
        return OPS[new.op](SHAPES[new.shape](x, y), new.constant)

    def declare(self, rng):
        self.domains.append(None if rng.random() < self.free else self.random_domain(rng, 12))
        self.net.variable(f"v{len(self.domains) - 1}", self.domains[-1])

    def add(self, rng):
        new = [self.random_rule(rng) for _ in range(rng.randint(1, 3))]
        constraints = [self.constraint(self.net, each) for each in new]
        numbers = self.net.add(constraints) if len(new) > 1 else [self.net.add(constraints[0])]
        assert numbers == list(range(len(self.rules), len(self.rules) + len(new)))
        self.rules += new

    def chosen(self, rng):
        """A constraint's number, and often one from the latest conflict."""
        conflict = self.results[-1][0].conflict if self.results else None
        live = [number for number, each in enumerate(self.rules) if each]
        blamed = [cause.constraint for cause in conflict or () if cause.constraint in live]
        return rng.choice(blamed if blamed and rng.random() < 0.8 else live) if live else None

    def remove(self, rng):
        if (number := self.chosen(rng)) is not None:
            self.net.remove(number)
            self.rules[number] = None

    def replace(self, rng):
        if (number := self.chosen(rng)) is not None:
            old, new = self.rules[number], self.random_rule(rng)
            if old.shape != "table" and rng.random() < 0.6:
                new = old._replace(constant=round(old.constant + rng.randint(-4, 5), 2))
            self.net.replace(number, self.constraint(self.net, new))
            self.rules[number] = new

    def tighten(self, rng):
        self.tightenings.append((rng.randrange(len(self.domains)), self.random_domain(rng, 20)))
        self.net.tighten(*self.tightenings[-1])

    def enter(self, rng):
        stack = contextlib.ExitStack()
        stack.enter_context(self.net.trial())
        self.trials.append((stack, list(self.domains), list(self.rules), list(self.tightenings)))

    def leave(self, rng):
        if self.trials:
            stack, self.domains, self.rules, self.tightenings = self.trials.pop()
            with contextlib.suppress(ZeroDivisionError), stack:
                if rng.random() < 0.5:
                    raise ZeroDivisionError

    def ask(self, rng):
        self.net.propagate(rng.choice(["auto", *STRATEGIES]), **rng.choice([{"time_limit": 0}, {"fresh": True}, {}]))

    def change(self, rng):
        steps = [self.add, self.remove, self.replace, self.tighten, self.declare, self.enter, self.leave, self.ask]
        rng.choices(steps, [4, 4, 8, 1, 1, 2, 2.2, 0.5])[0](rng)

    def afresh(self, rules):
        net = ap.Network()
        for var, domain in enumerate(self.domains):
            net.variable(f"v{var}", domain)
        for change in self.tightenings:
            net.tighten(*change)
        for each in filter(None, rules):
            net.add(self.constraint(net, each))
        return net.propagate()

    def check(self, strategy="auto"):
        result, expected = self.net.propagate(strategy), self.afresh(self.rules)
        assert result.status == expected.status
        if result.conflict:
            rules = [self.rules[cause.constraint] for cause in result.conflict if cause.constraint is not None]
            assert all(rules)
            assert self.afresh(rules).status == "inconsistent"
        self.results.append((result, expected))

    def finish(self, rng):
        while self.trials:
            self.leave(rng)
            self.check()
        for result, expected in self.results:  # read only now, after all the later changes
            assert result.names == expected.names
            if result.conflict is None:
                result = pickle.loads(pickle.dumps(result)) if rng.random() < 0.1 else result
                assert [result[name] for name in result.names] == [expected[name] for name in result.names]
                assert bounds(result) == bounds(expected)


def bounds(result):
    """A network stays real after its last real number has gone."""
    return [max(-ap.INF, min(end, ap.INF)) for end in result.lower.tolist() + result.upper.tolist()]


seeds = st.integers(0, 10**6).map(random.Random)


class Changes(RuleBasedStateMachine):
    @initialize(rng=seeds, kind=st.sampled_from(KINDS))
    def start(self, rng, kind):
        self.mirror = Mirror(rng, kind)

    @rule(rng=seeds, step=st.sampled_from(["add", "remove", "replace", "tighten", "declare", "enter", "leave", "ask"]))
    def change(self, rng, step):
        getattr(self.mirror, step)(rng)

    @invariant()
    def matches_a_fresh_network(self):
        self.mirror.check()

    def teardown(self):
        if hasattr(self, "mirror"):
            self.mirror.finish(random.Random(0))


TestChanges = Changes.TestCase
TestChanges.settings = settings(max_examples=40, stateful_step_count=30, deadline=None, derandomize=True, database=None)


@pytest.mark.parametrize("kind", KINDS)
def test_several_changes_between_propagations(kind):
    for seed in range(12):
        rng = random.Random(seed)
        mirror = Mirror(rng, kind, rng.choice([3, 5, 9]))
        for _ in range(40):
            mirror.check(rng.choice(STRATEGIES) if rng.random() < 0.1 else "auto")
            for _ in range(rng.choice([1, 1, 2, 5])):
                mirror.change(rng)
        mirror.check()
        mirror.finish(rng)
