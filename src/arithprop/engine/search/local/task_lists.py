"""A list of all the tasks, which stands for a schedule, and the ways to make one list from others."""

from __future__ import annotations

import cython
from cython.cimports.arithprop.engine.core.base import INF, i32, i64, u8, u64
from cython.cimports.arithprop.engine.search.local.project import Project, below, fraction
from cython.cimports.libc.string import memset


class TaskList:
    """`tasks` is the list and `place` its inverse. A task comes after those that a lag makes start before it."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.tasks = cython.cast(cython.pointer[i32], project.zeros(project.count, 4))
        self.spare = cython.cast(cython.pointer[i32], project.zeros(project.count, 4))
        self.place = cython.cast(cython.pointer[i32], project.zeros(project.count, 4))
        self.keys = cython.cast(cython.pointer[i64], project.zeros(project.count, 8))
        self.taken = cython.cast(cython.pointer[u8], project.zeros(project.count, 1))

    def arrange(self, side: cython.int, starts: cython.pointer[i64]) -> cython.void:
        """List the tasks in the order in which a schedule starts them, as seen from `side`."""
        task: i32
        for task in range(self.project.count):
            self.keys[task] = -starts[task] - self.project.duration[task] if side else starts[task]
        self.sort(side)

    def sort(self, side: cython.int) -> cython.void:
        """List the tasks by `keys`, with a radix sort. Ties are left in topological order."""
        count: i32 = self.project.count
        keys = self.keys
        least: i64 = INF
        most: i64 = -INF
        at: i32
        for at in range(count):
            self.tasks[at] = self.project.order[count - 1 - at if side else at]
            least, most = min(least, keys[at]), max(most, keys[at])
        first = cython.declare(i32[257])
        shift: cython.int = 0
        while shift < 64 and (most - least) >> shift:
            memset(first, 0, cython.sizeof(first))
            for at in range(count):
                first[((keys[at] - least) >> shift & 255) + 1] += 1
            for at in range(min(255, (most - least) >> shift)):
                first[at + 1] += first[at]
            for at in range(count):
                digit: u64 = (keys[self.tasks[at]] - least) >> shift & 255
                self.spare[first[digit]] = self.tasks[at]
                first[digit] += 1
            self.tasks, self.spare = self.spare, self.tasks
            shift += 8
        for at in range(count):
            self.place[self.tasks[at]] = at
        self.project.work += (2 + shift // 4) * cython.cast(i64, count)

    def sample(self, noise: cython.double, grouped: cython.bint) -> cython.void:
        """List the tasks by latest start, each moved at random by up to `noise` times the range of those.

        With `grouped`, the tasks of a strong component stay together, so that a lag that one misses upsets no others.
        """
        count: i32 = self.project.count
        back, order, group = self.project.sides + 1, self.project.order, self.project.group
        least: i64 = INF
        most: i64 = -INF
        task: i32
        for task in range(count):
            self.keys[task] = -back.release[task] - self.project.duration[task]
            least, most = min(least, self.keys[task]), max(most, self.keys[task])
        first: i32 = 0  # of the tasks that are to share a key
        key: i64 = -INF
        at: i32
        k: i64
        for at in range(count):
            task = order[at]
            if at == first:
                key = self.keys[task] + cython.cast(i64, noise * fraction(self.project) * (most - least + 1))
            for k in range(back.first[task], back.first[task + 1]):
                other: i32 = back.arcs[k].other
                if group[other] != group[task] or back.arcs[k].gap + self.project.duration[other] > 0:
                    key = max(key, self.keys[other])
            if not grouped or at + 1 == count or group[order[at + 1]] != group[task]:
                for k in range(first, at + 1):
                    self.keys[order[k]] = key
                first = at + 1
        self.project.work += 4 * count + back.first[count]
        self.sort(0)

    def cross(self, other: TaskList) -> cython.void:
        """Hartmann's two-point crossover: the middle of this list is filled in the other's order."""
        count: i32 = self.project.count
        one: i32 = below(self.project, count + 1)
        two: i32 = below(self.project, count + 1)
        memset(self.taken, 0, count)
        read: i32 = 0
        at: i32
        for at in range(count):
            if at == min(one, two) or at == max(one, two):
                read = 0
            parent = other.tasks if min(one, two) <= at < max(one, two) else self.tasks
            while self.taken[parent[read]]:
                read += 1
            self.spare[at], self.place[parent[read]], self.taken[parent[read]] = parent[read], at, True
        self.tasks, self.spare = self.spare, self.tasks
        self.project.work += 5 * cython.cast(i64, count)

    def shift(self, side: cython.int, task: i32) -> cython.void:
        """Move a task to a random place between its predecessors and its successors."""
        at: i32 = self.place[task]
        low: i32 = self._nearest(side, -1, task) + 1
        to: i32 = low + below(self.project, self._nearest(side, 1, task) - low)
        step: i32 = 1 if to > at else -1
        while at != to:
            self.tasks[at] = self.tasks[at + step]
            self.place[self.tasks[at]] = at
            at += step
        self.tasks[to], self.place[task] = task, to

    def _nearest(self, side: cython.int, towards: cython.int, task: i32) -> i32:
        """The nearest place, up or down the list, of a task that must stay on that hand. Else just past the end."""
        view = self.project.sides + (side if towards > 0 else 1 - side)
        nearest: i32 = self.project.count if towards > 0 else -1
        k: i64
        for k in range(view.first[task], view.first[task + 1]):
            other: i32 = view.arcs[k].other
            lag: i64 = view.arcs[k].gap + self.project.duration[task if towards > 0 else other]
            if lag >= 0 and towards * self.place[task] < towards * self.place[other] < towards * nearest:
                nearest = self.place[other]
        return nearest
