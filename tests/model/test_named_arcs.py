import numpy as np
import pytest

import arithprop as ap
from reading import texts

ARCS = ["mill - quay <= 4", "barn - mill <= 3"]


@pytest.mark.parametrize("kind", [list, tuple, np.array, lambda ends: np.array(ends, object)])
def test_ends_by_name(kind):
    tails, heads = kind(["quay", "mill"]), kind(["mill", "barn"])
    found = ap.Network.from_arcs(None, tails, heads, [4, 3])
    assert (found.names, texts(found)) == (["quay", "mill", "barn"], ARCS)
    given = ap.Network.from_arcs(kind(["barn", "isle", "mill", "quay"]), tails, heads, [4, 3])
    assert (given.names, texts(given)) == (["barn", "isle", "mill", "quay"], ARCS)


def test_numbers_are_names_only_when_no_nodes_are_given():
    assert ap.Network.from_arcs(None, np.array([70]), [5], [1]).names == ["70", "5"]
    assert texts(ap.Network.from_arcs(["1", "0"], [0], ["0"], [1])) == ['"0" - "1" <= 1']


@pytest.mark.parametrize(
    ("nodes", "tails", "cause"),
    [
        (["a", "b"], ["a", "c"], r"tails\[1\] is 'c'"),
        (["a", "b"], ["a", 1], r"tails\[1\] is '1'"),
        (["a", "b", "a"], ["a", "b"], "already a variable named 'a'"),
        (2, ["a", "b"], "list of names"),
        (None, ["a", None], r"tails\[1\] is None"),
        (None, ["a", "b", "c"], "3 tails, 2 heads"),
    ],
)
def test_refusals(nodes, tails, cause):
    with pytest.raises(ap.InputError, match=cause):
        ap.Network.from_arcs(nodes, tails, ["b", "a"], [1, 1])
