"""Bounds that creep through sums, a little at a time, as they do under `x = 2*y` and `x = 2*z + 1`.

Take the latest stretch of the trail, and how far each bound moved in it. If each step of the stretch would come
out just that much further once its inputs had moved as well, then it repeats without end, and there is no solution.
That needs none of the moving bounds as a premise, since the stretch can as well be shifted back to cover any value.

Where no such stretch shows, the sums are told at last to leave out their small steps. That loses no solution.

Search creeps too, from one failure to the next. Against that it may set a `relaxation`, which is asked from here.
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.arithprop.contract import _OPAQUE
from cython.cimports.arithprop.engine.core.agenda import spend
from cython.cimports.arithprop.engine.core.base import INF, Vector, i32, i64
from cython.cimports.arithprop.engine.core.events import HOLE, cause_of, reasoner_of, state, word_of
from cython.cimports.arithprop.engine.core.loop import Loop
from cython.cimports.arithprop.engine.core.reasoner import CONDITIONAL_ARCS, CREEP, LINEAR, Reasoner
from cython.cimports.arithprop.engine.core.records import Step
from cython.cimports.arithprop.engine.core.store import bound_before, event_at
from cython.cimports.arithprop.engine.reasoners.conditional import ConditionalArcs, threshold
from cython.cimports.arithprop.engine.reasoners.linear import Linear

_LONGEST = 2048  # events in a stretch
_MOST_STRETCHES = 128  # that are tried at a time


class Creep(Reasoner):
    def __init__(self, linear: Linear, sums: list, loop: Loop, arcs: Any, patience: i64) -> None:
        """`sums` are those of `linear`. They may take `patience` rounds in a phase, and one more for each sum."""
        self.priority, self.linear, self.sums, self.arcs = CREEP, linear, sums, arcs
        self.records, self.patience = loop.arcs.records, patience + len(sums)
        self.phase: i64 = -1
        self.gave_up = False
        self.relaxation: Any = None
        self.rest: i64 = 0  # phases until the relaxation is next asked

    def propagate(self) -> cython.bint:
        self.seen: i64 = self.store.trail.size
        if self.phase != self.store.view.phase:
            self.phase, self.rounds, self.due, self.linear.hasty = self.store.view.phase, 0, 96, False
            self.rest -= 1
        self.rounds += 1
        refuted: cython.bint = False
        if self.rounds > self.patience:
            self.linear.hasty = self.gave_up = True
        elif self.rounds == self.due:
            self.due *= 4
            with cython.gil:
                refuted = self._repeats()
        elif self.relaxation is not None and self.rest < 0 and self.rounds & 31 == 1:
            with cython.gil:
                self.premises, self.rest = self.relaxation()
                refuted = self.premises is not None
        if refuted:
            self.store.tighten(self.store.zero, -1, _OPAQUE, cause_of(CREEP, 0))
        return not refuted

    def _repeats(self) -> bool:
        """Try the stretches that reach back to each earlier event on the bound that moved last."""
        stop: i64 = self.store.trail.size
        while event_at(self.store, stop - 1).is_word:
            stop -= 1
        start: i64 = stop - 1
        steps: list = []
        for _ in range(min(self.rounds // 8, _MOST_STRETCHES)):
            spend(self.agenda, 100 * len(steps))
            start = event_at(self.store, start).previous
            if start < max(stop - _LONGEST, 0):
                break
            steps[:0] = [self._step(at) for at in range(start + 1, stop - len(steps))]
            if self._sustains([step for step in steps if step], start + 1):
                return True
        return False

    def _step(self, position: i64) -> tuple | None:
        """An event as (bound, its coefficient, the other terms if it is linear, the enabling literal)."""
        event = event_at(self.store, position)
        arcs = cython.declare(Step[4])
        conditional: ConditionalArcs = self.arcs
        word: i32 = word_of(event.cause)
        if event.is_word:
            return None
        terms, coefficient, when = [], 1, (self.store.zero, 0)
        if event.cause >= 0:
            for k in range(self.records.steps(event.cause, arcs)):
                base: i64 = bound_before(self.store, arcs[k].tail, position)
                if arcs[k].head == event.where and base + arcs[k].length <= bound_before(
                    self.store, event.where, position + 1
                ):
                    terms = [(1, arcs[k].tail)]
        elif event.cause < HOLE and reasoner_of(event.cause) == CONDITIONAL_ARCS:
            if conditional.arcs[word].head == event.where:
                terms = [(1, conditional.tails[word])]
                when = conditional.arcs[word].when, threshold(conditional.arcs[word].when)
        elif event.cause < HOLE and reasoner_of(event.cause) == LINEAR:
            given, _, when, _ = self.sums[word]
            for factor, bound in given:
                if bound == event.where:
                    coefficient, terms = factor, [(each, ~other) for each, other in given if other != bound]
        return event.where, coefficient, terms, when

    def _sustains(self, steps: list, start: i64) -> bool:
        """Whether some of the bounds that moved would go on doing so. If so, keep the premises."""
        firsts = {step[0]: bound_before(self.store, step[0], start) for step in steps}
        moves = {bound: self.store.bound[bound] - first for bound, first in firsts.items() if first < INF}
        size = -1
        while size != len(moves):
            size = len(moves)
            for bound, coefficient, terms, _ in steps:
                if bound in moves and coefficient * moves[bound] != sum([a * moves.get(b, 0) for a, b in terms]):
                    del moves[bound]
        premises = set()
        for bound, _, terms, when in steps:
            if bound in moves:
                premises |= {when, (bound, INF), *[(b, self.store.bound[b]) for _, b in terms if b not in moves]}
        self.premises = sorted(premises)
        return bool(moves)

    def explain(self, bound: i32, value: i64, word: i32, position: i64, out: cython.pointer[Vector]) -> cython.int:
        """The moving bounds are there with the value INF, which says nothing, but leads to their constraints."""
        with cython.gil:
            for bound, value in self.premises:
                state(out, bound, value)
        return 0
