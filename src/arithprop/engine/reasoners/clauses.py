"""Clauses over bounds: at least one literal `bound <= value` holds. Each watches its first two literals.

arena               each clause's header and then its literals; a clause's word is its header's index
watchers[bound]     the clauses that watch a literal on the opposite bound, which this one can make false
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.arithprop.contract import _OPAQUE
from cython.cimports.arithprop.engine.core.agenda import spend
from cython.cimports.arithprop.engine.core.base import INF, Vector, append, data_of, i32, i64, variable_of
from cython.cimports.arithprop.engine.core.events import MOST_WORDS, Literal, cause_of, state
from cython.cimports.arithprop.engine.core.reasoner import CLAUSES, Reasoner
from cython.cimports.arithprop.engine.core.store import event_at
from cython.cimports.arithprop.engine.reasoners.clauses import Clause, Watcher, clause_at, literals_of
from cython.cimports.libc.stdlib import calloc, free

_GLUE = 4  # a learned clause over no more decision levels is never forgotten


class Clauses(Reasoner):
    if TYPE_CHECKING:  # declared in the .pxd file
        arena: Any
        watchers: Any

    def __init__(self, variables: i64, clauses: list) -> None:
        """Each clause is its literals and its constraint. None is empty, or has two literals on one bound."""
        self.priority = CLAUSES
        watchers = cython.cast(cython.pointer[Vector], calloc(2 * variables, cython.sizeof(Vector)))
        if not watchers:
            raise MemoryError
        self.watchers, self.variables = watchers + variables, variables
        self.learned: i64 = 0
        self.increment: cython.float = 1.0
        for literals, constraint in clauses:
            word: i32 = self.add(cython.NULL, 0, constraint)
            clause_at(self, word).size = len(literals)
            for bound, value in literals:
                state(cython.address(self.arena), bound, value)

    def __dealloc__(self) -> None:
        for bound in range(-self.variables, self.variables):
            free(self.watchers[bound].data)
        free(self.watchers - self.variables)
        free(self.arena.data)

    def add(self, literals: cython.pointer[Literal], size: i64, constraint: i32) -> i32:
        word: i64 = self.arena.size
        if word >= MOST_WORDS:
            with cython.gil:
                raise MemoryError
        clause = cython.cast(cython.pointer[Clause], append(cython.address(self.arena), cython.sizeof(Clause)))
        clause[0] = Clause(size=size, constraint=constraint, cursor=2, activity=self.increment)
        at: i64
        for at in range(size):
            state(cython.address(self.arena), literals[at].bound, literals[at].value)
        return word

    def _watch(self, word: i32, watched: cython.pointer[Literal], blocker: cython.pointer[Literal]) -> cython.int:
        watcher = cython.cast(cython.pointer[Watcher], append(self.watchers + ~watched.bound, cython.sizeof(Watcher)))
        watcher[0] = Watcher(value=watched.value, blocker_value=blocker.value, blocker_bound=blocker.bound, clause=word)
        return 0

    def _enforce(self, word: i32) -> cython.bint:
        """Make a clause's first literal true, all the others being false."""
        first = literals_of(clause_at(self, word))
        events: cython.int = self.store.tighten(first.bound, first.value, _OPAQUE, cause_of(CLAUSES, word))
        return self.agenda.report(variable_of(first.bound), events)

    def _begin(self) -> cython.bint:
        """Watch every clause anew, by literals that are not false."""
        self.seen: i64 = self.store.trail.size
        at: i64
        for at in range(-self.variables, self.variables):
            self.watchers[at].size = 0
        word: i64 = 0
        while word < self.arena.size:
            clause = clause_at(self, word)
            literals = literals_of(clause)
            found: cython.int = 0
            for at in range(clause.size):
                if found < 2 and self.store.bound[~literals[at].bound] + literals[at].value >= 0:
                    literals[found], literals[at] = literals[at], literals[found]
                    found += 1
            if found == 2:
                self._watch(word, literals, literals + 1)
                self._watch(word, literals + 1, literals)
            elif not self._enforce(word):
                return False
            spend(self.agenda, clause.size)
            word += 1 + clause.size
        return True

    def propagate(self) -> cython.bint:
        if self.seen < 0:
            return self._begin()
        start: i64 = self.seen
        while self.seen < self.store.trail.size:
            event = event_at(self.store, self.seen)
            self.seen += 1
            # A bound that has moved several times is visited once, at the last of them.
            if event.is_word or not self.watchers[event.where].size or self.store.latest[event.where] >= self.seen:
                continue
            while event.previous >= start:
                event = event_at(self.store, event.previous)
            if not self._visit(event.where, event.old):
                return False
        return True

    def _visit(self, bound: i32, old: i64) -> cython.bint:
        """Move each watch off the literals that became false as `bound` fell from `old`."""
        bounds, watchers = self.store.bound, self.watchers + bound
        first = cython.cast(cython.pointer[Watcher], watchers.data)
        now: i64 = bounds[bound]
        spend(self.agenda, watchers.size)
        at: i64
        for at in range(watchers.size - 1, -1, -1):
            watcher = first + at
            newly_false: cython.bint = (now + watcher.value < 0) & (old + watcher.value >= 0)
            if not newly_false & (bounds[watcher.blocker_bound] > watcher.blocker_value):
                continue
            clause = clause_at(self, watcher.clause)
            literals = literals_of(clause)
            if literals[0].bound == ~bound:
                literals[0], literals[1] = literals[1], literals[0]
            watcher.blocker_bound, watcher.blocker_value = literals[0].bound, literals[0].value
            if bounds[literals[0].bound] <= literals[0].value:
                continue
            other: i32 = clause.cursor
            for _ in range(2, clause.size):
                if bounds[~literals[other].bound] + literals[other].value >= 0:
                    literals[1], literals[other], clause.cursor = literals[other], literals[1], other
                    self._watch(watcher.clause, literals + 1, literals)
                    watchers.size -= 1
                    watcher[0] = first[watchers.size]
                    break
                other = other + 1 if other + 1 < clause.size else 2
            else:
                if not self._enforce(watcher.clause):
                    return False
        return True

    def explain(self, bound: i32, value: i64, word: i32, position: i64, out: cython.pointer[Vector]) -> cython.int:
        clause = clause_at(self, word)
        literals = literals_of(clause)
        at: i64
        for at in range(clause.size):
            if literals[at].bound != bound:
                state(out, ~literals[at].bound, -literals[at].value - 1)
        return max(clause.constraint + 1, 0)

    # Learned clauses

    def learn(self, literals: cython.pointer[Literal], size: i64, lbd: i32) -> cython.bint:
        """Keep and enforce a clause whose literals are false but for the first. The second became so last."""
        word: i32 = self.add(literals, size, -lbd)
        if size > 1:
            self._watch(word, literals, literals + 1)
            self._watch(word, literals + 1, literals)
        self.learned += 1
        self.increment *= 1.001
        return self._enforce(word)

    def bump(self, word: i32) -> cython.void:
        clause = clause_at(self, word)
        clause.activity += self.increment

    def reduce(self) -> None:
        """At the root: forget the less active half of the learned clauses, and whatever the root has decided."""
        scores = np.empty(self.learned, np.float32)
        score = cython.cast(cython.pointer[cython.float], data_of(scores, 4, 0))
        glue: i32 = _GLUE
        count: i64 = 0
        word: i64 = 0
        while word < self.arena.size:
            clause = clause_at(self, word)
            if -clause.constraint > glue:
                score[count] = clause.activity
                count += 1
            word += 1 + clause.size
        median: cython.float = np.median(scores[:count]) if count else INF
        stop: i64 = self.arena.size
        word = self.arena.size = self.learned = 0
        while word < stop:  # what is kept moves down in place
            header: Clause = clause_at(self, word)[0]
            literals = literals_of(clause_at(self, word))
            word += 1 + header.size
            wanted: cython.bint = -header.constraint <= glue or header.activity > median
            count = 0
            for at in range(header.size):
                wanted &= self.store.bound[literals[at].bound] > literals[at].value
                literals[count] = literals[at]
                # A constraint's own clause stays whole, so that it follows from that constraint alone.
                count += header.constraint >= 0 or self.store.bound[~literals[at].bound] + literals[at].value >= 0
            if wanted:
                clause = clause_at(self, self.add(literals, count, header.constraint))
                clause.activity = header.activity / self.increment
                self.learned += header.constraint < 0
        self.increment, self.seen = 1.0, -1
