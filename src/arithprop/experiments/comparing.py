"""Strategies side by side, on any instances, with a check that they agree."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from concurrent.futures import Executor
from typing import Any, NamedTuple

import attrs

from arithprop.engine.core.clock import Clock
from arithprop.errors import InputError
from arithprop.experiments.published import VARIANTS
from arithprop.experiments.runs import TASKS, Bench, Outcome, contradiction
from arithprop.formats.tables.plain_text import format_table
from arithprop.model.forms import ARC, EDGE
from arithprop.model.model import Objective
from arithprop.model.numbers import Number
from arithprop.network import Network, locked, start_clock
from arithprop.parallel.executors import spread, thread_count
from arithprop.paths.inputs import as_network, node_index
from arithprop.plugin import hooks, registry
from arithprop.plugin.strategy import AUTO, parse
from arithprop.solver.results import Status
from arithprop.solver.router import require_arcs
from arithprop.solver.structure import Structure

DEFAULT_SECONDS = 10.0  # for each run, since some strategies take exponential time on some networks


class Row(NamedTuple):
    """One run. `answer` is the same for runs that agree, and None for one that did not finish."""

    instance: str
    task: str
    strategy: str
    status: str
    propagated: int
    reentrant: int
    deferred: int
    revisions: int
    seconds: float
    nodes: int | None
    objective: Number | None
    answer: str | None
    error: str | None


@attrs.frozen
class InstanceFile:
    """A path with its own way of being read."""

    path: str
    read: Callable[[str], Network]

    def __fspath__(self) -> str:
        return self.path


@attrs.frozen(repr=False)
class Comparison:
    """A row for each instance and strategy, and a sentence for each instance on which the answers differ.

    `notes` are those of the instances' readers, each after its instance's name.
    """

    rows: list[Row]
    disagreements: list[str]
    notes: list[str] = attrs.Factory(list)

    def __str__(self) -> str:
        fields = ["instance", "task", "strategy", "status", "propagated", "reentrant", "deferred", "revisions"]
        fields += [name for name in ("nodes", "objective") if any(getattr(row, name) is not None for row in self.rows)]
        lines = [[*(getattr(row, name) for name in fields), f"{row.seconds:.4f}", note_of(row)] for row in self.rows]
        shown = len(fields) + 1 + any(line[-1] for line in lines)
        table = format_table([*fields, "seconds", "note"][:shown], (line[:shown] for line in lines))
        return "\n".join([table, "", *([f"DISAGREEMENT {each}" for each in self.disagreements] or [self._verdict()])])

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.rows):,} runs, with {len(self.disagreements) or 'no'} disagreements>"

    def _verdict(self) -> str:
        finished = sum(row.answer is not None for row in self.rows)
        if finished == len(self.rows):
            return "The strategies agree."
        return f"{finished} of {len(self.rows)} runs finished{', and those agree' if finished > 1 else ''}."


def document_of(comparison: Comparison) -> dict[str, Any]:
    """What JSON holds of it."""
    return {"rows": [row._asdict() for row in comparison.rows], "disagreements": comparison.disagreements}


def note_of(row: Row) -> str:
    return row.error or ("timed out" if row.answer is None else "")


def compare(
    instances: Any,
    strategies: Iterable[str] | None = None,
    *,
    task: str | None = None,
    source: Any = None,
    time_limit: float | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[Row, int, int], object] | None = None,
) -> Comparison:
    """Run each strategy afresh on each instance: a path, a Network or a graph, or a list or mapping of them.

    The strategies default to the paper's eight, `auto`, and every outside plugin. `task` is "paths",
    "propagate", "shave" or "solve"; the default is paths from `source`, or from the first node, on a graph
    without domains, and otherwise propagation. `time_limit` is for each run: 10 seconds, unless given.
    Runs go one at a time, which keeps their times clean, unless there are `workers` or an `executor`.
    `progress` is called after each run with its row, how many runs are done, and how many there are.
    """
    names = _strategies(strategies)
    threads = thread_count(workers, executor, 1)
    if task is not None and task not in TASKS:
        raise InputError(f"there is no task named {task!r}; there are {', '.join(TASKS)}")
    if source is not None and task not in (None, "paths"):
        raise InputError(f"a source is for the task 'paths', not for {task!r}")
    start_clock(time_limit)
    seconds = DEFAULT_SECONDS if time_limit is None else float(time_limit)
    # All are read first, so that a bad file is found before any time is spent.
    benches = {name: _bench(name, each, task, source, seconds) for name, each in _named(instances).items()}
    runs = [(name, strategy) for name in benches for strategy in names]
    done: dict[int, Row] = {}

    def receive(at: int, outcome: Outcome) -> None:
        name, strategy = runs[at]
        done[at] = _row(name, benches[name].task, strategy, outcome)
        if progress:
            progress(done[at], len(done), len(runs))

    spread([(benches[name], strategy) for name, strategy in runs], receive, Clock(), threads, executor)
    rows = [done[at] for at in range(len(runs))]
    found = (
        disagreement(rows[at * len(names) : (at + 1) * len(names)], bench.model.objective)
        for at, bench in enumerate(benches.values())
    )
    notes = [f"{name}: {note}" for name, bench in benches.items() for note in bench.model.notes]
    return Comparison(rows, [each for each in found if each], notes)


def _strategies(given: Iterable[str] | None) -> list[str]:
    if given is None:
        outside = [part for part in registry.strategies() if part.origin != hooks.PROJECT]
        return [*VARIANTS, AUTO, *(part.name if part.kind == "queue" else f"fifo+{part.name}" for part in outside)]
    if not isinstance(given, Iterable):
        raise InputError(f"strategies must be a list of names, not {given!r}")
    names = [name for name in given.split(",") if name.strip()] if isinstance(given, str) else list(given)
    if not names:
        raise InputError("there is no strategy to compare")
    for name in names:
        parse(name)
    return list(dict.fromkeys(name.strip() for name in names))


def _is_path(instance: Any) -> bool:
    return isinstance(instance, str | os.PathLike)


def _named(instances: Any) -> dict[str, Any]:
    if isinstance(instances, Mapping) and not hasattr(instances, "tocoo"):  # one kind of sparse array is a dict
        pairs = [(str(name), each) for name, each in instances.items()]
    else:
        several = isinstance(instances, Sequence | Set | Iterator) and not _is_path(instances)
        listed = list(instances) if several else [instances]
        full = [os.fspath(each) if _is_path(each) else f"instance {at}" for at, each in enumerate(listed, 1)]
        short = [os.path.basename(os.path.abspath(name)) for name in full]
        pairs = list(zip(short if len(set(short)) == len(short) else full, listed, strict=True))
    if not pairs:
        raise InputError("there is no instance to compare the strategies on")
    named: dict[str, Any] = {}
    for at, (name, each) in enumerate(pairs, 1):
        named[f"{name} ({at})" if name in named else name] = each
    return named


def _bench(name: str, instance: Any, task: str | None, source: Any, seconds: float) -> Bench:
    if isinstance(instance, InstanceFile):
        network, labels = instance.read(instance.path), None
    elif _is_path(instance):
        from arithprop.formats.dispatch import read

        network, labels = read(instance), None
    else:
        network, labels = as_network(instance, "weight")
    with locked(network) as session:
        model = session.model.copy() if network is instance else session.model
    if task is None:
        bare = model.count and model.columns.forms() <= {ARC, EDGE} and not len(model.bounded())
        task = "paths" if bare or source is not None else "propagate"
    if task != "paths":
        return Bench(model, task, seconds)
    try:
        require_arcs(Structure(model))
        index = node_index(network, None, 0) if source is None else node_index(network, labels, source)
    except InputError as error:
        error.path = os.fspath(instance) if _is_path(instance) else name
        raise
    return Bench(model, task, seconds, index)


def _row(instance: str, task: str, strategy: str, outcome: Outcome) -> Row:
    status, stats, answer, objective, error = outcome
    counts = stats.propagated, stats.reentrant, stats.deferred, stats.revisions
    nodes = getattr(stats, "nodes", None)
    return Row(instance, task, strategy, status, *counts, stats.seconds, nodes, objective, answer, error)


def disagreement(rows: Sequence[Row], objective: Objective | None = None) -> str | None:
    """How the runs on one instance contradict each other, if they do.

    A search that was cut short counts when its solution is one that a finished search ruled out.
    """
    sign = -1 if objective and objective.negate else 1
    finished = [row for row in rows if row.answer is not None]
    answers: dict[str, str | None] = {}
    for row in rows:
        answer = row.answer
        if answer is None and row.objective is not None:
            proved = [each.objective for each in finished if each.objective is not None]
            refuted = any(each.status == Status.UNSATISFIABLE for each in finished)
            if refuted or any(sign * row.objective < sign * optimum for optimum in proved):
                answer = f"a solution at {row.objective}"
        answers[row.strategy] = answer
    return contradiction(rows[0].instance, answers)
