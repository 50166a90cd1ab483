"""The barcodes as the bytes of an image file, made without pyplot, so no window ever opens."""

from __future__ import annotations

import io
import os
from typing import Any

from cuppers._impl.algebra.result import Persistence
from cuppers._impl.support.errors import InputError
from cuppers._impl.support.extras import need
from cuppers.plot._barcodes import draw

_FORMATS = ("png", "pdf", "svg")


def format_of(path: str) -> str:
    """The format that the name asks for. It raises if `picture` could not make that."""
    suffix = os.path.splitext(path)[1][1:].lower() or "png"
    if suffix not in _FORMATS:
        raise InputError(f"cannot draw {path}: the name must end in .png, .pdf or .svg")
    need("matplotlib.figure", "plot")
    return suffix


def picture(result: Persistence, title: str, path: str) -> bytes:
    """What to write to `path`."""
    figure = need("matplotlib.figure", "plot").Figure(layout="constrained")

    def axes_of_size(size: tuple[float, float]) -> Any:
        figure.set_size_inches(size)
        return figure.add_subplot()

    # A file's name is no formula, and may hold bytes that are no text.
    title = title.encode(errors="replace").decode()
    draw(result, axes_of_size).set_title(title, parse_math=False, size="medium")
    figure.savefig(file := io.BytesIO(), format=format_of(path), dpi=150)
    return file.getvalue()
