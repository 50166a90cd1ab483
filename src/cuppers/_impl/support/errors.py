"""The three errors that cuppers raises, and the one way in which it warns."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import FrameType

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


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
    if (listener := _listener.get()) is not None:
        listener(message)
        return
    package = str(Path(__file__).parents[2]) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)


@contextmanager
def warnings_to(listener: Callable[[str], None]) -> Iterator[None]:
    """Hands this thread's warnings to `listener` instead of issuing them."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def held_warnings() -> Iterator[list[str]]:
    """Collects this thread's warnings instead of issuing them."""
    held: list[str] = []
    with warnings_to(held.append):
        yield held
