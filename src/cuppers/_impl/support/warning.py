"""The one way in which cuppers warns. A warning is only for a result that is right."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import FrameType

from cuppers._impl.support.wording import spelled

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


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
    warnings.warn(spelled(message), UserWarning, stacklevel=level)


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
