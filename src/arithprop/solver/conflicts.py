"""Conflicts: writing them out, and cutting them down until nothing can be dropped."""

from __future__ import annotations

import functools
import itertools
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

import attrs
import numpy as np

from arithprop.engine.core.clock import Clock
from arithprop.errors import RangeError, TimeLimitError
from arithprop.limits import INF
from arithprop.model import kinds, syntax
from arithprop.model.forms import LIMITS, Op, Shape
from arithprop.model.kinds.relation import Pairs, Table
from arithprop.model.model import Model
from arithprop.solver.results import Cause, Propagation

T = TypeVar("T")
Core = tuple[list[int], list[int]]  # constraints, and the variables whose declared domains they need
Finder = Callable[[Model, Clock], list[Cause] | None]

_STRETCH = 4096
_ONE_WAY = {Shape.DIFFERENCE | op for op in (Op.LE, Op.LT, Op.GE, Op.GT)} | LIMITS


def _polled(items: Iterable[T], clock: Clock) -> Iterator[T]:
    """The items, with a look at the clock between each stretch of them and the next."""
    rest = iter(items)
    yield from itertools.islice(rest, _STRETCH)
    while stretch := list(itertools.islice(rest, _STRETCH)):
        clock.poll()
        yield from stretch


def describe(model: Model, core: Core, clock: Clock | None = None) -> list[Cause]:
    """Declarations first, so that the texts make a .arith file.

    A cycle can be millions long, and a table as large, so their texts are only written when they are read.
    """
    columns, clock = model.columns, clock or Clock()
    causes, declared = [], dict.fromkeys(core[1])
    fields = (
        columns.line,
        columns.form,
        columns.first,
        columns.second,
        columns.given if model.units.real else columns.constant,
    )
    stretches = (core[0][start : start + _STRETCH] for start in range(0, len(core[0]), _STRETCH))
    rows = (zip(numbers, *(field[numbers].tolist() for field in fields), strict=True) for numbers in stretches)
    for number, line, form, first, second, constant in _polled(itertools.chain.from_iterable(rows), clock):
        if form in kinds.COMPARISONS:
            scope = (first,) if first == second else (first, second)
            causes.append(Cause(number, line or None, (model.names, form, constant), scope))
        elif form == Table.form:
            names = [syntax.name(model.names[var]) for var in (first, second)]
            text = functools.partial(Pairs(0, 1, model.relations[constant]).written, names)
            causes.append(Cause(number, line or None, text, (first, second)))
        else:
            causes.append(Cause(number, line or None, model.text(number), kinds.scope(model, number)))
        if form not in kinds.COMPARISONS:
            declared |= dict.fromkeys(kinds.KINDS[form].enumerated(model, number))  # even if it fails on any values
    return [_declaration(model, var) for var in _polled(declared, clock) if model.ends(var) != (-INF, INF)] + causes


def _declaration(model: Model, var: int) -> Cause:
    text = functools.partial(syntax.declaration, model.names[var], model.domain(var))
    return Cause(None, model.declared_at.get(var), text, (var,))


def clash(model: Model) -> list[Cause]:
    """Two domains of one variable that have no value in common."""
    var, domain, line = model.clashes[0]
    return [_declaration(model, var), Cause(None, line or None, syntax.declaration(model.names[var], domain), (var,))]


def explained(model: Model, result: Propagation, conflict_of: Finder, clock: Clock) -> Propagation:
    """The result with its conflict reduced, if it has one."""
    if result.conflict is None:
        return result
    reduced = reduce(model, result.conflict, conflict_of, clock)
    return attrs.evolve(result, conflict=reduced, stats=attrs.evolve(result.stats, seconds=clock.elapsed))


def reduce(model: Model, conflict: list[Cause], conflict_of: Finder, clock: Clock) -> list[Cause]:
    """Drop each cause in turn, if a conflict is still found without it. Warns if time runs out first.

    While that keeps succeeding, ever more causes are dropped at once.
    """
    needed: set[Cause] = set()
    undecided, stride = False, 1
    try:
        if model.clashes or _is_one_chain(model, conflict, clock):
            return conflict
        patience = max(1.0, 100 * clock.elapsed)  # without a bound, shaving can take far longer than it did with it
        while suspects := set(itertools.islice((cause for cause in reversed(conflict) if cause not in needed), stride)):
            clock.poll()
            rest, smaller = [cause for cause in conflict if cause not in suspects], None
            try:
                if not any(_holds_a_table(model, suspect, _polled(rest, clock)) for suspect in suspects):
                    smaller = _test(model, rest, conflict_of, Clock(min(patience, clock.remaining)))
            except (RangeError, TimeLimitError):
                undecided |= len(suspects) == 1
            if smaller is None:
                needed |= suspects if len(suspects) == 1 else set()
                stride = max(len(suspects) // 2, 1)
            else:
                conflict, stride = smaller, 2 * stride
                needed -= {cause for cause in needed if cause.constraint is None}  # a table may have gone
    except TimeLimitError:
        undecided = True
    if undecided:
        warnings.warn("the conflict could not be reduced in full, so it may have more than it needs", stacklevel=4)
    return conflict


def _is_one_chain(model: Model, conflict: list[Cause], clock: Clock) -> bool:
    """A simple cycle of arcs, or a path of them between two bounds, falls apart without any one of them."""
    form = model.columns.form.item
    if any(
        cause.constraint is not None and form(cause.constraint) not in _ONE_WAY for cause in _polled(conflict, clock)
    ):
        return False
    uses = np.bincount(np.fromiter((var for cause in _polled(conflict, clock) for var in cause.variables), np.intp))
    return bool((uses[uses > 0] == 2).all())


def _holds_a_table(model: Model, suspect: Cause, rest: Iterable[Cause]) -> bool:
    return suspect.constraint is None and any(
        suspect.variables[0] in kinds.of(model, cause.constraint).enumerated(model, cause.constraint)
        for cause in rest
        if cause.constraint is not None
    )


def _test(model: Model, causes: list[Cause], conflict_of: Finder, clock: Clock) -> list[Cause] | None:
    """The causes that take part in a conflict of a model made of them alone, if it has one."""
    variables = sorted({var for cause in _polled(causes, clock) for var in cause.variables})
    numbers = [cause.constraint for cause in causes if cause.constraint is not None]
    small = Model(len(variables))
    places = {var: at for at, var in enumerate(_polled(variables, clock))}
    lower, upper = np.full(len(variables), -INF), np.full(len(variables), INF)
    for var in (cause.variables[0] for cause in _polled(causes, clock) if cause.constraint is None):
        lower[places[var]], upper[places[var]] = model.ends(var)
        if var in model.enumerated:
            small.enumerated[places[var]] = model.enumerated[var]
    small.bound_all(lower, upper)
    small.columns, small.relations = model.columns.take(np.array(numbers, np.intp)), model.relations
    for column in (small.columns.first, small.columns.second):
        column[: len(numbers)] = np.searchsorted(variables, column[: len(numbers)])
    for at in _polled(np.flatnonzero(small.columns.form == Shape.COMPOUND).tolist(), clock):
        compound = model.compounds[small.columns.constant.item(at)]
        small.columns.constant[at] = len(small.compounds)
        small.compounds.append(attrs.evolve(compound, scope=tuple(places[var] for var in compound.scope)))
    found = conflict_of(small, clock)
    if found is None:
        return None
    kept = {numbers[cause.constraint] for cause in found if cause.constraint is not None}
    declared = {variables[cause.variables[0]] for cause in found if cause.constraint is None}
    return [
        cause
        for cause in _polled(causes, clock)
        if (cause.variables[0] in declared if cause.constraint is None else cause.constraint in kept)
    ]
