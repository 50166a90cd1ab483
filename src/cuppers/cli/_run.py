"""`cuppers run`: the barcodes of files."""

from __future__ import annotations

from dataclasses import replace

import click

from cuppers._impl.batch.files import Job
from cuppers._impl.formats.trajectory import as_slice
from cuppers.cli._batch import run_batch
from cuppers.cli._group import BAD_INPUT
from cuppers.cli._options import job_options
from cuppers.cli._outputs import force_option
from cuppers.cli._plan import plan
from cuppers.cli._workers import connect, worker_options


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@job_options
@click.option(
    "--frames",
    metavar="START:STOP:STEP",
    help="Compute these frames of a trajectory, or all, each as if it were a file.",
)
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
@click.option(
    "--export",
    metavar="PATH",
    help="Write the loops and surfaces of the longest bars in a .ply or .vtk file, or in a folder.",
)
@click.option(
    "--report",
    metavar="PATH",
    help="Write an interactive page in a .html file. With several files, PATH is a folder.",
)
@force_option
@worker_options
def run(
    files: tuple[str, ...],
    job: Job,
    frames: str | None,
    output: str | None,
    plot: str | None,
    export: str | None,
    report: str | None,
    force: bool,
    jobs: int | None,
    scheduler: str | None,
) -> None:
    """Compute the ordinary and cup barcodes of each FILE.

    A file holds points, distances, a graph, an image, a volume, a complex, a mesh or atoms, and
    may be gzipped. The name - is standard input.
    """
    if output in ("-", "/dev/stdout"):
        job, output = replace(job, as_json=True), None
    which = None if frames is None else as_slice(frames, job.reading)
    tasks = plan(files, job, output, plot, export, report, force, in_frames=which is not None)
    with connect(jobs, scheduler) as client:
        if not run_batch(job, tasks, which, force, jobs, client):
            raise click.exceptions.Exit(BAD_INPUT)
