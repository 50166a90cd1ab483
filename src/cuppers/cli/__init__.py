"""The command line. It only parses and prints; a command is one file, and one line here."""

from __future__ import annotations

import click

import cuppers
from cuppers.cli._group import Commands, stopping_on_signals

# Each command's name, and the module that defines a Click command of that name.
_COMMANDS: dict[str, str] = {
    "run": "cuppers.cli._run",
    "shape": "cuppers.cli._shape",
    "identify": "cuppers.cli._identify",
    "torus": "cuppers.cli._torus",
    "quasiperiodic": "cuppers.cli._quasiperiodic",
    "links": "cuppers.cli._links",
    "pores": "cuppers.cli._pores",
    "examples": "cuppers.cli._examples",
    "compare": "cuppers.cli._compare",
}


@click.group(
    "cuppers",
    cls=Commands,
    modules=_COMMANDS,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(cuppers.__version__, message="cuppers %(version)s")
@click.pass_context
def main(context: click.Context) -> None:
    """Persistent cup products of point clouds, distances, images, meshes and complexes."""
    context.with_resource(stopping_on_signals())
