"""Which column plays which role: the user's choice, or else the header's names, or else what the cells show."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from arithprop.errors import InputError
from arithprop.formats.tables.cells import Cell, folded, unit_of
from arithprop.formats.tables.roles import reading

_NO_UNIT = re.compile(r":?[-–—]+:?|\([^()]*\)|\[[^\[\]]*\]")
_MAX_LISTED = 40
_SHARED = ({"id", "level"}, {"start", "release"})  # roles that one column can play together


class Header:
    """A row that names the columns. `kind` is "arcs", "tasks", or None while nothing tells which table it heads."""

    def __init__(self, cells: Sequence[Cell], line: int, chosen: Mapping[str, str]) -> None:
        self.line = line
        self.names = [" ".join(str(cell).split()) for cell in cells]
        self.readings = [reading(name) for name in self.names]
        self.units = [each.unit for each in self.readings]
        self.is_data = False  # whether the row looks like those under it, so that the table has no header
        self._chosen = chosen
        self._settled: dict[str, int | None] = {role: None for role, name in chosen.items() if not name}
        for role, name in chosen.items():
            if name and (found := self._matching(name)):
                self._settled[role] = found[0]
        self.found = sum(at is not None for at in self._settled.values())  # of the columns that the user chose
        self.kind = self._kind()

    def _kind(self) -> str | None:
        chosen = {role for role, at in self._settled.items() if at is not None}
        if chosen & {"from", "to"}:
            return "arcs"
        if chosen & {"task", "duration", "predecessors", "successors"}:
            return "tasks"
        # In a table with no header, a row such as "u, v, 3" must not be taken for one.
        keys = {each.key for each in self.readings}
        is_data = any(map(str.isdecimal, keys)) and not {"from", "source"} & keys
        has_ends = self.has("from") and self.has("to") and not is_data
        needs = [("task", "id"), ("duration",), ("predecessors", "successors")]
        known = {
            role for each in self.readings if each.is_known or not has_ends or len(each.key) < 2 for role in each.ranks
        }
        return "tasks" if all(known.intersection(roles) for roles in needs) else "arcs" if has_ends else None

    def has(self, *roles: str) -> bool:
        return any(map(self.candidates, roles))

    def is_chosen(self, role: str) -> bool:
        return role in self._chosen

    def candidates(self, role: str) -> list[int]:
        """The column that was settled for a role, or else the free ones whose names suit it best."""
        if role in self._settled:
            return [at for at in [self._settled[role]] if at is not None]
        taken = {at for other, at in self._settled.items() if other in self._chosen and {role, other} not in _SHARED}
        ranks = {
            at: each.ranks[role] for at, each in enumerate(self.readings) if role in each.ranks and at not in taken
        }
        least = min(ranks.values(), default=0)
        return [at for at, rank in ranks.items() if rank == least]

    def column(self, role: str) -> int | None:
        best = self.candidates(role)
        if len(best) > 1:
            one, other = (self.names[at] for at in best[:2])
            raise self.refusal(f"the columns {one!r} and {other!r} could both be the {role!r}", role)
        return best[0] if best else None

    def settle(self, role: str, at: int | None) -> None:
        """Give a role to a column, or to none, unless the user has."""
        if role not in self._chosen:
            self._settled[role] = at

    def free(self) -> list[int]:
        """The columns whose names say nothing of a role, and that were given none."""
        return [
            at for at in self.others(*self._settled.values()) if not self.readings[at].ranks or len(self.names[at]) == 1
        ]

    def check_choices(self) -> None:
        for role, name in self._chosen.items():
            if name:
                self.named(name, role)

    def named(self, name: str, role: str = "weight") -> int:
        """The column that the user chose."""
        found = self._matching(name)
        if len(found) != 1:
            cause = (
                f"{len(found)} columns are named {name!r}, so rename one" if found else f"there is no column {name!r}"
            )
            raise self.refusal(cause, role)
        return found[0]

    def _matching(self, name: str) -> list[int]:
        for spell in (str, folded, lambda text: reading(text).key):
            if found := [at for at, each in enumerate(self.names) if each and spell(each) == spell(name)]:
                return found
        return []

    def refusal(self, cause: str, *roles: str) -> InputError:
        """Every refusal about a header lists its columns, and says how to give them their roles."""
        options = " ".join(f"--column {role}=HEADER" for role in roles or ["ROLE"])
        fix = f"choose with {options}, or with 'columns' in Python"
        return InputError(f"{cause}; there are {self.listed(self.others(), _MAX_LISTED)}; {fix}", line=self.line)

    def incomplete(self) -> InputError:
        """The refusal of a table that is of neither kind."""
        needs = "a table of arcs needs the roles from and to, and a plan needs task, duration and predecessors"
        if self.is_data:
            return self.refusal(f"the first row looks like those under it; if it is one of them, add a header: {needs}")
        return self.refusal(f"neither the header nor the cells tell what the columns hold: {needs}")

    def take_units(self, cells: Sequence[Cell]) -> bool:
        """Whether the row under the header holds only the units of its columns, which are then kept."""
        texts = [str(cell).strip() for cell in cells[: len(self.names)]]
        units = {at: unit_of(text.strip("()[]")) for at, text in enumerate(texts) if text}
        names = [at for role in ("from", "to", "task", "id") for at in self.candidates(role) if at in units]
        names = [at for at in names if texts[at].strip("-–—:")]
        if not units or names or not all(unit or _NO_UNIT.fullmatch(texts[at]) for at, unit in units.items()):
            return False
        self.units = [own or units.get(at) for at, own in enumerate(self.units)]
        return True

    def others(self, *used: int | None) -> list[int]:
        return [at for at, name in enumerate(self.names) if name and at not in used]

    def listed(self, columns: Sequence[int], most: int = 12) -> str:
        return ", ".join([repr(self.names[at][:40]) for at in columns[:most]] + ["..."] * (len(columns) > most))
