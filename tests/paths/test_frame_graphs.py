import math

import pandas as pd
import polars as pl
import pytest

import arithprop as ap


@pytest.mark.parametrize("library", [pd, pl])
@pytest.mark.parametrize("nodes", [["quay", "mill", "barn"], [2, 70, 0], ["2", "70", "0"]])
def test_a_frame_is_a_graph_of_its_own_nodes(library, nodes):
    a, b, c = nodes
    frame = library.DataFrame({"from": [a, b, a], "to": [b, c, c], "weight": [4, 3, 9], "km": [0.5, 0.25, math.inf]})
    paths = ap.shortest_paths(frame, a)
    assert (paths.to_dict(), paths.path_to(c), paths.edges_to(c)) == ({a: 0, b: 4, c: 7}, nodes, [0, 1])
    assert (ap.shortest_paths(frame, a, "km")[c], ap.shortest_paths(frame, a, None)[c]) == (0.75, 1)
    assert ap.shortest_paths(frame, c, mode="in")[a] == 7
    assert ap.distances(frame, [b], targets=[c]).distances.tolist() == [[3]]
    with pytest.raises(ap.InputError, match="name of a column"):
        ap.shortest_paths(frame, a, [1, 2, 3])


def test_a_guess_of_the_lengths_is_not_silent():
    with pytest.warns(UserWarning, match="the lengths are the column 'year'"):
        assert ap.shortest_paths(pd.DataFrame({"from": ["a"], "to": ["b"], "year": [1999]}), "a")["b"] == 1999
