"""Tabu search for machines: move one task of a critical block, and forbid the orders that this undoes for a while.

A block is a run of tasks on one machine along a critical path. The moves are the neighbourhood N7 of Zhang, Li, Guan
and Rao (2007), judged by the estimates of Balas and Vazacopoulos (1998). The bans are Dell'Amico and Trubian's (1993).
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.arithprop.engine.core.base import INF, i32, i64
from cython.cimports.arithprop.engine.search.local.project import Project, below, spend
from cython.cimports.arithprop.engine.search.local.sequences import Sequences
from cython.cimports.arithprop.engine.search.local.tabu import REACH, Move


class Tabu:
    if TYPE_CHECKING:  # declared in the .pxd file
        chosen: Any
        fallback: Any

    def __init__(self, project: Project, sequences: Sequences) -> None:
        self.project, self.sequences = project, sequences
        self.block = cython.cast(cython.pointer[i32], project.zeros(project.count, 4))
        self.best = cython.cast(cython.pointer[i64], project.zeros(project.count, 8))
        self.mask = 4095
        self.until = cython.cast(cython.pointer[i64], project.zeros(self.mask + 1, 8))
        self.spread = math.isqrt(project.count) // 2 + 1  # each run draws a tenure, as no one value suits every shop
        self.turn = self.tenure = 0

    def begin(self) -> cython.void:
        """Start from the sequences as they are. `best` is the best schedule since then, `stale` steps ago."""
        self.turn += 2 * self.tenure
        self.tenure = 4 + below(self.project, self.spread)
        self._note()

    def _note(self) -> cython.void:
        self.sequences.save(self.best)
        if self.project.offer(self.best, self.sequences.span):
            self.sequences.retime(self.project.count, self.project.count - 1)
        self.record, self.stale = self.sequences.span, 0

    def step(self) -> cython.bint:
        """Make the best move that is allowed, or else any. Says whether there was one."""
        self.chosen.estimate, self.chosen.ties, self.fallback.ties = INF, 0, 0
        self._walk_critical_path()
        spend(self.project, 100)
        if not self.chosen.ties and not self.fallback.ties:
            return False
        move: Move = self.chosen if self.chosen.ties else self.fallback
        self.turn += 1
        self.stale += 1
        until: i64 = self.turn + self.tenure + below(self.project, self.tenure)
        other: i32 = move.task
        while other != move.past:
            other = self.sequences.timings[1 - move.side][other].previous
            self._ban(move.side, move.task, other)[0] = until
        if not self.sequences.move(move.side, move.task, move.past):
            self._ban(move.side, move.past, move.task)[0] = until
        elif self.sequences.span < self.record:
            self._note()
        return True

    def _ban(self, side: cython.int, first: i32, second: i32) -> cython.pointer[i64]:
        """The turn until which one task may not be put before another. Pairs share entries, at little harm."""
        if side:
            first, second = second, first
        return self.until + ((cython.cast(i64, first) * 2531 + second) & self.mask)

    def _walk_critical_path(self) -> cython.void:
        """Try the blocks of one critical path, drawn at random."""
        tails, view, none = self.sequences.timings[1], self.project.sides, self.project.count
        task: i32 = none
        ties: i32 = 0
        k: i64
        for k in range(self.sequences.root_count):
            root: i32 = self.sequences.roots[k]
            if view.release[root] + tails[root].end == self.sequences.span:
                ties += 1
                task = root if not below(self.project, ties) else task
        size: i32 = 0
        while task != none:
            self.block[size] = task
            size += 1
            rest: i64 = tails[task].end - self.project.duration[task]
            ties = tails[tails[task].previous].end == rest
            following: i32 = tails[task].previous if ties else none
            if tails[task].ready == rest:
                for k in range(view.first[task], view.first[task + 1]):
                    if tails[view.arcs[k].other].end + view.arcs[k].gap == rest:
                        ties += 1
                        following = view.arcs[k].other if not below(self.project, ties) else following
            if following == none or following != tails[task].previous:
                if size > 1:
                    self._try_block(size)
                size = 0
            task = following
            self.project.work += 12

    def _try_block(self, size: i32) -> cython.void:
        """The path can only get shorter if another task comes first in the block, or last."""
        side: cython.int
        at: i32
        tried: cython.bint = False  # the moves from one end of the block to the other
        for side in range(2):
            step: i32 = -1 if side else 1
            block = self.block + (size - 1 if side else 0)
            start: i64 = self.sequences.timings[side][block[0]].end - self.project.duration[block[0]]
            for at in range(1, size):
                if self.project.sides[side].release[block[at * step]] < start:
                    break
            else:
                continue  # none can start any sooner than the first does
            for at in range(1, min(size - tried, REACH + 1)):
                self._try(side, block[0], block[at * step])
                if at > 1:
                    self._try(1 - side, block[at * step], block[0])
            tried = True

    def _try(self, side: cython.int, task: i32, past: i32) -> cython.void:
        """Consider putting a task just after a later one, as seen from `side`."""
        ahead, behind = self.sequences.timings[side], self.sequences.timings[1 - side]
        view, duration = self.project.sides + side, self.project.duration
        k: i64
        for k in range(view.first[task], view.first[task + 1]):
            other: i32 = view.arcs[k].other
            if other == past or (
                behind[other].end - duration[other] >= behind[past].end
                and ahead[other].end <= ahead[past].end - duration[past]
            ):
                return  # a path may lead from this successor to `past`
        time: i64 = ahead[ahead[task].previous].end
        estimate: i64 = -INF
        banned: cython.bint = False
        work: i64 = 20
        other = task
        while other != past:
            other = behind[other].previous
            time = max(time, ahead[other].ready) + duration[other]
            estimate = max(estimate, time + behind[other].ready)
            banned |= self._ban(side, other, task)[0] > self.turn
            work += 2
        self.project.work += work
        time = max(time, ahead[task].ready) + duration[task]
        estimate = max(estimate, time + max(behind[task].ready, behind[behind[past].previous].end))
        move = cython.address(self.chosen)
        if banned and estimate >= self.record:
            move = cython.address(self.fallback)
        elif estimate > move.estimate:
            return
        elif estimate < move.estimate:
            move.ties = 0
        move.ties += 1
        if not below(self.project, move.ties):
            move.estimate, move.side, move.task, move.past = estimate, side, task, past
