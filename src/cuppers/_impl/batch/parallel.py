"""One function on many inputs: in a plain loop, through joblib, or on a Dask cluster.

Every input ends in exactly one outcome, whatever becomes of the others or of the workers.
"""

from __future__ import annotations

import itertools
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import closing
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, cast

import numpy as np

from cuppers._impl.support.errors import InputError, TooLargeError, warn
from cuppers._impl.support.extras import need

Input = TypeVar("Input")
Output = TypeVar("Output")

# The scheduler keeps a copy of every input that is out, so send little more than can run.
_TASKS_PER_THREAD, _FEWEST_TASKS = 3, 16


@dataclass(frozen=True)
class Outcome(Generic[Output]):
    """What became of the input at `index`: a value, or else an error."""

    index: int
    value: Output | None = None
    error: Exception | None = None


@dataclass(frozen=True)
class _Task:
    """One call. Dask would search a bare list, tuple or string for references to other tasks."""

    function: Callable[[Any], Any]
    index: int
    input: Any


def run_all(
    function: Callable[[Input], Output],
    inputs: Iterable[Input],
    *,
    n_jobs: int | None = None,
    client: Any = None,
) -> list[Output]:
    """`function` of each input, in order. The first error to arrive is raised, and stops the rest.

    `n_jobs` is joblib's, and `client` is a `distributed.Client`. With either, the function and
    the inputs must pickle.
    """
    values: dict[int, Output] = {}
    with closing(outcomes(function, inputs, n_jobs=n_jobs, client=client)) as arriving:
        for outcome in arriving:
            if outcome.error is not None:
                raise outcome.error
            values[outcome.index] = cast(Output, outcome.value)
    return [values[index] for index in range(len(values))]


def outcomes(
    function: Callable[[Input], Output],
    inputs: Iterable[Input],
    *,
    n_jobs: int | None = None,
    client: Any = None,
) -> Generator[Outcome[Output], None, None]:
    """The outcome of each input, as soon as it is known. Closing the generator stops the rest.

    Inputs are drawn only shortly before they can run, and perhaps from another thread.
    """
    parallel = is_parallel(n_jobs, client)
    tasks = (_Task(function, index, item) for index, item in enumerate(inputs))
    if not parallel:
        yield from map(_attempt, tasks)
    elif client is None:
        yield from _through_joblib(tasks, n_jobs)
    else:
        yield from _through_dask(tasks, client)


def is_parallel(n_jobs: int | None, client: Any) -> bool:
    """Checks both arguments, and says whether they ask for more than a loop."""
    if n_jobs is not None and (
        isinstance(n_jobs, bool) or not isinstance(n_jobs, int | np.integer) or n_jobs == 0
    ):
        raise InputError(f"n_jobs must be a number of processes, or -1 for all, not {n_jobs!r}")
    if client is None:
        return n_jobs not in (None, 1)
    if not (hasattr(client, "submit") and hasattr(client, "nthreads")):
        raise InputError(f"client must be a Dask distributed.Client, not {client!r}")
    if client.status not in ("running", "connecting"):
        raise InputError(f"the Dask client is {client.status}; connect a new one")
    if n_jobs is not None:
        raise InputError("give n_jobs for this machine or client for a cluster, but not both")
    return True


def _attempt(task: _Task) -> Outcome[Any]:
    try:
        return Outcome(task.index, task.function(task.input))
    except Exception as error:
        return Outcome(task.index, error=error)


def _killed(task: _Task) -> Outcome[Any]:
    message = (
        "the worker process died each time that it ran this input, most likely for lack of "
        "memory; set a lower threshold, take fewer points with landmarks, or lower maxdim"
    )
    return Outcome(task.index, error=TooLargeError(message))


def _through_joblib(tasks: Iterator[_Task], n_jobs: int | None) -> Iterator[Outcome[Any]]:
    joblib = need("joblib", "batch")
    out: dict[int, _Task] = {}

    def calls(some: Iterable[_Task]) -> Iterator[Any]:
        for task in some:
            out[task.index] = task
            yield joblib.delayed(_attempt)(task)

    def run(some: Iterable[_Task]) -> Iterator[Outcome[Any]]:
        pool = joblib.Parallel(n_jobs, return_as="generator_unordered", max_nbytes=None)
        arriving = pool(calls(some))
        try:
            for outcome in arriving:
                del out[outcome.index]
                yield outcome
        finally:
            with warnings.catch_warnings():  # joblib would warn of the tasks that are dropped
                warnings.simplefilter("ignore", UserWarning)
                arriving.close()

    while True:
        try:
            yield from run(tasks)
            return
        except BrokenExecutor:
            # One death takes the whole pool down. Those that may have been running go alone.
            for task in list(out.values()):
                try:
                    yield from run([task])
                except BrokenExecutor:
                    yield _killed(out.pop(task.index))


def _through_dask(tasks: Iterator[_Task], client: Any) -> Iterator[Outcome[Any]]:
    # Each input travels inside its task, so the scheduler can send it again when a worker dies.
    # Scattered data, which joblib's Dask backend uses, would die with the worker.
    distributed = need("distributed", "dask")
    out: dict[Any, _Task] = {}
    suspects: list[_Task] = []
    arriving = distributed.as_completed(loop=client.loop)

    def run(some: Iterator[_Task], room: int) -> Iterator[Outcome[Any] | _Task]:
        """Keeps `room` tasks out. A task comes back as itself if its workers died."""
        while True:
            for task in itertools.islice(some, room - len(out)):
                out[None] = task  # still accounted for, should the client be closed
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "Sending large graph")
                    future = client.submit(_attempt, task, pure=False)
                out[future] = out.pop(None)
                arriving.add(future)
            if not out:
                return
            future = next(arriving)
            try:
                ended = future.result()
            except distributed.KilledWorker:
                ended = out[future]
            del out[future]
            yield ended

    if not (threads := sum(client.nthreads().values())):
        warn("the Dask cluster has no workers yet; waiting for one")
    try:
        for ended in run(tasks, max(_FEWEST_TASKS, _TASKS_PER_THREAD * threads)):
            if isinstance(ended, _Task):
                suspects.append(ended)
            else:
                yield ended
        # Dask also blames the tasks that only shared a worker with the one that killed it.
        while suspects:
            for ended in run(iter([suspects.pop()]), 1):
                yield _killed(ended) if isinstance(ended, _Task) else ended
    except Exception as error:
        if client.status == "running" and not isinstance(error, CancelledError):
            raise
        lost = ConnectionError("the Dask scheduler went away, or the work was cancelled")
        for task in itertools.chain(out.values(), suspects, tasks):
            yield Outcome(task.index, error=lost)
    finally:
        if out and client.status == "running":
            client.cancel([future for future in out if future is not None])
