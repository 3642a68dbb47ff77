"""What reading and writing share: a file's name, its packing, and errors that say where."""

from __future__ import annotations

import contextlib
import importlib
import os
from collections.abc import Iterator
from typing import Any, BinaryIO

from arithprop.errors import InputError

Path = str | os.PathLike[str]

PACKINGS = {".gz": "gzip", ".bz2": "bzip2", ".xz": "xz", ".lzma": "lzma"}


def name_of(path: Path) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    name = os.fsdecode(path)
    if not name or "\0" in name:
        raise InputError(f"{name!r} is not the name of a file")
    return name


def suffix(path: Path) -> str:
    """As in ".gr": in lower case, and less any suffix of compression."""
    stem, last = os.path.splitext(name_of(path).lower())
    return os.path.splitext(stem)[1] if last in PACKINGS else last


@contextlib.contextmanager
def located(path: Path) -> Iterator[None]:
    """An InputError raised inside gets this path, unless it has one."""
    name = name_of(path)
    try:
        yield
    except InputError as error:
        error.path = error.path or name
        raise


@contextlib.contextmanager
def on_line(line: int) -> Iterator[None]:
    """An InputError raised inside gets this line, unless it has one."""
    try:
        yield
    except InputError as error:
        error.line = error.line or line
        raise


def reason_for(error: OSError) -> str:
    reason = error.strerror or str(error)
    return reason[:1].lower() + reason[1:]


def packer(packing: str, file: BinaryIO, mode: str) -> Any:
    library = importlib.import_module({"gzip": "gzip", "bzip2": "bz2"}.get(packing, "lzma"))
    if packing == "gzip":
        # With no name and no date inside, the same content gives the same bytes.
        return library.GzipFile("", mode, 6, file, mtime=0)
    if packing == "lzma" and mode == "wb":
        return library.open(file, mode, format=library.FORMAT_ALONE)
    return library.open(file, mode)
