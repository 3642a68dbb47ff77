import itertools
import multiprocessing
import os
import random
import signal
import tempfile
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import igraph
import networkx
import numpy as np
import pytest

import arithprop as ap
from arithprop.experiments.path_tables import trap
from arithprop.parallel import transport
from arithprop.paths import many_sources
from oracles import bellman_ford, network_of_arcs, random_arcs

GRID = ap.generate("grid", 400, shift=True)
SOURCES = list(range(0, 400, 10))
EXPECTED = np.array([ap.shortest_paths(GRID, source).distances for source in SOURCES])

# Forked workers inherit what a test has patched.
forking = pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")


def forked_pool():
    return ProcessPoolExecutor(2, multiprocessing.get_context("fork"))


@pytest.fixture(autouse=True)
def one_source_a_task(monkeypatch):
    monkeypatch.setattr(many_sources, "_LEAST_WORK", 1)


@pytest.fixture
def receipts(monkeypatch, tmp_path):
    """The process that unpacked the network, for each time that one did."""
    log, unpack = tmp_path / "receipts", many_sources._Routes.__setstate__

    def logged(job, state):
        with log.open("a") as file:
            print(os.getpid(), file=file)
        unpack(job, state)

    monkeypatch.setattr(many_sources._Routes, "__setstate__", logged)
    return lambda: log.read_text().split()


class Foreign(Executor):
    """An executor of no known kind, which loses the tasks whose turn `loses` picks."""

    def __init__(self, inner, loses=lambda turn: False):
        self.inner, self.loses, self.turns = inner, loses, itertools.count()

    def submit(self, function, *arguments):
        if not self.loses(next(self.turns)):
            return self.inner.submit(function, *arguments)
        lost = Future()
        lost.set_exception(ConnectionError("the worker went away"))
        return lost


@pytest.mark.parametrize(("strategy", "workers"), [("auto", 1), ("auto", 3), ("_FS", 2), ("topological", 2)])
def test_rows_match_the_oracle(strategy, workers):
    rng, statuses = random.Random(workers), set()
    for _ in range(120):
        count, arcs = random_arcs(rng)
        starts = rng.choices(range(count), k=3)
        expected = [bellman_ford(count, arcs, [start]) for start in starts]
        result = ap.distances(network_of_arcs(count, arcs), starts, strategy=strategy, workers=workers)
        statuses.add(result.status)
        assert result.sources == starts
        if None in expected:
            assert (result.status, result.distances) == ("inconsistent", None)
            cycle = [arcs[cause.constraint] for cause in result.conflict]
            assert sum(arc[2] for arc in cycle) < 0
            assert sorted(arc[0] for arc in cycle) == sorted(arc[1] for arc in cycle)
        else:
            assert result.distances.tolist() == [[min(far, ap.INF) for far in row] for row in expected]
    assert statuses == {"consistent", "inconsistent"}


def test_a_cycle_that_no_source_reaches_does_not_matter():
    network = ap.Network.from_arcs(4, [0, 2, 3, 2], [1, 3, 2, 0], [-5, 1, -2, 0])
    assert ap.distances(network, [0, 1]).distances.tolist() == [[0, -5, ap.INF, ap.INF], [ap.INF, 0, ap.INF, ap.INF]]
    assert "inconsistent" in repr(ap.distances(network, [0, 2]))


def test_a_potential_makes_negative_lengths_as_cheap_as_positive_ones():
    result = ap.distances(GRID, SOURCES)
    assert result.stats.strategy.startswith("buckets")
    assert 400 * len(SOURCES) <= result.stats.propagated < 440 * len(SOURCES)
    assert repr(result) == "<Distances consistent: from 40 sources to 400 nodes>"


def test_graphs_names_and_real_lengths():
    graph = igraph.Graph([(0, 1), (1, 2)], directed=True, vertex_attrs={"name": list("abc")})
    assert ap.distances(graph, ["a", 2], [0.1, -0.7]).distances.tolist() == [[0, 0.1, -0.6], [np.inf, np.inf, 0]]
    assert ap.distances(networkx.path_graph([(0, 0), (0, 1)]), [(0, 1)]).distances.tolist() == [[1, 0]]
    assert ap.distances(graph, []).distances.shape == (0, 3)


@pytest.mark.parametrize("workers", [1, 2])
def test_the_time_limit_covers_the_whole_call(workers):
    result = ap.distances(trap(50), [0, 2, 4], strategy="min-domain", time_limit=0.05, workers=workers)
    assert (result.status, result.distances) == ("unknown", None)


def test_ctrl_c_stops_the_threads():
    network = trap(50)
    threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        ap.distances(network, [0, 2, 4], strategy="min-domain", workers=2)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("arithprop")]
    assert ap.distances(network, [0, 2]).status == "consistent"


def test_an_error_in_a_task_reaches_the_caller():
    network = ap.Network.from_arcs(3, [0, 1], [1, 2], [10**18, 10**18])
    with pytest.raises(ap.InputError, match="beyond"):
        ap.distances(network, [1, 0], workers=2)


@pytest.mark.parametrize(
    ("starts", "options", "cause"),
    [
        ("12", {}, "list of nodes"),
        (3, {}, "list of nodes"),
        (["0"], {}, "no node"),
        ([0], {"workers": 0}, "from 1"),
        ([0], {"executor": "tcp://127.0.0.1:1"}, "Executor"),
        ([0], {"workers": 2, "executor": Executor()}, "not both"),
        ([0], {"strategy": "nope"}, "no strategy"),
    ],
)
def test_bad_arguments_are_refused(starts, options, cause):
    with pytest.raises(ap.InputError, match=cause):
        ap.distances(GRID, starts, **options)


def test_a_pool_of_threads_shares_the_network():
    with ThreadPoolExecutor(2) as pool:
        assert (ap.distances(GRID, SOURCES, executor=pool).distances == EXPECTED).all()


@forking
def test_each_process_receives_the_network_once_and_no_file_is_left(receipts, monkeypatch, tmp_path):
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    with forked_pool() as pool:
        assert (ap.distances(GRID, SOURCES, executor=pool).distances == EXPECTED).all()
    assert 1 <= len(receipts()) == len(set(receipts()))
    assert not list(folder.iterdir())


@forking
def test_a_pool_that_cannot_outlive_a_worker_gives_a_clear_error(monkeypatch):
    monkeypatch.setattr(many_sources._Routes, "run", lambda job, task: os._exit(1))
    with forked_pool() as pool, pytest.raises(ap.ArithpropError, match="a worker died"):
        ap.distances(GRID, SOURCES, executor=pool)


@forking
def test_an_unknown_executor_is_sent_the_network_on_request_and_may_lose_tasks(receipts):
    with forked_pool() as pool:
        result = ap.distances(GRID, SOURCES, executor=Foreign(pool, {3, 40, 41, 50}.__contains__))
    assert (result.distances == EXPECTED).all()
    assert 1 <= len(receipts()) == len(set(receipts()))


def test_an_executor_that_loses_everything_gives_a_clear_error():
    with pytest.raises(ap.ArithpropError, match="the worker went away"):
        ap.distances(GRID, SOURCES, executor=Foreign(None, lambda turn: True))


def test_workers_keep_few_networks_and_not_for_long(monkeypatch):
    monkeypatch.setattr(transport, "KEPT_SECONDS", 0.3)
    with ThreadPoolExecutor(1) as pool:
        for _ in range(transport.KEPT_JOBS + 2):
            ap.distances(GRID, [0], executor=Foreign(pool))
    assert len(transport._kept) <= transport.KEPT_JOBS
    for timer in list(transport._timers.values()):
        timer.join()
    assert not transport._kept
