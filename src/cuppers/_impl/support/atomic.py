"""Writing a file so that it is either whole or untouched."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Iterable
from contextlib import AbstractContextManager, suppress

from cuppers.errors import InputError

_Path = str | os.PathLike[str]


def write_atomically(path: _Path, data: bytes) -> None:
    """Replace the file at `path`, or at the end of its links, keeping its permissions.

    Devices and pipes are written to, never replaced. Failures are `OSError`s that name `path`.
    """
    try:
        if (descriptor := _descriptor(path)) is not None:
            with open(descriptor, "wb", closefd=False) as file:
                file.write(data)
        elif os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as file:
                file.write(data)
        else:
            _replace(_target(path), data)
    except OSError as error:
        raise type(error)(error.errno, error.strerror, os.fspath(path)) from None


def check_writable(*paths: _Path, inputs: Iterable[_Path] = ()) -> None:
    """Raise `InputError` now if writing a path would fail later, or destroy one of `inputs`."""
    precious = {_identity(0 if source == "-" else source) for source in inputs}
    for path in paths:
        if os.path.isfile(path) and _identity(path) in precious:
            raise InputError(f"cannot write {os.fspath(path)}: it is an input, and would be lost")
        _probe(path)


def is_replaced(path: _Path) -> bool:
    """Whether a file is there that writing would replace."""
    return os.path.isfile(path) and _descriptor(path) is None


def _probe(path: _Path) -> None:
    name = os.fspath(path)
    if os.path.isdir(path):
        raise InputError(f"cannot write {name}: it is a folder")
    try:
        if (descriptor := _descriptor(path)) is not None:
            os.fstat(descriptor)
        elif os.path.exists(path) and not os.path.isfile(path):
            if not os.access(path, os.W_OK):
                raise InputError(f"cannot write {name}: permission denied")
        else:
            with _folder_beside(_target(path)):
                pass
    except FileNotFoundError:
        raise InputError(f"cannot write {name!r}: its folder does not exist") from None
    except OSError as error:
        raise InputError(f"cannot write {name}: {str(error.strerror).lower()}") from None


def _identity(path: _Path | int) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_dev, status.st_ino


def _descriptor(path: _Path) -> int | None:
    """The open file that `path` stands for. Opening it anew would undo the shell's `>>`."""
    folder, name = os.path.split(os.path.abspath(path))
    if folder in ("/dev/fd", "/proc/self/fd") and name.isdecimal():
        return int(name)
    return {"stdout": 1, "stderr": 2}.get(name) if folder == "/dev" else None


def _target(path: _Path) -> str:
    """The real file behind `path`, which must not be there and protected."""
    if not os.path.basename(path):
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))
    with suppress(FileNotFoundError):
        os.close(os.open(path, os.O_WRONLY))
    return os.path.realpath(path)


def _folder_beside(target: str) -> AbstractContextManager[str]:
    """A temporary folder, since a temporary file would not get the usual permissions."""
    import tempfile

    return tempfile.TemporaryDirectory(prefix=".cuppers-", dir=os.path.dirname(target))


def _replace(target: str, data: bytes) -> None:
    with _folder_beside(target) as folder:
        with open(temporary := os.path.join(folder, "new"), "wb") as file:
            with suppress(FileNotFoundError, PermissionError):
                old = os.stat(target)
                os.chmod(temporary, stat.S_IMODE(old.st_mode))
                if hasattr(os, "chown"):
                    os.chown(temporary, old.st_uid, old.st_gid)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
