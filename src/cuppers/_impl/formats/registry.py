"""Every format by name, and how a file is matched to one: magic, first word, name, then shape."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

from cuppers._impl.formats.binary import arrays
from cuppers._impl.formats.content import Content, Facets, Points
from cuppers._impl.formats.foreign import refuse_foreign
from cuppers._impl.formats.meshes import obj, off, ply, stl, vtk
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.formats.tables.table import TABLE_FORMATS, is_numpy, table
from cuppers._impl.support.errors import InputError

Parser = Callable[[Source, Reading], Content]

_MESHES: dict[str, Parser] = {
    "off": off.off,
    "obj": obj.obj,
    "ply": ply.ply,
    "stl": stl.stl,
    "vtk": vtk.vtk,
}
FORMATS: dict[str, Parser] = {
    **dict.fromkeys(TABLE_FORMATS, table),
    "binary": arrays.raw_floats,
    "dipha": arrays.dipha,
    **_MESHES,
}

_MAGIC = (
    (re.escape(arrays.DIPHA_MAGIC), "dipha"),
    (rb"ply[\r\n]", "ply"),
    (rb"# vtk DataFile|(?s:\s*<.{0,500}?)?<VTKFile", "vtk"),
    (rb"(?i)\s*solid\b[^\n]*\n\s*facet", "stl"),
)
# The parts of a name, between its dots, that name a format.
_SUFFIXES = {
    **{name: name for name in (*_MESHES, "dipha", "simplices", "facets")},
    "noff": "off",
    "vtu": "vtk",
    "vtp": "vtk",
    "fsc": "simplex-tree",
    "lower_distance_matrix": "lower-distance",
    "upper_distance_matrix": "upper-distance",
    "sparse_matrix": "sparse",
    "point_cloud": "point-cloud",
}


def parse(source: Source, reading: Reading) -> Content:
    """What the file holds."""
    format = reading.format
    if format is not None and format not in FORMATS:
        raise InputError(f"there is no --format {format!r}; choose from {', '.join(FORMATS)}")
    if format == "binary":  # raw floats may start with anything
        return FORMATS[format](source, reading)
    evident = _evident_format(source, format)
    if evident and format == "point-cloud" and evident in _MESHES:
        found = FORMATS[evident](source, reading)
        if isinstance(found, Facets) and found.points is not None:
            return Points(found.points, ("the vertices of a mesh",))
        return found
    if evident and format not in (None, evident) and (evident, format) != ("dipha", "distance"):
        raise InputError(f"its content is that of --format {evident}, not {format}")
    format = evident or format or _named_format(source)
    return FORMATS.get(format or "", table)(source, replace(reading, format=format))


def _evident_format(source: Source, asked: str | None) -> str | None:
    """The format that the file's first bytes or words declare."""
    if is_numpy(source):
        return None
    for magic, format in _MAGIC:
        if re.match(magic, source.data[:1000]):
            return format
    if stl.is_binary(source.data):
        return "stl"
    refuse_foreign(source, by_suffix=asked is None)
    if (asked or _named_format(source)) in ("dipha", "ply", "stl", "vtk"):
        return None
    if off.KEYWORD.match(source.lines.texts[0]):
        return "off"
    return "obj" if asked in (None, "point-cloud") and obj.is_obj(source) else None


def _named_format(source: Source) -> str | None:
    *parts, last = source.name.split(".")
    if last in ("csv", "tsv", "txt", "dat", "npy", "json") and parts:
        *parts, last = parts
        return _SUFFIXES.get(last) if parts and _SUFFIXES.get(last) in TABLE_FORMATS else None
    return _SUFFIXES.get(last) if parts else None
