"""Options and helpers for the commands that read files. Each helper says how it read the file.

@click.command()
@click.argument("file")
@reading_options
def torus(file: str, reading: Reading) -> None:
    content = array_from(file, reading)
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Collection
from dataclasses import fields
from typing import Any

import click

from cuppers._impl.formats.content import Distances, Points
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.registry import FORMATS
from cuppers._impl.formats.series import read_array
from cuppers._impl.formats.source import Path, display_name
from cuppers._impl.support.options import Declared, Given
from cuppers.cli._flags import in_flags
from cuppers.cli._group import say

Command = Callable[..., None]


def bundling(
    name: str, kind: Any, *options: Callable[[Command], Command]
) -> Callable[[Command], Command]:
    """Adds options that are the keywords of `kind`. A command gets one of those, as `name`."""
    keywords = kind.declared if issubclass(kind, Given) else [each.name for each in fields(kind)]

    def add(command: Command) -> Command:
        @functools.wraps(command)
        def bundled(**given: Any) -> None:
            own = {key: given.pop(key) for key in keywords if key in given}
            command(**{name: kind(**own)}, **given)

        whole: Command = bundled
        for option in reversed(options):
            whole = option(whole)
        return whole

    return add


def declared_options(
    name: str, kind: type[Given], only: Collection[str] = ()
) -> Callable[[Command], Command]:
    """Adds a flag for each option that is declared in `kind`, or for `only` some."""
    flags = [_flag(key, each) for key, each in kind.declared.items() if not only or key in only]
    return bundling(name, kind, *flags)


def _flag(name: str, declared: Declared) -> Callable[[Command], Command]:
    flag, help, takes = name.replace("_", "-"), in_flags(declared.help), declared.takes
    if takes is bool:
        flags = f"--{flag}" if declared.default is False else f"--{flag}/--no-{flag}"
        return click.option(flags, is_flag=True, default=declared.default, help=help)
    if name == "format":
        takes, help = FORMATS, f"{help} It is one of {', '.join(FORMATS)}."
    kind = click.Choice(takes) if isinstance(takes, tuple) else takes
    return click.option(f"--{flag}", type=kind, metavar=declared.metavar, help=help)


reading_options = declared_options("reading", Reading)
table_options = declared_options(
    "reading",
    Reading,
    ("columns", "header", "decimal", "comments", "encoding", "name", "transpose"),
)


def say_how_read(path: Path, description: object) -> None:
    """Tell the user what was made of a file."""
    say(f"{display_name(path)}: {description}")


def array_from(path: str, reading: Reading) -> Points | Distances:
    """The points or distances in a file, as `.data`."""
    content = read_array(path, reading)
    say_how_read(path, content)
    return content
