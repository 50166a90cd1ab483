"""Guards the files in the way of a command's outputs: only our own are replaced unasked.

A command takes `force_option`, and calls `check_outputs` before it does any work. Whatever it
writes bears one of `_MARKS` near its start.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable

import click

from cuppers._impl.support.atomic import check_writable, is_replaced
from cuppers.errors import InputError

force_option = click.option(
    "--force", is_flag=True, help="Replace files even if cuppers did not write them."
)

_HEAD = 4096
_MARKS = {
    ".json": rb'\A\{"format": "cuppers"',
    ".png": rb"(?s)\A\x89PNG.*tEXtSoftware\0cuppers",
    ".pdf": rb"\A%PDF-[^\n]*\n(?s:.*)/Creator \(cuppers\)",
    ".svg": rb"(?s)\A<\?xml.*<dc:title>cuppers</dc:title>",
    ".ply": rb"\Aply\nformat ascii 1.0\ncomment (written by cuppers\n|<Bar \[)",
    ".vtk": rb"\A# vtk DataFile Version 3.0\ncycles from cuppers\n",
    ".html": rb'(?s)\A<!DOCTYPE html>.*<meta name="generator" content="cuppers">',
    ".csv": rb"\Aangle1(,angle\d+)*\n",
}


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


def is_foreign(path: str) -> bool:
    """Whether writing `path` would lose something that we did not write."""
    if not is_replaced(path) or os.path.getsize(path) == 0:
        return False
    with open(path, "rb") as file:
        start = file.read(_HEAD)
        if start.startswith(b"%PDF"):  # whose metadata come last
            start += file.read()
    return not any(re.search(mark, start) for mark in _MARKS.values())
