"""Which tasks of a table are parts of a summary task."""

from __future__ import annotations

import re
from collections.abc import Iterator

from arithprop.errors import InputError
from arithprop.formats.plans.entries import Entry, parents_by_level
from arithprop.formats.tables.cells import NOTHING, Cell, folded, tidy
from arithprop.formats.tables.planning.rows import TaskRows
from arithprop.formats.tables.planning.terms import truth

Parents = list[Entry | None]

_NO_PARENT = NOTHING | {"0", "-1"}


def read_outline(plan: TaskRows, keys: dict[str, str]) -> None:
    """A column that is named as the outline is believed. Any other sign of one must fit the durations and the links."""
    header = plan.header
    for at, is_stated, parents in _outlines(plan, keys):
        if is_stated or _fits(plan.entries, parents):
            plan.unused.discard(at)
            for entry, parent in zip(plan.entries, parents, strict=True):
                entry.parent = parent
            if not is_stated:
                plan.notes.append(f"the outline of summary tasks is taken from the column {header.names[at]!r}")
            return
    for at in sorted(plan.unused):
        if header.readings[at].key == "summary" and not header.is_chosen("level") and any(map(truth, plan.cells(at))):
            cause = f"the column {header.names[at]!r} marks summary tasks, but none tells which tasks are their parts"
            raise header.refusal(cause, "level")


def _outlines(plan: TaskRows, keys: dict[str, str]) -> Iterator[tuple[int, bool, Parents]]:
    """Each column that may show an outline, whether it surely does, and the parents that it gives."""
    header, named = plan.header, {entry.name: entry for entry in plan.entries}
    for at in header.candidates("parent")[:1]:
        cited = [keys.get(text) for text in map(tidy, plan.cells(at)) if text not in _NO_PARENT]
        if header.is_chosen("parent") or any(cited):
            yield at, True, plan.read(at, lambda _, cell: _parent(cell, keys, named), "parent")
    for at in (at for at in header.candidates("level") if any(plan.cells(at))):
        is_stated = header.is_chosen("level") or re.match(
            "outline.|gliederungs|niveauh|nivelde", header.readings[at].key
        )
        if is_stated:
            plan.read(at, _check_level, "level")
        if parents := _by_numbers(plan, at):
            yield at, bool(is_stated), parents
    if header.is_chosen("level"):
        return
    for at in (*header.candidates("task"), *header.candidates("id")):
        yield at, False, parents_by_level(plan.entries, [_indent(cells[at]) for _, cells in plan.rows])
    for at in header.others():
        is_numbered = header.readings[at].key.startswith("wbs") or at in header.candidates("id")
        if is_numbered and any("." in text for text in plan.cells(at)) and (parents := _by_numbers(plan, at)):
            yield at, False, parents


def _parent(cell: Cell, keys: dict[str, str], named: dict[str, Entry]) -> Entry | None:
    text = tidy(cell)
    if text not in keys and text not in _NO_PARENT:
        raise InputError(f"there is no task named {text[:60]!r}")
    return named.get(keys.get(text, ""))


def _check_level(_: int, cell: Cell) -> None:
    if not re.fullmatch(r"\d{1,9}(\.\d{1,9})*\.?", text := tidy(cell)):
        raise InputError(f"{text[:40]!r} is neither a level, such as 2, nor an outline number, such as 1.2")


def _by_numbers(plan: TaskRows, at: int) -> Parents | None:
    """From levels, such as 1, 2, 2, or from outline numbers, such as 1, 1.1, 1.2."""
    texts = [re.sub(r"(?<=.)(\.0+)*\.?$", "", folded(text[:200])) for text in plan.cells(at)]
    numbered = {text: entry for text, entry in zip(texts, plan.entries, strict=True) if text}
    says_level = re.search("level|nive|ebene|indent", plan.header.readings[at].key)
    if all(text.isdecimal() and len(text) < 10 for text in texts) and (says_level or len(numbered) < len(texts)):
        return parents_by_level(plan.entries, map(int, texts))
    if len(numbered) < sum(map(bool, texts)):
        return None
    root = numbered.get("0") if texts[0] == "0" and any("." in text for text in texts) else None

    def parent(text: str) -> Entry | None:
        stems = (text[:end] for end in reversed(range(len(text))) if text[end] == ".")
        return next((numbered[stem] for stem in stems if stem in numbered), None if text == "0" else root)

    return list(map(parent, texts))


def _indent(cell: Cell) -> int:
    """One space may be a slip."""
    text = str(cell).expandtabs(4).replace("\u3000", "  ")
    return (len(text) - len(text.lstrip())) // 2


def _fits(entries: list[Entry], parents: Parents) -> bool:
    """Whether most would-be summaries have no duration, or are as long as each part and not linked with any."""
    fitting = {parent.name: True for parent in parents if parent}
    for entry, parent in zip(entries, parents, strict=True):
        if parent and parent.duration is not None:
            is_linked = any(
                link.task == other.name for one, other in ((entry, parent), (parent, entry)) for link in one.links
            )
            if is_linked or 0 < parent.duration < (entry.duration or 0):
                fitting[parent.name] = False
    return 2 * sum(fitting.values()) > len(fitting)
