"""The options that spread a command's work: --jobs on this machine, --scheduler on a cluster.

@click.command()
@worker_options
def torus(jobs: int | None, scheduler: str | None) -> None:
    with connect(jobs, scheduler) as client:
        torus_test(data, n_jobs=jobs, client=client)
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from cuppers._impl.support.extras import need
from cuppers.errors import InputError

Command = Callable[..., None]

_JOBS = click.option(
    "--jobs",
    type=int,
    metavar="N",
    help="Share the work among N processes on this machine; -1 is one for each core.",
)
_SCHEDULER = click.option(
    "--scheduler",
    metavar="ADDRESS",
    help="Share the work among the workers of the Dask scheduler at this address.",
)


def worker_options(command: Command) -> Command:
    """Add --jobs and --scheduler. The command gets them as `jobs` and `scheduler`."""
    return _JOBS(_SCHEDULER(command))


@contextmanager
def connect(jobs: int | None, scheduler: str | None) -> Iterator[Any]:
    """Checks both options, and gives a Dask client, or `None` if no scheduler was named."""
    if jobs == 0:
        raise InputError("--jobs must be a number of processes, or -1 for all, not 0")
    if scheduler is None:
        yield None
        return
    if jobs is not None:
        raise InputError("give --jobs for this machine or --scheduler for a cluster, but not both")
    distributed = need("distributed", "dask")
    try:  # first, because a client that fails on the address takes a minute to close
        distributed.comm.get_address_host(scheduler)
    except ValueError as error:
        raise InputError(f"--scheduler is an address such as tcp://host:8786: {error}") from None
    try:
        client = distributed.Client(scheduler, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"no Dask scheduler answers at {scheduler!r}: {error}") from None
    with client:
        yield client
