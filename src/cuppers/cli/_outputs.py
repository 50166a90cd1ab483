"""Guards the files in the way of a command's outputs: only our own are replaced unasked.

A command takes `force_option`, and calls `check_outputs` before it does any work. Whatever it
writes bears one of the marks in `support/ours.py`.
"""

from __future__ import annotations

import os
from collections.abc import Iterable

import click

from cuppers._impl.support.atomic import check_writable
from cuppers._impl.support.ours import is_foreign
from cuppers.errors import InputError

force_option = click.option(
    "--force", is_flag=True, help="Replace files even if cuppers did not write them."
)


def check_outputs(*paths: str | None, inputs: Iterable[str], force: bool) -> None:
    """Raises if a path cannot be written, is one of `inputs`, or holds somebody else's file."""
    named = [path for path in paths if path is not None]
    check_writable(*named, inputs=inputs)
    targets = set()
    for path in named:
        if (target := os.path.realpath(path)) in targets:
            raise InputError(f"two outputs would both write {path}")
        targets.add(target)
        if not force and is_foreign(path):
            raise InputError(
                f"{path} exists, and cuppers did not write it; choose another name, or "
                "pass --force to replace it"
            )
