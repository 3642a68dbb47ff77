"""Taking the caller's plugins to workers in other processes, where `register` has never been called."""

from __future__ import annotations

import contextlib
import importlib
import os
import pickle
import socket
from typing import Any, NamedTuple

from arithprop.errors import PluginError
from arithprop.plugin.registry import Part, registry


class Parcel(NamedTuple):
    """A part whose factory is pickled apart, so that one which cannot travel troubles only the runs that use it."""

    name: str
    kind: str
    origin: str
    factory: bytes | str  # or why it could not be pickled


def process_name() -> str:
    return f"{socket.gethostname()}:{os.getpid()}"


def pack() -> list[Parcel]:
    """Every part that is not built in."""
    outside = list(registry().parts.maps[0].values())
    return [Parcel(part.name, part.kind, part.origin, _pickled(part.factory)) for part in outside]


def _pickled(factory: object) -> bytes | str:
    with contextlib.suppress(Exception):  # where it is installed, it also takes classes from notebooks and functions
        return importlib.import_module("cloudpickle").dumps(factory)
    try:
        return pickle.dumps(factory)
    except Exception as error:
        return f"it cannot be pickled: {error}"


def unpack(parcels: list[Parcel]) -> None:
    """Give these parts their names in this process."""
    for parcel in parcels:
        known = registry()
        present = known.parts.maps[0].get(parcel.name)
        own = present and present.factory
        if isinstance(own, _Factory):
            if own.parcel == parcel:
                continue
            own = own.fallback
        known.parts[parcel.name] = Part(parcel.name, parcel.kind, parcel.origin, _Factory(parcel, own))
        known.parsed.clear()


class _Factory:
    """Unpickles the factory when it is first used. `fallback` is what this process had under that name."""

    def __init__(self, parcel: Parcel, fallback: Any) -> None:
        self.parcel, self.fallback = parcel, fallback
        self._loaded: Any = None

    def __call__(self, view: Any) -> Any:
        if self._loaded is None:
            self._loaded = self._load()
        return self._loaded(view)

    def _load(self) -> Any:
        cause = self.parcel.factory
        if isinstance(cause, bytes):
            try:
                return pickle.loads(cause)
            except Exception as error:
                cause = f"it cannot be loaded there: {error!r}"
        if self.fallback is not None:
            return self.fallback
        raise PluginError(
            f"the plugin from {self.parcel.origin} did not reach a worker, since {cause}; "
            "define its classes at the top level of a module that the workers can import, or use threads"
        )
