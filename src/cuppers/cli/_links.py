"""`cuppers links`: which rings of a volume are linked."""

from __future__ import annotations

from functools import partial

import click

from cuppers._impl.formats.export import writer_of
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.read import filtration_in
from cuppers._impl.formats.source import blaming, display_name, open_source
from cuppers._impl.support.atomic import write_atomically
from cuppers._impl.support.extras import need
from cuppers._impl.support.options import Building
from cuppers.analysis.linking import answer
from cuppers.cli import _picture
from cuppers.cli._outputs import check_outputs, force_option
from cuppers.cli._reading import declared_options, reading_options, say_how_read


@click.command()
@click.argument("file")
@click.option(
    "--corners/--no-corners",
    default=True,
    help="Whether voxels that touch only along an edge or at a corner are joined.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON, with the loops.")
@click.option("--export", metavar="PATH", help="Save the linked loops as .ply or .vtk.")
@click.option("--plot", metavar="PATH", help="Draw the pieces and their loops: .png, .pdf or .svg.")
@force_option
@declared_options("building", Building, only=("periodic", "spacing", "missing"))
@reading_options
def links(
    file: str,
    corners: bool,
    as_json: bool,
    export: str | None,
    plot: str | None,
    force: bool,
    building: Building,
    reading: Reading,
) -> None:
    """Say which rings in FILE are linked, and how many times.

    FILE is a mask, whose connected parts are the pieces, or a volume of labels with 0 for the space
    around. An array of shape (curves, points, 3) with fractions in it is closed curves.
    """
    check_outputs(export, plot, inputs=[file], force=force)
    if export is not None:
        writer_of(export)
    if plot is not None:
        _picture.format_of(plot)
    with blaming(file):
        building, tell = building.but(filtration="cubical"), partial(say_how_read, file)
        volume = filtration_in(open_source(file), reading, building, tell)
        found = answer.links(volume, corners=corners)
    summary = display_name(file) + str(found).removeprefix("Links")
    click.echo(answer.as_json(found) if as_json else summary)
    if export is not None:
        write_atomically(export, answer.exported(found, export))
    if plot is not None:
        figure = need("matplotlib.figure", "plot").Figure(figsize=(5.6, 5), layout="constrained")
        found.plot(figure.add_subplot(projection="3d"))
        write_atomically(plot, _picture.as_bytes(figure, plot))
