"""Tasks as project tools keep them, in a table or in XML, and how they become those of a plan."""

from __future__ import annotations

import collections
import datetime
from collections.abc import Iterable, Sequence
from fractions import Fraction

import attrs
import numpy as np

from arithprop.errors import InputError
from arithprop.formats.io.files import on_line
from arithprop.model.numbers import Number, number
from arithprop.tasks.lags import repeated
from arithprop.tasks.task import Link, Setting, Task
from arithprop.tasks.times import Dated

Time = Number | datetime.datetime
MAX_DEPTH = 100


class Share(float):
    """A lag as a part of the predecessor's duration."""


@attrs.define(eq=False)
class Entry:
    """A limit is (event, side, time): the "start" or "finish" is "after" the time, "before" it or "on" it."""

    line: int
    id: str
    name: str
    duration: Number | None = None  # a summary needs none
    links: list[Link] = attrs.Factory(list)
    parent: Entry | None = attrs.field(default=None, repr=False)
    active: bool = True
    limits: list[tuple[str, str, Time]] = attrs.Factory(list)
    uses: dict[str, Number] = attrs.Factory(dict)

    def ancestors(self) -> list[Entry]:
        found, entry = [], self.parent
        while entry is not None:
            found.append(entry)
            entry = entry.parent
            if len(found) > MAX_DEPTH:
                raise InputError(f"{self.name!r} is part of itself, or over {MAX_DEPTH} levels deep", line=self.line)
        return found


def exactly(value: Number) -> Fraction:
    """The decimal that was typed."""
    return Fraction(str(value))


def plain(value: Fraction, what: str) -> Number:
    return number(int(value) if value.denominator == 1 or abs(value) > 2**53 else float(value), what)


def name_apart(entries: Sequence[Entry]) -> None:
    """Tasks of one name are told apart by their ids."""
    counts = collections.Counter(entry.name for entry in entries)
    lines: dict[str, int] = {}
    for entry in entries:
        if entry.id and (not entry.name or counts[entry.name] > 1):
            entry.name = f"{entry.name} ({entry.id})" if entry.name else entry.id
        if not entry.name:
            raise InputError("the task has no name", line=entry.line)
        if entry.name in lines:
            raise repeated(entry.name, entry.line, lines[entry.name])
        lines[entry.name] = entry.line


def parents_by_level(entries: Sequence[Entry], levels: Iterable[int]) -> list[Entry | None]:
    """Each task is part of the nearest one above it that has a lower level."""
    parents, opened = [], list[tuple[int, Entry]]()
    for entry, level in zip(entries, levels, strict=True):
        while opened and opened[-1][0] >= level:
            opened.pop()
        parents.append(opened[-1][1] if opened else None)
        opened.append((level, entry))
    return parents


def finished(entries: Sequence[Entry], notes: list[str], setting: Setting, day: Fraction) -> list[Task]:
    """`day` is the length of a working day in the plan's unit."""
    named = {entry.name: entry for entry in entries}
    summaries = {entry.parent.name for entry in entries if entry.parent}
    above = {entry.name: {each.name for each in entry.ancestors()} for entry in entries if entry.parent}
    idle = {entry.name for entry in entries if not entry.active}
    idle |= {name for name, names in above.items() if names & idle}
    # A summary has no work of its own to fall back on.
    idle |= summaries.difference(*(names for name, names in above.items() if name not in idle))
    if idle:
        names = some(entry.name for entry in entries if entry.name in idle)
        notes.append(f"inactive tasks are left out, and what follows one waits for its predecessors: {names}")
    kept, inner = [entry for entry in entries if entry.name not in idle], []
    if not kept:
        raise InputError("every task is inactive")
    links = {entry.name: _bridged(entry, named, idle) if idle else entry.links for entry in kept}
    for name, given in links.items() if above else ():
        links[name] = [
            each for each in given if each.task not in above.get(name, ()) and name not in above.get(each.task, ())
        ]
        inner += [name] * (len(links[name]) < len(given))
    if inner:
        notes.append(f"links between a summary and its own parts are left out, since it spans them: {some(inner)}")
    tasks, said = [], tuple(dict.fromkeys(notes))
    for entry in kept:
        with on_line(entry.line):
            if entry.duration is None and entry.name not in summaries:
                fix = "fill it in, or delete the row if it is a heading or a footer"
                raise InputError(f"the duration of {entry.name!r} is missing; {fix}")
            tasks.append(
                Task(
                    entry.name,
                    entry.duration or 0,
                    [_in_time(link, named) if isinstance(link.lag, Share) else link for link in links[entry.name]],
                    uses=entry.uses,
                    release=_tightest(entry, "after", day),
                    deadline=_tightest(entry, "before", day),
                    parent=entry.parent and entry.parent.name,
                    line=entry.line,
                    notes=said,
                    setting=setting,
                )
            )
    return tasks


def some(names: Iterable[str]) -> str:
    listed = list(dict.fromkeys(names))
    return ", ".join(repr(name[:40]) for name in listed[:5]) + (f" and {len(listed) - 5:,} more" * (len(listed) > 5))


def _bridged(entry: Entry, named: dict[str, Entry], idle: set[str]) -> list[Link]:
    """As in Microsoft Project, a chain of finish-to-start links holds across an inactive task."""
    links, seen = [link for link in entry.links if link.task not in idle], {entry.name}
    waiting = [link for link in entry.links if link.task in idle]
    for link in waiting:
        if link.kind == "FS" and link.task not in seen:
            seen.add(link.task)
            if link.task in idle:
                waiting += named[link.task].links
            else:
                links.append(Link(link.task))
    return links


def _in_time(link: Link, named: dict[str, Entry]) -> Link:
    duration = named[link.task].duration
    if duration is None:
        raise InputError(f"a lag is in per cent of the duration of {link.task!r}, which is not given")
    return link._replace(lag=plain(exactly(duration) * exactly(float(link.lag or 0)) / 100, "the lag"))


def _tightest(entry: Entry, side: str, day: Fraction) -> Number | datetime.date | Dated | None:
    """The release time, which limits the start, or the deadline, which limits the finish."""
    if not entry.limits:
        return None
    is_release, duration = side == "after", exactly(entry.duration or 0)
    limits: dict[Fraction | Number, Number | datetime.date | Dated] = {}
    for event, _, time in (limit for limit in entry.limits if limit[1] in (side, "on")):
        shift = duration * ((event == "start") - is_release)
        if not isinstance(time, datetime.datetime):
            time = plain(exactly(time) + shift, "a limit") if shift and abs(time) < np.inf else time
            limits[time] = time
            continue
        # A milestone that is given a day may fall at either end of it.
        worked = _worked(time.hour, event == "finish" if duration else not is_release)
        shift += worked % 1 * day
        dated = Dated(time.date(), worked == 1, plain(shift, "a limit"))
        order = (int(np.busday_count("2000-01-03", dated.day)) + dated.closing) * day + shift
        limits[order] = dated.day if not shift and dated.closing != is_release else dated
    if len({isinstance(limit, int | float) for limit in limits.values()}) > 1:
        raise InputError(f"the limits on {entry.name!r} mix dates with numbers; write them all in one way")
    return limits[(max if is_release else min)(limits)] if limits else None


def _worked(hour: int, closing: bool) -> Fraction:
    """How much of a working day has gone by. Days open by 9 and close from 16, and midnight stands for no time."""
    if not hour:
        return Fraction(closing)
    return Fraction(0 if hour <= 9 else 8 if hour >= 16 else hour - 8 - (hour > 12), 8)
