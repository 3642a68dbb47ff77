"""A real cluster of two processes, on loopback."""

import collections
import itertools
import os
import socket
import time
from concurrent.futures import Future

import numpy as np
import pytest

import arithprop as ap
from arithprop.parallel import executors
from arithprop.paths import many_sources

distributed = pytest.importorskip("distributed")

GRID = ap.generate("grid", 900, shift=True)
SOURCES = list(range(0, 900, 30))
EXPECTED = np.array([ap.shortest_paths(GRID, source).distances for source in SOURCES])


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    folder = str(tmp_path_factory.mktemp("dask"))
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=2, local_directory=folder, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def executor(cluster, monkeypatch):
    monkeypatch.setattr(many_sources, "_LEAST_WORK", 1)
    cluster.wait_for_workers(2, timeout=60)
    with executors.connect(cluster.scheduler.address) as executor:
        yield executor


def watch(cluster, folder, deaths):
    """Have the present workers log each network that they unpack, and up to `deaths` of them die in a task."""

    def patch():  # nested, so that it is sent by value
        import contextlib
        import time

        from arithprop.paths.many_sources import _Routes

        unpack, run = _Routes.originals = getattr(_Routes, "originals", (_Routes.__setstate__, _Routes.run))
        turns = itertools.count()

        def logged(job, state):
            with open(folder / "receipts", "a") as file:
                print(os.getpid(), file=file)
            unpack(job, state)

        def mortal(job, task):
            time.sleep(0.02)  # long enough for the other worker to be given a share
            if next(turns) == 3:
                for death in range(deaths):
                    with contextlib.suppress(FileExistsError):
                        (folder / f"death {death}").touch(exist_ok=False)
                        os._exit(1)
            return run(job, task)

        _Routes.__setstate__, _Routes.run = logged, mortal
        return str(os.getpid())

    return list(cluster.run(patch).values())


def test_each_worker_receives_the_network_once(cluster, executor, tmp_path):
    workers = watch(cluster, tmp_path, 0)
    assert (ap.distances(GRID, SOURCES, executor=executor).distances == EXPECTED).all()
    receipts = (tmp_path / "receipts").read_text().split()
    assert len(receipts) == len(set(receipts))
    assert set() < set(receipts) <= set(workers)
    for _ in range(200):
        if not (held := sum(cluster.run(lambda dask_worker: len(dask_worker.data)).values())):
            break
        time.sleep(0.05)
    assert not held


def test_an_executors_own_options_are_honoured(cluster, executor, tmp_path):
    watch(cluster, tmp_path, 0)
    address, process = max(cluster.run(os.getpid).items())
    assert (ap.distances(GRID, SOURCES, executor=cluster.get_executor(workers=[address])).distances == EXPECTED).all()
    assert (tmp_path / "receipts").read_text().split() == [str(process)]
    unmet = cluster.get_executor(resources={"GPU": 1})
    assert ap.distances(GRID, SOURCES, executor=unmet, time_limit=0.2).status == "unknown"


def test_an_executor_that_is_shut_down_takes_no_work(executor):
    executor.shutdown()
    with pytest.raises(ap.ArithpropError, match="shut down"):
        ap.distances(GRID, SOURCES, executor=executor)


def test_a_future_that_never_ends_is_asked_for_again(executor, monkeypatch):
    submit, turns = executor.submit, itertools.count()
    monkeypatch.setattr(executors, "PATIENCE", 0.1)
    monkeypatch.setattr(executor, "submit", lambda *call: submit(*call) if next(turns) else Future())
    assert (ap.distances(GRID, SOURCES, executor=executor).distances == EXPECTED).all()


def test_a_registered_plugin_reaches_the_workers(executor):
    class Queue(collections.deque):
        def __init__(self, view):
            super().__init__()

        push, pop = collections.deque.append, collections.deque.popleft

    class Plugin:
        @ap.hookimpl
        def arithprop_queues(self):
            return {"travelled": Queue}

    plugin = ap.register(Plugin)
    try:
        assert (
            ap.distances(GRID, SOURCES[:2], strategy="travelled", executor=executor).distances == EXPECTED[:2]
        ).all()
    finally:
        ap.unregister(plugin)


def test_compare_runs_on_the_cluster(executor):
    instances = {"grid": GRID, "radio": ap.generate("rlfap", 40)}
    there, here = ap.compare(instances, executor=executor), ap.compare(instances)
    assert [row._replace(seconds=0, spread=0) for row in there.rows] == [
        row._replace(seconds=0, spread=0) for row in here.rows
    ]


@pytest.mark.parametrize("deaths", [1, 2])
def test_no_result_is_lost_when_workers_die(cluster, executor, tmp_path, deaths):
    """With two deaths, every copy of the network goes too."""
    watch(cluster, tmp_path, deaths)
    assert (ap.distances(GRID, SOURCES, executor=executor).distances == EXPECTED).all()
    assert len(list(tmp_path.glob("death *"))) == deaths


@pytest.mark.parametrize("listening", [False, True])
def test_an_address_with_no_scheduler_is_a_clear_error(monkeypatch, listening):
    monkeypatch.setattr(executors, "CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if listening:
            silent.listen()
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(ap.InputError, match="no Dask scheduler answers"), executors.connect(address):
            pass


def test_a_workers_address_is_a_clear_error(cluster):
    cluster.wait_for_workers(2, timeout=60)
    with pytest.raises(ap.InputError, match="Worker"), executors.connect(next(iter(cluster.nthreads()))):
        pass


def test_an_empty_address_starts_no_cluster():
    with pytest.raises(ap.InputError, match="address"), executors.connect(""):
        pass
