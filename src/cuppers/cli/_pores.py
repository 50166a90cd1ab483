"""`cuppers pores`: one table of the pores of many crystals."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple

import click

from cuppers._impl.batch.driver import Done, Entry, drive
from cuppers._impl.batch.resume import fingerprint
from cuppers._impl.filtrations.atoms import radius_table
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source, blaming, display_name, open_source
from cuppers._impl.reports.page import check_report, page_of
from cuppers._impl.support.atomic import write_atomically
from cuppers._impl.support.extras import need
from cuppers.analysis.porosity.measures import as_probe, crystal_in, pores_of_atoms
from cuppers.analysis.porosity.measures import pores as measure
from cuppers.cli._flags import in_flags
from cuppers.cli._group import BAD_INPUT, FAULTS, explain, say
from cuppers.cli._outputs import check_outputs, force_option
from cuppers.cli._picture import as_bytes, format_of
from cuppers.cli._pore_table import Row, Table, as_csv
from cuppers.cli._reading import declared_options
from cuppers.cli._workers import connect, worker_options
from cuppers.errors import InputError

_DECIMALS = 5


class _Job(NamedTuple):
    reading: Reading
    radii: str
    probe: float


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option(
    "--radii",
    default="vdw",
    metavar="R",
    help="The atoms' radii in Å: vdw, which is the default; covalent; or such as Si=2.1,O=1.52.",
)
@click.option(
    "--probe",
    default=1.2,
    metavar="R",
    help="The radius of the probe in Å, which decides what is a channel; by default 1.2.",
)
@declared_options(
    "reading", Reading, ("format", "encoding", "name", "frame", "select", "occupancy")
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON, a line a file, and not CSV.")
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    help="Save the table as CSV too. What is already done in it is not done again.",
)
@click.option("--plot", metavar="PATH", help="Draw one crystal in a .png, .pdf or .svg file.")
@click.option("--report", metavar="PATH", help="Write a page about one crystal in a .html file.")
@force_option
@worker_options
def pores(
    files: tuple[str, ...],
    radii: str,
    probe: float,
    reading: Reading,
    as_json: bool,
    output: str | None,
    plot: str | None,
    report: str | None,
    force: bool,
    jobs: int | None,
    scheduler: str | None,
) -> None:
    """Measure the pores of each crystal, and print a row of a table for each.

    The row has the diameters in Å of the largest cavity and of the largest sphere that can travel
    through, the dimension of each channel, and the number of interpenetrating nets. A FILE may be
    a folder, which stands for the CIF files in it. A file that fails has its error in its row.
    """
    job, paths = _Job(reading, radii, as_probe(probe)), list(_expanded(files))
    radius_table(radii)  # which checks them, once for all files
    if output is not None and (os.path.isdir(output) or output.endswith(("/", os.sep))):
        os.makedirs(output, exist_ok=True)
        output = os.path.join(output, "pores.csv")
    for flag, given in ("--plot", plot), ("--report", report):
        if given is not None and (len(paths) > 1 or paths == ["-"]):
            raise InputError(f"{flag} draws one crystal, so give the name of one file")
    check_outputs(output, plot, report, inputs=paths, force=force)
    if plot is not None:
        format_of(plot)
    if report is not None:
        check_report(report)
    table, has_failed, is_whole = Table(output), False, False
    with connect(jobs, scheduler) as client:
        if not as_json:
            click.echo(as_csv([Row._fields]), nl=False)
        try:
            for row in _rows(job, paths, table, jobs if len(paths) > 1 else None, client):
                table.add(row)
                click.echo(json.dumps(row._asdict()) if as_json else as_csv([row.cells()])[:-1])
                has_failed |= row.error is not None
            is_whole = True
        finally:
            table.save(is_whole)
    if has_failed:
        raise click.exceptions.Exit(BAD_INPUT)
    if plot is None and report is None:
        return
    found = measure(paths[0], radii, probe, **vars(reading))
    if report is not None:
        write_atomically(report, page_of(found, display_name(paths[0])))
    if plot is not None:
        figure = need("matplotlib.figure", "plot").Figure(figsize=(6.4, 6), layout="constrained")
        found.plot(figure.add_subplot(projection="3d"))
        write_atomically(plot, as_bytes(figure, plot))


def _expanded(files: Sequence[str]) -> Iterator[str]:
    for file in files:
        if not os.path.isdir(file):
            yield file
            continue
        names = [name for name in os.listdir(file) if name.lower().endswith((".cif", ".cif.gz"))]
        if not names:
            raise InputError(f"{display_name(file)} holds no CIF files; name any others one by one")
        yield from (os.path.join(file, name) for name in sorted(names))


def _rows(
    job: _Job, paths: Sequence[str], table: Table, jobs: int | None, client: Any
) -> Iterator[Row]:
    """In the order of the files, each as soon as those before it are done."""

    def hear(number: int, message: str) -> None:
        say(f"warning: {display_name(paths[number])}: {message}")

    inputs = (partial(_opened, job, path) for path in paths)
    waiting: dict[int, Row] = {}
    printed = resumed = 0
    with closing(drive(inputs, hear, jobs, client, table)) as ends:
        for done in ends:
            waiting[done.number] = _row_of(done, paths[done.number])
            resumed += done.was_done
            while printed in waiting:
                yield waiting.pop(printed)
                printed += 1
    if resumed:
        say(f"{resumed:,} of {len(paths):,} were already done")


def _row_of(done: Done, path: str) -> Row:
    if done.error is None:
        row: Row = done.made
        return row
    if not isinstance(done.error, FAULTS):
        raise done.error
    name = display_name(path)
    why = in_flags(explain(done.error)).removeprefix(f"{name}: ")
    say(f"error: {name}: {why}")
    return Row(path, error=why)


def _opened(job: _Job, path: str) -> Entry:
    source = open_source(path)
    made_from = fingerprint(job, source.name, source.data)
    return Entry(partial(_measured, job, path, source), path, made_from)


def _measured(job: _Job, path: str, source: Source) -> Row:
    with blaming(path):
        atoms = crystal_in(source, job.reading)
        found = pores_of_atoms(atoms, job.radii, job.probe)
    diameters = round(found.largest_cavity, _DECIMALS), round(found.limiting_diameter, _DECIMALS)
    return Row(path, len(atoms.kinds), *diameters, found.channels, found.nets)
