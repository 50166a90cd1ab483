"""Pictures as the bytes of an image file, made without pyplot, so no window ever opens."""

from __future__ import annotations

import io
import os
from typing import TYPE_CHECKING

from cuppers._impl.algebra import chart
from cuppers._impl.algebra.record import Record
from cuppers._impl.drawing import bars
from cuppers._impl.support.extras import need
from cuppers.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Each format, and the key of its metadata by which `ours.py` knows the file for ours.
_FORMATS = {"png": "Software", "pdf": "Creator", "svg": "Creator"}


def format_of(path: str) -> str:
    """The format that the name asks for. It raises if `as_bytes` could not make that."""
    suffix = os.path.splitext(path)[1][1:].lower() or "png"
    if suffix not in _FORMATS:
        raise InputError(f"cannot draw {path}: the name must end in .png, .pdf or .svg")
    need("matplotlib.figure", "plot")
    return suffix


def as_bytes(figure: Figure, path: str) -> bytes:
    """What to write to `path`."""
    file, suffix = io.BytesIO(), format_of(path)
    figure.savefig(file, format=suffix, dpi=150, metadata={_FORMATS[suffix]: "cuppers"})
    return file.getvalue()


def barcodes(record: Record, title: str) -> Figure:
    size = bars.size(chart.blocks(record))
    figure: Figure = need("matplotlib.figure", "plot").Figure(figsize=size, layout="constrained")
    # A file's name is no formula.
    chart.draw(record, figure.add_subplot()).set_title(title, parse_math=False, size="medium")
    return figure
