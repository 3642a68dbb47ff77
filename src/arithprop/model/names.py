"""The names of a network's variables."""

from __future__ import annotations

import operator
from collections.abc import Container, Iterator, Sequence
from typing import Any, overload

from arithprop.errors import InputError, UnknownNameError, suggestion

_SCANS = 12  # searches of a list of names that together cost about as much as indexing it


class Names(Sequence[str]):
    """Names by index. The first `numbered` are the numbers from `base` up, and cost no memory.

    An instance never changes, so a result keeps its names for free. `grown` shares the lists of the
    instance that it extends; a second line of growth, such as a trial's, must start from `branch()`.
    """

    __slots__ = ("_indices", "_listed", "_scans", "_start", "_trunk", "base", "numbered", "size")

    def __init__(self, numbered: int = 0, base: int = 0) -> None:
        self.numbered = numbered
        self.base = base
        self._trunk: Names | None = None  # holds the names between the numbered ones and `_start`
        self._start = numbered
        self._listed: list[str] = []
        self._indices: dict[str, int] = {}
        self._scans = 0  # how many more lookups may search `_listed`, while `_indices` is yet to be filled
        self.size = numbered

    @classmethod
    def unindexed(cls, names: list[str]) -> Names:
        """Names that are known to differ. Indexing them costs more than a query does, so it waits until it pays."""
        made = cls()
        made._listed, made.size, made._scans = names, len(names), _SCANS
        return made

    def __len__(self) -> int:
        return self.size

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if type(index) is int and 0 <= index < self.numbered:
            return str(index + self.base)
        if type(index) is int and self._start <= index < self.size:
            return self._listed[index - self._start]
        at = range(self.size)[index]
        if isinstance(at, range):
            return [self[each] for each in at]
        part = self
        while at < part._start and part._trunk is not None:
            part = part._trunk
        return str(at + self.base) if at < self.numbered else part._listed[at - part._start]

    def __iter__(self) -> Iterator[str]:
        yield from map(str, range(self.base, self.base + self.numbered))
        for part in reversed(list(self._parts())):
            yield from part._listed[: part.size - part._start]

    @property
    def has_words(self) -> bool:
        """Whether any name was given, and is not just a number counted from the base."""
        return self.size > self.numbered

    def _parts(self) -> Iterator[Names]:
        part: Names | None = self
        while part is not None:
            yield part
            part = part._trunk

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self.find(name) is not None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Names | list | tuple) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"[{', '.join(map(repr, self[:8]))}{', ...' if self.size > 8 else ''}]"

    def find(self, name: str) -> int | None:
        part: Names | None = self
        while part is not None:
            index = part._searched(name) if part._scans else part._indices.get(name, part.size)
            if index < part.size:
                return index
            part = part._trunk
        if name.isdigit() and name.isascii() and len(name) < 12 and name == str(int(name)):
            index = int(name) - self.base
            return index if 0 <= index < self.numbered else None
        return None

    def _searched(self, name: str) -> int:
        """The index of a name, or at least `size` if it is not here."""
        if (left := self._scans - 1) <= 0:
            self._index()
            return self._indices.get(name, self.size)
        self._scans = left
        try:
            return self._listed.index(name)
        except ValueError:
            return self.size

    def _index(self) -> None:
        self._indices.update(zip(self._listed, range(self.size), strict=False))
        self._scans = 0

    def resolve(self, key: Any, what: str = "variable") -> int:
        """The index that `key` stands for: a string is a name, and an integer is already an index."""
        if isinstance(key, str):
            index = self.find(key)
            if index is None:
                raise UnknownNameError(f"there is no {what} named {key!r}{self._hint(key)}")
            return index
        try:
            index = operator.index(key)
        except TypeError:
            raise InputError(f"a {what} is given by its name or its index, not by {key!r}") from None
        if not 0 <= index < self.size:
            raise UnknownNameError(f"there is no {what} at index {index}: there are {self.size}")
        return index

    def _hint(self, name: str) -> str:
        if self.numbered == self.size > 0:
            return f": they are numbered from {self[0]} to {self[-1]}"
        return suggestion(name, self)

    def require_free(self, name: str, taken: Container[str] = ()) -> None:
        if not isinstance(name, str):
            raise InputError(f"a variable's name must be a string, not {name!r}")
        may_exist = self._trunk is not None or name in self._indices or name.isdigit()
        if name in taken or (may_exist and self.find(name) is not None):
            raise InputError(f"there is already a variable named {name!r}")

    def require_new(self, names: Sequence[str]) -> None:
        seen: set[str] = set()
        for name in names:
            self.require_free(name, seen)
            seen.add(name)

    def plus(self, name: str) -> Names:
        """These names followed by one that is known to be free."""
        if self._scans:
            self._index()
        longer = object.__new__(Names)
        longer._scans = 0
        longer.numbered, longer.base, longer._trunk = self.numbered, self.base, self._trunk
        longer._start, longer._listed, longer._indices = self._start, self._listed, self._indices
        longer._listed += (name,)  # not a call, after which Ctrl-C could leave the shared list ahead of its index
        longer._indices[name], longer.size = self.size, self.size + 1
        return longer

    def grown(self, names: Sequence[str]) -> Names:
        """These names followed by new ones."""
        if self._scans:
            self._index()
        longer = Names(self.numbered, self.base)
        longer.size = self.size + len(names)
        if not self.size and set(map(type, names)) == {str}:  # a reader's many names are checked by their index
            longer._listed, longer._indices = list(names), dict(zip(names, range(longer.size), strict=True))
            if len(longer._indices) == longer.size:
                return longer
        self.require_new(names)
        longer._trunk, longer._start = self._trunk, self._start
        longer._listed, longer._indices = self._listed, self._indices
        longer._listed.extend(names)
        longer._indices.update(zip(names, range(self.size, longer.size), strict=True))
        return longer

    def branch(self) -> Names:
        """The same names, able to grow apart from these."""
        twin = Names(self.numbered, self.base)
        twin._trunk = self if self.size > self._start else self._trunk
        twin._start = twin.size = self.size
        return twin
