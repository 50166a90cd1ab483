"""`cuppers shape`: what the complex in a file is."""

from __future__ import annotations

from functools import partial

import click

from cuppers._impl.algebra.shape import as_json as json_of
from cuppers._impl.algebra.shape import shape as shape_of
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.read import filtration_in
from cuppers._impl.formats.source import blaming, display_name, open_source
from cuppers._impl.support.options import Building
from cuppers.cli._options import building_options
from cuppers.cli._reading import reading_options, say_how_read


@click.command()
@click.argument("file")
@click.option(
    "--at",
    type=float,
    metavar="T",
    help="The value at which to take it. For points, one is chosen by default.",
)
@click.option(
    "--maxdim",
    type=click.IntRange(min=0),
    metavar="N",
    help="The highest degree; by default 2 for points, and otherwise all.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON.")
@building_options
@reading_options
def shape(
    file: str,
    at: float | None,
    maxdim: int | None,
    as_json: bool,
    building: Building,
    reading: Reading,
) -> None:
    """Say what the space in FILE is.

    The answer has its homology over the integers. For a closed manifold it adds the dimension,
    orientability, Stiefel-Whitney classes, the name of a surface, and the signature.
    """
    with blaming(file):
        source = filtration_in(open_source(file), reading, building, partial(say_how_read, file))
        found = shape_of(source, at, maxdim)
    click.echo(json_of(found) if as_json else display_name(file) + str(found).removeprefix("Shape"))
