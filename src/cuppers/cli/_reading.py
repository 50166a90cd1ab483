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


def bundling(
    name: str, kind: Any, *options: Callable[[Command], Command]
) -> Callable[[Command], Command]:
    """Adds options that are the fields of a dataclass. A command gets one of those, as `name`."""

    def add(command: Command) -> Command:
        @functools.wraps(command)
        def bundled(**given: Any) -> None:
            own = {f.name: given.pop(f.name) for f in fields(kind) if f.name in given}
            command(**{name: kind(**own)}, **given)

        whole: Command = bundled
        for option in reversed(options):
            whole = option(whole)
        return whole

    return add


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
    click.option("--name", help="Which complex, array or sheet to use, in a file of several."),
    click.option("--transpose", is_flag=True, help="Take the columns of a table for its rows."),
)
table_options = bundling("reading", Reading, *_TABLE)
reading_options = bundling(
    "reading",
    Reading,
    click.option(
        "--format",
        type=click.Choice(list(FORMATS)),
        metavar="F",
        help=f"What the file holds, where it does not show: {', '.join(FORMATS)}.",
    ),
    click.option("--correlation", is_flag=True, help="Take 1 - C as the distances."),
    *_TABLE,
)


def say_how_read(path: Path, description: object) -> None:
    """Tell the user what was made of a file."""
    say(f"{display_name(path)}: {description}")


def array_from(path: str, reading: Reading) -> Points | Distances:
    """The points or distances in a file, as `.data`."""
    content = read_array(path, reading)
    say_how_read(path, content)
    return content
