"""All-different, for search: variables that must all differ need a matching to different values.

Arc consistency on the pairs cannot see that, and search without it tries every order of the values.
A matching stays good when search goes back, so it is repaired as values go and never undone.
"""

from __future__ import annotations

import cython
import numpy as np
from cython.cimports.arithprop.engine.core.agenda import spend
from cython.cimports.arithprop.engine.core.base import bit, i64, lowest_bit, u64
from cython.cimports.arithprop.engine.core.events import GIVEN
from cython.cimports.arithprop.engine.core.reasoner import ALL_DIFFERENT, Reasoner
from cython.cimports.arithprop.engine.core.store import EMPTIED, Store, event_at
from cython.cimports.arithprop.engine.reasoners.all_different import Clique
from cython.cimports.libc.string import memset


class AllDifferent(Reasoner):
    def __init__(self, store: Store, cliques: list) -> None:
        """Disjoint lists of enumerated variables. The members of each were declared with the same domain."""
        self.priority = ALL_DIFFERENT
        members = [var for clique in cliques for var in clique]
        sizes = np.array([len(clique) for clique in cliques], np.int64)
        totals = np.array([len(store.layout[clique[0]][0]) for clique in cliques], np.int64)
        table = np.column_stack([sizes.cumsum() - sizes, sizes.cumsum(), totals.cumsum() - totals, 0 * sizes])
        homes = np.full(store.count, -1)
        homes[members] = np.repeat(np.arange(len(cliques)), sizes)
        self.cliques = cython.cast(cython.pointer[Clique], self.keep(table))
        self.members = self.keep(members)
        self.home = self.keep(homes)  # each variable's clique
        self.held = self.keep(np.full(store.count, -1))  # the index of each variable's value
        self.holders = self.keep(np.full(totals.sum(), -1))  # each value's variable
        self.tried = cython.cast(cython.pointer[u64], self.keep(np.zeros(totals.max(initial=0) // 64 + 1)))
        self.round: i64 = 0

    def propagate(self) -> cython.bint:
        """Check that each clique that has lost values can still be matched."""
        self.round += 1
        start: i64 = self.store.trail.size if self.seen < 0 else self.seen
        self.seen: i64 = self.store.trail.size
        at: i64
        for at in range(start, self.store.trail.size):
            event = event_at(self.store, at)
            if not event.is_word or self.home[event.origin.parent] < 0:
                continue
            clique = self.cliques + self.home[event.origin.parent]
            if clique.checked != self.round:
                clique.checked = self.round
                if not self._match(clique):
                    self.store.fail(EMPTIED, event.origin.parent, GIVEN)
                    return False
        return True

    def _match(self, clique: cython.pointer[Clique]) -> cython.bint:
        sets, holders = self.store.sets, self.holders + clique.holders
        at: i64
        for at in range(clique.start, clique.stop):
            var: i64 = self.members[at]
            index: i64 = self.held[var]
            if index >= 0 and not self.store.words[sets[var].word + (index >> 6)] & bit(index):
                holders[index] = self.held[var] = -1
        for at in range(clique.start, clique.stop):
            if self.held[self.members[at]] < 0:
                spend(self.agenda, clique.stop - clique.start)
                memset(self.tried, 0, 8 * ((sets[self.members[at]].total + 63) >> 6))
                if not self._seat(self.members[at], holders):
                    return False
        return True

    def _seat(self, var: i64, holders: cython.pointer[i64]) -> cython.bint:
        """Give a variable a value, moving its holder on if need be. It recurses no deeper than the clique is large."""
        values = self.store.sets + var
        word: i64
        for word in range((values.total + 63) >> 6):
            while self.store.words[values.word + word] & ~self.tried[word]:
                index: i64 = 64 * word + lowest_bit(self.store.words[values.word + word] & ~self.tried[word])
                self.tried[word] |= bit(index)
                if holders[index] < 0 or self._seat(holders[index], holders):
                    holders[index], self.held[var] = var, index
                    return True
        return False
