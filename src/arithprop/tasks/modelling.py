"""A plan as a model, which is what reading a file of tasks as a network gives."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from arithprop.limits import INF
from arithprop.model.columns import Columns
from arithprop.model.forms import Op, Shape
from arithprop.model.model import Model
from arithprop.tasks.lags import Lags
from arithprop.tasks.task import Task, notes_of


def model_of_tasks(tasks: Iterable[Task]) -> Model:
    """A variable in 0..inf for each task's start, then "end". Constraints have the numbers of a conflict's causes."""
    lags = Lags(tasks)
    end = "end"
    while end in lags.index:
        end = f"project {end}"
    model = Model()
    model.add_variables([*lags.index, end])
    model.bound_all(np.zeros(model.count, np.int64), np.full(model.count, INF))
    model.notes += notes_of(lags.tasks)
    rows = slice(len(lags.lines))
    form = Shape.DIFFERENCE | Op.GE
    columns = Columns.of(form=form, first=lags.before[rows], second=lags.after[rows], line=lags.lines)
    if lags.units.real:
        lengths = lags.units.array(lags.least[rows])
        # Two steps down cover the rounding on the way back to floats.
        model.load(columns, lengths if lags.units.exact else lengths - 2 * np.spacing(np.abs(lengths)))
    else:
        columns.constant[rows] = lags.least[rows]
        model.load(columns)
    return model
