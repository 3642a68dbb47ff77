"""Time-tabling for cumulative resources, with the pointwise explanations of Schutt, Feydy, Stuckey and Wallace.

A task surely runs from its latest start to its earliest end, its compulsory part. These parts add up to a
profile, and a task is pushed past each step of the profile that leaves it no room.

    times[k] .. times[k + 1], heights[k]     a step of the profile; an event's word is the use that was pushed
"""

from __future__ import annotations

import cython
import numpy as np
from cython.cimports.arithprop.contract import _OPAQUE
from cython.cimports.arithprop.engine.core.agenda import spend
from cython.cimports.arithprop.engine.core.base import INF, Vector, finite, i32, i64
from cython.cimports.arithprop.engine.core.events import Literal, cause_of, state
from cython.cimports.arithprop.engine.core.reasoner import CUMULATIVE
from cython.cimports.arithprop.engine.core.store import bound_before, event_at
from cython.cimports.arithprop.engine.reasoners.resources import Resource, Resources, earliest_bound, offset, sort_by


class TimeTable(Resources):
    def __init__(self, variables: i64, resources: list) -> None:
        """No demand is more than its resource's capacity."""
        Resources.__init__(self, variables, resources)
        self.priority = CUMULATIVE
        # Moment 2k is where the compulsory part of a resource's task k begins, and 2k + 1 where it ends.
        self.order = self.keep(np.concatenate([np.arange(2 * len(tasks)) for tasks, _, _ in resources]))
        self.moments = self.keep(np.zeros(2 * self.largest))
        self.times = self.keep(np.zeros(2 * self.largest + 1))
        self.heights = self.keep(np.zeros(2 * self.largest + 1))
        self.steps: i64 = 0
        self.peak: i64 = 0

    def filter(self, resource: cython.pointer[Resource]) -> cython.bint:
        self.agenda.revisions += 8 * (resource.stop - resource.start)
        spend(self.agenda, 32 * (resource.stop - resource.start))
        self._build(resource)
        uses, moments = self.uses + resource.start, self.moments
        task: i64
        for backwards in range(2):
            for task in range(resource.stop - resource.start):
                # A fixed task can only be at fault where the profile is too high already.
                fixed: cython.bint = moments[2 * task + 1] - moments[2 * task] == uses[task].duration
                if self.peak + (0 if fixed else uses[task].demand) > resource.capacity and not self._push(
                    resource, task, backwards
                ):
                    return False
            self._mirror()
        return True

    def _build(self, resource: cython.pointer[Resource]) -> cython.void:
        bounds, uses, moments = self.store.bound, self.uses + resource.start, self.moments
        order = self.order + 2 * resource.start
        count: i64 = resource.stop - resource.start
        at: i64
        for at in range(count):
            moments[2 * at] = bounds[uses[at].start]
            moments[2 * at + 1] = uses[at].duration - bounds[~uses[at].start]
        sort_by(order, moments, 2 * count)
        height: i64 = 0
        steps: i64 = -1
        time: i64 = -INF
        for at in range(2 * count):
            moment: i64 = order[at]
            if moments[moment & ~1] < moments[moment | 1]:
                height += -uses[moment >> 1].demand if moment & 1 else uses[moment >> 1].demand
                steps += moments[moment] != time
                time = moments[moment]
                self.times[steps], self.heights[steps] = time, height
        self.steps, self.peak = max(steps, 0), 0
        for at in range(steps):
            self.peak = max(self.peak, self.heights[at])

    def _mirror(self) -> cython.void:
        times, heights = self.times, self.heights
        at: i64
        for at in range(self.steps // 2 + 1):
            times[at], times[self.steps - at] = -times[self.steps - at], -times[at]
        for at in range(self.steps // 2):
            heights[at], heights[self.steps - 1 - at] = heights[self.steps - 1 - at], heights[at]

    def _push(self, resource: cython.pointer[Resource], task: i64, backwards: cython.bint) -> cython.bint:
        use = self.uses + resource.start + task
        times = self.times
        bound: i32 = earliest_bound(use, backwards)
        if not finite(self.store.bound[bound]):
            return True
        earliest: i64 = -self.store.bound[bound] - offset(use, backwards)
        own_start: i64 = -self.moments[2 * task + 1] if backwards else self.moments[2 * task]
        own_end: i64 = -self.moments[2 * task] if backwards else self.moments[2 * task + 1]
        step: i64 = 0
        span: i64 = self.steps
        while span > 1:  # to the last step that begins by the earliest start
            step += (span >> 1) if times[step + (span >> 1)] <= earliest else 0
            span -= span >> 1
        while step < self.steps and times[step] < earliest + use.duration:
            own: cython.bint = (own_start <= times[step]) & (times[step] < own_end)
            end: i64 = times[step + 1]
            while self.heights[step] + (0 if own else use.demand) > resource.capacity and earliest < end:
                # One point in time explains each hop, unless the hops would be many.
                goal: i64 = min(end, earliest + use.duration) if (end - earliest) >> 2 < use.duration else end
                cause: i32 = cause_of(CUMULATIVE, resource.start + task)
                events: cython.int = self.store.tighten(bound, -goal - offset(use, backwards), _OPAQUE, cause)
                if not self.agenda.report(use.start, events):
                    return False
                earliest = -self.store.bound[bound] - offset(use, backwards)
            step += 1
        return True

    def explain(self, bound: i32, value: i64, word: i32, position: i64, out: cython.pointer[Vector]) -> cython.int:
        """Other tasks fill the resource from `first` to `last`, and this one could not end before `first`."""
        use = self.uses + word
        resource = self.resources + use.resource
        backwards: cython.bint = bound >= 0
        shift: i64 = offset(use, backwards)
        reached: i64 = -bound_before(self.store, bound, position + 1) - shift
        first: i64 = min(reached, use.duration - event_at(self.store, position).old - shift) - 1
        last: i64 = max(first, -value - shift - 1)
        state(out, bound, use.duration - 1 - first - shift)
        start: i64 = out.size
        excess: i64 = use.demand - resource.capacity - 1
        at: i64
        for at in range(resource.start, resource.stop):
            other = self.uses + at
            early: i32 = earliest_bound(other, backwards)
            latest: i64 = first + offset(other, backwards)
            earliest: i64 = other.duration - 1 - last - offset(other, backwards)
            if (
                (self.store.bound[~early] <= latest) & (self.store.bound[early] <= earliest)
                and at != word
                and bound_before(self.store, ~early, position) <= latest
                and bound_before(self.store, early, position) <= earliest
            ):
                state(out, ~early, latest)
                state(out, early, earliest)
                self.moments[(out.size - start) // 2 - 1] = other.demand
                excess += other.demand
        literals = cython.cast(cython.pointer[Literal], out.data) + start
        for at in range((out.size - start) // 2 - 1, -1, -1):  # leave out the tasks that are not needed
            if self.moments[at] <= excess:
                excess -= self.moments[at]
                out.size -= 2
                literals[2 * at], literals[2 * at + 1] = literals[out.size - start], literals[out.size - start + 1]
        return resource.constraint + 1
