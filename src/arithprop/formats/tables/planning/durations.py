"""How long the tasks of a table take, in one unit."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from arithprop.errors import InputError
from arithprop.formats.plans.entries import exactly, plain, some
from arithprop.formats.tables.cells import NOTHING, TIME_UNITS, Cell, Numbers, amounts_in, tidy, unit_of
from arithprop.formats.tables.dates import Dates
from arithprop.formats.tables.planning.rows import TaskRows
from arithprop.model.numbers import Number
from arithprop.tasks.link_syntax import lags_in

ESTIMATES = ("optimistic", "likely", "pessimistic")
_WORDED = re.compile(r"([-+]?[\d.,]+) ?([^\W\d]+)\.?\??")
_RATES = {
    "months": "a month is taken as 20 days",
    **dict.fromkeys(("ehours", "edays", "eweeks"), "elapsed time is counted as 5 working days in 7"),
}


class Times(Numbers):
    """Reads every length of time in a plan, and converts it into `unit`.

    That is the unit of the column of durations, or else the only one that they name, or else days or hours.
    """

    def __init__(
        self,
        durations: Iterable[Cell],
        others: Iterable[Cell],
        separator: str,
        units: Iterable[str | None],
        unit: str | None,
    ) -> None:
        cells = [_plainly(cell) for cell in set(durations)]
        terms = [term for cell in cells if isinstance(cell, str) and not cell.isdecimal() for term in amounts_in(cell)]
        super().__init__([*cells, *others], separator)
        named = {each for digits, each in terms if digits.strip("0.,")} | set(filter(None, units))
        self._has_hours = "hours" in named
        named = set(map(self._meant, named))
        if unit:
            self.count_in(unit, "the column of durations")
        elif len(named) > 1 and named <= set(TIME_UNITS):
            longest = max(TIME_UNITS[each] for each in named)
            unit = "days" if longest > TIME_UNITS["hours"] else "hours" if longest > 1 else "minutes"
        self.unit = unit or min(named, default=None)
        if not unit and named == {"days"} and any(re.fullmatch(r"[\d.,]*[1-9][\d.,]*", str(cell)) for cell in cells):
            self._assume_days()
        self._foreign = set() if named else _foreign_unit(cells)
        if self._foreign:
            self.notes.append(f"these words are taken as one unit: {some(sorted(self._foreign))}")

    @property
    def day(self) -> Fraction:
        """A working day. A plan with no unit counts in days."""
        return Fraction(TIME_UNITS["days"]) / TIME_UNITS.get(self.unit or "", TIME_UNITS["days"])

    def time(self, cell: Cell, what: str, unit: str | None = None) -> Number:
        """`unit` is that of the cell's column or row."""
        if unit:
            value, own = self.parsed(cell, what)
            if not own:
                return self._converted(value, unit, what)
        return self.read(cell, what)

    def parsed(self, cell: Cell, what: str) -> tuple[Number, str | None]:
        if isinstance(cell, float) or cell.isdecimal():
            return super().parsed(cell, what)
        text = str(_plainly(cell))
        if (found := _WORDED.fullmatch(text)) and found[2].lower() in self._foreign:
            return super().parsed(found[1], what)
        if len(terms := amounts_in(text)) > 1:
            parts = (self._converted(Numbers.parsed(self, digits, what)[0], unit, what) for digits, unit in terms)
            return plain(sum(map(exactly, parts), Fraction()), what), self.unit
        value, own = super().parsed(text, what)
        if own == "days" and self.unit is None and value:
            self._assume_days()
        return (self._converted(value, own, f"{what} {text!r}"), self.unit) if own and self.unit else (value, own)

    def _assume_days(self) -> None:
        """It is the unit that project tools leave out."""
        self.notes.append("numbers with no unit are taken as days")
        self.unit = "days"
        self.count_in("days", "a number with no unit")

    def _meant(self, unit: str) -> str:
        return "minutes" if unit == "m" and self._has_hours else unit

    def _converted(self, value: Number, unit: str, what: str) -> Number:
        unit = self._meant(unit)
        if unit == self.unit or not value or abs(value) == math.inf or (unit == "days" and self.unit is None):
            return value
        if unit not in TIME_UNITS or self.unit not in TIME_UNITS:
            counted = f"counts in {self.unit}" if self.unit else "names no unit for its durations"
            raise InputError(f"{what} is in {unit}, but the table {counted}; use one unit throughout")
        self.notes.append(f"times are converted into {self.unit}, at 5 days a week and 8 hours a day")
        self.notes += [_RATES[each] for each in (unit, self.unit) if each in _RATES]
        return plain(exactly(value) * TIME_UNITS[unit] / TIME_UNITS[self.unit], what)


def _foreign_unit(cells: list[Cell]) -> set[str]:
    """The forms of a unit that is not known, which needs no converting if it is the only one.

    Its plurals start with the same two letters, and its singular with the same one. One letter may be a multiplier.
    """
    worded = (found for cell in cells if isinstance(cell, str) and (found := _WORDED.fullmatch(cell)))
    forms = {(found[1] == "1", found[2].lower()) for found in worded if not unit_of(found[2])}
    is_one = len({word[0] for _, word in forms}) == 1 and len({word[:2] for one, word in forms if not one}) < 2
    return {word for _, word in forms if is_one and len(word.encode()) > 2}


def _plainly(cell: Cell) -> Cell:
    """With "3 working days", "3 calendar days", and Smartsheet's "~0" and "e3d", spelt as Microsoft Project does."""
    if isinstance(cell, float) or cell.isdecimal():
        return cell
    text = re.sub(r"(?i)^~|\b(work(ing)?|business) ?(?=[dhw])|\(s\)$", "", " ".join(cell.split()))
    return re.sub(r"^e([\d.,]+)([dhw])$", r"\1 e\2", re.sub(r"(?i)\b(calendar|elapsed) ", "e", text))


def read_durations(plan: TaskRows, dates: Dates, lists: list[str]) -> Times:
    """From a column of them, or else from three estimates, or else from dates. `lists` are the cells of links."""
    header = plan.header
    roles = ESTIMATES if not header.has("duration") and all(map(header.has, ESTIMATES)) else ["duration"]
    columns = [at for role in roles if (at := header.column(role)) is not None]
    if not columns and not (header.has("start") and header.has("finish")):
        raise header.refusal("no column is named 'duration', and the cells do not tell which one holds it", "duration")
    if len(columns) > 1 and header.units[columns[1]] == "m":  # the usual letter for the most likely time
        header.units[columns[1]] = None
    units: list[str | None] = [None] * len(plan.rows)
    if (at := header.column("unit")) is not None:
        units = plan.read(at, lambda _, cell: _unit(cell), "unit")
    times = Times(
        (cells[at] for _, cells in plan.rows for at in columns),
        (lag for text in lists if "." in text for lag in lags_in(text)),
        plan.table.separator,
        units,
        next(filter(None, (header.units[at] for at in columns)), None) if columns else "days",
    )

    def column(at: int) -> list[Number | None]:
        def duration(row: int, cell: Cell) -> Number | None:
            what = f"the duration of {plan.entries[row].name!r}"
            value = times.time(cell, what, units[row] or header.units[at]) if str(cell).strip() else None
            if value is not None and not 0 <= value < math.inf:
                raise InputError(f"a duration cannot be {value}")
            return value

        return plan.read(at, duration)

    for entry, *values in zip(plan.entries, *map(column, columns), strict=True):
        given = [value for value in values if value is not None]
        if len(given) == len(ESTIMATES):
            entry.duration = plain((exactly(given[0]) + 4 * exactly(given[1]) + exactly(given[2])) / 6, "a duration")
        elif given and len(values) > 1:
            raise InputError(f"{entry.name!r} needs all three of its estimates", line=entry.line)
        elif given:
            entry.duration = given[0]
    if len(columns) > 1:
        plan.notes.append(f"each duration is (o + 4m + p) / 6, from the columns {header.listed(columns)}")
    if not columns:
        _from_dates(plan, dates)
    times.imply_unit()
    return times


def _unit(cell: Cell) -> str | None:
    text = tidy(cell)
    unit = unit_of(str(_plainly(text)).strip("."))
    if text and not unit:
        raise InputError(f"{text[:40]!r} is not a unit of time")
    return unit


def read_dates(plan: TaskRows, dates: Dates, role: str) -> list[datetime.datetime | None]:
    def date(row: int, cell: Cell) -> datetime.datetime | None:
        text = tidy(cell)
        return None if text.lower() in NOTHING else dates.read(text, f"the {role} of {plan.entries[row].name!r}")

    at = plan.header.column(role)
    return [] if at is None else plan.read(at, date)


def _from_dates(plan: TaskRows, dates: Dates) -> None:
    for entry, start, finish in zip(
        plan.entries, read_dates(plan, dates, "start"), read_dates(plan, dates, "finish"), strict=True
    ):
        if start and finish:
            if finish.date() < start.date():
                raise InputError(f"{entry.name!r} finishes on {finish.date()}, before it starts", line=entry.line)
            is_moment = start == finish and start.hour  # a milestone, from a tool that gives times of day
            entry.duration = 0 if is_moment else int(np.busday_count(start.date(), np.datetime64(finish.date()) + 1))
    plan.notes.append("each duration is the count of days from Monday to Friday between two dates, with both counted")
