"""The tasks of a plan, and the links between them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import attrs

from arithprop.errors import InputError
from arithprop.limits import MAX_VALUE
from arithprop.model.numbers import Number, number

KINDS = ("FS", "SS", "FF", "SF")


class Link(NamedTuple):
    """From the start (S) or finish (F) of the predecessor `task`, to the start or finish of the one that follows.

    The time between the two is at least `lag` and at most `max_lag`. None is no limit.
    """

    task: str
    kind: str = "FS"
    lag: Number | None = 0
    max_lag: Number | None = None
    line: int | None = None  # when it is not the line of the task that follows


def _name(name: Any) -> str:
    if not isinstance(name, str) or not name:
        raise InputError(f"a task's name must be a string that is not empty, not {name!r}")
    return name


def _duration(value: Any) -> Number:
    duration = number(value, "a duration")
    if not 0 <= duration < math.inf:
        raise InputError(f"a duration cannot be {duration}")
    return duration


def _lag(value: Any, absent: float) -> Number | None:
    lag = absent if value is None else number(value, "a lag")
    if lag == -absent:
        raise InputError(f"no plan can keep to a lag of {lag}")
    return None if lag == absent else lag


def _is_whole(lag: Any) -> bool:
    return type(lag) is int and abs(lag) <= MAX_VALUE


def _link(given: Any) -> Link:
    if type(given) is Link and given.kind in KINDS and given.max_lag is None and _is_whole(given.lag):
        return given
    if isinstance(given, str | Task):
        return Link(_name(given.name if isinstance(given, Task) else given))
    if not isinstance(given, tuple | list) or not 1 <= len(given) <= len(Link._fields):
        raise InputError(f"a predecessor is a task, its name, or (task, kind, lag, max_lag), not {given!r}")
    task, kind, lag, max_lag, line = Link(*given)
    if not isinstance(kind, str) or kind.upper() not in KINDS:
        raise InputError(f"a link's kind is one of {', '.join(KINDS)}, not {kind!r}")
    name = _name(task.name if isinstance(task, Task) else task)
    return Link(name, kind.upper(), _lag(lag, -math.inf), _lag(max_lag, math.inf), line)


def _links(given: Any) -> tuple[Link, ...]:
    if given is None or (isinstance(given, str) and not given.strip()):
        return ()
    is_many = type(given) is list or (isinstance(given, Iterable) and not isinstance(given, str | Link))
    return tuple(map(_link, given if is_many else [given]))


@attrs.frozen
class Task:
    """Each predecessor is a task, its name, text such as "dig SS+3", or a tuple (task, kind, lag, max_lag).

    The last three of the tuple may be left out; they default to "FS", 0 and None.
    """

    name: str = attrs.field(converter=_name)
    duration: Number = attrs.field(converter=_duration)
    predecessors: tuple[Link, ...] = attrs.field(default=(), converter=_links)
    line: int | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)
    # What a reader had to say of the file. Each task carries it, so that it survives any change to their list.
    _notes: tuple[str, ...] = attrs.field(default=(), kw_only=True, eq=False, repr=False)


def notes_of(tasks: Iterable[Task]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(itertools.chain.from_iterable({task._notes: None for task in tasks})))
