"""A file as a reader gets it: bytes, text or a path. Input without end is refused in good time."""

from __future__ import annotations

import gzip
import io
import os
import stat
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import IO, TypeAlias

from cuppers._impl.formats.text import Lines, decode, decoded_lines, significant_lines
from cuppers._impl.support.memory import readable, require
from cuppers._impl.support.wording import printable
from cuppers.errors import InputError, TooLargeError

Path: TypeAlias = str | os.PathLike[str]

_GZIP_MAGIC = b"\x1f\x8b\x08"
_CHUNK, _HEAD = 16 << 20, 4096
# A larger file stays on its disk until a reader asks for it.
_MOST_CARRIED = 256 << 20
# Bytes of memory for each byte of input. A stream's share is larger, since its end is unknown.
_FILE_COST, _STREAM_COST = 4, 16
# Measured data packs some tenfold. What packs like this, at this size, is one thing repeated.
_SUSPECT_SIZE, _SUSPECT_RATIO = 128 << 20, 100


@dataclass(frozen=True)
class Source:
    """A file, a folder or a stream. `name` is in lower case, without any ".gz".

    It carries a small file's unpacked bytes, so a worker on another machine can read it. A folder,
    a large file, and the files that lie beside this one are found through the absolute `path`.
    """

    carried: bytes | None
    name: str
    path: str | None = None
    encoding: str = "utf-8-sig"

    @property
    def suffix(self) -> str:
        return os.path.splitext(self.name)[1]

    @property
    def is_folder(self) -> bool:
        return self.carried is None and os.path.isdir(str(self.path))

    @property
    def size(self) -> int:
        if self.is_folder:
            return sum(each.stat().st_size for each in os.scandir(str(self.path)) if each.is_file())
        return os.path.getsize(str(self.path)) if self.carried is None else len(self.carried)

    @property
    def stands_alone(self) -> bool:
        """Whether its bytes are all of the input, as those of a detached header are not."""
        return not self.is_folder and self.suffix not in (".nhdr", ".mhd", ".hdr")

    @contextmanager
    def open(self) -> Iterator[IO[bytes] | gzip.GzipFile]:
        """The unpacked bytes as a file, for a reader that need not hold them all."""
        if self.carried is not None:
            yield io.BytesIO(self.carried)
            return
        with _reading(), open(str(self.path), "rb") as file:
            yield gzip.GzipFile(fileobj=file) if file.peek(3).startswith(_GZIP_MAGIC) else file

    @contextmanager
    def on_disk(self) -> Iterator[str]:
        """The path of an unpacked file with this content, for a library that needs one."""
        if self.carried is None and not str(self.path).lower().endswith(".gz"):
            yield str(self.path)
            return
        with tempfile.TemporaryDirectory() as folder:
            with open(path := os.path.join(folder, "file" + self.suffix), "wb") as file:
                file.write(self.data)
            yield path

    def each_line(self) -> Iterator[str]:
        with self.open() as file:
            yield from decoded_lines(file, self.encoding)

    @cached_property
    def head(self) -> bytes:
        with self.open() as file:
            return file.read(_HEAD)

    @cached_property
    def data(self) -> bytes:
        if self.carried is not None:
            return self.carried
        with _reading(), open(str(self.path), "rb") as file:
            require(_FILE_COST * self.size, "reading it", "use a smaller file")
            return _unpacked(file) if file.peek(3).startswith(_GZIP_MAGIC) else file.read()

    @cached_property
    def text(self) -> str:
        return decode(self.data, self.encoding)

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
    """Open `path`, or standard input if it is "-"."""
    if "\0" in os.fsdecode(path):
        raise InputError("a file's name cannot hold a null character")
    whole = os.path.abspath(os.fsdecode(path))
    with _reading():
        if path == "-":
            if sys.stdin is None:
                raise InputError("it is closed")
            return source_of(_unpacked(sys.stdin.buffer), "-")
        status = os.stat(path)
        if stat.S_ISDIR(status.st_mode) or status.st_size > _MOST_CARRIED:
            return source_of(None, whole)
        with open(path, "rb") as file:
            return source_of(
                file.read() if stat.S_ISREG(status.st_mode) else _unpacked(file), whole
            )


def source_of(data: bytes | None, path: str) -> Source:
    """The source for the bytes of the file at `path`."""
    if data is not None and data.startswith(_GZIP_MAGIC):
        with _reading():
            data = _unpacked(io.BytesIO(data))
    if data == b"":
        raise InputError("the file is empty")
    name = os.path.basename(path).lower().removesuffix(".gz")
    return Source(data, name, None if path == "-" else path)


def check_unpacked(size: int, packed: int) -> None:
    """Refuse an archive that has given `size` bytes from `packed`, if that is beyond belief."""
    if size > _SUSPECT_SIZE and size > _SUSPECT_RATIO * packed:
        raise TooLargeError(
            f"{readable(packed)} of it unpack to {readable(size)}; "
            "if that is as it should be, store it unpacked"
        )


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged or cut short ({error})") from None
    except OSError as error:
        raise InputError(f"cannot read it: {(error.strerror or str(error)).lower()}") from error


class _Counted(io.RawIOBase):
    """A stream whose first bytes were looked at. `size` is how much of it has been read."""

    def __init__(self, head: bytes, rest: IO[bytes]) -> None:
        self._head, self._rest, self.size = io.BytesIO(head), rest, 0

    def read(self, size: int = -1) -> bytes:
        data = self._head.read(size) or self._rest.read(size)
        self.size += len(data)
        return data


def _unpacked(stream: IO[bytes]) -> bytes:
    """All of a stream. A gzip is unpacked as it arrives, since it may never end."""
    packed = _Counted(head := stream.read(len(_GZIP_MAGIC)), stream)
    file = gzip.GzipFile(fileobj=packed) if head == _GZIP_MAGIC else packed
    chunks, size = [], 0
    while chunk := file.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        check_unpacked(size, packed.size)
        remedy = "if it has an end, store it as a plain file"
        require(_STREAM_COST * size, f"its first {readable(size)} alone", remedy)
    return b"".join(chunks)
