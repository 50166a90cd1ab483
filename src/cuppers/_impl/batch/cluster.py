"""Workers on a Dask cluster. Once it is lost, every task that is left fails at once.

Each input travels inside its task, so the scheduler can send it again when a worker dies.
Scattered data, which joblib's Dask backend uses, would die with the worker.
"""

from __future__ import annotations

import asyncio
import queue
import time
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from cuppers._impl.batch.tasks import Outcome, Task, killed, on_worker
from cuppers._impl.support.extras import need
from cuppers._impl.support.share import Share
from cuppers._impl.support.warning import warn

# The scheduler keeps a copy of every input that is out, so send little more than can run.
_TASKS_PER_THREAD, _FEWEST_TASKS = 3, 16
# A first worker may be in a queue. One that died is restarted at once, or never.
_SECONDS_FOR_A_FIRST_WORKER, _SECONDS_FOR_A_RESTART = 600, 30
_SECONDS_BETWEEN_LOOKS = 0.25
_GONE = "the Dask scheduler went away, or the work was cancelled"


class Cluster:
    def __init__(self, client: Any) -> None:
        self._distributed = need("distributed", "dask")
        self._client = client
        self._has_had_workers = False
        self._lost: ConnectionError | None = None

    def together(self, tasks: Iterator[Task], second_turns: list[Task]) -> Iterator[Outcome[Any]]:
        """The outcomes of `tasks`, but for those that it adds to `second_turns`."""
        if not (threads := self._threads()):
            warn("the Dask cluster has no workers yet; waiting for one")
        room = max(_FEWEST_TASKS, _TASKS_PER_THREAD * threads)
        for task, outcome in self._run(tasks, room, Share()):
            # Dask also blames the tasks that only shared a worker with the one that killed it.
            if isinstance(outcome.error, MemoryError):
                second_turns.append(task)
            else:
                yield outcome

    def alone(self, task: Task) -> Outcome[Any]:
        ((_, outcome),) = self._run(iter([task]), 1, Share(alone=True))
        return outcome

    def _run(
        self, tasks: Iterator[Task], room: int, share: Share
    ) -> Iterator[tuple[Task, Outcome[Any]]]:
        """Keeps `room` tasks out."""
        out: dict[Any, Task] = {}
        done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        try:
            while True:
                while len(out) < room and (task := next(tasks, None)) is not None:
                    try:
                        future = self._submit(task, share)
                    except Exception as error:
                        yield task, self._failed(task, error)
                    else:
                        out[future] = task
                        future.add_done_callback(done.put)
                if not out:
                    return
                future = self._next(done, out) or next(iter(out))
                if future in out and (outcome := self._outcome(out[future], future)) is not None:
                    yield out.pop(future), outcome
        finally:
            if out:
                self._cancel(list(out))

    def _submit(self, task: Task, share: Share) -> Any:
        if self._lost is not None:
            raise self._lost
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(on_worker, task, share, pure=False)

    def _next(self, done: queue.SimpleQueue[Any], out: Iterable[Any]) -> Any:
        """The next future to end, or `None` once the cluster is lost."""
        last_seen = time.monotonic()
        while self._lost is None:
            with suppress(queue.Empty):
                return done.get(timeout=_SECONDS_BETWEEN_LOOKS)
            for future in out:  # one that has run again calls back no second time
                if future.done():
                    return future
            if self._threads():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > (patience := self._patience()):
                self._lost = ConnectionError(
                    f"the Dask cluster has had no running worker for {patience:g} s"
                )
        return None

    def _patience(self) -> float:
        dask = need("dask", "dask")
        if (asked := dask.config.get("distributed.scheduler.no-workers-timeout", None)) is not None:
            return float(dask.utils.parse_timedelta(asked))
        return _SECONDS_FOR_A_RESTART if self._has_had_workers else _SECONDS_FOR_A_FIRST_WORKER

    def _threads(self) -> int:
        """Those of the workers that run. One that Dask has paused for its memory does not."""
        try:
            threads = int(sum(self._client.sync(self._client.scheduler.ncores_running).values()))
        except Exception:
            self._lost = ConnectionError(_GONE)
            return 0
        self._has_had_workers |= threads > 0
        return threads

    def _outcome(self, task: Task, future: Any) -> Outcome[Any] | None:
        """`None` if the result died with its worker, so that the task is to run again."""

        async def fetch() -> Any:
            # A future is no longer done once the scheduler has found its result lost.
            result = asyncio.ensure_future(future)
            while future.done() and not result.done():
                await asyncio.wait([result], timeout=_SECONDS_BETWEEN_LOOKS)
            return None if result.cancel() else result.result()

        try:
            outcome: Outcome[Any] | None = self._client.sync(fetch)
        except Exception as error:
            return self._failed(task, error)
        if outcome is None and self._lost is not None:
            self._cancel([future])
            return Outcome(task.index, error=self._lost)
        return outcome

    def _failed(self, task: Task, error: Exception) -> Outcome[Any]:
        if isinstance(error, self._distributed.KilledWorker):
            return killed(task)
        if self._client.status != "running" or isinstance(error, CancelledError):
            self._lost = error = self._lost or ConnectionError(_GONE)
        return Outcome(task.index, error=error)

    def _cancel(self, futures: list[Any]) -> None:
        if self._client.status == "running":
            self._client.cancel(futures)
