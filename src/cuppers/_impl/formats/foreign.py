"""Formats that cuppers recognises but does not read, so that it can refuse them by name."""

from __future__ import annotations

import re

from cuppers._impl.formats.source import Source
from cuppers.errors import InputError

DIAGRAM = "a persistence diagram", "give the data that it was computed from"
PHAT = "a PHAT boundary matrix", "list each simplex with its value"
_GAP = "a GAP pickle", "print its facets in GAP"
_EXPORT = "save the numbers as CSV or .npy"
_EDGES = "write its edges as rows of two vertices and a weight, which is the format graph"
_VOLUME = "save it as TIFF, NIfTI, MRC or .npy"
_SIGNATURES = (
    (rb"ARROW1", "an Arrow file", "save it as Parquet"),
    (rb"RD[XA]\d\n|X\n\0\0\0", "an R data file", _EXPORT),
    (rb"\xd0\xcf\x11\xe0", "an old Excel workbook", "save it as .xlsx or CSV"),
    (rb"(?s)PK\x03\x04.{26}mimetype", "an OpenDocument workbook", "save it as .xlsx or CSV"),
    (rb"\x80[\x02-\x05][\x95\]}c(]", "a Python pickle", _EXPORT),
    (rb"SIMPLE  =", "a FITS image", _VOLUME),
    (rb"(?s).{344}ni1\0", "the header of a NIfTI pair", "save it as one .nii file"),
    (rb"ID3[\x02-\x04]|fLaC|OggS", "compressed sound", "save it as WAV"),
    (rb"%PDF-", "a PDF document", _EXPORT),
    (
        rb"PK\x03\x04|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|(?s:.{257})ustar",
        "an archive",
        "unpack it first (gzip is read as it is)",
    ),
    (rb"SCSC|GAP pickle", *_GAP),
    (rb"\s*dim 0:?\s*\n", "a directed graph for flagser", f"if it is undirected, {_EDGES}"),
    (rb"(?i)(%.*\n|\*network.*\n|\s)*+\*vertices\s", "a Pajek network", _EDGES),
    (rb"(?s).{0,500}<(graphml|gexf)\b", "a GraphML or GEXF graph", _EDGES),
    (rb"(Creator.*\s*)?(strict )?(di)?graph\s+(\w+\s+)?[\[{]\s*\n", "a GML or DOT graph", _EDGES),
    (rb"(?s).*@<TRIPOS>", "a MOL2 file", "save its atoms as XYZ, PDB or SDF"),
    (rb"(?s).{0,200}\s1\.0+e[-+]\d+ \*\s", "MATLAB's scaled display", "use writematrix"),
    (rb"(?i)\s*ncols\s+\d+\s+nrows\s", "an ESRI ASCII grid", "save it as GeoTIFF"),
    (rb"version https://git-lfs", "a Git LFS pointer", "fetch the file with git lfs pull"),
    (rb"(?i)\s*<(!doctype html|html)", "a web page", "download the raw file"),
    (rb"(?s).{0,300}persistence intervals in dim", "Ripser's output", DIAGRAM[1]),
)
_SUFFIXES = {".pers": DIAGRAM, ".phat": PHAT, ".scb": _GAP}


def not_read(what: str, remedy: str) -> InputError:
    """The error for a file that is `what`."""
    return InputError(f"this is {what}, which cuppers does not read; {remedy}")


def refuse_foreign(source: Source, by_suffix: bool) -> None:
    """Raise if the file is of a kind that is known, and not ours."""
    for signature, what, remedy in _SIGNATURES:
        if re.match(signature, source.head[:1000]):
            raise not_read(what, remedy)
    if by_suffix and source.suffix in _SUFFIXES:
        raise not_read(*_SUFFIXES[source.suffix])
