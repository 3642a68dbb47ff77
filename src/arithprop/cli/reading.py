"""Reading a network as the command line asks."""

from __future__ import annotations

from typing import Any

import arithprop as ap
from arithprop.cli.output import note
from arithprop.formats.io.files import located
from arithprop.progress import stage

_OPTIONS = ("format", "encoding", "weights", "directed", "max_priority", "columns", "names", "resources", "capacities")


def read(file: str, given: dict[str, Any], prefix: str = "") -> ap.Network:
    """The notes are shown at once, since they may explain an error that follows."""
    with stage(f"reading {file}"):
        network = ap.read(file, **{key: given.get(key) for key in _OPTIONS})
    for each in network.notes:
        note(f"note: {prefix}{each}")
    with located(file):
        return network.relaxed() if given.get("relax") else network
