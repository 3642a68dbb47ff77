"""A model that keeps its latest fixpoint, so that small changes are cheap and trials can be undone."""

from __future__ import annotations

import contextlib
from typing import NamedTuple

from arithprop.engine.core.clock import Clock
from arithprop.errors import RangeError, TimeLimitError
from arithprop.model.model import Mark, Model
from arithprop.plugin.strategy import Strategy
from arithprop.solver import fixpoint
from arithprop.solver.driver import Driver, Position
from arithprop.solver.fixpoint import Fixpoint
from arithprop.solver.results import Cause, Propagation, Stats, Status
from arithprop.solver.router import Router, require_arcs
from arithprop.solver.structure import Packed, Structure


class _Frame(NamedTuple):
    mark: Mark
    packed: Packed | None
    fixpoint: Fixpoint | None
    strategy: str
    positions: list[tuple[Driver, Position]]


class Session:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.structure = Structure(model)
        self._fixpoint: Fixpoint | None = None
        self._strategy = ""  # the one that reached the fixpoint
        self._frames: list[_Frame] = []
        self._router: Router | None = None

    def router(self) -> Router:
        """For shortest paths on the model as it is now."""
        if self._router is None or self._router.version != self.structure.version:
            self._router = None  # so that the old arrays go before the new ones come
            require_arcs(self.structure)
            self._router = Router(self.structure)
        return self._router

    def propagate(
        self, strategy: Strategy | None, clock: Clock, trace: bool = False, fresh: bool = False
    ) -> Propagation:
        model, earlier = self.model, self._fixpoint
        if earlier is not None:
            now = fixpoint.extent(model)
            unchanged = now == earlier.extent and not model.clashes
            # With nothing new to propagate, the only reason to name another strategy is to see it work.
            if fresh or now[0] != earlier.extent[0] or (unchanged and strategy and strategy.name != self._strategy):
                earlier = None
            elif unchanged or earlier.conflict is not None:
                return self._result(
                    earlier, Stats(seconds=clock.elapsed, strategy=self._strategy), [] if trace else None
                )
        self._fixpoint = None  # until this run has ended well
        if earlier is None:
            domains = fixpoint.begin(self.structure, strategy, clock, trace)
        else:
            domains = fixpoint.resume(earlier, strategy, clock, trace)
        try:
            if earlier is None:
                self._fixpoint = fixpoint.afresh(domains, clock)
            else:
                self._fixpoint = fixpoint.advance(earlier, clock, len(self._frames))
        except TimeLimitError:
            pass
        self._strategy = domains.strategy.name
        if self._fixpoint and not self._frames:
            self._forget(self._fixpoint)
        return self._result(
            self._fixpoint, fixpoint.stats(domains, clock), domains.loop.agenda.traced() if trace else None
        )

    def _forget(self, reached: Fixpoint) -> None:
        """Outside trials nothing is undone, so a trail is only kept where conflicts are read from it."""
        if not (reached.domains.store.layout or reached.domains.loop.watches.others):
            reached.domains.store.forget()
        if reached.potential:
            reached.potential.store.forget()

    def _result(self, reached: Fixpoint | None, stats: Stats, trace: list[int] | None) -> Propagation:
        names, units = self.model.names, self.model.units
        if reached is None:
            return Propagation(Status.UNKNOWN, stats, names, units, None, trace)
        if reached.conflict is not None:
            return Propagation(Status.INCONSISTENT, stats, names, units, list(reached.conflict), trace)
        return Propagation(Status.CONSISTENT, stats, names, units, None, trace, reached.snapshot)

    def open_trial(self) -> None:
        """Settle the network first, or each trial would have to do that and then throw it away."""
        if self._fixpoint is None or self._fixpoint.extent != fixpoint.extent(self.model):
            with contextlib.suppress(RangeError):  # the trial may yet bring the result into range
                self.propagate(None, Clock())
        reached = self._fixpoint
        moving = (reached.domains, reached.potential) if reached and reached.snapshot else ()
        positions = [(each, each.position()) for each in moving if each]
        self._frames.append(_Frame(self.model.mark(), self.structure.packed, reached, self._strategy, positions))

    def close_trial(self) -> None:
        mark, self.structure.packed, self._fixpoint, self._strategy, positions = self._frames.pop()
        self.model.undo(mark)
        self.structure.changed()
        for driver, position in positions:
            driver.rewind(position)


def conflict_of(model: Model, clock: Clock) -> list[Cause] | None:
    """What propagation alone finds wrong with a model."""
    return fixpoint.afresh(fixpoint.begin(Structure(model), None, clock), clock).conflict
