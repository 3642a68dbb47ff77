"""What the cells show of a table's columns, where the header leaves a role open. Each guess gets a note."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterable, Sequence

from arithprop.formats.tables.cells import NOTHING, TIME_UNITS, Cell, amounts_in, folded, unit_of
from arithprop.formats.tables.dates import is_date
from arithprop.formats.tables.headers import Header
from arithprop.formats.tables.roles import LOOSE, reading

Rows = Sequence[Sequence[Cell]]

_MAX_COLUMNS = 64  # pairs of columns are tried only in a table that a person could have typed
_SAMPLE = 500  # so many lists of links are enough to tell what they cite
_LINK_ENDING = re.compile(r"(?<=\w)[-: (]*(?:[FS]{2}|(?<=\d)[ACDEF]{2})\b.*|(?<=\d)[FS]{2}.*| ?\+.*")


def settle_kind(header: Header, rows: Rows, notes: list[str]) -> None:
    """Decide between arcs and tasks, from the first rows."""
    header.is_data = bool(rows) and any(map(_is_number, header.names)) and not header.found
    header.is_data &= all(
        _is_number(a) == _is_number(b) for a, b in zip(header.names, rows[0] if rows else (), strict=False)
    )
    if header.kind == "tasks" or header.is_chosen("from") or header.is_chosen("to"):
        return
    named, linked = header.has("task"), header.has("predecessors", "successors")
    if header.kind == "arcs":
        # A plan's tasks have a start and an end too.
        start = header.candidates("from")[0]
        dated = _mostly(map(is_date, _filled(rows, start)))
        if (dated and (named or linked)) or (named and linked and header.readings[start].key == "start"):
            header.kind = "tasks"
    elif not header.is_data and len(header.names) <= _MAX_COLUMNS:
        if not linked and not (named and header.has("duration")) and _settle_ends(header, rows, notes):
            header.kind = "arcs"
        elif linked or named or _backward_links(header, rows):
            header.kind = "tasks"


def _settle_ends(header: Header, rows: Rows, notes: list[str]) -> bool:
    """An arc's ends are two columns whose names differ in one word, and that draw on the same values."""
    words = {
        at: re.findall(r"[^\W\d_]+|\d+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header.names[at])))
        for at in header.others()
        if not {"min", "max", "weight"} & set(header.readings[at].ranks)
        and not any(is_date(cell) or re.fullmatch(r"-?\d*[.,:]\d+(:\d+)?", cell) for cell in _filled(rows, at))
    }
    directed, alike = [], []
    for one, other in itertools.permutations(words, 2):
        unlike = [pair for pair in itertools.zip_longest(words[one], words[other], fillvalue="") if len(set(pair)) > 1]
        if len(unlike) == 1 and len(words[other]) > 1:
            if "from" in reading(unlike[0][0]).ranks and "to" in reading(unlike[0][1]).ranks:
                directed.append((one, other))
            elif one < other and set(_filled(rows, one)) & set(_filled(rows, other)):
                is_reversed = len(unlike[0][0]) == len(unlike[0][1]) == 1 and unlike[0][0] > unlike[0][1]
                alike.append((other, one) if is_reversed else (one, other))
    if len(pairs := directed or alike) != 1:
        return False
    for role, at in zip(("from", "to"), pairs[0], strict=True):
        header.settle(role, at)
    notes.append("arcs are taken to run from the column {!r} to {!r}".format(*(header.names[at] for at in pairs[0])))
    return True


def settle_plan(header: Header, rows: Rows, notes: list[str]) -> None:
    """Give the roles of a table of tasks that its header leaves open, or gives to a column that does not fit."""

    def guess(role: str, found: Sequence[int], reason: str) -> None:
        if len(found) == 1 and not header.is_chosen(role):
            header.settle(role, found[0])
            notes.append(f"the column {header.names[found[0]]!r} is taken as the {role}, since {reason}")

    if not header.has("predecessors", "successors"):
        guess("predecessors", _backward_links(header, rows), "it cites earlier rows")
    links = header.candidates("predecessors") or header.candidates("successors")
    was_named = header.has("id")
    if links:
        guess("id", _cited(header, rows, links), "the links cite it")
    if not header.has("task") and not was_named:
        texts = [
            at for at in header.free() if _is_key(rows, at, 0.7) and not _mostly(map(_is_amount, _filled(rows, at)))
        ]
        guess("task", texts[:1], "it is the first that holds names")

    _settle_duration(header, rows, guess)
    beside = [
        at + 1
        for at in header.candidates("duration")
        if at + 1 in header.free() and not header.units[at] and all(map(_is_number, set(_filled(rows, at))))
    ]
    header.settle("unit", next((at for at in header.candidates("unit") if _holds_units(header, rows, at)), None))
    if not header.has("unit"):
        guess("unit", [at for at in beside if _holds_units(header, rows, at)], "it holds units of time")


def _settle_duration(header: Header, rows: Rows, guess: Callable[[str, Sequence[int], str], None]) -> None:
    """Three estimates, or else two dates, are better grounds for a duration than a column of numbers is."""

    def is_dated(role: str) -> bool:
        return any(_mostly(map(is_date, _filled(rows, at))) for at in header.candidates(role))

    estimated = all(map(header.has, ("optimistic", "likely", "pessimistic")))
    named = header.candidates("duration")
    if not named and not estimated and is_dated("start") and not header.has("finish") and is_dated("deadline"):
        guess("finish", header.candidates("deadline"), "nothing else gives the durations")
        header.settle("deadline", None)
    if not (is_dated("start") and is_dated("finish")):
        header.settle("finish", None)
    if (estimated or header.has("finish")) and not any(
        _filled(rows, at) for at in named
    ):  # it was left for the reader to fill in
        header.settle("duration", None)
    elif named and header.readings[named[0]].ranks.get("duration") == LOOSE:
        guess("duration", named, "its name says so")
    elif not named:
        left = [at for at in header.free() if _mostly(map(_is_amount, _filled(rows, at))) and not _counts(rows, at)]
        timed = [
            at for at in left if header.units[at] in TIME_UNITS or re.search("time|estim", header.readings[at].key)
        ]
        guess("duration", timed or left, "it is the only one left that holds such numbers")


def _cited(header: Header, rows: Rows, links: list[int]) -> list[int]:
    """The columns that hold more of what the links cite than those that are named as ids or tasks do."""
    spelt = header.readings[links[0]].key  # "Unique ID Predecessors" cites "Unique ID", whatever "ID" holds
    if said := [
        at for at in header.others() if spelt == f"{header.readings[at].key}predecessors" and _is_key(rows, at)
    ]:
        return said
    cited = {part for at in links for cell in _filled(rows, at)[:_SAMPLE] for part in _parts(cell)}
    names = {text.lower() for at in header.candidates("task") for text in _filled(rows, at)}

    def held(*columns: int) -> int:
        values = names | {text.lower() for at in columns for text in _filled(rows, at)}
        return sum(_is_among(part, values) for part in cited)

    named = header.candidates("id")
    least = held(*named) if len(named) < 2 else held()
    if least == len(cited):
        return []
    counts = {
        at: held(at)
        for at, each in enumerate(header.readings[:_MAX_COLUMNS])
        if at not in links and (set(each.ranks) <= {"id", "task", "level"} or at in header.free()) and _is_key(rows, at)
    }
    most = max(counts.values(), default=0)
    best = [at for at, count in counts.items() if count == most > max(least, len(cited) // 2)]
    return [at for at in best if at in named] or best


def _backward_links(header: Header, rows: Rows) -> list[int]:
    """The columns that cite only what another column holds in earlier rows, as predecessors mostly do."""

    def cites(links: int, keys: int) -> bool:
        seen: set[str] = set()
        for cells in rows:
            if not all(_is_among(part, seen) for part in _parts(_text(cells[links]))):
                return False
            seen.add(_text(cells[keys]).lower())
        # A column of phases cites earlier rows too, but the same few all the time.
        lists = [tuple(parts) for parts in map(_parts, _filled(rows, links)) if parts]
        return 2 * len(set(lists)) > len(lists)

    keys = [at for at in header.others()[:_MAX_COLUMNS] if _is_key(rows, at)]
    return [at for at in header.free()[:_MAX_COLUMNS] if any(cites(at, key) for key in keys if key != at)]


def are_cited(texts: Iterable[str], keys: Iterable[str]) -> bool:
    """Whether most of the texts are links to those keys."""
    values = {key.lower() for key in keys}
    return _mostly(_is_among(part, values) for text in texts for part in _parts(text))


def _parts(text: str) -> list[str]:
    return [part for each in re.split("[,;\n]", text) if (part := each.strip(" \r[]{}'\"")).lower() not in NOTHING]


def _is_among(part: str, values: set[str]) -> bool:
    if part.lower() in values or _LINK_ENDING.sub("", part[:200]).lower().removesuffix(".0") in values:
        return True
    return all(
        word in values or (part.isupper() and word.isalpha() and set(word) <= values)
        for word in part.lower().split()
        if word != "and"
    )


def _holds_units(header: Header, rows: Rows, at: int) -> bool:
    """A column "Unit" may hold those of quantities, so its cells must agree, unless its name leaves no doubt."""
    timed = [unit_of(text.strip(".").replace("(s)", "")) in TIME_UNITS for text in _filled(rows, at)]
    rank = header.readings[at].ranks.get("unit")
    if rank is None:
        return bool(timed) and all(timed) and all(len(text) > 2 for text in _filled(rows, at))
    return rank == LOOSE or _mostly(timed)


def _is_key(rows: Rows, at: int, share: float = 1) -> bool:
    """Whether most rows fill a column, each with a value of its own."""
    filled = _filled(rows, at)
    return 2 * len(filled) > len(rows) and len(set(filled)) >= share * len(filled)


def _counts(rows: Rows, at: int) -> bool:
    """Whether a column only numbers the rows."""
    return len(rows) > 3 and _filled(rows, at) in ([str(k + first) for k in range(len(rows))] for first in (0, 1))


def _text(cell: Cell) -> str:
    return str(cell).strip()


def _filled(rows: Rows, at: int) -> list[str]:
    return [text for cells in rows if (text := _text(cells[at]))]


def _mostly(flags: Iterable[bool]) -> bool:
    listed = list(flags)
    return 2 * sum(listed) > len(listed)


def _is_number(cell: Cell) -> bool:
    return re.match(r"\s*[-+−]?[.,]?\d[\d.,]*(e[-+]?\d+)?\s*$", str(cell)[:100]) is not None


def _is_amount(text: str) -> bool:
    return re.fullmatch(r"[-+]?[\d.,]+ ?[^\W\d]*[.?]*", text[:100]) is not None or bool(amounts_in(text))
