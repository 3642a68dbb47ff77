"""Counting, for search: variables that must all differ need a matching to different values.

Arc consistency on the pairs cannot see that, and search without it tries every order of the values.
A matching stays good when search goes back, so it is repaired as values go and never undone.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.arithprop.engine.core.base import GIVEN, bit, data_of, i64, lowest_bit, u64
from cython.cimports.arithprop.engine.core.loop import Loop
from cython.cimports.arithprop.engine.core.store import EMPTIED, Change
from cython.cimports.arithprop.engine.reasoners.all_different import Clique
from cython.cimports.libc.string import memset


class Cliques:
    def __init__(self, loop: Loop, cliques: list) -> None:
        """Disjoint lists of enumerated variables. The members of each were declared with the same domain."""
        self.loop = loop
        self._memory: list = []
        members = [var for clique in cliques for var in clique]
        sizes = np.array([len(clique) for clique in cliques], np.int64)
        totals = np.array([len(loop.store.layout[clique[0]][0]) for clique in cliques], np.int64)
        table = np.column_stack([sizes.cumsum() - sizes, sizes.cumsum(), totals.cumsum() - totals, 0 * sizes])
        homes = np.full(loop.store.count, -1)
        homes[members] = np.repeat(np.arange(len(cliques)), sizes)
        self.cliques = cython.cast(cython.pointer[Clique], self._keep(table))
        self.members = self._keep(members)
        self.home = self._keep(homes)  # each variable's clique
        self.held = self._keep(np.full(loop.store.count, -1))  # the index of each variable's value
        self.holders = self._keep(np.full(totals.sum(), -1))  # each value's variable
        self.tried = cython.cast(cython.pointer[u64], self._keep(np.zeros(totals.max(initial=0) // 64 + 1)))
        self.round: i64 = 0

    def _keep(self, values: Any) -> cython.pointer[i64]:
        self._memory.append(np.append(values, 0).astype(np.int64))
        return cython.cast(cython.pointer[i64], data_of(self._memory[len(self._memory) - 1], 8, 1))

    def check(self, depth: i64) -> cython.bint:
        """Whether each clique that has lost values since the trail had `depth` entries can still be matched."""
        self.round += 1
        at: i64
        for at in range(depth, self.loop.store.trail.size):
            change = cython.cast(cython.pointer[Change], self.loop.store.trail.data) + at
            if not change.is_word or self.home[change.origin.parent] < 0:
                continue
            clique = self.cliques + self.home[change.origin.parent]
            if clique.checked != self.round:
                clique.checked = self.round
                if not self._match(clique):
                    self.loop.store.fail(EMPTIED, change.origin.parent, GIVEN)
                    return False
        return True

    def _match(self, clique: cython.pointer[Clique]) -> cython.bint:
        sets, holders = self.loop.store.sets, self.holders + clique.holders
        at: i64
        for at in range(clique.start, clique.stop):
            var: i64 = self.members[at]
            index: i64 = self.held[var]
            if index >= 0 and not self.loop.store.words[sets[var].word + (index >> 6)] & bit(index):
                holders[index] = self.held[var] = -1
        for at in range(clique.start, clique.stop):
            if self.held[self.members[at]] < 0:
                self.loop.spend(clique.stop - clique.start)
                memset(self.tried, 0, 8 * ((sets[self.members[at]].total + 63) >> 6))
                if not self._seat(self.members[at], holders):
                    return False
        return True

    def _seat(self, var: i64, holders: cython.pointer[i64]) -> cython.bint:
        """Give a variable a value, moving its holder on if need be. It recurses no deeper than the clique is large."""
        values = self.loop.store.sets + var
        word: i64
        for word in range((values.total + 63) >> 6):
            while self.loop.store.words[values.word + word] & ~self.tried[word]:
                index: i64 = 64 * word + lowest_bit(self.loop.store.words[values.word + word] & ~self.tried[word])
                self.tried[word] |= bit(index)
                if holders[index] < 0 or self._seat(holders[index], holders):
                    holders[index], self.held[var] = var, index
                    return True
        return False
