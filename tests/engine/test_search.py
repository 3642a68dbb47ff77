import itertools
import random

import numpy as np
import pytest

import arithprop as ap
import oracles
from arithprop.network import model_of
from arithprop.solver.checker import Checker
from oracles import STRATEGIES, Rule, build, network_of_arcs, random_arcs, random_network


def queens(size, kind=set):
    pairs = list(itertools.combinations(range(size), 2))
    rules = [Rule("abs", "!=", a, b, gap) for a, b in pairs for gap in (0, b - a)]
    return [set(range(size)) if kind is set else range(size)] * size, rules


def pigeons(holes, kind=range):
    """One too many. Only on enumerated domains does search know how to count them."""
    pairs = itertools.combinations(range(holes + 1), 2)
    return [kind(holes)] * (holes + 1), [Rule("y - x", "!=", a, b, 0) for a, b in pairs]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_status_count_and_optimum_match_brute_force(strategy):
    rng = random.Random(strategy)
    for _ in range(25):
        domains, rules = random_network(rng, span=4)
        net, expected = build(domains, rules), oracles.solutions(domains, rules)
        assert net.count(strategy).count == len(expected)
        found = itertools.islice(net.solutions(strategy), 300)
        listed = sorted(tuple(each.values()) for each in found)
        assert listed == expected if len(expected) <= 300 else len(set(listed) & set(expected)) == 300
        var = rng.randrange(len(domains))
        for options, measure, best in [
            ({}, None, None),
            ({"minimize": "max"}, max, min),
            ({"minimize": "distinct"}, lambda values: len(set(values)), min),
            ({"minimize": f"v{var}"}, lambda values, var=var: values[var], min),
            ({"maximize": net[var]}, lambda values, var=var: values[var], max),
        ]:
            answer = net.solve(strategy, seed=rng.randrange(9), **options)
            if not expected:
                assert (answer.status, answer.solution) == ("unsatisfiable", None)
                continue
            assert answer.status == ("optimal" if options else "satisfiable")
            assert tuple(answer.values) in expected
            if options:
                assert answer.objective == measure(answer.values.tolist()) == best(map(measure, expected))


@pytest.mark.parametrize("kind", [set, range])
def test_restarts_and_nogoods_lose_no_solution(kind):
    """Colourings near the threshold, where restarts happen; counting, which never restarts, is the oracle."""
    rng, outcomes, restarts = random.Random(3), set(), 0
    for _ in range(40):
        edges = rng.sample(list(itertools.combinations(range(34), 2)), rng.randint(160, 200))
        domain = set(range(5)) if kind is set else range(5)
        net = build([domain] * 34, [Rule("y - x", "!=", a, b, 0) for a, b in edges])
        net.tighten(edges[0][0], ap.Bounds(0, 0))
        net.tighten(edges[0][1], ap.Bounds(1, 1))
        answer = net.solve()
        assert (answer.status == "satisfiable") == (next(net.solutions(), None) is not None)
        outcomes.add(answer.status)
        restarts += answer.stats.restarts
    assert len(outcomes) == 2
    assert restarts > 40


@pytest.mark.parametrize("kind", [set, range])
def test_queens(kind):
    assert build(*queens(8, kind)).count().count == 92


def test_cliques_are_counted():
    assert build(*pigeons(70, lambda holes: set(range(holes)))).solve().status == "unsatisfiable"
    # Haystacks: in each stack, a hub below 2 leaves too few values, and some hub has to be.
    size, rules = 8, []
    for stack in range(size):
        for a, b in itertools.combinations(range(stack * size, (stack + 1) * size), 2):
            low = [(0, 1), (1, 0)] * (stack > 0 and a == stack * size)
            rules.append(Rule("table", "!=", a, b, frozenset([*((v, v) for v in range(size)), *low])))
        rules += [Rule("y - x", "==", stack, stack * size, 0)] * (stack > 0)
    assert build([set(range(size))] * size**2, rules).solve().status == "unsatisfiable"


def test_cliques_lose_no_solution(monkeypatch):
    monkeypatch.setattr("arithprop.solver.searcher._EASY_FAILURES", 0)
    rng, spared = random.Random(5), 0
    for _ in range(60):
        values = set(rng.sample(range(200), rng.choice([4, 5])))
        domains = [values] * 6
        pairs = rng.sample(list(itertools.combinations(range(6), 2)), 13)
        diagonal = [(v, v) for v in values]
        rules = [
            rng.choice([Rule("abs", ">", *pair, 0), Rule("table", "!=", *pair, diagonal[rng.random() < 0.2 :])])
            for pair in pairs
        ]
        answer = build(domains, rules).count()
        assert answer.count == len(oracles.solutions(domains, rules))
        spared += answer.count == 0
    assert 0 < spared < 60


def test_differences_alone_need_no_branching():
    rng = random.Random(0)
    for _ in range(200):
        count, arcs = random_arcs(rng)
        net = network_of_arcs(count, arcs)
        for var in rng.sample(range(count), min(count, rng.randint(0, 2))):
            net.tighten(var, rng.choice([ap.Bounds(100, None), ap.Bounds(None, -100), ap.Bounds(3, 10**12)]))
        answer = net.solve()
        assert answer.stats.nodes == 0
        assert (answer.status == "satisfiable") == (net.propagate().status == "consistent")
        assert answer.conflict or all(answer[v] - answer[u] <= length for u, v, length in arcs)


def test_unbounded_variables_match_brute_force_in_a_box():
    rng = random.Random(1)
    for _ in range(150):
        rules = [oracles.random_rule(rng, [None] * 3, span=2) for _ in range(rng.randint(2, 5))]
        answer = build([None] * 3, rules).solve()
        if answer.status == "satisfiable":
            assert all(rule.holds(answer[rule.x], answer[rule.y]) for rule in rules)
        else:
            assert not oracles.solutions([range(-9, 10)] * 3, rules)


def test_wide_domains_are_split():
    net = ap.Network()
    x, y, z = (net.variable(name, ap.Bounds(0, 10**17)) for name in "xyz")
    for a, b in itertools.combinations((x, y, z), 2):
        net.add(abs(a - b) >= 10**15)
    answer = net.solve(minimize="max")
    assert (answer.status, answer.objective) == ("optimal", 2 * 10**15)


def test_an_objective_that_nothing_bounds():
    net = ap.Network()
    x, y = net.variable("x"), net.variable("y")
    net.add(x + y >= 7)
    assert net.solve(minimize="max").objective == 4
    with pytest.raises(ap.InputError, match="nothing bounds it"):
        net.solve(minimize=x)
    with pytest.raises(ap.InputError, match="'x' lacks a bound"):
        net.count()


def test_counts_go_past_64_bits():
    assert build([range(10**15)] * 3, []).count().count == 10**45
    assert build([range(40), range(10**18)], [Rule("y - x", ">=", 0, 1, -50)]).count().count == 40 * 10**18


def test_runs_repeat_for_a_seed():
    net = build(*queens(20))
    runs = [net.solve(seed=seed) for seed in (1, 1, 2, 3)]
    assert runs[0].solution == runs[1].solution
    assert runs[0].stats.revisions == runs[1].stats.revisions
    assert len({tuple(run.values) for run in runs}) > 1


def test_a_limit_gives_the_best_so_far_and_claims_no_optimum():
    assert build(*pigeons(25)).solve(time_limit=0.05).status == "unknown"
    assert build(*queens(25)).count(time_limit=0.05).count is None
    domains, rules = pigeons(25)
    net, seen = build([range(40)] * len(domains), rules), []
    answer = net.solve(minimize="max", time_limit=0.2, progress=seen.append)
    assert (answer.status, answer.objective) == ("satisfiable", seen[-1])

    def interrupt(objective):
        raise KeyboardInterrupt

    assert net.solve(minimize="max", progress=interrupt).status == "satisfiable"
    assert net.solve(minimize="distinct").status == "optimal"  # by the clique


def test_the_checker_agrees_with_the_oracle():
    rng = random.Random(2)
    for _ in range(300):
        domains, rules = random_network(rng, variables=3, span=3)
        checker, expected = Checker(model_of(build(domains, rules))), oracles.solutions(domains, rules)
        for values in [*expected[:3], *(tuple(rng.randint(-3, 3) for _ in domains) for _ in range(8))]:
            assert (checker.fault(np.array(values)) is None) == (values in expected)


def test_a_wrong_solution_is_withheld(monkeypatch):
    monkeypatch.setattr("arithprop.solver.searcher.Searcher._complete", lambda self: np.zeros(4, np.int64))
    with pytest.raises(ap.ArithpropError, match="withheld"):
        build(*queens(4)).solve()


def test_listing_is_not_disturbed_by_changes():
    net = build(*queens(6))
    listing = net.solutions()
    first = next(listing)
    net.add(net[0] > 99)
    assert len([first, *listing]) == 4


@pytest.mark.parametrize("limit", [10**17, 6 * 10**17])
def test_an_optimum_near_the_end_of_the_range_is_proved(limit):
    net = ap.Network()
    x, y = net.variable("x"), net.variable("y")
    net.add(x + y >= -limit)
    net.add(x - y >= -limit)
    answer = net.solve(minimize=x)
    assert (answer.status, answer.objective) == ("optimal", -limit)


@pytest.mark.parametrize(
    ("instance", "objective", "best"),
    [
        *[("graph03", "max", 380), ("graph10", "max", 394), ("scen05", "max", 792)],
        *[
            ("scen01", "distinct", 16),
            ("scen02", "distinct", 14),
            ("scen04", "distinct", 46),
            ("scen11", "distinct", 22),
        ],
    ],
)
def test_published_optima(data, instance, objective, best):
    def stop_at_the_best(value):
        if value <= best and instance in ("scen01", "scen02", "scen11"):  # whose proofs are out of reach
            raise KeyboardInterrupt

    answer = ap.read(data / "celar" / instance).solve(minimize=objective, time_limit=120, progress=stop_at_the_best)
    assert answer.objective == best
    assert (answer.status == "optimal") == (instance not in ("scen01", "scen02", "scen11"))


def test_a_huge_count_has_a_repr():
    assert repr(build([range(10)] * 5000, []).count()) == "<Answer satisfiable: count about 1.000e+5000>"
