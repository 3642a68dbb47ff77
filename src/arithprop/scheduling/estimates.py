"""What can be said of a plan with resources before a search is set up: a lower bound, and a greedy schedule."""

from __future__ import annotations

import heapq

import numpy as np
from numpy.typing import NDArray

from arithprop.engine.core.clock import Clock
from arithprop.errors import TimeLimitError
from arithprop.limits import INF
from arithprop.scheduling.passes import Passes
from arithprop.solver.activities import restated
from arithprop.solver.heuristics import LocalSearch
from arithprop.tasks.capacities import Resource
from arithprop.tasks.lags import Rule
from arithprop.tasks.modelling import essential_rows, grain_of


def workloads(passes: Passes, resources: list[Resource]) -> list[int]:
    """For each resource, the duration that its work needs even if tasks could be split at will."""
    lags, earliest = passes.lags, passes.earliest
    assert earliest is not None
    if not resources or (tails := passes.tails()) is None:
        return []
    times, grain, bounds = np.column_stack([earliest, lags.durations, tails]).tolist(), grain_of(lags), []
    for resource in resources:
        # Time is stretched by the capacity, so that one unit of work takes one step.
        rate, demands = resource.capacity, resource.demands
        if resource.is_machine:
            rate, demands = 1, dict.fromkeys(demands, 1)
        jobs = [(times[at][0] * rate, times[at][1] * demand, times[at][2] * rate) for at, demand in demands.items()]
        bounds.append(-(-_jackson(jobs) // (rate * grain)) * grain)
    return bounds


def _jackson(jobs: list[tuple[int, int, int]]) -> int:
    """Jackson's preemptive schedule of (release, work, tail): the ready job with the longest tail always runs."""
    jobs.sort(reverse=True)
    ready: list[tuple[int, int]] = []
    now = end = 0
    while jobs or ready:
        while jobs and (not ready or jobs[-1][0] <= now):
            release, work, tail = jobs.pop()
            now = max(now, release)
            heapq.heappush(ready, (-tail, work))
        urgency, work = heapq.heappop(ready)
        done = min(work, jobs[-1][0] - now) if jobs else work
        now += done
        if done < work:
            heapq.heappush(ready, (urgency, work - done))
        else:
            end = max(end, now - urgency)
    return end


def greedy_schedule(passes: Passes, resources: list[Resource], seed: int, clock: Clock) -> NDArray[np.int64] | None:
    """A value for each variable but the project's start. It may find none under deadlines or maximum lags."""
    lags, earliest = passes.lags, passes.earliest
    assert earliest is not None
    rows, due = essential_rows(lags), lags.rules == Rule.DEADLINE
    arcs = np.array([lags.before, lags.after, lags.least])[:, rows[lags.rules[rows] < Rule.RELEASE]]
    latest, end, durations = np.full(lags.start, INF), np.array([lags.end]), lags.durations.tolist()
    np.minimum.at(latest, lags.before[due], -lags.least[due])
    latest[end] = INF if lags.deadline is None else lags.deadline
    uses = [(each.capacity, {(at, durations[at]): need for at, need in each.demands.items()}) for each in resources]
    try:
        activities = restated(arcs, uses, end, earliest[: lags.start], latest)
        return LocalSearch(activities, end, seed, clock).improve(None, 0, 0) if activities else None
    except TimeLimitError:
        return None
