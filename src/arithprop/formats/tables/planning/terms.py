"""The other columns that change a plan: whether a task is active, when it may run, and what it holds."""

from __future__ import annotations

import re
from collections.abc import Callable

from arithprop.errors import InputError
from arithprop.formats.plans.entries import Time, exactly, plain, some
from arithprop.formats.tables.cells import NOTHING, Cell, folded, tidy
from arithprop.formats.tables.dates import Dates, is_date
from arithprop.formats.tables.planning.durations import Times
from arithprop.formats.tables.planning.rows import TaskRows
from arithprop.formats.tables.roles import reading
from arithprop.model.numbers import Number

_TRUE = re.compile(r"y(es)?|true|1|x|ja|oui|si|sim|wahr|vrai|active")
_FALSE = re.compile(r"n(o|on|ein|ao|ee)?|false|0|falsch|faux|inactive")
# A constraint's name says which event it limits, and on which side, in Microsoft Project's words or Primavera's.
_FREE = re.compile(r"as(soon|late)as|a[sl]ap$|(des|leplustard)quepossible|leplustard|so(fruh|spat)|lo(antes|mastarde)")
_EVENTS = {
    "finish": r"finish|end|fin|^mfo$|^fn[el]t$",
    "start": r"start|begin|anfang|debut|commenc|comenz|^mso$|^sn[el]t$",
}
_SIDES = {
    "after": r"earlie|after|net$|fruher|plustot|antes",
    "before": r"late[rs]|before|nlt$|spater|plustard|despues",
    "on": r"^(must|mandatory|muss|doit|debe)|on$|^m[sf]o$",
}
_CONSUMED = re.compile(r"[\d.,]+ ?[^\d.,%].*|[^\w-] ?[\d.,]+")
_USE = re.compile(r"(.+?) ?\[ ?([^\[\]]*?) ?\]")


def truth(text: str) -> bool | None:
    word = folded(text[:20])
    return True if _TRUE.fullmatch(word) else False if _FALSE.fullmatch(word) else None


def read_active(plan: TaskRows) -> None:
    if (at := plan.header.column("active")) is None:
        return
    is_reversed = re.match("(is)?in", plan.header.readings[at].key) is not None and not plan.header.is_chosen("active")
    # Where some rows are ticked and none says no, an empty cell could mean either.
    said = {truth(text) for text in plan.cells(at) if text}

    def is_active(_: int, cell: Cell) -> bool:
        text = tidy(cell)
        if not text and said == {True} and not is_reversed:
            raise InputError("the cell is empty while others say yes; write yes or no")
        if text and truth(text) is None:
            raise InputError(f"{text[:40]!r} is neither yes nor no")
        return not text or truth(text) != is_reversed

    for entry, active in zip(plan.entries, plan.read(at, is_active, "active"), strict=True):
        entry.active = active


def read_limits(plan: TaskRows, times: Times, dates: Dates) -> None:
    """Release times, deadlines, and a project tool's constraints."""
    header = plan.header

    def time(cell: Cell, at: int, what: str) -> Time | None:
        if (text := tidy(cell)).lower() in NOTHING:
            return None
        return dates.read(text, what) if is_date(text) else times.time(cell, what, header.units[at])

    def limit(at: int, role: str, kind: tuple[str, str]) -> None:
        values = plan.read(at, lambda _, cell: time(cell, at, "a time"), role)
        for entry, value in zip(plan.entries, values, strict=True):
            entry.limits += [] if value is None else [(*kind, value)]

    for at in header.candidates("release"):
        is_timed = any(text[:1].isdecimal() or is_date(text) for text in plan.cells(at))
        if is_timed or header.is_chosen("release") or header.readings[at].key not in ("release", "ready"):
            limit(at, "release", ("start", "after"))
    for at in header.candidates("deadline"):
        limit(at, "deadline", ("finish", "before"))
    # Beside slack and the like, earliest and latest times in every row are a solution and not limits.
    bounds = [at for at in header.candidates("bound") if not (header.has("result") and all(plan.cells(at)))]
    for at in (*header.candidates("limit"), *bounds):
        kind = _kind(header.names[at])
        role = "constraint" if not kind or kind[1] == "on" else "release" if kind[1] == "after" else "deadline"
        if kind and not header.is_chosen(role):
            limit(at, role, kind)
        elif not header.is_chosen(role) and any(text.lower() not in NOTHING for text in plan.cells(at)):
            raise header.refusal(f"the column {header.names[at]!r} holds limits of a kind that is not read", role)
    _read_constraints(plan, time)


def _read_constraints(plan: TaskRows, time: Callable[[Cell, int, str], Time | None]) -> None:
    """A column of types, such as "Start No Earlier Than", and one of their dates."""
    header = plan.header
    at, when = header.column("constraint"), header.column("constraint-date")
    if at is None:
        if when is not None and not header.is_chosen("constraint") and any(map(is_date, plan.cells(when))):
            raise header.refusal(f"no column tells the kind of the limits in {header.names[when]!r}", "constraint")
        return
    if when is None and header.readings[at].key == "constraint" and not any(map(_kind, plan.cells(at))):
        return  # it holds remarks
    late = []

    def constrain(row: int, cell: Cell) -> None:
        text, entry = tidy(cell), plan.entries[row]
        word = re.sub(r"\W", "", folded(text))
        if text.lower() in NOTHING or (_FREE.match(word) and not _kind(text)):
            late.extend([entry.name] if re.search("late|alap|tard|spat", word) else [])
            return
        if (kind := _kind(text)) is None:
            raise InputError(f"{text[:60]!r} is not a known type of constraint")
        value = None if when is None else time(plan.rows[row][1][when], when, "the constraint's date")
        if value is None:
            raise InputError(f"{text[:60]!r} needs a date, in a column 'Constraint Date'")
        entry.limits.append((*kind, value))

    plan.read(at, constrain, "constraint")
    plan.unused.discard(-1 if when is None else when)
    if late:
        plan.notes.append(
            f"a task that is to be as late as possible has its dates under the latest times: {some(late)}"
        )


def _kind(text: str) -> tuple[str, str] | None:
    word = reading(text).key
    event = next((name for name, sign in _EVENTS.items() if re.search(sign, word)), None)
    side = next((name for name, sign in _SIDES.items() if re.search(sign, word)), None)
    return (event, side) if event and side and len(word) < 30 else None


def read_resources(plan: TaskRows) -> InputError | None:
    """A fault is returned and not raised, since resources count only when they are asked for."""
    try:
        role = "resources" if plan.header.has("resources") or plan.header.is_chosen("resources") else "assignees"
        if (at := plan.header.column(role)) is not None:
            held = plan.read(at, lambda _, cell: _uses(str(cell), plan.header.names[at]), "resources")
            for entry, uses in zip(plan.entries, held, strict=True):
                entry.uses = uses
    except InputError as error:
        return error
    return None


def _uses(text: str, column: str) -> dict[str, Number]:
    """A number alone is an amount of the resource that the column is named for."""
    if (amount := _amount(text.strip())) is not None:
        return {column: amount} if amount else {}
    uses: dict[str, Number] = {}
    for part in re.split(r"[;\n]" if re.search(r"[;\n]", text) else r",(?![^\[\]]{0,20}\])", text):
        name = tidy(part)
        amount = 1
        if found := _USE.fullmatch(name[:300]):
            name, amount = found[1], _amount(found[2])
            # A material or a cost, as in "sand[2 tons]", is used up and not held.
            if amount is None and not _CONSUMED.fullmatch(found[2]):
                raise InputError(f"{found[2][:40]!r} is not an amount of {name!r}, as in [2] or [50%]")
        if amount and name.lower() not in NOTHING:
            uses[name] = uses.get(name, 0) + amount
    return uses


def _amount(text: str) -> Number | None:
    found = re.fullmatch(r"(\d{1,9}(?:[.,]\d{1,9})?) ?(%?)", re.sub(r"[, ](?=\d{3} ?%)", "", text[:40]))
    return found and plain(exactly(float(found[1].replace(",", "."))) / (100 if found[2] else 1), "an amount")
