"""Workers through joblib. Those that are processes end when this one does, however it ends."""

from __future__ import annotations

import os
import signal
import threading
import time
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, contextmanager
from typing import Any

import joblib

from cuppers._impl.batch.tasks import Outcome, Task, killed, on_worker
from cuppers._impl.support import memory
from cuppers._impl.support.share import Share

_SECONDS_BETWEEN_LOOKS = 0.2


class Pool:
    def __init__(self, n_jobs: int | None) -> None:
        self._count = joblib.effective_n_jobs(n_jobs)
        # The "multiprocessing" backend waits for ever on a worker that died, so loky stands in.
        is_fit = joblib.parallel.get_active_backend()[0].supports_return_generator
        self._backend = None if is_fit else "loky"

    def together(self, tasks: Iterator[Task], second_turns: list[Task]) -> Iterator[Outcome[Any]]:
        """The outcomes of `tasks`, but for those that it adds to `second_turns`."""
        share = Share(memory.free() // self._count)
        out: dict[int, Task] = {}

        def sent() -> Iterator[Task]:
            for task in tasks:
                out[task.index] = task
                yield task

        while True:
            try:
                with self._running(sent(), share) as arriving:
                    for outcome in arriving:
                        task = out.pop(outcome.index)
                        if isinstance(outcome.error, MemoryError):
                            second_turns.append(task)
                        else:
                            yield outcome
                return
            except Exception:
                # One death, or one task that will not pickle, takes the whole pool down.
                if not out:
                    raise
                while out:
                    yield self.alone(out.pop(min(out)))

    def alone(self, task: Task) -> Outcome[Any]:
        try:
            with self._running([task], Share(alone=True)) as arriving:
                outcome: Outcome[Any]
                (outcome,) = arriving
                return outcome
        except Exception as error:
            # What would not pickle or unpickle has a cause, whose text ends in the worker's error.
            if error.__cause__ is not None:
                lines = str(error.__cause__).strip('"\n').split("\n")
                # From Python 3.14 on, notes follow the error.
                cause = [line for line in lines if not line.startswith("when serializing")][-1]
                error = TypeError(f"this input or its result cannot be pickled: {cause}")
            elif isinstance(error, BrokenExecutor):
                return killed(task)
            return Outcome(task.index, error=error)

    @contextmanager
    def _running(self, tasks: Iterable[Task], share: Share) -> Iterator[Iterator[Outcome[Any]]]:
        """Leaving it before the last outcome kills the workers."""
        pool = joblib.Parallel(
            self._count,
            self._backend,
            return_as="generator_unordered",
            max_nbytes=None,
            initializer=_end_with,
            initargs=(os.getpid(),),
        )
        with ExitStack() as stack:
            stack.enter_context(pool)
            with _deaf_children():  # the first call starts every worker
                started = pool([joblib.delayed(os.getpid)()])
                stack.callback(_drop, started)
            list(started)
            arriving = pool(joblib.delayed(on_worker)(task, share) for task in tasks)
            stack.callback(_drop, arriving)
            yield arriving


def _drop(arriving: Any) -> None:
    with warnings.catch_warnings():  # joblib would warn of the tasks that are dropped
        warnings.simplefilter("ignore", UserWarning)
        arriving.close()


@contextmanager
def _deaf_children() -> Iterator[None]:
    """A process that starts inside never hears Ctrl-C, and this one hears signals on leaving.

    A terminal sends Ctrl-C to them all, and a worker that is still importing would print a
    traceback. So would one whose parent stopped half way through starting it.
    """
    if (
        not hasattr(signal, "pthread_sigmask")
        or threading.current_thread() is not threading.main_thread()
    ):
        yield
        return
    from multiprocessing import resource_tracker

    heard: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, _: heard.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
        if callable(signal.getsignal(number))
    }
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [])
    try:
        resource_tracker.ensure_running()  # first, because starting it clears the mask
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if heard:
            signal.raise_signal(heard[0])


def _end_with(parent: int) -> None:
    """Runs in each new worker process. An orphan gets another parent."""

    def look() -> None:
        while os.getppid() == parent:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=look, daemon=True).start()
