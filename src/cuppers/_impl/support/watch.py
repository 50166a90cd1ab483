"""What the core asks of Python while it runs: threads, free memory, and where progress goes."""

from __future__ import annotations

import sys
import time
from types import TracebackType
from typing import Self

from cuppers._impl.support import arguments, memory, share
from cuppers.errors import TooLargeError

_QUIET_SECONDS = 1.0
_BAR_WIDTH = 24
# Every thread of a dense scan replays all the edges, so many more would gain little.
_MOST_DEFAULT_THREADS = 16
_MOST_THREADS = 256


def _someone_is_watching() -> bool:
    """Whether standard error is a terminal or a notebook."""
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return True
    try:
        return bool(sys.stderr.isatty())
    except (AttributeError, ValueError):
        return False


class Watch:
    """Surrounds a job: it clears the progress bar, and explains a lack of memory by `remedy`."""

    interval = 0.05  # the seconds between reports, at which Ctrl-C is heard too

    def __init__(
        self, remedy: str, threads: int | None = None, progress: bool | None = None
    ) -> None:
        if threads is None:
            self.threads = min(share.threads(), _MOST_DEFAULT_THREADS)
        else:
            self.threads = min(arguments.whole(threads, "threads", 1), _MOST_THREADS)
        self._remedy = remedy
        self._share = share.current()
        self._progress = None if progress is None else arguments.flag(progress, "progress")
        self._start = time.monotonic()
        self._shown = ""

    def room(self) -> int:
        with share.keeping_to(self._share):  # any of the job's threads may ask
            return memory.available()

    def report(self, stage: str, done: float) -> None:
        seconds = time.monotonic() - self._start
        if seconds < _QUIET_SECONDS:
            return
        if self._progress is None:
            self._progress = _someone_is_watching()
        if self._progress:
            bar = ("#" * round(done * _BAR_WIDTH)).ljust(_BAR_WIDTH, "-")
            self._show(f"cuppers: [{bar}] {done:4.0%} {stage}, {seconds:.0f} s")

    def _show(self, line: str) -> None:
        if line != self._shown:
            ending = "" if line else "\r"
            print(f"\r{line.ljust(len(self._shown))}", end=ending, file=sys.stderr, flush=True)
            self._shown = line

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self._show("")
        if isinstance(error, MemoryError) and not isinstance(error, TooLargeError):
            raise memory.too_large(self._remedy) from None
