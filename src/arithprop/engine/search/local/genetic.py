"""A genetic search over lists of tasks, for any resources and lags (Hartmann, 1998).

Every child is improved by scheduling it backwards and forwards in turn (Li and Willis, 1992; Valls, Ballestín and
Quintanilla, 2005), and children are bred on both sides of the project (Debels and Vanhoucke, 2005).
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.arithprop.engine.core.base import INF, MAX_VALUE, data_of, i64
from cython.cimports.arithprop.engine.search.local.elite import Elite
from cython.cimports.arithprop.engine.search.local.project import Project, below, busy, fraction
from cython.cimports.arithprop.engine.search.local.serial import Generator
from cython.cimports.arithprop.engine.search.local.task_lists import TaskList
from cython.cimports.libc.string import memcpy

_PATIENCE = cython.declare(i64, 4)  # with unscheduling; random lists get more while they fail


class Genetic:
    def __init__(self, project: Project, generator: Generator) -> None:
        self.project, self.generator = project, generator
        self.elite = Elite(project, room=24, most=384, spacing=1.0)
        self.child, self.mate = TaskList(project), TaskList(project)
        self.starts = cython.cast(cython.pointer[i64], project.zeros(project.count, 8))
        self.sampled = 0  # random lists tried since the population was renewed
        self.begun, self.patience = False, _PATIENCE

    def run(self) -> None:
        """Try the greedy list if that has not been done, and search while the project allows."""
        with cython.nogil:
            while not self.begun or busy(self.project):
                self._step()

    def adopt(self, starts: Any) -> None:
        """Take a schedule from elsewhere into the population."""
        memcpy(self.starts, data_of(starts, 8, self.project.count), starts.nbytes)
        with cython.nogil:
            self._justify(0, self.project.span(self.starts))

    def _step(self) -> cython.int:
        if self.elite.age(30):
            self.sampled = 0
        if not self.elite.size or self.sampled < 2 * self.elite.room:
            return self._sample()
        return self._breed()

    def _sample(self) -> cython.int:
        grouped: cython.bint = self.patience > _PATIENCE and self.sampled % 2
        self.child.sample(1.5 * fraction(self.project) if self.begun else 0.0, grouped)
        self.sampled += 1
        self.begun = True
        if self._develop(0, self.patience):
            self.patience = max(self.patience // 4, _PATIENCE)
        else:
            self.patience = min(2 * self.patience, 64 * _PATIENCE)
        return 0

    def _breed(self) -> cython.int:
        side: cython.int = below(self.project, 2)
        self.child.arrange(side, self.elite.member(below(self.project, self.elite.size)))
        self.mate.arrange(side, self.elite.member(below(self.project, self.elite.size)))
        self.child.cross(self.mate)
        for _ in range(1 + below(self.project, 4)):
            self.child.shift(side, below(self.project, self.project.count))
        return self._develop(side, _PATIENCE)

    def _develop(self, side: cython.int, patience: i64) -> cython.bint:
        """Says whether the child gave a schedule."""
        span: i64 = self.generator.generate(side, self.child, 2 * MAX_VALUE, patience, False)
        if span == INF:
            self.elite.stale += 1
            return False
        memcpy(self.starts, self.generator.starts, 8 * cython.cast(cython.size_t, self.project.count))
        self._justify(1 - side, span)
        return True

    def _justify(self, side: cython.int, span: i64) -> cython.int:
        """Push the tasks of `starts` to one side, and keep the schedule. A new best goes to and fro while it gains."""
        while True:
            self.child.arrange(side, self.starts)
            shorter: i64 = self.generator.generate(side, self.child, span, _PATIENCE, True)
            if shorter == INF:
                break
            memcpy(self.starts, self.generator.starts, 8 * cython.cast(cython.size_t, self.project.count))
            settled: cython.bint = shorter == span and not side
            side, span = 1 - side, shorter
            if settled or span > self.project.target:
                break
        self.project.offer(self.starts, span)
        self.elite.admit(self.starts)
        return 0
