"""Every kind of file, and how one is told: by its first bytes, its first words, or its name."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.filtrations.arrays import as_numbers
from cuppers._impl.formats import atoms, binary, complexes, images, meshes
from cuppers._impl.formats.content import Content, Distances, Facets, Points, Simplices
from cuppers._impl.formats.foreign import refuse_foreign
from cuppers._impl.formats.images.grids import from_array
from cuppers._impl.formats.images.image import Image
from cuppers._impl.formats.layouts import LAYOUTS, TABLE, from_table, image_of_table
from cuppers._impl.formats.options import OF_MATRICES, Format, Reading, as_format, refuse
from cuppers._impl.formats.source import Source
from cuppers._impl.tabular.grid import Grid, array_grid
from cuppers.errors import InputError

# In the order in which they are tried. What none of them takes is a table in text.
_FORMATS: tuple[Format, ...] = (
    *binary.FORMATS,
    *images.FORMATS,
    *meshes.FORMATS,
    *atoms.FORMATS,
    *complexes.FORMATS,
)
_NAMED = {each.name: each for each in _FORMATS if each.name}
# What `format` may be: a kind of file, or the layout of a table in any kind.
FORMATS = (*LAYOUTS, *_NAMED)

# A suffix such as .csv says only how a table is stored, and may follow that of its layout.
_LAYOUT_SUFFIX = re.compile(r"\.(\w+?)(\.(csv|tsv|txt|dat|npy|json))?$")
_LAYOUT_OF_SUFFIX = {
    "simplices": "simplices",
    "facets": "facets",
    "fsc": "simplex-tree",
    "edgelist": "graph",
    "lower_distance_matrix": "lower-distance",
    "upper_distance_matrix": "upper-distance",
    "sparse_matrix": "sparse",
    "point_cloud": "point-cloud",
}
# The layouts that may be asked of a file that is no table.
_FITTING = {
    Points: ("point-cloud",),
    Distances: ("distance", "sparse", "graph"),
    Simplices: ("simplices", "simplex-tree"),
}


def parse(source: Source, reading: Reading, as_image: bool = False) -> Content:
    """What the file holds. A table or a flat array is points or distances, unless `as_image`."""
    asked = reading.format
    if asked is not None and asked not in FORMATS:
        raise InputError(f"there is no {as_format(asked)}; choose from {', '.join(FORMATS)}")
    layout = asked
    if asked is None and (suffix := _LAYOUT_SUFFIX.search(source.name)):
        layout = _LAYOUT_OF_SUFFIX.get(suffix[1])
    reading = reading.but(format=layout if layout in LAYOUTS else None)
    as_rows = reading.but(format=reading.format or "point-cloud") if as_image else reading
    found = _read(source, as_rows, asked)
    if isinstance(found, np.ndarray):
        found = from_array(found, reading, as_image)
    if isinstance(found, Grid):
        found = (image_of_table if as_image and not reading.format else from_table)(found, reading)
    elif isinstance(found, Facets) and found.points is not None and asked == "point-cloud":
        found = Points(found.points, ("the vertices of a mesh",))
    elif asked in LAYOUTS and not any(
        isinstance(found, kind) and asked in fitting for kind, fitting in _FITTING.items()
    ):
        raise InputError(f"it holds {found.noun}, so {as_format(asked)} does not apply")
    conventions = reading.only(OF_MATRICES)
    if not isinstance(found, Distances):
        refuse(found.noun, **conventions)
        return found
    notes = (*found.notes, *["1 − correlation"] * reading.correlation)
    return replace(found, notes=notes, conventions=conventions)


def open_table(source: Source, reading: Reading) -> Grid:
    """The rows of a file that must be a table, margins and all."""
    found = _read(source, reading.but(format="point-cloud"), None)
    if isinstance(found, np.ndarray):
        found = Image(found) if found.ndim > 2 else array_grid(found)
    if not isinstance(found, Grid):
        raise InputError(f"it holds {found.noun}, and a table is needed")
    return found


def _read(source: Source, reading: Reading, asked: str | None) -> Content | Grid | NDArray[Any]:
    # This is a copy, so the text that it caches is freed afterwards.
    source = replace(source, encoding=reading.encoding)
    format = format_of(source, reading, asked)
    reading.allow(format.noun, *format.options)
    found: Content | Grid | NDArray[Any] = format.read(source, reading)
    if isinstance(found, np.ndarray | Image):
        _check(found if isinstance(found, np.ndarray) else found.data)
    return found


def format_of(source: Source, reading: Reading, asked: str | None) -> Format:
    """The kind that the content shows. It overrules the name, and must agree with the user."""
    if source.is_folder:
        for each in _FORMATS:
            if each.folder and each.folder(source):
                return each
        raise InputError(
            "it is a directory, and not one that holds a single data set; name the files in it"
        )
    if asked == "binary":  # raw floats may start with anything
        return _NAMED[asked]
    shown = next((each for each in _FORMATS if _has_magic(source, each)), None)
    named = _NAMED.get(asked or "")
    if shown is None:
        refuse_foreign(source, by_suffix=asked is None)
        if asked in (None, "point-cloud"):
            named = next((each for each in _FORMATS if _has_name(source, each)), None)
    if shown is None and (named is None or named.words):
        candidates = (each for each in _FORMATS if named is None or each.name)
        shown = next((f for f in candidates if f.words and f.words(source, reading)), None)
    if shown and named and asked == named.name and asked and shown.read is not named.read:
        raise InputError(f"its content is that of {shown.noun}, not {as_format(asked)}")
    return shown or named or TABLE


def _has_magic(source: Source, format: Format) -> bool:
    if isinstance(format.magic, bytes):
        return re.match(format.magic, source.head) is not None
    return format.magic is not None and format.magic(source)


def _has_name(source: Source, format: Format) -> bool:
    if isinstance(format.files, str):
        return re.search(format.files, source.name) is not None
    return format.files is not None and format.files(source)


def _check(array: NDArray[Any]) -> None:
    if array.dtype.kind not in "biuf":
        raise InputError(f"the array holds {array.dtype}, not real numbers")
    if not array.ndim or not array.size:
        raise InputError(f"the array has shape {array.shape}; it needs rows and columns")
    if array.dtype.kind in "iu":
        as_numbers(np.ma.getdata(array), "the array")  # which refuses what floats would round
