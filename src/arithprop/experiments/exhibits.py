"""The tables of a reproduction, for a terminal, a page, a program or a plot."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs

from arithprop.experiments.environment import environment
from arithprop.formats.tables.plain_text import (
    format_table,
    markdown_table,
    markdown_text,
    paragraph,
    rounded,
    screen_width,
)

_LEGEND = (
    "A strategy's code has three letters. The first is its deferral: _ for none, P to wait while the parent is "
    "queued, or A to wait while any ancestor is. The second is its queue: F for first in, first out, or D for smallest "
    "domain first. The third is its initialisation: _ to propagate after each constraint, or S to filter each one "
    "once and then propagate. auto is arithprop's default.",
    "D is a complete acyclic graph with 20% more arcs going back. In SD half of the nodes have only one arc in and one "
    "out. DN and SDN also have negative lengths.",
    "Each column headed 'paper' has the published figure for the column before it. The counts differ because the "
    "paper gives neither its instances nor its generator, nor the order in which it posts the constraints, on which "
    "the codes that end in _ depend heavily; ours is random. Its times are Choco's, on other hardware. So compare the "
    "shape of the figures, and not their values. A dash is a run that the time limit stopped, or nothing to count.",
)


class Figure(NamedTuple):
    """One cell. `ours` is None where nothing was measured, and `published` where the paper has no figure."""

    row: str
    column: str
    ours: float | None
    published: float | None = None


class Exhibit(NamedTuple):
    """One table. `corner` heads the column that names the rows."""

    title: str
    corner: str
    figures: list[Figure]
    notes: Sequence[str] = ()

    def grid(self) -> tuple[list[str], list[list[str]]]:
        """The header and the rows, with the paper's figures in a column after each of ours."""
        published = {figure.column for figure in self.figures if figure.published is not None}
        header, rows = [self.corner], {figure.row: [figure.row] for figure in self.figures}
        cells = {figure[:2]: figure for figure in self.figures}
        for column in dict.fromkeys(figure.column for figure in self.figures):
            header += [column, "paper"] if column in published else [column]
            for name, row in rows.items():
                figure = cells.get((name, column))
                row.append(rounded(figure.ours) if figure else "")
                if column in published:
                    row.append(f"{figure.published:,}" if figure and figure.published is not None else "")
        return header, list(rows.values())

    def text(self) -> str:
        width = screen_width()
        notes = (paragraph(note, width) for note in self.notes)
        return "\n".join([paragraph(self.title, width), "", format_table(*self.grid(), width), *notes])

    def markdown(self) -> str:
        notes = [markdown_text(" ".join(self.notes))] if self.notes else []
        return "\n\n".join([f"**{markdown_text(self.title)}**", markdown_table(*self.grid()), *notes])


@attrs.frozen(repr=False)
class Reproduction:
    """`tables` by a short name. `disagreements` lists the runs whose answer differed from the others'."""

    tables: dict[str, Exhibit]
    disagreements: list[str]
    finished: int = 0  # runs
    stopped: int = 0  # by the time limit

    def __str__(self) -> str:
        legend = (paragraph(each, screen_width()) for each in _LEGEND)
        return "\n\n".join([*legend, *(table.text() for table in self.tables.values()), self._verdict()])

    def __repr__(self) -> str:
        return f"<Reproduction: {', '.join(self.tables)}>"

    def _verdict(self) -> str:
        wrong = "\n".join(f"DISAGREEMENT {each}" for each in self.disagreements)
        if self.stopped and not wrong:
            agree = ", and those agree" * (self.finished > 1)
            return f"{self.finished} of {self.finished + self.stopped} runs finished{agree}."
        return wrong or "The strategies agree with each other, and on the four families with igraph."

    def markdown(self) -> str:
        parts = [*map(markdown_text, _LEGEND), *(table.markdown() for table in self.tables.values())]
        return "\n\n".join([*parts, markdown_text(self._verdict())]) + "\n"

    def table(self) -> tuple[Sequence[str], Sequence[Sequence[Any]]]:
        rows = [(name, *figure) for name, table in self.tables.items() for figure in table.figures]
        return ("table", *Figure._fields), rows

    def document(self) -> dict[str, Any]:
        tables = {
            name: {"title": title, "figures": [figure._asdict() for figure in figures], "notes": list(notes)}
            for name, (title, _, figures, notes) in self.tables.items()
        }
        return {"tables": tables, "disagreements": self.disagreements, "environment": environment()}
