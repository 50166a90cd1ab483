"""Options and helpers for the commands that read files. Each helper says how it read the file.

@click.command()
@click.argument("file")
@reading_options
def torus(file: str, reading: Reading) -> None:
    content = array_from(file, reading)
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import click

from cuppers._impl.formats.content import Distances, Points
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.registry import FORMATS
from cuppers._impl.formats.series import read_array
from cuppers._impl.formats.source import Path, display_name
from cuppers.cli._group import say

Command = Callable[..., None]

_FORMAT = click.option(
    "--format",
    type=click.Choice(list(FORMATS)),
    metavar="F",
    help=f"What the file holds, where it does not show: {', '.join(FORMATS)}.",
)
_TABLE = (
    click.option(
        "--columns",
        metavar="LIST",
        help="The columns to use, by name or by number from 1: x,y,z or 2-4 or 2-.",
    ),
    click.option(
        "--header/--no-header",
        default=None,
        help="Whether the first row names the columns, where it does not show.",
    ),
    click.option(
        "--decimal", type=click.Choice([".", ","]), help="The decimal mark, where it does not show."
    ),
    click.option("--name", help="Which complex or array to use, in a file that holds several."),
)


def reading_options(command: Command) -> Command:
    """Add --format and the options of `table_options`."""
    return _FORMAT(table_options(command))


def table_options(command: Command) -> Command:
    """Add --columns, --header, --decimal and --name. The command gets them as `reading`."""

    @functools.wraps(command)
    def bundled(**options: Any) -> None:
        given = {field.name: options.pop(field.name, None) for field in fields(Reading)}
        command(reading=Reading(**given), **options)

    return functools.reduce(lambda inner, option: option(inner), reversed(_TABLE), bundled)


def say_how_read(path: Path, description: object) -> None:
    """Tell the user what was made of a file."""
    say(f"{display_name(path)}: {description}")


def array_from(path: str, reading: Reading) -> Points | Distances:
    """The points or distances in a file, as `.data`."""
    content = read_array(path, reading)
    say_how_read(path, content)
    return content
