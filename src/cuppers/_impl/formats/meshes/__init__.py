"""Vertices with coordinates, and the faces between them."""

import re

from cuppers._impl.formats.meshes import obj, off, ply, stl, vtk
from cuppers._impl.formats.options import Format, Reading
from cuppers._impl.formats.source import Source


def _is_stl(source: Source) -> bool:
    return bool(re.match(rb"(?i)\s*solid\b[^\n]*\n\s*facet", source.head)) or (
        b"\0" in source.head and stl.is_binary(source.data)
    )


def _is_off(source: Source, reading: Reading) -> bool:
    return off.KEYWORD.match(source.lines.texts[0]) is not None


def _is_obj(source: Source, reading: Reading) -> bool:
    return reading.format in (None, "point-cloud") and obj.is_obj(source)


FORMATS = (
    Format("a PLY file", ply.ply, name="ply", magic=rb"ply[\r\n]", files=r"\.ply$"),
    Format(
        "a VTK file",
        vtk.vtk,
        name="vtk",
        magic=rb"# vtk DataFile|(?s:\s*<.{0,500}?)?<VTKFile",
        files=r"\.vt[kup]$",
    ),
    Format("an STL file", stl.stl, name="stl", magic=_is_stl, files=r"\.stl$"),
    Format("an OFF file", off.off, name="off", words=_is_off, files=r"\.n?off$"),
    Format("an OBJ file", obj.obj, name="obj", words=_is_obj, files=r"\.obj$"),
)
