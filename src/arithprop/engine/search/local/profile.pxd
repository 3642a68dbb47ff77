# What is free of some resources over time, as a list of steps, so that a long horizon costs nothing.
#
# The resources share a 64-bit word. Each has a field with a guard bit on top, which a subtraction clears exactly
# when the resource is short. So one subtraction tests them all (Lamport, 1975).

from libc.string cimport memmove
from arithprop.engine.core.base cimport INF, i64, u64

cdef struct Step:
    i64 time
    u64 free

cdef struct Profile:
    Step* steps  # neighbours differ, so n tasks make at most 2n + 1. One more, at INF, ends the list.
    i64 size
    u64 capacity, guards


cdef inline void clear(Profile* profile) noexcept nogil:
    profile.steps[0] = Step(-INF, profile.capacity | profile.guards)
    profile.steps[1] = Step(INF, 0)
    profile.size = 2

cdef inline Step* step_at(Profile* profile, i64 time) noexcept nogil:
    cdef Step* step = profile.steps
    cdef i64 half, size = profile.size - 1
    while size > 1:
        half = size >> 1
        step += half if step[half].time <= time else 0
        size -= half
    return step

cdef inline Step* first_fit(Profile* profile, Step* step, i64* start, i64 duration, u64 demand) noexcept nogil:
    # Delays `start`, which lies in `step`, until the demand fits. Returns the step that it then lies in.
    cdef Step* found = step
    cdef i64 time = start[0]
    cdef bint short
    while step.time < time + duration:
        short = (step.free - demand) & profile.guards != profile.guards
        step += 1
        time = step.time if short else time
        found = step if short else found
    start[0] = time
    return found

cdef inline void _split(Profile* profile, Step* step, i64 time) noexcept nogil:
    memmove(step + 1, step, (profile.steps + profile.size - step) * sizeof(Step))
    step[1].time = time
    profile.size += 1

cdef inline void _join(Profile* profile, Step* step) noexcept nogil:
    if step.free == (step - 1).free:
        profile.size -= 1
        memmove(step, step + 1, (profile.steps + profile.size - step) * sizeof(Step))

cdef inline void take(Profile* profile, Step* step, i64 start, i64 end, u64 demand) noexcept nogil:
    # `start` lies in `step`. The negative of a demand gives it back.
    if step.time < start:
        _split(profile, step, start)
        step += 1
    cdef Step* first = step
    while step[1].time < end:
        step.free -= demand
        step += 1
    if step[1].time > end:
        _split(profile, step, end)
    step.free -= demand
    _join(profile, step + 1)
    _join(profile, first)
