"""Formats that cuppers recognises but does not read, so that it can refuse them by name."""

from __future__ import annotations

import re

from cuppers._impl.formats.source import Source
from cuppers._impl.support.errors import InputError

_EXPORT = "save the numbers as CSV or .npy"
_UNPACK = "unpack it first (gzip is read as it is)"
_ORIGINAL = "give the data that it was computed from"
_SIGNATURES = (
    (rb"\x89HDF", "an HDF5 file", _EXPORT),
    (rb"MATLAB \d", "a MATLAB file", _EXPORT),
    (rb"PAR1|ARROW1", "a Parquet or Arrow file", _EXPORT),
    (rb"RD[XA]\d\n|X\n\0\0\0", "an R data file", _EXPORT),
    (rb"\xd0\xcf\x11\xe0", "an Excel workbook", "save the sheet as CSV"),
    (rb"\x80[\x02-\x05][\x95\]}c(]", "a Python pickle", _EXPORT),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", "an image", "triangulate it first"),
    (rb"%PDF-", "a PDF document", _EXPORT),
    (rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|(?s:.{257})ustar", "an archive", _UNPACK),
    (rb"%%MatrixMarket", "a Matrix Market file", "convert it with SciPy's mmread and save_npz"),
    (rb"SCSC|GAP pickle", "a GAP pickle", "print its facets in GAP"),
    (rb"version https://git-lfs", "a Git LFS pointer", "fetch the file with git lfs pull"),
    (rb"(?i)\s*<(!doctype html|html)", "a web page", "download the raw file"),
    (rb"(?s).{0,300}persistence intervals in dim", "Ripser's output", _ORIGINAL),
)
_SUFFIXES = {
    ".pers": ("a persistence diagram", _ORIGINAL),
    ".phat": ("a PHAT boundary matrix", "list each simplex with its value"),
    ".scb": ("a GAP pickle", "print its facets in GAP"),
}


def not_read(what: str, remedy: str) -> InputError:
    """The error for a file that is `what`."""
    return InputError(f"this is {what}, which cuppers does not read; {remedy}")


def refuse_foreign(source: Source, by_suffix: bool) -> None:
    """Raise if the file is of a kind that is known, and not ours."""
    for signature, what, remedy in _SIGNATURES:
        if re.match(signature, source.data[:1000]):
            raise not_read(what, remedy)
    if by_suffix and source.suffix in _SUFFIXES:
        raise not_read(*_SUFFIXES[source.suffix])
