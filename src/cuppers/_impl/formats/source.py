"""The bytes of a file, unpacked. Input without end is refused before it fills the memory."""

from __future__ import annotations

import gzip
import io
import os
import stat
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import IO, TypeAlias

from cuppers._impl.formats.text import Lines, decode, significant_lines
from cuppers._impl.support.memory import readable, require
from cuppers._impl.support.wording import printable
from cuppers.errors import InputError, TooLargeError

Path: TypeAlias = str | os.PathLike[str]

_GZIP_MAGIC = b"\x1f\x8b\x08"
_CHUNK = 16 << 20
# Bytes of memory for each byte of input. A stream's share is larger, since its end is unknown.
_FILE_COST, _STREAM_COST = 4, 16
# Measured data packs some tenfold. What packs like this, at this size, is one thing repeated.
_SUSPECT_SIZE, _SUSPECT_RATIO = 128 << 20, 100


@dataclass(frozen=True)
class Source:
    """A file's content, and its name in lower case without any ".gz"."""

    data: bytes
    name: str

    @property
    def suffix(self) -> str:
        return os.path.splitext(self.name)[1]

    @cached_property
    def text(self) -> str:
        return decode(self.data)

    @cached_property
    def lines(self) -> Lines:
        return significant_lines(self.text)


def display_name(path: Path) -> str:
    """How messages call the file."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    return "standard input" if path == "-" else printable(os.fsdecode(path))


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Put the file's name before the message of any error in the input."""
    name = display_name(path)
    try:
        yield
    except (InputError, TooLargeError) as error:
        raise type(error)(f"{name}: {error.message}") from error.__cause__
    except MemoryError:
        raise TooLargeError(f"{name}: memory ran out; use a smaller input") from None


def open_source(path: Path) -> Source:
    """Read `path`, or standard input if it is "-"."""
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("it is closed")
            data = _unpacked(sys.stdin.buffer)
        elif "\0" in os.fsdecode(path):
            raise InputError("a file's name cannot hold a null character")
        else:
            with open(path, "rb") as file:
                status = os.fstat(file.fileno())
                if stat.S_ISREG(status.st_mode):
                    require(_FILE_COST * status.st_size, "reading it", "use a smaller file")
                    data = file.read()
                else:
                    data = _unpacked(file)
    except OSError as error:
        raise InputError(f"cannot read it: {(error.strerror or str(error)).lower()}") from error
    return source_of(data, os.path.basename(os.fsdecode(path)))


def source_of(data: bytes, name: str) -> Source:
    """The source for the bytes of a file called `name`."""
    if data.startswith(_GZIP_MAGIC):
        data = _unpacked(io.BytesIO(data))
    if not data:
        raise InputError("the file is empty")
    return Source(data, name.lower().removesuffix(".gz"))


def check_unpacked(size: int, packed: int) -> None:
    """Refuse an archive that has given `size` bytes from `packed`, if that is beyond belief."""
    if size > _SUSPECT_SIZE and size > _SUSPECT_RATIO * packed:
        raise TooLargeError(
            f"{readable(packed)} of it unpack to {readable(size)}; "
            "if that is as it should be, store it unpacked"
        )


class _Rewound(io.RawIOBase):
    """A stream whose first bytes were looked at. `size` is how much of it has been read."""

    def __init__(self, head: bytes, rest: IO[bytes]) -> None:
        self._head, self._rest, self.size = io.BytesIO(head), rest, 0

    def read(self, size: int = -1) -> bytes:
        data = self._head.read(size) or self._rest.read(size)
        self.size += len(data)
        return data


def _unpacked(stream: IO[bytes]) -> bytes:
    """All of a stream. A gzip is unpacked as it arrives, since it may never end."""
    head = stream.read(len(_GZIP_MAGIC))
    whole = _Rewound(head, stream)
    if head != _GZIP_MAGIC:
        return _drain(whole)
    try:
        with gzip.GzipFile(fileobj=whole, mode="rb") as file:
            return _drain(file, whole)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged or cut short ({error})") from None


def _drain(stream: _Rewound | gzip.GzipFile, packed: _Rewound | None = None) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        if packed is not None:
            check_unpacked(size, packed.size)
        require(
            _STREAM_COST * size,
            f"its first {readable(size)} alone",
            "if it has an end, store it as a plain file",
        )
    return b"".join(chunks)
