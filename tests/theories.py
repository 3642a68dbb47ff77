"""Random networks of sums, choices and resources, as plain data that Python, Z3 and arithprop can each read.

A domain is a pair of ends, which may be None, or a set. A constraint is a nested tuple.
"""

import functools
import itertools
import operator
from typing import NamedTuple

import z3

import arithprop as ap
from oracles import OPS


def _sum(weights, xs):
    return sum(weight * x for weight, x in zip(weights, xs, strict=True) if weight)


class Python:
    any, all, negation, abs = any, all, operator.not_, abs

    @staticmethod
    def choose(condition, a, b):
        return a if condition else b

    @classmethod
    def table(cls, x, y, pairs):
        return cls.any([cls.all([x == a, y == b]) for a, b in pairs])

    @classmethod
    def cumulative(cls, tasks, capacity):
        return cls.all(
            [
                sum(cls.choose(cls.all([s <= t, t < s + d]), r, 0) for s, d, r in tasks) <= capacity
                for t, duration, _ in tasks
                if duration
            ]
        )


class Z3(Python):
    any, all, negation, abs, choose = z3.Or, z3.And, z3.Not, z3.Abs, z3.If


class Arithprop:
    any, all, negation, abs, table = ap.any_of, ap.all_of, operator.invert, abs, ap.Table

    @staticmethod
    def cumulative(tasks, capacity):
        starts, durations, demands = zip(*tasks, strict=True)
        if capacity == 1 and set(demands) == {1}:
            return ap.NoOverlap(starts, durations)
        return ap.Cumulative(starts, durations, demands, capacity)


def read(constraint, xs, language):
    match constraint:
        case "sum", weights, op, constant:
            return OPS[op](_sum(weights, xs), constant)
        case "abs", (x, y), op, constant:
            return OPS[op](language.abs(xs[x] - xs[y]), constant)
        case "table", (x, y), pairs:
            return language.table(xs[x], xs[y], pairs)
        case "cumulative", tasks, capacity:
            return language.cumulative([(xs[var], duration, demand) for var, duration, demand in tasks], capacity)
        case "not", part:
            return language.negation(read(part, xs, language))
    connective, *parts = constraint
    return getattr(language, connective)([read(part, xs, language) for part in parts])


def _within(x, domain):
    if isinstance(domain, set):
        return [z3.Or([x == value for value in domain])]
    return [op(x, end) for op, end in zip((operator.ge, operator.le), domain, strict=True) if end is not None]


class Case(NamedTuple):
    domains: list
    constraints: list
    objective: tuple | None  # ("sum", weights, maximise), or ("max",) for the largest value

    def network(self):
        net = ap.Network()
        for at, domain in enumerate(self.domains):
            net.variable(f"x{at}", ap.Enumerated(domain) if isinstance(domain, set) else ap.Bounds(*domain))
        for constraint in self.constraints:
            net.add(read(constraint, list(net), Arithprop))
        return net

    def goal(self, xs):
        if self.objective is None or self.objective[0] == "max":
            return {"minimize": self.objective and "max"}
        return {"maximize" if self.objective[2] else "minimize": _sum(self.objective[1], xs)}

    def solutions(self):
        values = [sorted(each) if isinstance(each, set) else range(each[0], each[1] + 1) for each in self.domains]
        return [xs for xs in itertools.product(*values) if all(read(each, xs, Python) for each in self.constraints)]

    def best(self, solutions):
        if self.objective[0] == "max":
            return min(map(max, solutions), default=None)
        return (max if self.objective[2] else min)((_sum(self.objective[1], xs) for xs in solutions), default=None)

    def part(self, causes):
        kept = {cause.variables[0] for cause in causes if cause.constraint is None}
        domains = [domain if at in kept else (None, None) for at, domain in enumerate(self.domains)]
        return Case(domains, [self.constraints[c.constraint] for c in causes if c.constraint is not None], None)

    def is_satisfiable(self, better_than=None):
        solver, xs = z3.SimpleSolver(), [_variable(at) for at in range(len(self.domains))]
        solver.add(*self.declarations(), *(read(each, xs, Z3) for each in self.constraints))
        if better_than is not None and self.objective[0] == "max":
            solver.add(*(x < better_than for x in xs))
        elif better_than is not None:
            solver.add(OPS[">" if self.objective[2] else "<"](_sum(self.objective[1], xs), better_than))
        outcome = solver.check()
        assert outcome != z3.unknown
        return outcome == z3.sat

    def is_unbounded(self):
        return self.is_satisfiable(10**30 if self.objective[-1] is True else -(10**30))

    def declarations(self):
        return [each for at, domain in enumerate(self.domains) for each in _within(_variable(at), domain)]

    def confirm(self, answer):
        if answer.status == "unsatisfiable":
            assert not self.is_satisfiable(), self
            return
        assert answer.status == ("optimal" if self.objective else "satisfiable"), self
        assert all(read(each, answer.values.tolist(), Python) for each in self.constraints), self
        if self.objective:
            assert answer.objective == self.best([answer.values.tolist()]), self
            assert not self.is_satisfiable(answer.objective), self


def _random_atom(rng, domains, differences):
    x, y = rng.sample(range(len(domains)), 2)
    op, constant, kind = rng.choice(list(OPS)), rng.randint(-4, 4), rng.random()
    if kind < 0.2:
        return "abs", (x, y), op, abs(constant)
    if kind < 0.3 and not differences and isinstance(domains[x], set) and isinstance(domains[y], set):
        return "table", (x, y), [pair for pair in itertools.product(domains[x], domains[y]) if rng.random() < 0.5]
    weights = [0 if differences else rng.randint(-3, 3) for _ in domains]
    weights[y], weights[x] = -rng.choice([0, 1, 1, 1]), 1 if differences else rng.choice([-2, -1, 1, 3])
    return "sum", weights, op, constant


def _random_formula(rng, domains, differences, depth):
    if not depth or rng.random() < 0.3:
        return _random_atom(rng, domains, differences)
    parts = [_random_formula(rng, domains, differences, depth - 1) for _ in range(rng.randint(2, 3))]
    formula = rng.choice(["any", "any", "all"]), *parts
    return ("not", formula) if rng.random() < 0.15 else formula


def random_case(rng, span, differences=False):
    """Domains reach to ±span; with a span of None, most of their ends are missing."""
    domains = []
    for _ in range(rng.randint(2, 4)):
        if rng.random() < 0.25:
            domains.append(set(rng.sample(range(-5, 6), rng.randint(2, 6))))
        elif span is None:
            domains.append((rng.choice([None, None, -3]), rng.choice([None, None, 7])))
        else:
            domains.append((rng.randint(-span, 0), rng.randint(0, span)))
    constraints = [_random_formula(rng, domains, differences, 2) for _ in range(rng.randint(1, 5))]
    if rng.random() < 0.4:
        capacity = 1 if differences else rng.randint(1, 3)
        tasks = [(rng.randrange(len(domains)), rng.randint(0, 3), rng.randint(1, capacity)) for _ in range(3)]
        constraints.append(("cumulative", tasks, capacity))
    weights = [0 if differences else rng.randint(-3, 3) for _ in domains]
    weights[0] = rng.choice([-1, 1])
    return Case(domains, constraints, ("max",) if rng.random() < 0.2 else ("sum", weights, rng.random() < 0.5))


def random_schedule(rng, tasks=6):
    """Machines and crews, with lags both ways. The objective is a sum, so the learning search is on its own."""
    durations, constraints = [rng.randint(0, 7) for _ in range(tasks)], []
    for capacity in rng.sample([1, 1, 3, 4, 5], 2):
        users = rng.sample(range(tasks), rng.randint(4, tasks))
        constraints.append(
            ("cumulative", [(at, durations[at], rng.randint(1, min(capacity, 3))) for at in users], capacity)
        )
    links = [(at, tasks, durations[at]) for at in range(tasks)]
    links += [(*rng.sample(range(tasks), 2), rng.randint(-8, 4)) for _ in range(3)]
    for before, after, lag in links:
        constraints.append(("sum", [(at == after) - (at == before) for at in range(tasks + 1)], ">=", lag))
    domains = [(rng.randint(0, 5), rng.choice([None, rng.randint(10, 25)])) for _ in range(tasks)]
    return Case([*domains, (0, None)], constraints, ("sum", [1] + [0] * (tasks - 1) + [20], False))


def random_shop(rng, jobs=5, stages=3):
    """Chains of tasks over a few resources that are all busy, so that edge-finding and time-tabling have work."""
    end, capacities = jobs * stages, [rng.choice([1, 1, 3, 5]) for _ in range(stages)]
    users, constraints = [[] for _ in capacities], []
    for task, stage in enumerate(stage for _ in range(jobs) for stage in rng.sample(range(stages), stages)):
        duration, after = rng.randint(1, 12), task + 1 if (task + 1) % stages else end
        users[stage].append((task, duration, rng.randint(1, min(capacities[stage], 3))))
        constraints.append(("sum", [(at == after) - (at == task) for at in range(end + 1)], ">=", duration))
    constraints += [("cumulative", *resource) for resource in zip(users, capacities, strict=True)]
    return Case([(0, None)] * (end + 1), constraints, ("sum", [1] + [0] * (end - 1) + [50], False))


@functools.cache
def _variable(var):
    return z3.Int(f"x{var}")


@functools.cache
def _bound(bound):
    return _variable(bound) if bound >= 0 else -_variable(~bound)


@functools.lru_cache(2**14)
def _literal(bound, value):
    return _bound(bound) <= value


class Inspector:
    """Has Z3 confirm each explanation from its own constraint alone, and each learned clause from the network."""

    def __init__(self):
        self.case, self.trusts_reasoners = None, True
        self.explanations = self.clauses = 0

    def attach(self, learner):
        reasoning, xs = learner.reasoning, [_variable(at) for at in range(len(self.case.domains))]
        # A constraint's theory is what the user said, and the meaning that was given to its auxiliary variables.
        theories = {number: [read(each, xs, Z3)] for number, each in enumerate(self.case.constraints)} | {-1: []}
        if self.trusts_reasoners:
            for tail, head, length, when, number in reasoning.all_arcs.tolist():
                theories[number].append(z3.Implies(_literal(when, -(when < 0)), _bound(head) <= _bound(tail) + length))
            for terms, constant, when, number in reasoning.sums:
                theories[number].append(z3.Implies(_literal(*when), sum(a * _bound(b) for a, b in terms) <= constant))
            for literals, number in reasoning.clauses:
                theories[number].append(z3.Or([_literal(*each) for each in literals]))
        self._solvers = {number: z3.SimpleSolver() for number in [*theories, None]}
        for number, solver in self._solvers.items():
            solver.add(_variable(reasoning.zero) == 0, *theories.get(number, itertools.chain(*theories.values())))
        self._solvers[None].add(*self.case.declarations())
        self._seen = set()
        return self.check

    def imposed(self, literals):
        self._solvers[None].add(*(_literal(*each) for each in literals))

    def check(self, constraint, premises, conclusion):
        if (key := (constraint, conclusion, *sorted(premises))) not in self._seen:
            self._seen.add(key)
            self.explanations += constraint is not None
            self.clauses += constraint is None
            denial = _literal(~conclusion[0], -conclusion[1] - 1)
            outcome = self._solvers[constraint].check(denial, *(_literal(*each) for each in premises))
            assert outcome == z3.unsat, f"{conclusion} does not follow from {premises} by {constraint}: {self.case}"
