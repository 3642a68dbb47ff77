"""Strong components, against igraph."""

import igraph
import numpy as np

from arithprop.engine.search.local.components import strong_components


def test_components_are_igraphs_and_come_in_topological_order():
    rng = np.random.default_rng(0)
    for count in rng.integers(1, 30, 300).tolist():
        arcs = rng.integers(count, size=(2, rng.integers(3 * count)))
        ours = strong_components(count, arcs)
        theirs = np.array(igraph.Graph(count, arcs.T.tolist(), directed=True).connected_components().membership)
        assert np.array_equal(ours[:, None] == ours, theirs[:, None] == theirs)
        assert set(ours) == set(theirs)
        assert (ours[arcs[0]] <= ours[arcs[1]]).all()
