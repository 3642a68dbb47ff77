"""The names that people give to columns, and which column plays which part."""

from __future__ import annotations

import re
from collections.abc import Sequence

from arithprop.errors import InputError
from arithprop.formats.tables.cells import Cell, folded, unit_of

EXPECTED = "'from, to, weight', 'from, to, min, max' or 'task, duration, predecessors'"

# Without case, accents, spaces or punctuation. A column named from an earlier group wins over a later one.
_SYNONYMS = {
    "from": (
        "from",
        "source src tail origin u fromnode fromid sourcenode sourceid node1 startnode de von origine desde",
        "start",
    ),
    "to": (
        "to",
        "target dst dest destination head v tonode toid targetnode targetid node2 endnode vers nach hasta cible",
        "end sink a bis",
    ),
    "weight": (
        "weight weights",
        "length len cost distance dist w poids longueur cout gewicht lange kosten peso",
        "time traveltime duration value",
    ),
    "min": ("min minimum", "lower lowerbound lb lo low minlag mindelay mingap mintime minduration atleast earliest"),
    "max": ("max maximum", "upper upperbound ub hi high maxlag maxdelay maxgap maxtime maxduration atmost latest"),
    "task": (
        "taskname activityname jobname nomdelatache vorgangsname nombredetarea",
        "task tasks activity activities job tache taches activite vorgang aufgabe tarea actividad attivita",
        "name nom nombre",
        "title step operation item taskdescription activitydescription",
        "description",
    ),
    "id": ("id taskid activityid jobid", "# no nr n num number taskno tasknumber code taskcode activitycode", "wbs"),
    "duration": (
        "duration durations",
        "dur taskduration originalduration plannedduration estimatedduration duree dauer duracion durata duracao",
        "time length estimate days weeks hours months minutes workdays workingdays expectedtime jours tage",
    ),
    "predecessors": (
        "predecessors predecessor",
        "pred preds immediatepredecessors immediatepredecessor predecessorids predecessorid dependencies dependency "
        "dependson depends deps after prerequisites prerequisite requires precededby blockedby follows "
        "predecesseurs predecesseur antecedents anteriorites vorganger predecesoras predecesores predecessori",
    ),
    "successors": ("successors successor", "succ succs followedby blocks successeurs nachfolger sucesoras"),
    "lag": ("lag lags lead leadlag laglead linktype dependencytype relationship relationshiptype",),
    "outline": ("outlinelevel summary",),
}
_RANKS = {
    part: {word: rank for rank, group in enumerate(groups) for word in group.split()}
    for part, groups in _SYNONYMS.items()
}
_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_NO_UNIT = re.compile(rf"[-–—]|{_ASIDE.pattern}")


def _split(cell: Cell) -> tuple[str, str | None]:
    """A column's name as it is looked up, and the unit in it, as in "Duration (days)" or "duration_in_days"."""
    text = folded(str(cell)[:200])
    words = re.findall(r"[^\W_]+", _ASIDE.sub(" ", text))
    asides = re.findall(r"\w+", " ".join(_ASIDE.findall(text)).replace("(s)", ""))
    unit = next(filter(None, map(unit_of, asides + [word for word in words[-1:] if len(words) > 1])), None)
    if len(words) > 1 and unit_of(words[-1]):
        words = words[: -2 if words[-2] in ("in", "en") else -1]
    key = "".join(words) or text.strip()
    return key, unit or (unit_of(key) if len(key) > 3 else None)


class Header:
    def __init__(self, cells: Sequence[Cell], line: int) -> None:
        self.line = line
        self.names = [" ".join(str(cell).split()) for cell in cells]
        splits = [_split(name) if name else ("", None) for name in self.names]
        self._keys = [key for key, _ in splits]
        self.units = [unit for _, unit in splits]

    def has(self, part: str) -> bool:
        return any(key in _RANKS[part] for key in self._keys)

    @property
    def kind(self) -> str | None:
        """Which table a row like this is the header of: "tasks", "arcs" or none."""
        named = self.has("task") or self.has("id")
        if named and self.has("duration") and (self.has("predecessors") or self.has("successors")):
            return "tasks"
        return "arcs" if self.has("from") and self.has("to") and not self._is_data() else None

    def _is_data(self) -> bool:
        """In a table with no header, a row such as "u, v, 3" must not be taken for one."""
        return any(map(str.isdecimal, self._keys)) and not {"from", "source"} & set(self._keys)

    def lacks(self) -> str | None:
        """What is missing from a row that is nearly a header."""
        for parts in (("task", "duration", "predecessors"), ("from", "to", "weight")):
            missing = [part for part in parts if not (self.has(part) or (part == "task" and self.has("id")))]
            if len(missing) == 1 and not self._is_data():
                return missing[0]
        return None

    def column(self, part: str, fix: str = "rename one of them") -> int | None:
        ranks = {at: _RANKS[part][key] for at, key in enumerate(self._keys) if key in _RANKS[part]}
        least = min(ranks.values(), default=0)
        best = [at for at, rank in ranks.items() if rank == least]
        if len(best) > 1:
            one, other = (self.names[at] for at in best[:2])
            raise InputError(f"the columns {one!r} and {other!r} could both be the {part!r}; {fix}", line=self.line)
        return best[0] if best else None

    def named(self, name: str) -> int:
        """The column that the user chose."""
        for spell in (str, folded, lambda text: _split(text)[0]):
            found = [at for at, each in enumerate(self.names) if each and spell(each) == spell(name)]
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(f"{len(found)} columns are named {name!r}; rename one of them", line=self.line)
        raise InputError(f"there is no column {name!r}; there are {self.listed(self.others())}", line=self.line)

    def take_units(self, cells: Sequence[Cell]) -> bool:
        """Whether the row under the header holds only the units of its columns, which are then kept."""
        texts = [str(cell).strip() for cell in cells[: len(self.names)]]
        units = {at: unit_of(text.strip("()[]")) for at, text in enumerate(texts) if text}
        names = [at for at in units if any(self._keys[at] in _RANKS[part] for part in ("from", "to", "task", "id"))]
        if not units or names or not all(unit or _NO_UNIT.fullmatch(texts[at]) for at, unit in units.items()):
            return False
        self.units = [own or units.get(at) for at, own in enumerate(self.units)]
        return True

    def others(self, *used: int | None) -> list[int]:
        return [at for at, name in enumerate(self.names) if name and at not in used]

    def listed(self, columns: Sequence[int]) -> str:
        return ", ".join([repr(self.names[at][:40]) for at in columns[:12]] + ["..."] * (len(columns) > 12))
