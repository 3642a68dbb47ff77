"""Why a plan with resources has no schedule: a few of its rows, and a few holders of each resource."""

from __future__ import annotations

import contextlib
import warnings

import attrs
import numpy as np

from arithprop.engine.core.clock import Clock
from arithprop.scheduling.causes import deadline_cause, resource_cause, row_cause
from arithprop.solver.results import Cause, Status
from arithprop.tasks.lags import Lags, Rule
from arithprop.tasks.modelling import grain_of, network_with_resources
from arithprop.tasks.resources import Resource

# An item is a task's hold on a resource, as (resource, task), or else one of these with a row's number or 0.
Item = tuple[int, int]
_ROW, _DEADLINE = -1, -2


@attrs.frozen
class Clash:
    """A plan that was proved to have no schedule. Saying why takes many more proofs, for at most `seconds`."""

    lags: Lags
    resources: list[Resource]
    seconds: float

    def causes(self) -> list[Cause]:
        items = self._reduced()
        causes = [row_cause(self.lags, row) for kind, row in items if kind == _ROW]
        causes += [resource_cause(self.lags, resource) for resource in self._held(items)]
        return causes + [deadline_cause(self.lags) for kind, _ in items if kind == _DEADLINE]

    def _reduced(self) -> list[Item]:
        """Drop runs of items that the clash does not need, with runs that halve until they are single items."""
        items = [(_DEADLINE, 0)] * (self.lags.deadline is not None)
        items += [(at, task) for at, each in enumerate(self.resources) if each.is_scarce for task in each.demands]
        items += [(_ROW, row) for row in np.flatnonzero(self.lags.rules != Rule.START).tolist()]
        clock, size, settled = Clock(self.seconds), len(items), False
        with contextlib.suppress(KeyboardInterrupt):
            while size > 1 and clock.remaining:
                size, at, doubts = (size + 1) // 2, 0, 0
                while at < len(items) and clock.remaining:
                    rest = items[:at] + items[at + size :]
                    status = self._status(rest, min(clock.remaining, self.seconds / 4))
                    if status is Status.UNSATISFIABLE:
                        items = rest
                    else:
                        at, doubts = at + size, doubts + (status is Status.UNKNOWN)
                settled = size == 1 and at >= len(items) and not doubts
        if not settled:
            warnings.warn("the conflict could not be reduced in full, so it may have more than it needs", stacklevel=5)
        return items

    def _held(self, items: list[Item]) -> list[Resource]:
        demands: dict[int, dict[int, int]] = {}
        for at, task in items:
            if at >= 0:
                demands.setdefault(at, {})[task] = self.resources[at].demands[task]
        return [self.resources[at]._replace(demands=held) for at, held in demands.items()]

    def _status(self, items: list[Item], seconds: float) -> Status:
        rows = np.array([row for kind, row in items if kind == _ROW], np.intp)
        deadline = self.lags.deadline if (_DEADLINE, 0) in items else None
        network = network_with_resources(self.lags, rows, self._held(items), grain_of(self.lags), deadline)
        return network.solve(time_limit=seconds).status
