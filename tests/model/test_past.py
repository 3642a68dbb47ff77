import pickle
import random

import arithprop as ap
from arithprop.model.columns import Columns


def test_each_moment_that_is_held_finds_its_own_rows():
    rng, columns, held = random.Random(0), Columns.of(first=[0] * 6), []
    for step in range(1, 400):
        held.append((columns.now(), [columns.row(number) for number in range(6)]))
        columns.put(rng.randrange(6), 0, 0, 0, step, 0, 0, 0)
        if len(held) > 8:
            del held[rng.randrange(len(held))]
        for moment, rows in held:
            old = moment.overwritten()
            assert [old.get(number) or columns.row(number) for number in range(6)] == rows


def test_paths_can_be_pickled_after_a_change():
    net = ap.Network.from_arcs(3, [0, 1, 0], [1, 2, 2], [1, 1, 5])
    paths = ap.shortest_paths(net, 0)
    net.remove(1)
    assert pickle.loads(pickle.dumps(paths)).edges_to(2) == [0, 1]
