"""The links of a table of tasks, and the keys by which they cite tasks."""

from __future__ import annotations

import contextlib
import re

from arithprop.errors import InputError, UnknownNameError
from arithprop.formats.plans.entries import Share
from arithprop.formats.tables.cells import Cell, tidy
from arithprop.formats.tables.guessing import are_cited
from arithprop.formats.tables.planning.durations import Times
from arithprop.formats.tables.planning.rows import TaskRows
from arithprop.model.numbers import Number
from arithprop.tasks.link_syntax import LinkReader
from arithprop.tasks.task import KINDS, Link

_GANTTPROJECT = re.compile(r"(?<=\d)-([FS]{2})(?:[=>]P(-?\d{1,9})D)?(?![^;, ])")  # as in 4-SS=P-1D
_SPELT_KIND = re.compile(r"^([fs])[a-z]+[- _]+(?:to[- _]+)?([fs])[a-z]+", re.IGNORECASE)  # "Start-to-Start"
_NUMBERED = re.compile(r"(?:^|[,;]) ?(\d{1,9})(?=$|[-+,; ]|[A-Z]{2})")


def link_lists(plan: TaskRows) -> tuple[int | None, list[str]]:
    """The column of links, and each row's list.

    A list may go on in columns that are numbered, as "Predecessor 2" is, or that have no name. One that was not quoted
    is put together again if nothing follows it.
    """
    header, separator = plan.header, plan.table.separator
    role = "predecessors" if header.has("predecessors") else "successors"
    columns, named = header.candidates(role), header.others()[-1] + 1
    if len({header.readings[at].key.strip("0123456789") for at in columns}) > 1:
        header.column(role)
    if not columns and not header.is_chosen("predecessors"):
        cause = "no column is named 'predecessors' or cites other tasks (with no links, leave HEADER empty)"
        raise header.refusal(cause, "predecessors")
    for line, cells in plan.rows:
        if separator and len(cells) > len(header.names) and any(str(cell).strip() for cell in cells[named:]):
            if named - 1 not in columns:
                cause = f"the row has {len(cells)} cells and the header {len(header.names)}"
                fix = f"put double quotes round a list, or any cell that holds {separator!r}"
                raise InputError(f"{cause}; {fix}", line=line)
            cells[named - 1 :] = [("," if separator == "," else ";").join(map(str, cells[named - 1 :]))]
    width = max((len(cells) for _, cells in plan.rows), default=0)
    first = columns[0] if columns else None
    while columns and (at := columns[-1] + 1) < width and not any(header.names[at : at + 1]):
        before, texts = plan.cells(at - 1), plan.cells(at)
        keys = (key for entry in plan.entries for key in (entry.id, entry.name))
        if not are_cited(texts, keys) or any(text and not other for text, other in zip(texts, before, strict=True)):
            break
        columns = [*columns, at]
        plan.notes.append(f"the lists of {role} go on in the columns with no name that follow them")
    if any(
        str(cell).strip() for _, cells in plan.rows for at, cell in enumerate(cells[named:], named) if at not in columns
    ):
        plan.table.note_unnamed()
    parts = zip(*(plan.read(at, lambda _, cell: _list(cell)) for at in columns), strict=True)
    return first, ["; ".join(filter(None, each)) for each in parts] if columns else [""] * len(plan.rows)


def _list(cell: Cell) -> str:
    """A list may have one task on each line of its cell."""
    return "; ".join(map(tidy, str(cell).splitlines()))


def number_rows(plan: TaskRows, lists: list[str]) -> None:
    """Project tools cite rows by number, and leave the numbers out of what is copied from them.

    Empty rows may count, and a project's own summary has the number 0. The right way to count is the one in which no
    task cites itself and the most cite their neighbour.
    """
    if plan.header.has("id"):
        return
    cited = [(at, int(number)) for at, text in enumerate(lists) for number in _NUMBERED.findall(text)]
    names = {entry.name for entry in plan.entries}
    if not cited or any(map(str.isdecimal, names)) or are_cited(lists, names):
        return
    step = 1 if plan.header.has("predecessors") else -1
    by_line = [entry.line - plan.header.line for entry in plan.entries]
    counts = [
        tuple(each - less for each in numbers) for less in (0, 1) for numbers in (range(1, len(lists) + 1), by_line)
    ]

    def fit(numbers: tuple[int, ...]) -> int:
        rows = {number: at for at, number in enumerate(numbers)}
        if any(rows.get(number, at) == at for at, number in cited):
            return -1
        return sum(rows[number] == at - step for at, number in cited)

    fits = {numbers: fit(numbers) for numbers in counts}
    best = [numbers for numbers, count in fits.items() if count == max(fits.values()) > 0]
    if plan.header.is_chosen("id") or (len(best) == 1 and (best[0][0] or max(fits.values()) > len(cited) / 3)):
        numbers = counts[0] if plan.header.is_chosen("id") else best[0]
        for entry, number in zip(plan.entries, numbers, strict=True):
            entry.id = str(number)
        plan.notes.append(f"the links cite rows by number, and {plan.entries[0].name!r} is taken as {numbers[0]}")


def keys_of(plan: TaskRows) -> dict[str, str]:
    """Whatever stands for a task in a list of links: its id, or else its name."""
    keys = {entry.name: entry.name for entry in plan.entries}
    lines: dict[str, int] = {}
    for entry in plan.entries:
        if entry.id:
            if entry.id in lines:
                raise InputError(f"the id {entry.id!r} is already used on line {lines[entry.id]}", line=entry.line)
            keys[entry.id], lines[entry.id] = entry.name, entry.line
    for entry in plan.entries:
        if keys[entry.name] != entry.name:
            cause = f"{entry.name!r} is the name of this task and the id of the one on line {lines[entry.name]}"
            raise InputError(f"{cause}; rename the task, or give --column id=", line=entry.line)
    for at in plan.header.candidates("task"):  # a name of several lines comes out of `_list` in pieces
        wrapped = {_list(cell): tidy(cell) for cell in plan.cells(at) if "\n" in cell}
        keys = {text: name for text, name in wrapped.items() if name in keys} | keys
    return keys


class Links:
    def __init__(self, plan: TaskRows, at: int, lists: list[str], keys: dict[str, str], times: Times) -> None:
        self._plan, self._at, self._lists, self._keys, self._times = plan, at, lists, keys, times
        self._reader = LinkReader(keys, self._lag, _decimal_comma(lists, times.mark, plan.table.separator))
        self._lettered = all(len(entry.id or entry.name) == 1 for entry in plan.entries)

    def read(self) -> None:
        plan, header = self._plan, self._plan.header
        lists = plan.read(self._at, lambda row, _: self._links(self._lists[row]))
        for at in header.others() if not header.is_chosen("lag") else header.candidates("lag"):
            if header.is_chosen("lag") or ("lag" in header.readings[at].ranks and at in plan.unused):
                self._qualify(lists, at)
        if header.has("predecessors"):
            for entry, links in zip(plan.entries, lists, strict=True):
                entry.links = links
            for at in header.candidates("successors")[:1]:
                with contextlib.suppress(InputError):  # beside predecessors, it may be mere words
                    self._turn_round([self._links(_list(cell)) for cell in plan.cells(at)])
                    plan.unused.discard(at)
        else:
            self._turn_round(lists)
        self._note_spill()

    def _turn_round(self, successors: list[list[Link]]) -> None:
        """Give each successor its link, unless it already cites that task."""
        entries = self._plan.entries
        named = {entry.name: entry for entry in entries}
        known = {(link.task, entry.name) for entry in entries for link in entry.links}
        for entry, links in zip(entries, successors, strict=True):
            for link in (link for link in links if (entry.name, link.task) not in known):
                named[link.task].links.append(link._replace(task=entry.name, line=entry.line))

    def _lag(self, text: str, what: str, unit: str | None = None) -> Number:
        if text.endswith("%") and "inf" not in text.lower():
            return Share(self._times.parsed(text[:-1], what)[0])
        return self._times.time(text, what, unit)

    def _links(self, text: str) -> list[Link]:
        try:
            links = self._reader.read(text) if text else []
        except UnknownNameError as error:
            if (respelt := self._respelt(text)) != text:
                return self._reader.read(respelt)
            if text[0].isdecimal() and not any(key[0].isdecimal() for key in self._keys):
                fix = "to link tasks by number, add a column 'ID' that numbers them, or give --column id= to count rows"
                raise UnknownNameError(f"{error.cause}; {fix}") from None
            raise
        if any(isinstance(link.max_lag, Share) for link in links):
            raise InputError("a maximum lag cannot be in per cent")
        return links

    def _respelt(self, text: str) -> str:
        """Other ways to write a list, which are tried only when it cannot be read as it stands."""
        if text in ("0", "-1"):
            return ""
        if re.fullmatch(r"[\[{(].*[\]})]", text):  # as a program prints one
            return re.sub("['\"]", "", text[1:-1])
        letters = re.sub("[,; ]", "", text)
        if self._lettered and letters.isalpha() and all(letter in self._keys for letter in letters):
            return ",".join(letters)
        return _GANTTPROJECT.sub(lambda found: f" {found[1]}{int(found[2] or 0):+}", text)

    def _qualify(self, lists: list[list[Link]], at: int) -> None:
        """A column of kinds or of lags has one for each link of its row."""
        is_lead = self._plan.header.readings[at].key == "lead"
        if is_lead and not any(re.search(r"\d", text) for text in self._plan.cells(at)):
            return  # it names who leads

        def qualify(row: int, cell: Cell) -> None:
            text, links = tidy(cell), lists[row]
            parts = [text] if len(links) == 1 else [part.strip() for part in re.split("[,;]", text)]
            words = [_SPELT_KIND.sub(r"\1\2", part).upper().replace(" ", "") for part in parts]
            if not links or all(re.fullmatch(r"FS|0[^1-9]*|[-–—]?|N/?A|NONE", word) for word in words):
                return
            is_twice = any(link.lag for link in links) and not set(words) <= set(KINDS)
            if is_lead or is_twice or len(parts) != len(links):
                fix = "write a link in one cell, as in 'dig SS+3'"
                raise InputError(f"{text[:40]!r} is not one kind or lag for each link; {fix}")
            for k, word in enumerate(words):
                kind, lag = (word[:2], word[2:]) if word[:2] in KINDS else (links[k].kind, word)
                time = self._lag(lag.lower(), "the lag", self._plan.header.units[at]) if lag else links[k].lag
                links[k] = links[k]._replace(kind=kind, lag=time)

        self._plan.read(at, qualify, "lag")

    def _note_spill(self) -> None:
        """A list that was not quoted runs into the next column, unseen if the row leaves out its last cells."""
        plan, header, beside = self._plan, self._plan.header, self._at + 1
        if plan.table.separator and beside in plan.unused and not header.has("successors", "parent"):
            for (line, _), links, text in zip(plan.rows, self._lists, plan.cells(beside), strict=True):
                if links and text in self._keys and not text.isdecimal():
                    place = f"on line {line}, {text!r} is under {header.names[beside]!r}"
                    plan.notes.append(f"{place} and so is not a predecessor")
                    break


def _decimal_comma(lists: list[str], mark: str | None, separator: str) -> bool | None:
    """Whether a comma between digits of a lag is a decimal one. Where commas are, lists use semicolons."""
    semicolons = any(";" in text for text in lists)
    commas = any(re.search(r"(?:^|,)[^-+]*,\S", text[:200]) for text in lists if "," in text)
    if mark == "." or (mark is None and not semicolons and (commas or separator == ",")):
        return False
    return True if semicolons and not commas else None
