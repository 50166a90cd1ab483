"""`cuppers compare`: the distances between the barcodes of two files, and what they prove."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import click

from cuppers._impl.algebra import summary
from cuppers._impl.algebra.persistence import persistence
from cuppers._impl.algebra.restore import restore
from cuppers._impl.algebra.result import Persistence, record_of
from cuppers._impl.compare import stability
from cuppers._impl.filtrations.base import Filtered
from cuppers._impl.formats.building import build, describe
from cuppers._impl.formats.load import document_of, is_saved
from cuppers._impl.formats.options import Reading, refuse
from cuppers._impl.formats.registry import parse
from cuppers._impl.formats.source import blaming, display_name, open_source
from cuppers._impl.support.errors import InputError, NotComputedError
from cuppers.cli._job import Job
from cuppers.cli._reading import reading_options, say_how_read
from cuppers.cli._run import run

_AS_IN_RUN = (
    *("maxdim", "threshold", "landmarks", "coeff", "filtration", "metric"),
    *("coordinate", "vertex_values", "relative", "steenrod", "threads"),
)


@click.command(params=[option for option in run.params if option.name in _AS_IN_RUN])
@click.argument("files", metavar="A B", nargs=2)
@click.option("--json", "as_json", is_flag=True, help="Print the distances and the bound as JSON.")
@reading_options
def compare(files: tuple[str, str], reading: Reading, **options: Any) -> None:
    """Measure how far apart the barcodes of A and B are.

    Each is a file of data, as for `run`, or a saved result. The options apply to data; a saved
    result is taken as it is. Prints the bottleneck distance of every module, and the lower bound
    that stability puts on the distance between the two data sets.
    """
    job = Job.from_options(reading, options)
    building = job.building
    if [*files, building.vertex_values].count("-") > 1:
        raise InputError("standard input can be read only once")
    opened = [_open(path, job) for path in files]
    if all(isinstance(each, Persistence) for each in opened):
        flags = {"coeff": None if job.coeff == 2 else job.coeff, "relative": job.relative or None}
        refuse(
            "two saved results", maxdim=job.maxdim, **flags, **asdict(building), **asdict(reading)
        )

    results = []
    for path, each in zip(files, opened, strict=True):
        if isinstance(each, Filtered):
            with blaming(path):
                each = persistence(
                    each,
                    maxdim=job.maxdim,
                    coeff=job.coeff,
                    relative=job.relative,
                    threads=job.threads,
                )
        results.append(each)
    comparison = stability.compare(results[0], results[1], **dict.fromkeys(job.operations, True))
    names = [display_name(path) for path in files]
    if job.as_json:
        click.echo(stability.as_json(comparison, names))
        return
    for name, result in zip(names, results, strict=True):
        click.echo(f"{name}: {summary.heading(record_of(result))}")
    click.echo(comparison)


def _open(path: str, job: Job) -> Persistence | Filtered:
    with blaming(path):
        source = open_source(path)
        if not is_saved(source):
            content = parse(source, job.reading)
            say_how_read(path, describe(content, job.building))
            return build(content, job.building)
        result = Persistence(restore(document_of(source)))
        say_how_read(path, "a saved result")
        try:
            record_of(result, job.operations)  # so that a lack shows before any work is done
        except NotComputedError as error:
            raise InputError(str(error)) from None
        return result
