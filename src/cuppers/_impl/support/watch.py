"""What the core asks of Python while it runs: threads, free memory, and where progress goes."""

from __future__ import annotations

import sys
import time
from types import TracebackType
from typing import Any, Self

from cuppers._impl.support import arguments, memory, share
from cuppers.errors import TooLargeError

_QUIET_SECONDS = 1.0
_BAR = "cuppers: {percentage:3.0f}%|{bar:24}| {desc}, about {remaining} to go"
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
        self._bar: Any = None
        self.done = 0.0  # the share of the job, from which each compiled call goes on

    def room(self) -> int:
        with share.keeping_to(self._share):  # any of the job's threads may ask
            return memory.available()

    def report(self, stage: str, done: float) -> None:
        self.done = done = max(self.done, done)
        if self._bar is None:
            is_wanted = _someone_is_watching() if self._progress is None else self._progress
            if not is_wanted or time.monotonic() - self._start < _QUIET_SECONDS:
                return
            from tqdm import tqdm

            self._bar = tqdm(
                desc=stage, total=1, initial=done, bar_format=_BAR, leave=False, miniters=0
            )
        self._bar.set_description_str(stage, refresh=False)
        self._bar.update(done - self._bar.n)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if self._bar is not None:
            self._bar.close()
        if isinstance(error, MemoryError) and not isinstance(error, TooLargeError):
            raise memory.too_large(self._remedy) from None
