"""Random constraints of every kind, each beside a plain Python function that says when it holds."""

import functools
import itertools
import operator

import arithprop as ap

COMPARISONS = [operator.le, operator.lt, operator.ge, operator.gt, operator.eq, operator.ne]
VALUES = range(-2, 3)


def network(count=3):
    net = ap.Network()
    return net, [net.variable(name, ap.Enumerated(VALUES)) for name in "xyzw"[:count]]


def points(count=3):
    return itertools.product(VALUES, repeat=count)


def random_sum(rng, count):
    """A function that works on variables and on integers alike."""
    factors = rng.choice([[1, -1], [1, -1], [2, -2], [-3, -2, -1, 0, 1, 2, 3]])
    terms = [(rng.choice(factors), rng.randrange(count)) for _ in range(rng.choice([1, 1, 2, 2, 3]))]
    offset, outer = rng.choice([0, 0, rng.randint(-3, 3)]), rng.choice([1, 1, 1, -1, 2])
    return lambda v: outer * (sum(factor * v[at] for factor, at in terms) + offset)


def random_atom(rng, xs):
    if rng.random() < 0.15:
        a, b = rng.sample(range(len(xs)), 2)
        pairs, allowed = rng.sample(list(points(2)), rng.choice([0, 1, 4, 12])), rng.random() < 0.6
        return ap.Table(xs[a], xs[b], pairs, allowed=allowed), lambda v: ((v[a], v[b]) in pairs) == allowed
    left, right, compare = random_sum(rng, len(xs)), random_sum(rng, len(xs)), rng.choice(COMPARISONS)
    constant, magnitude, alone = rng.randint(-3, 4), rng.choice([0, 0, 0, 1, 1, -2]), rng.random() < 0.7

    def holds(v):
        return compare(magnitude * abs(left(v)) if magnitude else left(v), constant if alone else right(v))

    return holds(xs), holds


def random_formula(rng, xs, steps):
    """Operands are drawn from all that was made before, so parts are shared."""
    made = [random_atom(rng, xs) for _ in range(rng.randint(1, 1 + steps))]
    for _ in range(steps):
        chosen = [made[-1], *rng.choices(made, k=rng.randint(1, 2))]
        rng.shuffle(chosen)
        parts, tests = zip(*chosen, strict=True)
        constraint, test = rng.choice(
            [
                (ap.any_of(parts), any),
                (functools.reduce(operator.or_, parts), any),
                (ap.all_of(parts), all),
                (functools.reduce(operator.and_, parts), all),
                (~parts[0], lambda truths: not truths[0]),
                (parts[0].implies(parts[1]), lambda truths: truths[0] <= truths[1]),
            ]
        )
        made.append((constraint, lambda v, test=test, tests=tests: test([each(v) for each in tests])))
    return made[-1]


def fits(starts, durations, demands, capacity):
    tasks = list(zip(starts, durations, demands, strict=True))
    return all(sum(use for start, length, use in tasks if start <= t < start + length) <= capacity for t in starts)


def random_resource(rng, xs):
    places = rng.choices(range(len(xs)), k=rng.randint(0, 4)) if rng.random() < 0.3 else range(len(xs))
    starts, durations = [xs[at] for at in places], [rng.randint(0, 3) for _ in places]
    if rng.random() < 0.5:
        constraint, demands, capacity = ap.NoOverlap(starts, durations), [1] * len(starts), 1
    else:
        demands, capacity = [rng.randint(0, 3) for _ in places], rng.randint(0, 4)
        constraint = ap.Cumulative(starts, durations, demands, capacity)
    return constraint, lambda v: fits([v[at] for at in places], durations, demands, capacity)


def random_constraint(rng, xs):
    if rng.random() < 0.8:
        return random_formula(rng, xs, rng.choice([0, 0, 1, 1, 2, 3, 5]))
    (resource, first), (other, second) = random_resource(rng, xs), random_formula(rng, xs, 1)
    return (resource, first) if rng.random() < 0.7 else (other & resource, lambda v: first(v) and second(v))
