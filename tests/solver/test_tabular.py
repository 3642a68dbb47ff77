import math
import sys
from xml.etree import ElementTree

import pytest

import arithprop as ap

HOSTILE = '<script>alert("x")</script> & $y$'


def shown(result):
    """The paragraphs and the rows that a notebook would show."""
    page = ElementTree.fromstring(result._repr_html_())
    assert {each.tag for each in page.iter()} <= {"div", "p", "table", "thead", "tbody", "tr", "th", "td"}
    return [each.text for each in page.iter("p")], [[cell.text for cell in row] for row in page.iter("tr")]


@pytest.fixture
def net():
    network = ap.Network()
    x, f = network.variable(HOSTILE, ap.Bounds(0, 2**53 + 1)), network.variable("f", ap.Enumerated([1, 5, 9]))
    network.add(f >= 2)
    network.add(network.variable("y") - x >= 3)
    return network


def test_domains(net):
    result = net.propagate()
    assert result.to_pandas().to_dict("index") == {
        HOSTILE: {"lower": 0, "upper": 2**53 + 1, "values": None},
        "f": {"lower": 5, "upper": 9, "values": [5, 9]},
        "y": {"lower": 3, "upper": math.inf, "values": None},
    }
    assert shown(result)[1][:2] == [["variable", "lower", "upper", "values"], [HOSTILE, "0", str(2**53 + 1), None]]


def test_a_solution(net):
    answer = net.solve(minimize="y")
    assert answer.to_pandas()["value"].to_dict() == answer.solution
    assert shown(answer)[0] == ["Answer optimal, objective 3"]


def test_a_conflict_is_shown_in_place_of_the_rows(net):
    net.add(net[HOSTILE] <= -1)
    result = net.propagate()
    assert result.to_pandas().shape == (0, 3)
    assert [row[2] for row in shown(result)[1]] == ["conflict", *(cause.text for cause in result.conflict)]


def test_a_long_schedule_is_cut_short_only_in_the_notebook():
    plan = ap.schedule([ap.Task(HOSTILE, 2, []), *(ap.Task(f"t{at}", 1, [HOSTILE]) for at in range(99))])
    paragraphs, rows = shown(plan)
    assert (paragraphs[1], len(rows), rows[1][:3]) == ("and 70 more rows", 31, [HOSTILE, "0", "2"])
    assert plan.to_pandas().loc["t98"].to_dict() == plan.tasks["t98"]._asdict()


def test_pandas_is_optional(net, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    assert shown(net.propagate())[0] == ["Propagation consistent"]
    with pytest.raises(ap.ArithpropError, match="'pandas' extra"):
        net.propagate().to_pandas()


ROADS = ap.Network.from_arcs(["source", "mill", "barn", "isle"], [0, 1], [1, 2], [4, 3])


def test_paths():
    frame = ap.shortest_paths(ROADS, "source").to_pandas()
    assert frame["distance"].to_dict() == {"source": 0, "mill": 4, "barn": 7, "isle": math.inf}
    assert frame["parent"].dropna().to_dict() == {"mill": "source", "barn": "mill"}
    assert shown(ap.shortest_paths(ROADS, "source", target="barn"))[1][1:] == [["barn", "7", "mill"]]
    assert shown(ap.shortest_paths(ROADS, "source", cutoff=5))[1][3] == ["barn", "inf", None]


def test_distances_have_a_row_for_each_source():
    frame = ap.distances(ROADS, ["mill", "source"], targets=["source", "barn"]).to_pandas()
    assert frame.to_dict("index") == {"mill": {"source": math.inf, "barn": 3}, "source": {"source": 0, "barn": 7}}
    wide = shown(ap.distances(ap.Network.from_arcs(50, [0], [1], [2])))[1]
    assert (len(wide), len(wide[0]), wide[1][:4]) == (31, 31, ["0", "0", "2", "inf"])
