"""A model that keeps its latest fixpoint, so that small changes are cheap and trials can be undone."""

from __future__ import annotations

import contextlib
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.arithprop.engine.core.agenda import Agenda
from cython.cimports.arithprop.engine.core.base import REMOVED
from cython.cimports.arithprop.engine.core.clock import Clock
from cython.cimports.arithprop.model.frozen import filled, slots_of
from cython.cimports.arithprop.solver.repair import Extent, Outcome, adopt, failure

from arithprop.engine.core.ration import TooCostlyError
from arithprop.errors import RangeError, TimeLimitError
from arithprop.model.model import Model
from arithprop.solver import fixpoint
from arithprop.solver.results import Cause, Propagation, Stats, Status
from arithprop.solver.structure import Structure

if TYPE_CHECKING:
    from arithprop.solver.router import Router

_STATS, _PROPAGATION = slots_of(Stats, None), slots_of(Propagation, None)
_UNKNOWN, _CONSISTENT, _INCONSISTENT = Status.UNKNOWN, Status.CONSISTENT, Status.INCONSISTENT


class Session:
    if TYPE_CHECKING:  # declared in the .pxd file
        _latest: Any

    def __init__(self, model: Model) -> None:
        self.model = model
        self.structure = Structure(model)
        self._frames: list = []  # for each open trial, what to go back to
        self._routers: dict = {}
        self._routed = self.model.version

    def router(self, mode: str = "out", floats: bool | None = None) -> Router:
        """For shortest paths on the model as it is now. The arguments are those of `Digraph`."""
        if self._routed != self.model.version:
            self._routers, self._routed = {}, self.model.version
        if (mode, floats) not in self._routers:
            from arithprop.solver import digraph, router

            self._routers[mode, floats] = router.Router(digraph.Digraph(self.structure, mode, floats))
        return self._routers[mode, floats]

    def propagate(self, strategy: Any, clock: Clock, trace: cython.bint = False, fresh: cython.bint = False) -> Any:
        """A `Propagation`, under a parsed strategy or None for `auto`."""
        latest: Outcome | None = self._latest
        now: Extent = self._extent()
        if latest is not None and not fresh and latest.extent.era == now.era:
            if not latest.is_at(now):
                if latest.conflict is not None and latest.still_fails(self.model.changes):
                    self._latest = failure(latest.conflict, latest.earlier, now, latest.strategy)
                    return self._result(self._latest, None, latest.strategy, clock, trace)
                result = self._advance(
                    latest if latest.conflict is None else latest.earlier, now, strategy, clock, trace
                )
                if result is not None:
                    return result
            # With nothing new to propagate, the only reason to name another strategy is to see it work.
            elif strategy is None or strategy.name == latest.strategy:
                return self._result(latest, None, latest.strategy, clock, trace)
        self._latest = latest = None  # so that the old arrays go before the new ones come
        return self._afresh(now, strategy, clock, trace)

    def _extent(self) -> Extent:
        model = self.model
        return Extent(
            era=model.era, variables=model.names.size, constraints=model.columns.count, changes=len(model.changes)
        )

    def _advance(self, earlier: Outcome | None, now: Extent, strategy: Any, clock: Clock, trace: cython.bint) -> Any:
        """None if it is better to start afresh. Any failure leaves the drivers at `earlier`, to go on from."""
        records, level = self.model.columns.records, len(self._frames)
        if earlier is None or not earlier.can_advance(now, records, level):
            return None
        self._latest = None  # until the drivers stand at an outcome again
        outcome: Outcome | None = None
        try:
            outcome = earlier.advance(now, records, strategy, clock, trace, level)
        except TooCostlyError:
            return None
        except BaseException as error:
            earlier.restore()
            self._latest = earlier
            if not isinstance(error, TimeLimitError):
                raise
        else:
            if outcome.conflict is not None:
                earlier.restore()
            self._latest = outcome
        return self._result(outcome, earlier.domains.loop.agenda, earlier.domains.strategy, clock, trace)

    def _afresh(self, now: Extent, strategy: Any, clock: Clock, trace: cython.bint) -> Any:
        domains = fixpoint.begin(self.structure, strategy, clock, trace)
        outcome: Outcome | None = None
        with contextlib.suppress(TimeLimitError):
            outcome = adopt(fixpoint.afresh(domains, clock), now)
        if outcome is not None:
            outcome.settle(self.model.changes, not self._frames)
        self._latest = outcome
        return self._result(outcome, domains.loop.agenda, domains.strategy.name, clock, trace)

    def _result(
        self, outcome: Outcome | None, work: Agenda | None, strategy: str, clock: Clock, trace: cython.bint
    ) -> Any:
        """`outcome` is None if time ran out, and `work` if there was nothing to do."""
        seconds, model = clock.elapsed, self.model
        if work is None:
            stats = filled(_STATS, (0, 0, 0, 0, seconds, strategy))
        else:
            stats = filled(_STATS, (work.propagated, work.reentrant, work.deferred, work.revisions, seconds, strategy))
        status, conflict, snapshot, traced = _UNKNOWN, None, None, None
        if outcome is not None and outcome.conflict is not None:
            status, conflict = _INCONSISTENT, list(outcome.conflict)
        elif outcome is not None:
            status, snapshot = _CONSISTENT, outcome.snapshot
        if trace:  # the loop still passes over the place of a packed arc that was removed
            forms = model.columns.form
            traced = [] if work is None else [number for number in work.traced() if forms.item(number) < REMOVED]
        return filled(_PROPAGATION, (status, stats, model.names, model.units, conflict, traced, snapshot))

    def open_trial(self) -> None:
        """Settle the network first, or each trial would have to do that and then throw it away."""
        if self._latest is None or not self._latest.is_at(self._extent()):
            with contextlib.suppress(RangeError):  # the trial may yet bring the result into range
                self.propagate(None, Clock())
        self._frames.append((self.model.mark(), self.structure.packed, self._latest))

    def close_trial(self) -> None:
        latest: Outcome | None
        mark, self.structure.packed, latest = self._frames.pop()
        self._latest = None
        self.model.undo(mark)
        if latest is not None:
            latest.restore()
        self._latest = latest


def conflict_of(model: Model, clock: Clock) -> list[Cause] | None:
    """What propagation alone finds wrong with a model."""
    return fixpoint.afresh(fixpoint.begin(Structure(model), None, clock), clock).conflict
