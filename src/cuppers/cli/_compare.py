"""`cuppers compare`: the distances between the barcodes of two files, and what they prove."""

from __future__ import annotations

from functools import partial

import click

from cuppers._impl.algebra import summary
from cuppers._impl.algebra.options import Options
from cuppers._impl.algebra.persistence import compute
from cuppers._impl.algebra.restore import restore
from cuppers._impl.algebra.result import Persistence, record_of
from cuppers._impl.batch.files import Job
from cuppers._impl.compare import stability
from cuppers._impl.filtrations.base import Filtered
from cuppers._impl.formats.load import document_of, is_saved
from cuppers._impl.formats.options import refuse
from cuppers._impl.formats.read import filtration_in
from cuppers._impl.formats.source import blaming, display_name, open_source
from cuppers.cli._options import job_options
from cuppers.cli._reading import say_how_read
from cuppers.errors import InputError, NotComputedError


@click.command()
@click.argument("files", metavar="A B", nargs=2)
@job_options
@click.option("--json", "as_json", is_flag=True, help="Print the distances and the bound as JSON.")
def compare(files: tuple[str, str], job: Job) -> None:
    """Measure how far apart the barcodes of A and B are.

    Each is a file of data, as for `run`, or a saved result. The options apply to data; a saved
    result is taken as it is. Prints the bottleneck distance of every module, and the lower bound
    that stability puts on the distance between the two data sets.
    """
    if [*files, job.building.vertex_values].count("-") > 1:
        raise InputError("standard input can be read only once")
    opened = [_open(path, job) for path in files]
    if all(isinstance(each, Persistence) for each in opened):
        usual = vars(Options(threads=job.options.threads))
        changed = {name: True for name, value in vars(job.options).items() if value != usual[name]}
        refuse("two saved results", **changed, **vars(job.building), **vars(job.reading))

    results = []
    for path, each in zip(files, opened, strict=True):
        with blaming(path):
            results.append(compute(each, job.options) if isinstance(each, Filtered) else each)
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
            return filtration_in(source, job.reading, job.building, partial(say_how_read, path))
        result = Persistence(restore(document_of(source)))
        say_how_read(path, "a saved result")
        try:
            record_of(result, job.operations)  # so that a lack shows before any work is done
        except NotComputedError as error:
            raise InputError(error.message) from None
        return result
