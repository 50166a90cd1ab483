"""What the commands for noisy clouds share."""

from __future__ import annotations

import click

from cuppers._impl.filtrations.rips import Rips
from cuppers._impl.formats.content import Distances
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import blaming
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.atomic import write_atomically
from cuppers.cli._reading import array_from

order_option = click.option(
    "--order",
    type=click.Choice(["time", "none"]),
    help="Whether the rows are a recording in order of time, or a sample. By default they decide.",
)
coordinates_option = click.option(
    "--coordinates", metavar="PATH", help="Save the angles of each point, in radians, as CSV."
)


def cloud_from(file: str, reading: Reading) -> Rips:
    """The points or distances in a file."""
    content = array_from(file, reading)
    with blaming(file):
        if isinstance(content, Distances):
            return Rips(content.data, metric="precomputed", **content.conventions)
        return Rips(content.data, metric="euclidean")


def write_angles(path: str, angles: Values) -> None:
    header = ",".join(f"angle{k + 1}" for k in range(angles.shape[1]))
    rows = (",".join(f"{angle:.6f}" for angle in row) for row in angles.tolist())
    write_atomically(path, "\n".join([header, *rows, ""]).encode())
