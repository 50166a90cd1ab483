"""Tells the files that cuppers wrote from anyone else's. Each kind of ours bears a mark."""

from __future__ import annotations

import itertools
import os
import re

from cuppers._impl.support.atomic import is_replaced

_HEAD = 4096
_MARKS = {
    ".json": rb'\A\{"format": "cuppers"',
    ".png": rb"(?s)\A\x89PNG.*tEXtSoftware\0cuppers",
    ".pdf": rb"(?s)\A%PDF-.*/Creator \(cuppers\)",
    ".svg": rb"(?s)\A<\?xml.*<dc:title>cuppers</dc:title>",
    ".ply": rb"\Aply\nformat ascii 1.0\ncomment (written by cuppers\n|<Bar \[)",
    ".vtk": rb"\A# vtk DataFile Version 3.0\ncycles from cuppers\n",
    ".html": rb'(?s)\A<!DOCTYPE html>.*<meta name="generator" content="cuppers">',
    ".csv": rb"\Aangle1(,angle\d+)*\n|\Afile,atoms,largest_cavity,.*,error,fingerprint\n",
}


def is_foreign(path: str) -> bool:
    """Whether writing `path` would lose something that we did not write."""
    if not is_replaced(path) or os.path.getsize(path) == 0:
        return False
    with open(path, "rb") as file:
        start = file.read(_HEAD)
        if start.startswith(b"%PDF"):  # whose metadata come last
            start += file.read()
    return not any(re.search(mark, start) for mark in _MARKS.values())


def retire(path: str) -> str | None:
    """Renames a file of ours that is out of date, and gives its new name. Nothing is replaced."""
    if not is_replaced(path) or is_foreign(path):
        return None
    numbered = (f"{path}.{number}.stale" for number in itertools.count(2))
    names = itertools.chain([f"{path}.stale"], numbered)
    free = next(name for name in names if not os.path.lexists(name))
    os.rename(path, free)
    return free
