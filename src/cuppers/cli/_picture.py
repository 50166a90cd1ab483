"""The barcodes as the bytes of an image file, made without pyplot, so no window ever opens."""

from __future__ import annotations

import io
import os

from cuppers._impl.algebra import chart
from cuppers._impl.algebra.record import Record
from cuppers._impl.drawing import bars
from cuppers._impl.support.errors import InputError
from cuppers._impl.support.extras import need

_FORMATS = ("png", "pdf", "svg")


def format_of(path: str) -> str:
    """The format that the name asks for. It raises if `picture` could not make that."""
    suffix = os.path.splitext(path)[1][1:].lower() or "png"
    if suffix not in _FORMATS:
        raise InputError(f"cannot draw {path}: the name must end in .png, .pdf or .svg")
    need("matplotlib.figure", "plot")
    return suffix


def picture(record: Record, title: str, path: str) -> bytes:
    """What to write to `path`."""
    size = bars.size(chart.blocks(record))
    figure = need("matplotlib.figure", "plot").Figure(figsize=size, layout="constrained")
    # A file's name is no formula, and may hold bytes that are no text.
    title = title.encode(errors="replace").decode()
    chart.draw(record, figure.add_subplot()).set_title(title, parse_math=False, size="medium")
    figure.savefig(file := io.BytesIO(), format=format_of(path), dpi=150)
    return file.getvalue()
