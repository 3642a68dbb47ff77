"""Runs of tabu search, each from a point between two elite schedules: path relinking (Peng, Lü and Cheng, 2015)."""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.arithprop.engine.core.base import INF, MAX_VALUE, data_of, i32, i64
from cython.cimports.arithprop.engine.search.local.elite import Elite
from cython.cimports.arithprop.engine.search.local.project import Project, below, busy, fraction
from cython.cimports.arithprop.engine.search.local.sequences import Sequences
from cython.cimports.arithprop.engine.search.local.serial import Generator
from cython.cimports.arithprop.engine.search.local.tabu import Tabu

_PATIENCE = cython.declare(i64, 2000)  # steps without a record that end a run


class Relinking:
    def __init__(self, project: Project, generator: Generator, machines: Any) -> None:
        """`machines` has each task's machine, or -1. The project has no cycle and no negative lag."""
        self.project, self.generator = project, generator
        self.sequences = Sequences(project, machines)
        self.tabu = Tabu(project, self.sequences)
        self.elite = Elite(project, room=4, most=32, spacing=0.7)
        self.sampled = 0  # runs from a random list since the population was renewed
        self.begun = False

    def run(self) -> None:
        """Make a first schedule if there is none, and search while the project allows."""
        with cython.nogil:
            if not self.begun:
                self._restart()
            while busy(self.project):
                if self.tabu.stale > _PATIENCE or not self.tabu.step():
                    self.elite.admit(self.tabu.best)
                    self._restart()

    def adopt(self, starts: Any) -> None:
        """Begin the next run at a schedule from elsewhere."""
        if self.begun:
            self.elite.admit(self.tabu.best)
        self.sequences.order.arrange(0, cython.cast(cython.pointer[i64], data_of(starts, 8, self.project.count)))
        self.sequences.load()
        self.tabu.begin()
        self.begun = True

    def _restart(self) -> cython.int:
        if self.elite.age(2):
            self.sampled = 0
        if self.sampled < self.elite.room or self.elite.size < 2:
            self.sequences.order.sample(0.3 * fraction(self.project) if self.begun else 0.0, False)
            self.sampled += 1
            self.begun = False  # the clock may stop this, and the order no longer fits the sequences
            if self.generator.generate(0, self.sequences.order, 2 * MAX_VALUE, 0, False) < INF:
                self.sequences.order.arrange(0, self.generator.starts)
        else:
            self._relink()
        self.sequences.load()
        self.tabu.begin()
        self.begun = True
        return 0

    def _relink(self) -> cython.void:
        """Order the tasks by a weighted mean of their starts in two schedules, which keeps every order they share."""
        first: i32 = below(self.project, self.elite.size)
        one = self.elite.member(first)
        two = self.elite.member((first + 1 + below(self.project, self.elite.size - 1)) % self.elite.size)
        weight: cython.double = 0.25 + 0.25 * fraction(self.project)
        task: i32
        for task in range(self.project.count):
            self.sequences.order.keys[task] = cython.cast(i64, weight * one[task] + (1 - weight) * two[task])
        self.sequences.order.sort(0)
