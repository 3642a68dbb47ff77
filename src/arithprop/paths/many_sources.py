"""Shortest distances from many sources."""

from __future__ import annotations

import threading
from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from arithprop.engine.core.clock import Clock
from arithprop.errors import InputError, TimeLimitError
from arithprop.limits import require_at_most
from arithprop.model.model import Model
from arithprop.network import locked, start_clock
from arithprop.parallel.executors import cores, spread, thread_count
from arithprop.paths.inputs import as_network, node_index
from arithprop.plugin.strategy import AUTO, parse
from arithprop.solver import conflicts, fixpoint
from arithprop.solver.results import Cause, Result, Stats, Status, summed_counts
from arithprop.solver.router import Router, potential, require_arcs
from arithprop.solver.structure import Structure

MAX_DISTANCES = 10_000_000_000  # sources times nodes; they take 8 bytes each

_TASKS = 256  # enough to keep a cluster evenly busy
_LEAST_WORK = 1 << 18  # nodes and arcs for a task to go through, to be worth handing over
_MOST_CELLS = 1 << 22  # distances in one task's reply


@attrs.frozen(eq=False, repr=False)
class Distances(Result):
    """`distances[i, v]` is the distance from `sources[i]` to `v`, both by index.

    There are none unless the status is `consistent`. `stats` sums the counts, and has the time of the whole call.
    """

    sources: list[int] = attrs.Factory(list)
    distances: NDArray[Any] | None = None

    def __repr__(self) -> str:
        if self.distances is None:
            return self._show(0, [])
        return self._show(1, [f"from {len(self.sources):,} sources to {len(self.names):,} nodes"])


def distances(
    graph: Any,
    sources: Iterable[Any],
    weights: Any = "weight",
    *,
    strategy: str = AUTO,
    time_limit: float | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
) -> Distances:
    """Distances from each of `sources`, or a negative cycle that one of them reaches.

    `graph`, `weights` and each source are as in `shortest_paths`. The work runs on `workers` threads, by
    default one for each core, or else on `executor`. `time_limit` is for the whole call.
    """
    automatic = parse(strategy) is None
    threads = thread_count(workers, executor, cores())
    if isinstance(sources, str | bytes) or not np.iterable(sources):
        raise InputError(f"sources must be a list of nodes, not {sources!r}; for one there is shortest_paths")
    sources = list(sources)
    network, labels = as_network(graph, weights)
    clock = start_clock(time_limit)
    with locked(network) as session:
        structure, model = session.structure, session.model
        indices = [node_index(network, labels, source) for source in sources]
        require_arcs(structure)
        total = _Total(_table(len(indices), model), strategy)
        status, conflict = Status.CONSISTENT, None
        try:
            # A cycle leaves no potential. Then each source is on its own, since it may not reach that cycle.
            offsets = potential(structure, clock) if automatic and len(indices) > 1 else None
            job = _Routes(structure, offsets, strategy, clock.remaining, total.table)
            size = _batch_size(len(indices), model)
            work = [(job, (start, indices[start : start + size])) for start in range(0, len(indices), size)]
            spread(work, total.receive, clock, threads, executor)
        except TimeLimitError:
            status = Status.UNKNOWN
        except _CycleError as found:
            status, (conflict,) = Status.INCONSISTENT, found.args
        table = total.table if status is Status.CONSISTENT else None
        stats = attrs.evolve(total.stats, seconds=clock.elapsed)
        return Distances(status, stats, model.names, model.units, conflict, None, indices, table)


def _table(sources: int, model: Model) -> NDArray[Any]:
    what = f"distances ({sources:,} sources by {model.count:,} nodes)"
    require_at_most(sources * model.count, MAX_DISTANCES, what)
    try:
        return np.empty((sources, model.count), np.float64 if model.units.real else np.int64)
    except MemoryError:
        raise InputError(f"there is not enough memory for the {what}; ask for fewer sources at a time") from None


def _batch_size(sources: int, model: Model) -> int:
    worthwhile = max(sources // _TASKS, _LEAST_WORK // (model.count + model.columns.count + 1))
    return max(1, min(worthwhile, _MOST_CELLS // (model.count + 1)))


class _Batch(NamedTuple):
    start: int
    rows: NDArray[Any] | None  # None when they were written in place, or there is a conflict
    stats: Stats
    conflict: list[Cause] | None


class _CycleError(Exception):
    """Carries a conflict out, and stops the other tasks."""


def _added(total: Stats, more: Stats) -> Stats:
    return attrs.evolve(more, **summed_counts((total, more)))


class _Total:
    def __init__(self, table: NDArray[Any], strategy: str) -> None:
        self.table, self.stats = table, Stats(strategy=strategy)

    def receive(self, _: int, batch: _Batch) -> None:
        self.stats = _added(self.stats, batch.stats)
        if batch.conflict is not None:
            raise _CycleError(batch.conflict)
        if batch.rows is not None:
            self.table[batch.start : batch.start + len(batch.rows)] = batch.rows


class _Routes:
    """The job. In the caller's process it writes straight into `table`; a copy elsewhere sends its rows back."""

    def __init__(
        self,
        structure: Structure,
        offsets: NDArray[np.int64] | None,
        strategy: str,
        seconds: float,
        table: NDArray[Any] | None = None,
    ) -> None:
        self._structure, self._offsets, self._strategy, self._table = structure, offsets, strategy, table
        self._clock = Clock(seconds)
        self._idle: list[Router] = []
        self._lock = threading.Lock()

    def __getstate__(self) -> tuple[Any, ...]:
        return self._structure.model, self._offsets, self._strategy, self._clock.remaining

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        vars(self).update(vars(_Routes(Structure(state[0]), *state[1:])))

    def run(self, task: tuple[int, list[int]]) -> _Batch:
        start, sources = task
        model, strategy, stats = self._structure.model, parse(self._strategy), Stats()
        with self._lock:  # the first router packs the rows that all of them share
            router = self._idle.pop() if self._idle else Router(self._structure, self._offsets)
        rows = _table(len(sources), model) if self._table is None else self._table[start : start + len(sources)]
        for row, source in zip(rows, sources, strict=True):
            self._clock.poll()
            consistent = router.run(source, strategy, self._clock)
            stats = _added(stats, fixpoint.stats(router.driver, self._clock))
            if not consistent:
                return _Batch(start, None, stats, conflicts.describe(model, router.driver.explain()))
            row[:] = model.units.array(router.driver.store.ends()[0])
        self._idle.append(router)
        return _Batch(start, rows if self._table is None else None, stats, None)

    def close(self) -> None:
        self._clock.cancel()
