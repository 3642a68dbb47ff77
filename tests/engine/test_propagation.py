import itertools
import random

import pytest

import arithprop as ap
import oracles
from oracles import STRATEGIES, Rule, alone, assert_domains, build, random_network


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_fixpoint_and_shaving_match_the_oracle(strategy):
    rng, outcomes = random.Random(strategy), set()
    for _ in range(100):
        domains, rules = random_network(rng)
        net = build(domains, rules)
        result = net.propagate(strategy)
        assert_domains(result, oracles.fixpoint(domains, rules))
        assert_domains(net.shave(strategy), oracles.shaved(domains, rules))
        outcomes.add(result.status)
    assert outcomes == {"consistent", "inconsistent"}


def knotty_network(rng):
    """Few values and many disjunctions: where shaving does more than propagation."""
    domains = [oracles.random_domain(rng, span=3) for _ in range(4)]
    pairs = itertools.combinations(range(4), 2)
    return domains, [Rule("abs", rng.choice([">", "!=", "==", ">="]), x, y, rng.randint(0, 2)) for x, y in pairs]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_shaving_removes_more_than_propagation(strategy):
    rng, stronger = random.Random(strategy), 0
    for _ in range(60):
        domains, rules = knotty_network(rng)
        expected = oracles.shaved(domains, rules)
        assert_domains(build(domains, rules).shave(strategy), expected)
        stronger += expected != oracles.fixpoint(domains, rules)
    assert stronger


@pytest.mark.parametrize("seed", range(6))
def test_domains_of_several_words(seed):
    rng = random.Random(seed)
    for _ in range(25):
        domains, rules = random_network(rng, variables=3, span=130, enumerated=0.8)
        domains = [
            set(rng.sample(sorted(each), 2)) if rng.random() < 0.2 and isinstance(each, set) else each
            for each in domains
        ]
        assert_domains(build(domains, rules).propagate(rng.choice(STRATEGIES)), oracles.fixpoint(domains, rules))


@pytest.mark.parametrize("size", [9, 63, 64])
@pytest.mark.parametrize("span", [70, 1023, 1024])
@pytest.mark.parametrize("low", [-(10**18), -30, 10**18 - 1023])
def test_forbidden_gaps_at_the_edges_of_a_word_and_of_a_rank_table(size, span, low):
    rng, pruned = random.Random(size + span), 0
    high = low + span - 1
    for _ in range(30):
        values = {low, high, *rng.sample(range(low + 1, high), size - 2)}
        near = {rng.choice([low, high, rng.randint(low, high)]) for _ in range(rng.randint(1, 2))}
        near = rng.choice([near, near, near, {-(10**18)}, {10**18}])
        gap = max(-(10**18), min(rng.choice(sorted(values)) - min(near), 10**18))
        radius = rng.choice([-1, 0, 1, abs(gap), abs(gap), span // 2, 10**18])
        rule = rng.choice(
            [Rule("abs", ">", 0, 1, radius), Rule("abs", ">=", 1, 0, radius), Rule("y - x", "!=", 0, 1, gap)]
        )
        expected = oracles.fixpoint([near, values], [rule])
        assert_domains(build([near, values], [rule]).propagate(), expected)
        pruned += expected is not None and expected[1] != values
    assert pruned


def test_a_hub_among_more_domains_than_get_rank_tables():
    rng = random.Random(0)
    domains = [{48, 52}] + [{0, *rng.sample(range(100), 8)} for _ in range(700)]
    rules = [Rule("abs", ">", 0, spoke, rng.randint(0, 45)) for spoke in range(1, len(domains))]
    expected = oracles.fixpoint(domains, rules)
    assert expected[-50:] != domains[-50:]
    for strategy in ("auto", "fifo+immediate"):
        assert_domains(build(domains, rules).propagate(strategy), expected)


def test_thousands_of_widely_spread_values():
    net = ap.Network()
    step = 10**14
    x = net.variable("x", ap.Enumerated(range(-3000 * step, 3000 * step, 2 * step)))
    y = net.variable("y", ap.Enumerated(range(-3000 * step, 3000 * step, 3 * step)))
    net.add(abs(x - y) == 6 * step)
    result = net.propagate()
    assert result[x] == result[y] == ap.Enumerated(range(-3000 * step, 3000 * step, 6 * step))


@pytest.mark.parametrize("shave", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_a_conflict_fails_alone_and_explain_makes_it_irreducible(seed, shave):
    def run(net, **options):
        return net.shave(**options) if shave else net.propagate(**options)

    def fails(conflict):
        part = alone(conflict, domains, rules)
        if any(rule.shape == "table" and None in (part[0][rule.x], part[0][rule.y]) for rule in part[1]):
            return False
        return run(build(*part)).status == "inconsistent"

    rng, conflicts = random.Random(seed), 0
    for _ in range(150):
        domains, rules = knotty_network(rng) if rng.random() < 0.4 else random_network(rng)
        strategy = rng.choice(STRATEGIES)
        if conflict := run(build(domains, rules), strategy=strategy).conflict:
            conflicts += 1
            assert fails(conflict)
            reduced = run(build(domains, rules), strategy=strategy, explain=True).conflict
            assert fails(reduced)
            assert not any(fails([cause for cause in reduced if cause is not dropped]) for dropped in reduced)
    assert conflicts > 20


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_cycles_take_no_longer_on_wide_domains(strategy):
    wide = 10**15
    for make, count in [
        (lambda x, y, z: [x < y, y < x], 2),
        (lambda x, y, z: [x + y <= wide, x + y > wide], 2),
        (lambda x, y, z: [x == y + 1, y == x], 2),
        (lambda x, y, z: [abs(z - x) == 2 * wide, z - x < 2 * wide], 2),
        (lambda x, y, z: [abs(z - x) > 2 * wide, z - y <= 2 * wide, y <= x], 3),
    ]:
        net = ap.Network()
        lows = {"x": 0, "y": 0, "z": 2 * wide}
        for constraint in make(*(net.variable(name, ap.Bounds(low, low + wide)) for name, low in lows.items())):
            net.add(constraint)
        result = net.propagate(strategy)
        assert result.stats.propagated < 100
        assert sorted(cause.constraint for cause in result.conflict if cause.constraint is not None) == list(
            range(count)
        )


def test_an_emptied_domain_is_explained_by_its_chain():
    net = ap.Network()
    a, b, c, other = (net.variable(name, ap.Bounds(0, 10)) for name in ("a", "b", "c", "other"))
    net.add(other <= a)
    net.add(b >= a + 6)
    net.add(c >= b + 6)
    net.tighten(b, ap.Bounds(0, 10))
    texts = [cause.text for cause in net.propagate().conflict]
    assert sorted(texts) == ["a in 0..10", "b - a >= 6", "c - b >= 6", "c in 0..10"]


def test_a_cycle_of_parents_through_a_hole_is_no_conflict():
    net = ap.Network()
    x, y = net.variable("x", ap.Enumerated([0, *range(1, 400, 2)])), net.variable("y", ap.Enumerated(range(0, 400, 2)))
    net.add(x <= y)
    net.add(y <= x)
    assert net.propagate("fifo").upper.tolist() == [0, 0]


def test_shaving_crosses_a_wide_domain_in_slices():
    net = ap.Network()
    x, y = net.variable("x", ap.Bounds(0, 10**15)), net.variable("y", ap.Bounds(0, 10**15))
    net.add(x + y >= 10**15)
    net.add(y <= x)
    assert net.propagate()[x].lower == 0
    result = net.shave()
    assert result[x].lower == 10**15 // 2
    assert result.stats.unsat.probes < 1000
    assert net.propagate()[x].lower == 0


def test_half_bounded_and_free_variables():
    net = ap.Network()
    x, y, z = net.variable("x", ap.Bounds(5, None)), net.variable("y"), net.variable("z")
    net.add(y >= x + 2)
    net.add(z + y <= 0)
    net.add(z != -7)
    result = net.propagate()
    assert [result[x], result[y], result[z]] == [ap.Bounds(5, ap.INF), ap.Bounds(7, None), ap.Bounds(None, -8)]
    assert result.upper.tolist() == [ap.INF, ap.INF, -8]
    assert repr(result) == "<Propagation consistent: x in 5..inf; y in 7..inf; z in -inf..-8>"


def test_sums_close_cycles_among_free_variables():
    net = ap.Network()
    x, y, z = map(net.variable, "xyz")
    net.add(x + y <= 0)
    net.add(z <= x)
    assert net.propagate().status == "consistent"
    net.add(y + z >= 1)
    assert sorted(cause.constraint for cause in net.propagate().conflict) == [0, 1, 2]


def test_a_relaxed_network_keeps_only_bounds():
    net = build([{0, 5, 9}, {0, 9}], [Rule("y - x", "<=", 1, 0, -1)])
    assert net.propagate()[0] == ap.Enumerated([0, 5])
    assert net.relaxed().propagate()[0] == ap.Bounds(0, 8)


def test_shaving_ends_on_an_endless_domain():
    net = ap.Network()
    x, y = net.variable("x"), net.variable("y")
    for constraint in (x >= 0, x <= 3, x == y, x != y):
        net.add(constraint)
    assert len(net.shave(explain=True).conflict) == 3
    net.remove(1)
    assert net.shave().status == "inconsistent"


def test_a_conflict_that_is_not_fully_reduced_says_so():
    net = build([range(3), range(3)], [Rule("y - x", "==", 0, 1, 0), Rule("abs", ">", 0, 1, 3)])
    assert net.propagate().conflict
    with pytest.warns(UserWarning, match="reduced in full"):
        assert net.propagate(explain=True, time_limit=0).conflict
