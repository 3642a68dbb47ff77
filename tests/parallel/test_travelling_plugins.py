"""Plugins that were registered here, on a worker that was spawned and so knows nothing of them."""

import importlib
import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor

import pytest

import arithprop as ap

GRID = ap.generate("grid", 100)


SOURCE = """
import collections

class Queue:
    def __init__(self, view):
        waiting = collections.deque()
        self.push, self.pop = waiting.append, waiting.popleft

def broken(view):
    raise ValueError("the second version")
"""


class Rooted:
    """A factory that no pickler can take."""

    def __init__(self):
        self.lock = threading.Lock()

    def __call__(self, view):
        raise AssertionError


class Plugin:
    def __init__(self, queues):
        self.queues = queues

    @ap.hookimpl
    def arithprop_queues(self):
        return self.queues


def test_a_plugin_reaches_a_spawned_worker_or_the_error_says_why_not(tmp_path, monkeypatch):
    (tmp_path / "travelling.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    module = importlib.import_module("travelling")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        plugin = ap.register(Plugin({"mine": module.Queue, "rooted": Rooted()}))
        try:
            there = ap.distances(GRID, [0, 5], strategy="mine", executor=pool)
            assert (there.distances == ap.distances(GRID, [0, 5]).distances).all()
            with pytest.raises(ap.PluginError, match=r"did not reach a worker, since it cannot be pickled.*lock"):
                ap.distances(GRID, [0, 5], strategy="rooted", executor=pool)
            rows = ap.compare(GRID, ["mine", "rooted"], executor=pool).rows
            assert [row.status for row in rows] == ["consistent", "error"]
        finally:
            ap.unregister(plugin)
        plugin = ap.register(Plugin({"mine": module.broken}))
        try:
            with pytest.raises(ap.PluginError, match="the second version"):
                ap.distances(GRID, [0, 5], strategy="mine", executor=pool)
        finally:
            ap.unregister(plugin)
