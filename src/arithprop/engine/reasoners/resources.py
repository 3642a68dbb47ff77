"""What the reasoners on resources share: the tasks, and waking a resource when one of its tasks moves.

uses[start .. stop]                         one resource's tasks
held[held_start[v] .. held_start[v + 1]]    the resources of the variable v
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.arithprop.engine.core.base import i32, i64, variable_of
from cython.cimports.arithprop.engine.core.reasoner import Reasoner
from cython.cimports.arithprop.engine.core.store import event_at
from cython.cimports.arithprop.engine.reasoners.resources import Resource, Use


class Resources(Reasoner):
    if TYPE_CHECKING:  # declared in the .pxd file
        resources: Any

    def __init__(self, variables: i64, resources: list) -> None:
        """Each resource is (tasks, capacity, constraint), with tasks (start, duration, demand), all positive."""
        rows: list = []
        table: list = []
        for tasks, capacity, constraint in resources:
            rows += [(*task, len(table)) for task in tasks]
            table.append((len(rows) - len(tasks), len(rows), capacity, constraint, True))
        uses = np.array(rows, np.int64)
        self.count, self.size, self.largest = len(table), len(rows), np.bincount(uses[:, 3]).max()
        self.uses = cython.cast(cython.pointer[Use], self.keep(uses))
        self.resources = cython.cast(cython.pointer[Resource], self.keep(table))
        starts, _, _, holds = uses[np.argsort(uses[:, 0], kind="stable")].T
        self.held, self.held_start = self.keep(holds), self.keep(np.searchsorted(starts, np.arange(variables + 1)))
        self.woken = self.keep(np.arange(self.count))  # a ring
        self.woken_head: i64 = 0
        self.woken_size: i64 = self.count

    def propagate(self) -> cython.bint:
        """Filter the woken resources, until one changes something that cheaper reasoners should see first."""
        at: i64
        held: i64
        for at in range(max(self.seen, 0), self.store.trail.size):
            event = event_at(self.store, at)
            var: i32 = event.origin.parent if event.is_word else variable_of(event.where)
            for held in range(self.held_start[var], self.held_start[var + 1]):
                resource = self.resources + self.held[held]
                if not resource.woken:
                    resource.woken = True
                    place: i64 = self.woken_head + self.woken_size
                    self.woken[place - self.count if place >= self.count else place] = self.held[held]
                    self.woken_size += 1
        self.seen: i64 = self.store.trail.size
        while self.woken_size and self.seen == self.store.trail.size:
            resource = self.resources + self.woken[self.woken_head]
            self.woken_head = self.woken_head + 1 if self.woken_head + 1 < self.count else 0
            self.woken_size -= 1
            resource.woken = False
            if not self.filter(resource):
                return False
        return True

    def filter(self, resource: cython.pointer[Resource]) -> cython.bint:
        with cython.gil:
            raise NotImplementedError

    def backtrack(self, depth: i64) -> cython.void:
        """The trail goes back to a fixpoint, where nothing was woken."""
        if depth < self.store.trail.size and self.seen >= 0:
            self.seen = min(self.seen, depth)
            while self.woken_size:
                self.woken_size -= 1
                self.resources[self.woken[(self.woken_head + self.woken_size) % self.count]].woken = False
