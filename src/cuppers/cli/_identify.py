"""`cuppers identify`: what shape the points or distances in a file have."""

from __future__ import annotations

import json
import math

import click

from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import blaming, display_name
from cuppers._impl.reports.page import check_report, page_of
from cuppers._impl.support.atomic import write_atomically
from cuppers._impl.support.extras import need
from cuppers.analysis import Identification
from cuppers.analysis import identify as identified
from cuppers.cli import _picture
from cuppers.cli._clouds import cloud_from, coordinates_option, order_option, write_angles
from cuppers.cli._flags import in_flags
from cuppers.cli._outputs import check_outputs, force_option
from cuppers.cli._reading import reading_options


@click.command()
@click.argument("file")
@order_option
@click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON.")
@click.option("--plot", metavar="PATH", help="Draw the data and the bars, as .png, .pdf or .svg.")
@coordinates_option
@click.option("--report", metavar="PATH", help="Write an interactive page in a .html file.")
@force_option
@reading_options
def identify(
    file: str,
    reading: Reading,
    order: str | None,
    as_json: bool,
    plot: str | None,
    report: str | None,
    coordinates: str | None,
    force: bool,
) -> None:
    """Say what shape the points or distances in FILE have.

    The data may be noisy and have outliers. The answer has the pieces, loops, voids and products
    that two halves of the rows confirm, and the name that those fit.
    """
    check_outputs(plot, report, coordinates, inputs=[file], force=force)
    if plot is not None:
        _picture.format_of(plot)
    if report is not None:
        check_report(report)
    cloud = cloud_from(file, reading)
    with blaming(file):
        found = identified(cloud, order=order)
    click.echo(_as_json(found) if as_json else in_flags(found._summary()))
    if plot is not None:
        found._drawn(figure := need("matplotlib.figure", "plot").Figure(layout="constrained"))
        write_atomically(plot, _picture.as_bytes(figure, plot))
    if report is not None:
        write_atomically(report, page_of(found, display_name(file)))
    if coordinates is not None:
        with blaming(file):
            angles = found.coordinates()
        write_angles(coordinates, angles)


def _as_json(found: Identification) -> str:
    def finite(number: float) -> float | None:
        return number if math.isfinite(number) else None

    names = "name", "betti", "products", "triple_products", "doubtful", "order"
    answer = {name: getattr(found, name) for name in names}
    bars = [
        {
            "kind": "product" if bar.factors else "loop" if bar.degree == 1 else "void",
            "birth": bar.birth,
            "death": finite(bar.death),
        }
        for bar in found.bars
    ]
    more = {"resolution": finite(found.resolution), "rows_used": len(found.rows), "bars": bars}
    return json.dumps(answer | more, allow_nan=False)
