"""One function on many inputs: in a plain loop, through joblib, or on a Dask cluster.

Every input ends in exactly one outcome, whatever becomes of the others or of the workers.
"""

from __future__ import annotations

import contextvars
import functools
import itertools
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, nullcontext
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

from cuppers._impl.batch.tasks import Outcome, Task, attempt
from cuppers._impl.support.warning import warn, warnings_to
from cuppers._impl.support.wording import option
from cuppers.errors import InputError

if TYPE_CHECKING:
    from cuppers._impl.batch.cluster import Cluster
    from cuppers._impl.batch.pool import Pool

Input = TypeVar("Input")
Output = TypeVar("Output")


def run_all(
    function: Callable[[Input], Output],
    inputs: Iterable[Input],
    *,
    n_jobs: int | None = None,
    client: Any = None,
) -> list[Output]:
    """`function` of each input, in order. The first error to arrive is raised, and stops the rest.

    `n_jobs` is joblib's, and `client` is a `distributed.Client`. With either, the function and
    the inputs must pickle, and each call takes one thread and its share of the memory.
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
    hear: Callable[[int, str], None] | None = None,
) -> Generator[Outcome[Output], None, None]:
    """The outcome of each input, as soon as it is known. Closing the generator stops the rest.

    Inputs are drawn only shortly before they can run, and perhaps from another thread. A call's
    warnings are issued here, or given to `hear` with its index: in a loop, at once.
    """
    tasks: Iterator[Task] = (Task(function, index, item) for index, item in enumerate(inputs))
    if not is_parallel(n_jobs, client):
        for task in tasks:
            with warnings_to(functools.partial(hear, task.index)) if hear else nullcontext():
                outcome = attempt(task)
            yield outcome
        return
    if (first := next(tasks, None)) is None:  # so no worker need start
        return
    tasks = itertools.chain([first], tasks)
    # These are slow to import.
    from cuppers._impl.batch.cluster import Cluster
    from cuppers._impl.batch.pool import Pool

    with closing(_shared(Pool(n_jobs) if client is None else Cluster(client), tasks)) as arriving:
        for outcome in arriving:
            for message in outcome.warnings:
                hear(outcome.index, message) if hear else warn(message)
            yield outcome


def is_parallel(n_jobs: int | None, client: Any) -> bool:
    """Checks both arguments, and says whether they, or joblib's settings, ask for workers."""
    if n_jobs is not None and (
        isinstance(n_jobs, bool) or not isinstance(n_jobs, int | np.integer) or n_jobs == 0
    ):
        raise InputError(
            f"{option('n_jobs')} must be a number of processes, or -1 for all, not {n_jobs!r}"
        )
    if client is None:
        if n_jobs is None and (joblib := sys.modules.get("joblib")):
            n_jobs = joblib.effective_n_jobs(None)
        return n_jobs not in (None, 1)
    if n_jobs is not None:
        raise InputError(
            f"give {option('n_jobs')} for this machine or {option('client')} for a cluster, "
            "but not both"
        )
    if not (hasattr(client, "submit") and hasattr(client, "nthreads")):
        raise InputError(f"client must be a Dask distributed.Client, not {client!r}")
    if client.status not in ("running", "connecting"):
        raise InputError(f"the Dask client is {client.status}; connect a new one")
    return True


def _shared(workers: Pool | Cluster, tasks: Iterator[Task]) -> Generator[Outcome[Any], None, None]:
    """A task that may have failed only because of the others has a second turn, alone."""
    context = contextvars.copy_context()
    second_turns: list[Task] = []
    faults: list[Exception] = []

    def draw() -> Task | None:
        try:
            return context.run(lambda: next(tasks, None))
        except Exception as fault:  # the caller's own, which the workers must not take for theirs
            faults.append(fault)
            return None

    yield from workers.together(iter(draw, None), second_turns)
    yield from map(workers.alone, second_turns)
    if faults:
        raise faults[0]
