"""The three errors that cuppers raises, and the one way in which it warns."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import FrameType

_held: ContextVar[list[str] | None] = ContextVar("held warnings", default=None)


class InputError(ValueError):
    """The input or an argument is not valid. The message says where, and what to do."""

    __module__ = "cuppers"


class TooLargeError(MemoryError):
    """The job cannot fit in the memory that is free. The message says what would help."""

    __module__ = "cuppers"


class NotComputedError(LookupError):
    """The answer lies beyond `maxdim`, or is not part of a saved result."""

    __module__ = "cuppers"


def warn(message: str) -> None:
    """Issue a `UserWarning` that points at the first caller outside this package."""
    if (held := _held.get()) is not None:
        held.append(message)
        return
    package = str(Path(__file__).parents[2]) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)


@contextmanager
def held_warnings() -> Iterator[list[str]]:
    """Collects this thread's warnings instead of issuing them, so that a worker can send them."""
    held: list[str] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)
