"""`cuppers run`: the barcodes of files."""

from __future__ import annotations

from typing import Any

import click

from cuppers._impl.formats.options import Reading
from cuppers.cli._batch import run_batch
from cuppers.cli._group import BAD_INPUT
from cuppers.cli._job import Job, plan
from cuppers.cli._reading import reading_options
from cuppers.cli._workers import connect, worker_options


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option(
    "--maxdim",
    "--dim",
    type=click.IntRange(min=0),
    metavar="N",
    help="The highest ordinary degree; products come through degree N + 1. "
    "By default 1, or every degree of a complex or mesh.",
)
@click.option("--threshold", type=float, metavar="T", help="Stop at this distance or Čech radius.")
@click.option(
    "--landmarks", type=click.IntRange(min=1), metavar="N", help="Use N well-spread points."
)
@click.option(
    "--coeff", "--modulus", type=int, default=2, metavar="P", help="The prime of Z/P; by default 2."
)
@click.option(
    "--filtration",
    type=click.Choice(["rips", "cech"]),
    help="How to filter points; by default rips.",
)
@click.option("--metric", metavar="M", help="Any of SciPy's metrics; by default euclidean.")
@click.option("--coordinate", metavar="AXIS", help="Filter a mesh by x, y, z or a number from 1.")
@click.option(
    "--vertex-values", metavar="FILE", help="Filter a mesh or facet list by the values in FILE."
)
@click.option("--relative", is_flag=True, help="Compute H*(K, K_t) instead of H*(K_t).")
@click.option("--steenrod", is_flag=True, help="Add the barcodes of Steenrod squares, over Z/2.")
@click.option("--threads", type=click.IntRange(min=1), metavar="N", help="Use at most N threads.")
@click.option("--json", "as_json", is_flag=True, help="Print every bar as JSON, a line a file.")
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    help="Save every bar as JSON. With several files, PATH is a folder, "
    "and what is already done in it is not done again.",
)
@click.option(
    "--plot",
    metavar="PATH",
    help="Draw the barcodes in a .png, .pdf or .svg file. With several files, PATH is a folder.",
)
@worker_options
@reading_options
def run(
    files: tuple[str, ...],
    reading: Reading,
    output: str | None,
    plot: str | None,
    jobs: int | None,
    scheduler: str | None,
    **options: Any,
) -> None:
    """Compute the ordinary and cup barcodes of each FILE.

    A file holds points, distances, a filtered complex, a list of facets or a mesh, and may be
    gzipped. The name - is standard input.
    """
    if output in ("-", "/dev/stdout"):
        options["as_json"], output = True, None
    job = Job.from_options(reading, options)
    tasks = plan(files, output, plot, job)
    with connect(jobs, scheduler) as client:
        if not run_batch(job, tasks, jobs, client):
            raise click.exceptions.Exit(BAD_INPUT)
