"""The memory of a job: its share of what the machine, a container and `ulimit` allow.

Swap never counts, so a job is refused before the machine starts to use it.
"""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import ContextDecorator, contextmanager

from cuppers._impl.support import share, system
from cuppers.errors import TooLargeError

# Smaller requests are granted unasked, because asking costs more than a small job does.
_UNCHECKED = 16 << 20
# The rest is left to the interpreter, the allocator's own overhead and other processes.
_USABLE = 0.85


def free() -> int:
    """The bytes that are there for this process, and for any workers that it starts."""
    return share.memory(min([system.machine_memory(), *system.container_memory()]))


def available() -> int:
    """The bytes that a job can still take."""
    return max(0, int(_USABLE * min([free(), *system.ulimit_memory()])))


def require(size: float, what: str, remedy: str) -> None:
    """Raise `TooLargeError` unless `size` more bytes fit. `what` is the subject of "needs"."""
    if size > _UNCHECKED and size > (room := available()):
        raise TooLargeError(
            f"{what} would need about {readable(size)} of memory, and {readable(room)} is free; "
            f"{remedy}"
        )


class guarded(ContextDecorator):
    """Turns a lack of memory that nothing foresaw into a `TooLargeError`."""

    def __init__(self, remedy: str) -> None:
        self._remedy = remedy

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, MemoryError) and not isinstance(error, TooLargeError):
            raise too_large(self._remedy) from None


@contextmanager
def without_collecting() -> Iterator[None]:
    """For making very many objects with no cycles. Looking for some would take half of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def too_large(remedy: str) -> TooLargeError:
    room = readable(available())
    return TooLargeError(f"this job is too large for the {room} of memory that is free; {remedy}")


def readable(size: float) -> str:
    """A number of bytes as people write it. It imports nothing, as memory may have run out."""
    if size >= 1e21:
        return "a zettabyte or more"
    for unit in ("bytes", "kB", "MB", "GB", "TB", "PB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:.3g} EB"
