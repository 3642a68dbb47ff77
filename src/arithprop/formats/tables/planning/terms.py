"""The other columns that change a plan: whether a task is active, when it may run, and what it holds."""

from __future__ import annotations

import itertools
import re

from arithprop.errors import InputError
from arithprop.formats.plans.entries import BY_HAND, LATE, Limit, exactly, plain, some
from arithprop.formats.tables.cells import NOTHING, Cell, folded, tidy, truth
from arithprop.formats.tables.dates import Dates, is_date
from arithprop.formats.tables.planning.durations import Times
from arithprop.formats.tables.planning.task_rows import TaskRows
from arithprop.formats.tables.roles import reading
from arithprop.model.numbers import Number

_FREE = re.compile(r"as(soon|late)as|a[sl]ap$|.*(pos+ible|possivel|moglich)$")  # a constraint that limits nothing
_BOUND = re.compile(r"earliest|latest|fruhest|spatest|plust")
_KINDS = {"release": ("start", "after"), "deadline": ("finish", "before"), "fixed": ("start", "on")}
_CONSUMED = re.compile(r"[\d.,]+ ?[^\d.,%].*|[^\w-] ?[\d.,]+")
_USE = re.compile(r"(.+?) ?\[ ?([^\[\]]*?) ?\]")


def read_active(plan: TaskRows) -> None:
    if (at := plan.header.column("active")) is None:
        for at in () if plan.header.is_chosen("active") else sorted(plan.unused):  # such as a column "Status"
            if "inactive" in map(str.lower, plan.texts[at]):
                for entry, active in zip(plan.entries, plan.read(at, _is_not_inactive), strict=True):
                    entry.active &= active
        return
    is_reversed = re.match("(is)?in", plan.header.readings[at].key) is not None and not plan.header.is_chosen("active")
    # Where some rows are ticked and none says no, an empty cell could mean either.
    said = {truth(text) for text in set(plan.texts[at]) if text}

    def is_active(cell: Cell) -> bool:
        text = tidy(cell)
        if not text and said == {True} and not is_reversed:
            raise InputError("the cell is empty while others say yes; write yes or no")
        if text and truth(text) is None:
            raise InputError(f"{text[:40]!r} is neither yes nor no")
        return not text or truth(text) != is_reversed

    for entry, active in zip(plan.entries, plan.read(at, is_active, "active"), strict=True):
        entry.active = active


def _is_not_inactive(cell: Cell) -> bool:
    return tidy(cell).lower() != "inactive"


def refuse_delays(plan: TaskRows) -> None:
    """A delay may have been planned or have happened, and may count from the links or from the start."""

    def refuse(cell: Cell) -> None:
        if re.search("[1-9]", tidy(cell)):
            raise InputError("a delay is not read; write it as a lag or a release time")

    for at in plan.header.candidates("delay"):
        plan.read(at, refuse, "delay")


def read_limits(plan: TaskRows, times: Times, dates: Dates) -> None:
    """Release times, deadlines, a project tool's constraints, and the starts that were set by hand."""
    header = plan.header

    def limit(at: int, role: str, kinds: list[tuple[str, str] | None]) -> None:
        """The column holds a time for each row that has a kind of limit."""

        def parse(given: tuple[Cell, tuple[str, str] | None]) -> Limit | None:
            cell, kind = given
            if not kind or (text := tidy(cell)).lower() in NOTHING:
                return None
            date = dates.read(text, "a time") if is_date(text) else None
            return *kind, date or times.time(cell, "a time", header.units[at])

        found = plan.read(at, parse, role, list(zip(plan.cells[at], kinds, strict=True)))
        for entry, each in zip(plan.entries, found, strict=True):
            entry.limits += (each,) if each else ()

    for role, usual in _KINDS.items():
        option = role.replace("fixed", "constraint")
        for at in header.candidates(role) if role == option or not header.is_chosen(option) else ():
            if header.is_chosen(role) or (at in plan.unused and _limits(plan, at)):
                kind = header.readings[at].limit
                limit(at, option, [kind if kind and kind[1] == usual[1] else usual] * len(plan.entries))
    whens = (
        [] if header.is_chosen("constraint") and not header.has("constraint") else header.candidates("constraint-date")
    )
    for at, when in itertools.zip_longest(header.candidates("constraint"), whens):
        if at is not None:
            kinds = _constraints(plan, at, when)
            if when is not None:
                limit(when, "constraint", kinds)
        elif any(map(is_date, plan.texts[when])) and not header.is_chosen("constraint"):
            raise header.refusal(f"no column tells the kind of the limits in {header.names[when]!r}", "constraint")
    for at, start in itertools.product(sorted(plan.unused), header.candidates("start")[:1]):
        if re.search("taskmode|vorgangsmodus|^mod[eo].*ta", header.readings[at].key):  # as in "Manually Scheduled"
            rows = zip(plan.texts[at], plan.texts[start], strict=True)
            if any(is_set := ["manu" in mode.lower() and is_date(text) for mode, text in rows]):
                limit(start, "start", [_KINDS["release"] if each else None for each in is_set])
                plan.notes.append(f"{BY_HAND}: {some(each.name for each in itertools.compress(plan.entries, is_set))}")
                plan.unused.discard(at)


def _limits(plan: TaskRows, at: int) -> bool:
    """Whether a column that is named as a limit is one. It may hold versions, or the results of a calculation."""
    own, texts = plan.header.readings[at], plan.texts[at]
    if own.key in ("release", "ready"):
        return any(text[:1].isdecimal() or is_date(text) for text in texts)
    alike = sum(bool(_BOUND.search(each.key)) and each.ranks == own.ranks for each in plan.header.readings)
    return not (_BOUND.search(own.key) and all(texts) and (alike > 1 or plan.header.has("result")))


def _constraints(plan: TaskRows, at: int, when: int | None) -> list[tuple[str, str] | None]:
    """The kinds in a column of types, such as "Start No Earlier Than". `when` is the column of their dates."""
    texts = plan.texts[at]
    if when is None and plan.header.readings[at].key == "constraint" and not any(reading(text).limit for text in texts):
        return []  # it holds remarks

    def kind(given: tuple[str, str]) -> tuple[str, str] | None:
        text, name = tidy(given[0]), reading(given[0])
        if name.limit and given[1].lower() in NOTHING:
            raise InputError(f"{text[:60]!r} needs a date, in a column 'Constraint Date'")
        if not name.limit and text.lower() not in NOTHING and not _FREE.match(name.key):
            raise InputError(f"{text[:60]!r} is not a known type of constraint")
        return name.limit

    times = [""] * len(texts) if when is None else plan.texts[when]
    kinds = plan.read(at, kind, "constraint", list(zip(texts, times, strict=True)))
    late = {text for text in set(texts) if re.search("late|alap|tard|spat", folded(text)) and not reading(text).limit}
    if late:
        plan.notes.append(
            f"{LATE}: {some(e.name for e, text in zip(plan.entries, texts, strict=True) if text in late)}"
        )
    return kinds


def read_resources(plan: TaskRows) -> InputError | None:
    """A fault is returned and not raised, since resources count only when they are asked for."""
    try:
        role = "resources" if plan.header.has("resources") or plan.header.is_chosen("resources") else "assignees"
        if (at := plan.header.column(role)) is not None:
            held = plan.read(at, lambda cell: _uses(str(cell), plan.header.names[at]), "resources")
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
