"""For plugin authors: one call that puts a strategy through everything that the engine will ask of it."""

from __future__ import annotations

import itertools
import random
from collections.abc import Callable
from typing import Any

from arithprop.errors import PluginError
from arithprop.model.domains import Bounds, Enumerated
from arithprop.network import Network
from arithprop.paths.single_source import shortest_paths
from arithprop.plugin.registry import registry
from arithprop.plugin.strategy import parse
from arithprop.solver.results import Result

__all__ = ["check_strategy"]

_REFERENCE = "fifo"
_SECONDS = 10  # for networks that take a millisecond


def check_strategy(name: str, *, seed: int = 0, rounds: int = 40) -> None:
    """Raise AssertionError unless the strategy keeps its contract and gives the answers of `fifo`.

    It runs on random networks: paths, negative cycles, mixed domains, changes in trials, shaving and search.

    Args:
        name: A whole strategy, or one part, which is then tried with each kind of partner.
        seed: Chooses the networks.
        rounds: How many times to draw them.

    >>> from arithprop.testing import check_strategy
    >>> check_strategy("min-domain", rounds=2)
    """
    for strategy in _combinations(name):
        parse(strategy)
        for number, exercise in itertools.product(range(rounds), (_paths, _domains, _changes, _search)):
            where = f"{strategy!r}, on {exercise.__name__[1:]} with seed={seed}, round {number}"
            try:
                got, expected = (exercise(random.Random(f"{seed} {number}"), each) for each in (strategy, _REFERENCE))
            except PluginError as error:
                raise AssertionError(f"{where}: {error}") from error
            if got != expected:
                raise AssertionError(f"{where}: the answers were {got}, not {expected}")


def _combinations(name: str) -> list[str]:
    part = registry().parts.get(name)
    if part is None:
        return [name]
    if part.kind == "queue":
        return [name, f"{name}+immediate", f"{name}+parent+separated"]
    return [f"fifo+{name}", f"min-domain+{name}"]


def _read(result: Result, answer: Callable[[Any], object]) -> object:
    return str(result.status) if result.status in ("inconsistent", "unknown") else answer(result)


def _each_domain(result: Any) -> list[str]:
    return [str(result[name]) for name in result.names]


def _graph(rng: random.Random) -> Network:
    count, least = rng.randint(1, 25), rng.choice([0, 0, -3])
    offsets = [rng.randint(0, 20) for _ in range(count)]
    tails, heads = ([rng.randrange(count) for _ in range(3 * count)] for _ in range(2))
    lengths = [rng.randint(least, 20) + offsets[u] - offsets[v] for u, v in zip(tails, heads, strict=True)]
    return Network.from_arcs(count, tails, heads, lengths)


def _mixed(rng: random.Random) -> Network:
    net = Network()
    for index in range(6):
        net.variable(f"v{index}", Enumerated(rng.sample(range(9), 5)) if rng.random() < 0.7 else Bounds(1, 6))
    for _ in range(8):
        x, y = rng.sample(list(net), 2)
        c = rng.randint(0, 3)
        net.add(rng.choice([abs(x - y) > c, abs(x - y) == c, x != y, y - x <= c, x + y >= 2 * c]))
    return net


def _paths(rng: random.Random, strategy: str) -> list[object]:
    net = _graph(rng)
    runs = (shortest_paths(net, source, strategy=strategy, time_limit=_SECONDS) for source in (0, len(net.names) - 1))
    return [_read(paths, lambda paths: paths.distances.tolist()) for paths in runs]


def _domains(rng: random.Random, strategy: str) -> list[object]:
    net = _mixed(rng)
    return [_read(run(strategy, time_limit=_SECONDS), _each_domain) for run in (net.propagate, net.shave)]


def _changes(rng: random.Random, strategy: str) -> list[object]:
    net = _graph(rng)
    net.tighten(0, Bounds(0, 0))
    answers = []
    for _ in range(3):
        with net.trial():
            for step in range(3):
                x, y = rng.choice(list(net)), rng.choice([*net, net.variable(f"new{step}")])
                net.add(y - x <= rng.randint(-15, 5))
                answers.append(_read(net.propagate(strategy, time_limit=_SECONDS), _each_domain))
    return answers


def _search(rng: random.Random, strategy: str) -> list[object]:
    net = _mixed(rng)
    best = net.solve(strategy, minimize="max", time_limit=_SECONDS)
    return [net.count(strategy, time_limit=_SECONDS).count, str(best.status), best.objective]
