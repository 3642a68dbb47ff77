import itertools
import math
import random

import z3

from arithprop.engine.core.clock import Clock
from arithprop.solver.simplex import Simplex


def holds(limits, values, sort):
    xs = [sort(f"x{at}") for at in range(3)]
    solver = z3.SimpleSolver()
    solver.add(*(sum(a * xs[var] for a, var in values[bound]) <= limit for bound, limit in limits.items()))
    return solver.check() == z3.sat


def test_it_refutes_whatever_fractions_cannot_satisfy_and_nothing_that_integers_can():
    rng, refuted = random.Random(0), 0
    for _ in range(20):
        simplex, values = Simplex(3, Clock()), {}
        sums = [[(rng.choice([-3, -2, -1, 1, 2, 4]), var) for var in range(3)] for _ in range(4)]
        for terms in sums:
            values[simplex.bound_of([(abs(a), var if a > 0 else ~var) for a, var in terms])] = terms
        values |= {var: [(1, var)] for var in range(3)}
        values |= {~bound: [(-a, var) for a, var in terms] for bound, terms in values.items()}
        for size in itertools.chain(range(4, 12), range(4, 8)):
            limits = {bound: rng.randint(-2, 2) for bound in rng.sample(sorted(values), min(size, len(values)))}
            if found := simplex.refute(limits, math.inf):
                refuted += 1
                bound, weight = rng.choice(sorted(found.weights.items()))
                needed = {each: limits[each] for each in found.weights} | {bound: limits[bound] + found.spare // weight}
                assert not holds(needed, values, z3.Int)
            else:
                assert holds(limits, values, z3.Real)
    assert 50 < refuted < 220
