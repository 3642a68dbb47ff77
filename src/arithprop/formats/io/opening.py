"""Opening a file to read, and unpacking it within limits."""

from __future__ import annotations

import contextlib
import io
import os
import re
from collections.abc import Iterator
from typing import Any, BinaryIO

from arithprop.errors import ArithpropError, InputError
from arithprop.formats.io.files import PACKINGS, Path, name_of, packer, reason_for

MAX_UNPACKED_BYTES = 32 << 30
# Real instances pack 3 to 50 times. A stretch of a file may pack tighter than the ratios, by the slack at most.
MAX_BYTES_PER_PACKED_BYTE = 200
MAX_LINES_PER_PACKED_BYTE = 20
SLACK_BYTES = 64 << 20
SLACK_LINES = 2_000_000

_SIGNATURES = re.compile(
    rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9](?:1AY&SY|\x17rE8P\x90))|(?P<xz>\xfd7zXZ\0)|(?P<lzma>\x5d\0\0)"
    rb"|(?P<Zstandard>\x28\xb5\x2f\xfd)|(?P<compress>\x1f\x9d)"
)
_CHUNK = 1 << 20
_SUSPECT = 0.9  # of the slack; one block of bzip2, which is paid for ahead, leaves more than this


@contextlib.contextmanager
def open_binary(path: Path) -> Iterator[BinaryIO]:
    """The bytes of a file, unpacked if they start as gzip, bzip2, xz or lzma do. It may be a pipe."""
    name = name_of(path)
    with contextlib.ExitStack() as stack:
        try:
            source = _Source(stack.enter_context(open(name, "rb")), name)
        except OSError as error:
            cause = "this is a folder, not a file" if os.path.isdir(name) else reason_for(error)
            raise InputError(cause, name) from None
        signature = _SIGNATURES.match(source.head)
        raw = _Unpacked(source, str(signature.lastgroup), may_scout=os.path.isfile(name)) if signature else source
        yield stack.enter_context(io.BufferedReader(raw))


class _Source(io.RawIOBase):
    """A file whose first bytes can be looked at without seeking."""

    def __init__(self, file: io.BufferedReader, path: str) -> None:
        self._file, self.path = file, path
        self.head = file.read(10)
        self.consumed = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if head := self.head[self.consumed : self.consumed + len(buffer)]:
            buffer[: len(head)] = head
        try:
            count = len(head) or self._file.readinto(buffer)
        except OSError as error:
            raise InputError(reason_for(error), self.path) from None
        self.consumed += count
        return count


class _Unpacked(io.RawIOBase):
    def __init__(self, source: _Source, packing: str, *, may_scout: bool) -> None:
        if packing not in PACKINGS.values():
            raise InputError(f"this is packed with {packing}; unpack it, or use gzip, bzip2 or xz", source.path)
        self._source, self._packing, self._may_scout = source, packing, may_scout
        self._stream = packer(packing, io.BufferedReader(source), "rb")
        self._size = self._credited = 0
        self._spare_bytes, self._spare_lines = SLACK_BYTES, SLACK_LINES

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._stream.read(min(len(buffer), _CHUNK))
        except EOFError:
            raise InputError(f"the {self._packing} data is cut off", self._source.path) from None
        except ArithpropError:
            raise
        except Exception as error:  # each library has errors of its own
            cause = f"the {self._packing} data is damaged ({error or type(error).__name__})"
            raise InputError(cause, self._source.path) from None
        self._charge(data)
        if self._may_scout and min(self._spare_bytes / SLACK_BYTES, self._spare_lines / SLACK_LINES) < _SUSPECT:
            self._scout()
        buffer[: len(data)] = data
        return len(data)

    def _scout(self) -> None:
        """Unpack the whole file once with no parsing, which reaches a limit far sooner than a reader would."""
        self._may_scout = False
        try:
            with open(self._source.path, "rb") as file:
                scout = _Unpacked(_Source(file, self._source.path), self._packing, may_scout=False)
                while scout.read(_CHUNK):
                    pass
        except OSError as error:
            raise InputError(reason_for(error), self._source.path) from None

    def _charge(self, data: bytes) -> None:
        """What is spare never passes the slack, so an honest start cannot pay for an endless tail."""
        packed, self._credited = self._source.consumed - self._credited, self._source.consumed
        lines = count_of(b"\n", data) or count_of(b"\r", data)
        self._size += len(data)
        self._spare_bytes = min(SLACK_BYTES, self._spare_bytes + packed * MAX_BYTES_PER_PACKED_BYTE - len(data))
        self._spare_lines = min(SLACK_LINES, self._spare_lines + packed * MAX_LINES_PER_PACKED_BYTE - lines)
        if self._spare_bytes < 0:
            limit = f"{MAX_BYTES_PER_PACKED_BYTE} bytes for each packed byte"
        elif self._spare_lines < 0:
            limit = f"{MAX_LINES_PER_PACKED_BYTE} lines for each packed byte"
        elif self._size > MAX_UNPACKED_BYTES:
            limit = f"{MAX_UNPACKED_BYTES >> 30} GiB"
        else:
            return
        cause = f"this unpacks to more than the limit of {limit}; if the file is genuine, unpack it first"
        raise InputError(cause, self._source.path)


def count_of(byte: bytes, data: bytes) -> int:
    """`data.count(byte)`, several times as fast."""
    import numpy as np

    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == byte[0]))
