"""The domains of an instance while it is read. Equal domains are one object, so tables can be shared by identity."""

from __future__ import annotations

import functools
import itertools

import numpy as np
from numpy.typing import NDArray

from arithprop.errors import InputError
from arithprop.formats.xcsp3 import ranges
from arithprop.formats.xcsp3.budgets import Budgets
from arithprop.limits import MAX_DOMAIN_VALUES
from arithprop.model.domains import Enumerated
from arithprop.model.model import Model

SMALL = 1024  # a wider range is held as bounds, unless a table needs its values


class Values:
    """A set of integers that is not empty."""

    def __init__(self, held: ranges.Ranges) -> None:
        self.ranges, self.size = held, ranges.size(held)

    @functools.cached_property
    def array(self) -> NDArray[np.int64]:
        values = itertools.chain.from_iterable(range(low, high + 1) for low, high in self.ranges)
        return np.fromiter(values, np.int64, self.size)

    @functools.cached_property
    def enumerated(self) -> Enumerated:
        return Enumerated(self.array.tolist())


class Domains:
    def __init__(self, budgets: Budgets) -> None:
        self.names: list[str] = []
        self.of: list[Values] = []
        self.lines: list[int] = []  # where each domain was declared, or last narrowed
        self.tabled: set[int] = set()
        self._known: dict[ranges.Ranges, Values] = {}
        self._listed: set[Values] = set()
        self._budgets = budgets

    def values(self, held: ranges.Ranges) -> Values:
        if held not in self._known:
            self._budgets.ranges.spend(len(held))
            self._known[held] = Values(held)
        return self._known[held]

    def declare(self, names: list[str], domains: list[Values], lines: list[int]) -> range:
        start = len(self.names)
        self.names += names
        self.of += domains
        self.lines += lines
        return range(start, len(self.names))

    def listed(self, var: int) -> NDArray[np.int64]:
        """Every value of a variable, once the limits are known to allow it."""
        domain = self.of[var]
        if domain not in self._listed:
            if domain.size > MAX_DOMAIN_VALUES:
                raise InputError(
                    f"the values of {self.names[var]!r} have to be listed, for a table or because of holes, "
                    f"and there are more than the limit of {MAX_DOMAIN_VALUES:,}"
                )
            self._budgets.values.spend(domain.size)
            self._listed.add(domain)
        return domain.array

    def model(self) -> Model:
        """A model with these variables and no constraints."""
        model = Model()
        model.add_variables(self.names)
        model.bound_all(
            np.array([domain.ranges[0][0] for domain in self.of], np.int64),
            np.array([domain.ranges[-1][1] for domain in self.of], np.int64),
        )
        model.declared_at.update(enumerate(self.lines))
        for var, domain in enumerate(self.of):
            if domain.size <= SMALL or len(domain.ranges) > 1 or var in self.tabled:
                try:
                    self.listed(var)
                    self._budgets.bits.spend(domain.size)
                except InputError as error:
                    error.line = self.lines[var]
                    raise
                model.enumerated[var] = domain.enumerated
        return model
