"""A population of good schedules that are kept apart, and that starts again, larger, when it stops improving."""

from __future__ import annotations

import cython
from cython.cimports.arithprop.engine.core.base import INF, i32, i64
from cython.cimports.arithprop.engine.search.local.project import Project
from cython.cimports.libc.string import memcpy


class Elite:
    def __init__(self, project: Project, room: i32, most: i32, spacing: cython.double) -> None:
        """Room for `room` schedules at first, and `most` in the end.

        Two schedules are neighbours if their starts differ, on average, by at most `spacing` mean durations.
        """
        self.project, self.room = project, room
        self.most = max(room, min(most, 4_000_000 // project.count))
        self.schedules = cython.cast(cython.pointer[i64], project.zeros(cython.cast(i64, self.most) * project.count, 8))
        self.spans = cython.cast(cython.pointer[i64], project.zeros(self.most, 8))
        self.target = project.target  # the one that `spans` are for
        self.record = INF  # the least span since the last renewal
        self.stale = 0  # how many schedules have been seen since that one
        self.widest = 0.0
        task: i32
        for task in range(project.count):
            self.widest += spacing * project.duration[task]
        self.radius, self.narrowest = self.widest, self.widest / 5

    def member(self, at: i32) -> cython.pointer[i64]:
        return self.schedules + cython.cast(i64, at) * self.project.count

    def admit(self, starts: cython.pointer[i64]) -> cython.void:
        """A schedule competes with its nearest neighbour if it has one, and otherwise with the worst member."""
        at: i32
        if self.target != self.project.target:
            self.target, self.record = self.project.target, INF
            for at in range(self.size):
                self.spans[at] = self.project.span(self.member(at))
                self.record = min(self.record, self.spans[at])
        span: i64 = self.project.span(starts)
        self.stale = 0 if span < self.record else self.stale + 1
        self.record = min(self.record, span)
        worst: i32 = 0
        for at in range(self.size):
            if self.spans[at] > self.spans[worst]:
                worst = at
        self.project.work += self.size + self.project.count
        if self.size == self.room and span > self.spans[worst]:
            return
        at = self._neighbour(starts)
        if at < 0 and self.size < self.room:
            at = self.size
            self.size += 1
        elif at < 0:
            at = worst
        elif span > self.spans[at]:
            return
        self.spans[at] = span
        memcpy(self.member(at), starts, 8 * cython.cast(cython.size_t, self.project.count))

    def _neighbour(self, starts: cython.pointer[i64]) -> i32:
        nearest: i32 = -1
        least: cython.double = self.radius
        at: i32
        for at in range(self.size):
            other = self.member(at)
            distance: cython.double = 0.0
            task: i32 = 0
            while task < self.project.count and distance <= least:
                distance += max(starts[task] - other[task], other[task] - starts[task])
                task += 1
            self.project.work += 10 + task
            if distance <= least:
                nearest, least = at, distance
        return nearest

    def age(self, patience: i64) -> cython.bint:
        """After `patience` schedules a member with no new record, let members come closer, or in the end start again.

        Says whether it started again.
        """
        if self.stale <= patience * self.room:
            return False
        self.stale, self.radius = 0, self.radius / 2
        if self.radius > self.narrowest:
            return False
        self.size, self.room, self.record, self.radius = 0, min(4 * self.room, self.most), INF, self.widest
        return True
