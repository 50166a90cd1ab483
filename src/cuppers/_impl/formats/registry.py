"""Every kind of file, and how one is told: by its first bytes, its first words, or its name."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats import molecules
from cuppers._impl.formats.binary import containers, numpy, raw, workbook
from cuppers._impl.formats.complexes import nested, printed
from cuppers._impl.formats.content import Content, Distances, Facets, Image, Points, Simplices
from cuppers._impl.formats.foreign import refuse_foreign
from cuppers._impl.formats.images import pictures
from cuppers._impl.formats.images.grids import from_array
from cuppers._impl.formats.isolation import isolated
from cuppers._impl.formats.layouts import LAYOUTS, from_table, image_of_table, written_table
from cuppers._impl.formats.meshes import obj, off, ply, stl, vtk
from cuppers._impl.formats.options import Reading, as_format
from cuppers._impl.formats.source import Source
from cuppers._impl.formats.tables.correlations import from_correlations
from cuppers._impl.formats.tables.grid import Grid, array_grid
from cuppers.errors import InputError

Found: TypeAlias = Content | Grid | NDArray[Any]


class Format(NamedTuple):
    """A kind of file. One that has a `name` can be asked for, and is told by that as a suffix."""

    name: str | None
    read: Callable[[Source, Reading], Found]
    magic: bytes | Callable[[Source], bool] | None = None  # a pattern of its first bytes, or a test
    words: Callable[[Source, Reading], bool] | None = None  # a test of its text


def _is_off(source: Source, reading: Reading) -> bool:
    return off.KEYWORD.match(source.lines.texts[0]) is not None


def _is_obj(source: Source, reading: Reading) -> bool:
    return reading.format in (None, "point-cloud") and obj.is_obj(source)


# In the order in which they are tried.
_FORMATS = (
    Format("binary", raw.floats),
    Format("dipha-image", raw.dipha, re.escape(raw.DIPHA_IMAGE_MAGIC)),
    Format("dipha", raw.dipha, re.escape(raw.DIPHA_MAGIC)),
    Format(None, numpy.npy, rb"\x93NUMPY"),
    Format(None, workbook.workbook, workbook.is_workbook),
    Format(None, numpy.npz, rb"(?s)PK\x03\x04.{26}[^\0]+?\.npy"),
    Format(None, isolated(containers.hdf5, "HDF5 file"), rb"(?s)(.{512})?\x89HDF"),
    Format(None, isolated(containers.matlab, "MATLAB file"), rb"MATLAB \d\.\d MAT-file"),
    Format(None, isolated(containers.matlab, "MATLAB file"), containers.is_matlab_4),
    Format(
        None,
        isolated(containers.matrix_market, "Matrix Market file"),
        rb"(\xef\xbb\xbf)?%%MatrixMarket",
    ),
    Format(None, containers.wav, rb"(?s)R(IFF|IFX|F64).{4}WAVE"),
    Format(None, pictures.picture, rb"\x89PNG|\xff\xd8\xff"),
    Format(None, pictures.tiff, rb"II[*+]\0|MM\0[*+]"),
    Format(None, pictures.nifti, rb"(?s).{344}n\+1\0|.{4}n\+2\0"),
    Format("mrc", pictures.mrc, rb"(?s)(?=.{0,15}\0).{208}MAP[ \0]"),
    Format("ply", ply.ply, rb"ply[\r\n]"),
    Format("vtk", vtk.vtk, rb"# vtk DataFile|(?s:\s*<.{0,500}?)?<VTKFile"),
    Format("stl", stl.stl, rb"(?i)\s*solid\b[^\n]*\n\s*facet"),
    Format("stl", stl.stl, lambda source: stl.is_binary(source.data)),
    Format("off", off.off, words=_is_off),
    Format("obj", obj.obj, words=_is_obj),
    Format("cif", molecules.cif, words=molecules.is_cif),
    Format("pdb", molecules.pdb, words=molecules.is_pdb),
    Format("xyz", molecules.xyz, words=molecules.is_xyz),
    Format(None, printed.printed, words=printed.is_printed),
    Format(None, nested.nested, words=nested.is_nested),
)
_NAMED = {each.name: each for each in _FORMATS if each.name}
# What `format` may be: a kind of file, or the layout of a table in any kind.
FORMATS = (*LAYOUTS, *_NAMED)

# Many an .xyz file is a plain table, and raw floats are never guessed.
_SUFFIXES = {
    name: name for name in (*_NAMED, "simplices", "facets") if name not in ("xyz", "binary")
}
_SUFFIXES |= {
    "noff": "off",
    "vtu": "vtk",
    "vtp": "vtk",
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
    named = asked or _by_suffix(source)
    reading = replace(reading, format=named if named in LAYOUTS else None)
    as_rows = replace(reading, format=reading.format or "point-cloud") if as_image else reading
    found = _read(source, as_rows, asked, named)
    if isinstance(found, np.ndarray):
        found = from_array(found, reading, as_image)
    if isinstance(found, Grid):
        found = (image_of_table if as_image and not reading.format else from_table)(found, reading)
    elif isinstance(found, Facets) and found.points is not None and asked == "point-cloud":
        found = Points(found.points, ("the vertices of a mesh",))
    elif asked in LAYOUTS and asked not in _FITTING.get(type(found), ()):
        raise InputError(f"it holds {found.noun}, so {as_format(asked)} does not apply")
    return from_correlations(found) if reading.correlation else found


def open_table(source: Source, reading: Reading) -> Grid:
    """The rows of a file that must be a table, margins and all."""
    found = _read(source, replace(reading, format="point-cloud"), None, None)
    if isinstance(found, np.ndarray):
        found = Image(found) if found.ndim > 2 else array_grid(found)
    if not isinstance(found, Grid):
        raise InputError(f"it holds {found.noun}, and a table is needed")
    return found


def _read(source: Source, reading: Reading, asked: str | None, named: str | None) -> Found:
    format = _NAMED.get(named or "")
    if asked != "binary":  # raw floats may start with anything
        format = _shown(source, reading, asked, format) or format
    found = format.read(source, reading) if format else written_table(source.lines, reading)
    if isinstance(found, np.ndarray | Image):
        _check(found if isinstance(found, np.ndarray) else found.data)
    return found


def _shown(
    source: Source, reading: Reading, asked: str | None, named: Format | None
) -> Format | None:
    """The kind that the content shows. It overrules a suffix, and must agree with the user."""
    shown = next((each for each in _FORMATS if _has_magic(source, each)), None)
    if shown is None:
        refuse_foreign(source, by_suffix=asked is None)
    if shown is None and (named is None or named.words):
        candidates = (each for each in _FORMATS if named is None or each.name)
        shown = next((f for f in candidates if f.words and f.words(source, reading)), None)
    if shown and named and asked and shown.read is not named.read:
        what = as_format(shown.name) if shown.name else "another kind of file"
        raise InputError(f"its content is that of {what}, not {asked}")
    return shown


def _has_magic(source: Source, format: Format) -> bool:
    if isinstance(format.magic, bytes):
        return re.match(format.magic, source.data[:1000]) is not None
    return format.magic is not None and format.magic(source)


def _by_suffix(source: Source) -> str | None:
    """A suffix such as .csv says only how a table is stored, and may follow that of its layout."""
    *parts, last = source.name.split(".")
    if last in ("csv", "tsv", "txt", "dat", "npy", "json") and parts:
        *parts, last = parts
        return _SUFFIXES.get(last) if parts and _SUFFIXES.get(last) in LAYOUTS else None
    return _SUFFIXES.get(last) if parts else None


def _check(array: NDArray[Any]) -> None:
    if array.dtype.kind not in "biuf":
        raise InputError(f"the array holds {array.dtype}, not real numbers")
    if not array.ndim or not array.size:
        raise InputError(f"the array has shape {array.shape}; it needs rows and columns")
