"""The options that say how to filter a file, and what to compute of it.

@click.command()
@job_options
def run(job: Job) -> None: ...
"""

from __future__ import annotations

import functools
from typing import Any

import click

from cuppers._impl.algebra.modules.registry import OPERATIONS, check_operations
from cuppers._impl.algebra.options import Options
from cuppers._impl.batch.files import Job
from cuppers._impl.filtrations.kinds import check_building
from cuppers._impl.formats.options import Reading
from cuppers._impl.support.options import Building
from cuppers.cli._reading import Command, bundling, declared_options, reading_options

_COUNT: dict[str, Any] = {"type": click.IntRange(min=1), "metavar": "N"}

building_options = declared_options("building", Building)

_computing = bundling(
    "options",
    Options,
    click.option(
        "--maxdim",
        "--dim",
        type=click.IntRange(min=0),
        metavar="N",
        help="The highest ordinary degree; products come through degree N + 1. "
        "By default 1, or every degree of a complex, mesh or image.",
    ),
    click.option(
        "--coeff", "--modulus", default=2, metavar="P", help="The prime of Z/P; by default 2."
    ),
    click.option("--relative", is_flag=True, help="Compute H*(K, K_t) instead of H*(K_t)."),
    click.option(
        "--min-length", default=0.0, metavar="E", help="Keep only the bars that are longer than E."
    ),
    click.option(
        "--products/--no-products", default=True, help="Whether to go beyond the ordinary bars."
    ),
    click.option("--threads", **_COUNT, help="Use at most N threads."),
)


def job_options(command: Command) -> Command:
    """Add the options of computing, filtering and reading. The command gets them as `job`."""

    @functools.wraps(command)
    def bundled(
        reading: Reading, building: Building, options: Options, as_json: bool, **rest: Any
    ) -> None:
        operations = tuple(name for name in OPERATIONS if rest.pop(name))
        check_operations(operations, options)
        check_building(building)
        command(job=Job(reading, building, options, operations, as_json), **rest)

    whole = building_options(reading_options(bundled))
    for name, operation in reversed(OPERATIONS.items()):
        whole = click.option(f"--{name}", is_flag=True, help=operation.help)(whole)
    return _computing(whole)
