"""The order that a schedule chose on each resource, as links (the chaining of Policella and others)."""

from __future__ import annotations

import collections

import numpy as np
from numpy.typing import NDArray

from arithprop.tasks.capacities import Resource
from arithprop.tasks.lags import Lags, Rule

_NOBODY = -1  # holds what no task has taken yet
_MOST_BITS = 8192  # tasks that share a bit may be taken for one another, which costs only slack


def handovers(lags: Lags, resources: list[Resource], starts: NDArray[np.int64]) -> NDArray[np.int32]:
    """Two rows: tasks that finish, and tasks that then take some of a resource from them.

    Every unit of a resource passes along a chain of these, so any times that keep to them keep to the capacities.
    To lose little slack, a task takes first from those that it has to follow anyway, then from who finished first.
    """
    begins, finishes = starts.tolist(), (starts + lags.durations[: len(starts)]).tolist()
    needs: list[list[tuple[dict[int, int], int]]] = [[] for _ in begins]
    for resource in resources:
        holders = {_NOBODY: resource.capacity}
        for task, demand in resource.demands.items():
            needs[task].append((holders, demand))
    # Only the holders of a resource with several units leave a choice, so only they get a bit.
    shared = dict.fromkeys(task for resource in resources if not resource.is_machine for task in resource.demands)
    bits = collections.defaultdict(int, {task: 1 << place % _MOST_BITS for place, task in enumerate(shared)})
    leads = _leads(lags) if shared else {}
    finishes.append(-1)  # when nobody finishes
    over = [0] * len(begins)  # the bits of the tasks that are sure to be over when this one starts
    pairs = []
    for task in np.lexsort((lags.durations[: len(starts)], starts)).tolist():
        known = 0
        for before, is_over in leads.get(task, ()):
            known |= over[before] | bits[before] * is_over
        for holders, demand in needs[task]:
            free = [holder for holder in holders if finishes[holder] <= begins[task]]
            free.sort(key=lambda holder: (not known & bits[holder], finishes[holder]))
            wanted = holders[task] = demand
            for holder in free:
                taken = min(wanted, held := holders.pop(holder))
                if holder != _NOBODY:
                    pairs.append((holder, task))
                    known |= over[holder] | bits[holder]
                if held > taken:
                    holders[holder] = held - taken
                if not (wanted := wanted - taken):
                    break
            assert not wanted, "the schedule overloads a resource"
        over[task] = known
    return np.array(pairs, np.int32).reshape(-1, 2).T


def _leads(lags: Lags) -> dict[int, list[tuple[int, bool]]]:
    """For each task, those that start no later than it does, and whether they also finish by then."""
    rows = (lags.rules <= Rule.PART) & (lags.least >= 0)
    before, after = lags.before[rows], lags.after[rows]
    leads: dict[int, list[tuple[int, bool]]] = {}
    is_over = lags.least[rows] >= lags.durations[before]
    for task, lead, has_finished in zip(after.tolist(), before.tolist(), is_over.tolist(), strict=True):
        leads.setdefault(task, []).append((lead, has_finished))
    return leads
