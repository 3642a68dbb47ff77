"""Reading and writing a file in whichever format it has. Each format's module is imported when it is needed."""

from __future__ import annotations

import contextlib
import importlib
import os
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from arithprop.errors import InputError, suggestion
from arithprop.formats.io.files import Path, located, name_of, suffix
from arithprop.formats.io.opening import open_binary
from arithprop.formats.tables.frames import Frame, is_frame
from arithprop.limits import MAX_PRIORITY
from arithprop.model.forms import REMOVED
from arithprop.model.model import Model
from arithprop.model.numbers import Number, whole
from arithprop.network import Network, locked, model_of, network_of

if TYPE_CHECKING:
    from arithprop.tasks.task import Task


class Format(NamedTuple):
    """The last three are functions of this package, as "module:name", or empty if there is none."""

    suffixes: tuple[str, ...]
    options: tuple[str, ...]
    reader: str = ""
    writer: str = ""
    task_reader: str = ""


_TEXT = ("encoding",)
_NAMED = ("encoding", "weights", "names")
_DIRECTED = ("encoding", "weights", "directed")
_TABULAR = ("encoding", "weights", "directed", "columns")
_RANKED = ("encoding", "max_priority")
_ATTRIBUTED = (*_NAMED, "max_priority")

FORMATS = {
    "arith": Format((".arith",), _RANKED, "arith:read", "arith:write"),
    "dimacs": Format((".gr",), _TEXT, "graphs.dimacs:read", "graphs.dimacs_writer:write"),
    "celar": Format((), _RANKED, "celar:read"),
    "xcsp3": Format((".xml", ".xcsp3"), (), "xcsp3:read"),
    "graphml": Format((".graphml", ".graphmlz"), _ATTRIBUTED, "graphs.graphml:read", "graphs.writers:write_graphml"),
    "gml": Format((".gml",), _ATTRIBUTED, "graphs.gml:read", "graphs.writers:write_gml"),
    "pajek": Format((".net", ".pajek", ".paj"), _NAMED, "graphs.pajek:read"),
    "ncol": Format((".ncol",), _DIRECTED, "graphs.ncol:read"),
    "edgelist": Format((".edgelist", ".edges"), _TABULAR, "graphs.edge_lists:read"),
    "mtx": Format((".mtx",), _TEXT, "graphs.matrix_market:read"),
    "csv": Format((".csv",), _TABULAR, "tables.arc_tables:read", "", "tables.task_tables:read"),
    "tsv": Format((".tsv",), _TABULAR, "tables.arc_tables:read", "", "tables.task_tables:read"),
    "xlsx": Format((".xlsx",), _TABULAR[1:], "tables.arc_tables:read", "", "tables.task_tables:read"),
    "sm": Format((".sm",), _TEXT, task_reader="plans.psplib:read_sm"),
    "sch": Format((".sch",), _TEXT, task_reader="plans.psplib:read_sch"),
    "mspdi": Format((), _TEXT, task_reader="plans.mspdi:read"),
    "jobshop": Format((".jobshop", ".jss"), _TEXT, task_reader="plans.jobshop:read"),
}
_BY_SUFFIX = {each: name for name, format in FORMATS.items() for each in format.suffixes}
_TABLES = ("csv", "tsv", "xlsx")
_XML = ("graphml", "mspdi")  # what a .xml file may hold, other than XCSP3


def read(
    path: Path | Frame,
    *,
    format: str | None = None,
    encoding: str | None = None,
    weights: str | None = None,
    max_priority: int | None = None,
    directed: bool | None = None,
    columns: Mapping[str, str] | None = None,
    names: str | None = None,
    resources: bool | None = None,
    capacities: Mapping[str, Number] | None = None,
) -> Network:
    """The network in a file. What the reader had to guess or leave out is in the network's `notes`.

    Args:
        path: A file or a folder. A pandas or Polars frame is read as a table.
        format: By default it is told by the suffix, or else by the content.
        encoding: That of the text, if it is not to be guessed.
        weights: The column or the edge attribute that holds the lengths.
        max_priority: Leaves out the constraints that are softer than this.
        directed: Whether a table or an edge list holds arcs, or edges that go both ways.
        columns: The header of the column that plays a role in a table, as in `{"from": "Origin"}`.
        names: The attribute that names the nodes of a graph file.
        resources, capacities: As in `schedule`. With them, a plan becomes the search for its shortest schedule.

    >>> ap.read("instances/meeting.arith").propagate()["start"]
    Bounds(60, 90)
    """
    with _source(path, format, encoding) as name:
        options = _options(
            name,
            encoding=encoding,
            weights=weights,
            max_priority=max_priority,
            directed=directed,
            columns=columns,
            names=names,
        )
        if options.pop("max_priority", None) is not None and whole(max_priority, "max_priority") < 0:
            raise InputError("max_priority cannot be negative: hard constraints have priority 0")
        if FORMATS[name].reader and not (resources or capacities):
            model = _load(FORMATS[name].reader, path, options)
        else:
            from arithprop.tasks.modelling import model_of_tasks

            model = model_of_tasks(_tasks(name, path, options), resources, capacities)
        _keep_priorities(model, max_priority)
        return network_of(model)


def read_tasks(
    path: Path | Frame,
    *,
    format: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> list[Task]:
    """The tasks in a table, a pandas or Polars frame, or a project file.

    `path`, `format` and `encoding` are as in `read`. `columns` gives the header of the column that plays a role, as
    in `{"duration": "Days"}`.

    >>> ap.schedule(ap.read_tasks("instances/house.csv")).status
    'consistent'
    """
    with _source(path, format, encoding) as name:
        return _tasks(name, path, _options(name, encoding=encoding, columns=columns))


def _tasks(name: str, path: Path | Frame, options: dict[str, Any]) -> list[Task]:
    if not FORMATS[name].task_reader:
        raise InputError(f"the format {name} holds no tasks; those that do are {_having('task_reader')}")
    for option in options.keys() & {"weights", "directed"}:
        raise InputError(f"the option {option!r} is for arcs, and does not apply to tasks")
    return _load(FORMATS[name].task_reader, path, options)


def write(network: Network, path: Path, *, format: str | None = None) -> None:
    """Save a `network` at `path`, packed if that ends in .gz, .bz2 or .xz. By default the suffix gives the `format`.

    >>> ap.write(ap.generate("grid", 9), "grid.gr.gz")
    >>> ap.read("grid.gr.gz")
    <Network of 9 variables and 24 constraints>
    """
    model = model_of(network)
    with located(path):
        name = _BY_SUFFIX.get(suffix(path)) if format is None else _named(format)
        if name is None or not FORMATS[name].writer:
            cause = f"the format {name} is only read" if name else "the file's suffix names no format"
            suffixes = ", ".join(each.suffixes[0] for each in FORMATS.values() if each.writer)
            raise InputError(f"{cause}; a network is written as {suffixes}")
        with locked(network):
            _function(FORMATS[name].writer)(model, path)


@contextlib.contextmanager
def _source(path: Any, format: str | None, encoding: str | None) -> Iterator[str]:
    """The name of the format to read. An InputError raised inside gets the path of the file."""
    if not is_frame(path):
        with located(path):
            name = _recognised(name_of(path), encoding) if format is None else _named(format)
            try:
                yield name
            except InputError as error:
                _add_doubt(error, name_of(path), name, encoding, is_told=bool(format or suffix(path) in _BY_SUFFIX))
                raise
    elif format is None and encoding is None:
        yield "csv"
    else:
        raise InputError("the options 'format' and 'encoding' are for files, and do not apply to a data frame")


def _having(role: str) -> str:
    return ", ".join(name for name, format in FORMATS.items() if getattr(format, role))


def _named(format: str) -> str:
    """A format goes by its name, or by one of its suffixes."""
    word = str(format).lower().removeprefix(".")
    name = word if word in FORMATS else _BY_SUFFIX.get(f".{word}")
    if name is None:
        hint = suggestion(word, FORMATS) or f"; there are {', '.join(FORMATS)}"
        raise InputError(f"there is no format named {format!r}{hint}")
    return name


def _recognised(path: str, encoding: str | None) -> str:
    name = _BY_SUFFIX.get(suffix(path))
    if os.path.isdir(path):
        return "celar"
    if name and (suffix(path) != ".xml" or not os.path.isfile(path)):
        return name
    if not os.path.exists(path):
        with open_binary(path):  # for its account of why not
            pass
    if not os.path.isfile(path):
        raise InputError("a pipe can be read only once, so name its format with the option 'format'")
    from arithprop.formats import celar
    from arithprop.formats.sniffing import foreign, sniff

    if celar.recognises(path):
        return "celar"
    sniffed = sniff(path, encoding)
    if name:
        return sniffed if sniffed in _XML else name
    if sniffed is None:
        cause = "neither its name nor its first lines tell the file's format"
        raise InputError(
            foreign(path, encoding) or f"{cause}; give the option 'format', as one of {', '.join(FORMATS)}"
        )
    return sniffed


def _add_doubt(error: InputError, path: str, name: str, encoding: str | None, *, is_told: bool) -> None:
    """A file that was refused may not be of the format that it was read as."""
    from arithprop.formats.sniffing import foreign, sniff

    if not os.path.isfile(path) or name == "celar":
        return
    try:
        sniffed = sniff(path, encoding)
    except InputError:
        return
    if sniffed is None and (cause := foreign(path, encoding)):
        error.cause, error.line = cause, None
    elif sniffed not in (None, name, *_TABLES) and not (sniffed == "edgelist" and name in (*_TABLES, "ncol")):
        error.cause += f"; it was read as {name}, but starts like {sniffed}, which the option 'format' can choose"
    elif name == "csv" and not is_told:
        error.cause += "; it was read as a table only for want of any sign of another format"


def _options(name: str, **offered: Any) -> dict[str, Any]:
    given = {option: value for option, value in offered.items() if value is not None}
    for option in given:
        if option not in FORMATS[name].options:
            takers = ", ".join(other for other, format in FORMATS.items() if option in format.options)
            raise InputError(f"the option {option!r} does not apply to the format {name}, only to {takers}")
    if not isinstance(given.get("names", ""), str):
        raise InputError("'names' is the name of an attribute of the nodes")
    if not isinstance(given.get("weights", ""), str):
        raise InputError("for a file, 'weights' is the name of a column or of an edge attribute")
    return given | ({"format": name} if name in _TABLES else {})


def _function(reference: str) -> Callable[..., Any]:
    module, name = reference.split(":")
    return getattr(importlib.import_module(f"arithprop.formats.{module}"), name)


def _load(reference: str, path: Path | Frame, options: dict[str, Any]) -> Any:
    try:
        return _function(reference)(path, **options)
    except MemoryError:
        pass  # leaving the handler frees what the reader held, so that there is room for the message
    raise InputError("there is not enough memory to hold what the file describes")


def _keep_priorities(model: Model, most: int | None) -> None:
    """What is left out stays as a removed row, so that constraints have the file's numbers under any limit."""
    forms, priorities = model.columns.form[: model.columns.count], model.columns.priority[: model.columns.count]
    if not priorities.any():
        return
    if most is not None and (left_out := priorities > min(most, MAX_PRIORITY)).any():
        forms[left_out] |= REMOVED
        model.notes.append(f"constraints of a priority above {most} are left out ({np.count_nonzero(left_out):,})")
    if len(soft := priorities[(priorities > 0) & (forms < REMOVED)]):
        model.notes.append(f"soft constraints, of priority up to {soft.max()}, are taken as hard ({len(soft):,})")
