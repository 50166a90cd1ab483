"""A job's share of the threads and the memory, where it runs beside others.

A batch of ours hands each job its share. In anyone else's pool the job works it out.
"""

from __future__ import annotations

import functools
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, NamedTuple

from cuppers._impl.support import system


class Share(NamedTuple):
    """What a batch allows one job. One that is `alone` need leave no memory for the others."""

    memory: int = sys.maxsize
    alone: bool = False


_given: ContextVar[Share | None] = ContextVar("share", default=None)


@contextmanager
def keeping_to(share: Share | None) -> Iterator[None]:
    token = _given.set(share)
    try:
        yield
    finally:
        _given.reset(token)


def current() -> Share | None:
    """That of this thread's job, if it runs in a batch or on a Dask worker."""
    given = _given.get()
    if (worker := _dask_worker()) is None:
        return given
    alone = given is not None and given.alone
    held = worker.monitor.get_process_memory()
    limit = worker.memory_manager.memory_limit or held + system.machine_memory()
    return Share(int(min(limit - held, limit // (1 if alone else worker.state.nthreads))), alone)


def threads() -> int:
    """How many a job starts unless it is told."""
    if current() is not None:
        return 1
    cores, processes = _cores_and_processes(os.getpid(), int(time.monotonic()))
    # joblib sets this in its workers. A list has a number for each level of nesting.
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    if asked.isdecimal() and int(asked) > 0:
        return min(int(asked), cores)
    return max(1, cores // processes)


def memory(free: int) -> int:
    """The part of the machine's `free` bytes that a job may take."""
    if (share := current()) is not None:
        return min(free, share.memory)
    pool = _pool()
    return min(free, (free + sum(pool.values())) // len(pool) - pool[os.getpid()])


@functools.lru_cache(maxsize=1)
def _cores_and_processes(process: int, second: int) -> tuple[int, int]:
    """Asking costs more than a small job does, so a process asks at most once a second."""
    return system.cores(), len(_pool())


def _dask_worker() -> Any:
    """The one whose task this thread runs, if any."""
    if (distributed := sys.modules.get("distributed")) is not None:
        with suppress(AttributeError, ValueError):
            return distributed.get_worker()
    return None


def _pool() -> dict[int, int]:
    """The bytes held by each busy process of the pool that this one is in, itself included."""
    multiprocessing = sys.modules.get("multiprocessing")
    is_worker = multiprocessing is not None and multiprocessing.parent_process() is not None
    return {os.getpid(): 0, **(system.running_siblings() if is_worker else {})}
