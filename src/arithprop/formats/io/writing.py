"""Writing a file atomically: it is replaced only when the new content is complete."""

from __future__ import annotations

import contextlib
import os
import re
import stat
import sys
from collections.abc import Iterator
from typing import BinaryIO

from arithprop.errors import ArithpropError, InputError
from arithprop.formats.io.files import PACKINGS, Path, name_of, packer, reason_for

_DESCRIPTOR = re.compile(r"/dev/(?:(?P<stream>stdout|stderr)|fd/(?P<number>[0-9]{1,9}))")


@contextlib.contextmanager
def atomic_output(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only on success, and packs if the suffix asks for it.

    A link is followed, and permissions are kept. A device or a pipe cannot be replaced, so it is written to.
    """
    name = name_of(path)
    packing = PACKINGS.get(os.path.splitext(name)[1].lower())
    try:
        with _output(name) as file, packer(packing, file, "wb") if packing else contextlib.nullcontext(file) as out:
            yield out
    except (BrokenPipeError, ArithpropError):
        raise
    except OSError as error:
        raise InputError(f"this cannot be written: {reason_for(error)}", name) from None


def _output(name: str) -> contextlib.AbstractContextManager[BinaryIO]:
    if found := _DESCRIPTOR.fullmatch(name):
        # Opening it again by name would empty a file to which the shell is appending.
        sys.stdout.flush()
        return open(int(found["number"] or (1 if found["stream"] == "stdout" else 2)), "wb", closefd=False)
    if os.path.isdir(name) or name.endswith(("/", os.sep)):
        raise InputError("this names a folder, not a file", name)
    try:
        mode = os.stat(name).st_mode
    except FileNotFoundError:
        if not os.path.isdir(folder := os.path.dirname(os.path.realpath(name))):
            raise InputError(f"there is no folder {folder!r} to write in", name) from None
        return _replacing(os.path.realpath(name), None)
    if not stat.S_ISREG(mode):
        return open(name, "wb")
    if not os.access(name, os.W_OK):
        raise InputError("this cannot be written: the file is read-only", name)
    return _replacing(os.path.realpath(name), stat.S_IMODE(mode))


@contextlib.contextmanager
def _replacing(target: str, permissions: int | None) -> Iterator[BinaryIO]:
    draft = os.path.join(os.path.dirname(target), f".arithprop-{os.urandom(6).hex()}.part")
    try:
        with open(draft, "xb") as file:
            if permissions is not None:
                with contextlib.suppress(OSError):  # some file systems have none
                    os.chmod(draft, permissions)
            yield file
        os.replace(draft, target)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(draft)
        raise
