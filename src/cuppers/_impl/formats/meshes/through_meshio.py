"""PLY, STL and VTK, through meshio.

Its `read` exits the process on a bad file, so each format's reader is called directly, and only
after the checks without which it would hang or believe a header's counts.
"""

from __future__ import annotations

import os
import re
import struct
import tempfile
import warnings
from typing import Any

import numpy as np

from cuppers._impl.formats.content import Facets, Points
from cuppers._impl.formats.meshes.plain import plain_ply, polygons_as_grid
from cuppers._impl.formats.meshes.polygons import mesh
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.errors import InputError
from cuppers._impl.support.extras import need
from cuppers._impl.support.memory import require

_SIMPLICES = ("vertex", "line", "triangle", "tetra")
_VTK_COUNT = re.compile(
    rb"(?mi)^(POINTS|CELLS|CELL_TYPES|POINT_DATA|CELL_DATA|DIMENSIONS)((?: +\d{1,30})+)"
)


def is_binary_stl(data: bytes) -> bool:
    """Binary STL has no magic, but its length follows from its count of triangles."""
    return len(data) > 84 and len(data) == 84 + 50 * struct.unpack_from("<I", data, 80)[0]


def ply(source: Source, reading: Reading) -> Facets | Points:
    """Stanford's PLY, as text or binary."""
    end = re.search(rb"\nend_header\r?\n", source.data)
    if not end:
        raise InputError("its PLY header has no end_header; is the file cut short?")
    require(40 * len(source.data), "the mesh", "use a smaller file")
    header, body = plain_ply(source.data[: end.start()], source.data[end.end() :])
    counts = {
        name: int(count) for name, count in re.findall(rb"(?m)^element (\w+) (\d{1,30})", header)
    }
    if b"format ascii" in header:
        rows = [row for row in body.splitlines() if row.strip()]
        complete = sum(counts.values()) == len(rows)
        source = Source(b"\n".join([header, b"end_header", *rows, b""]), source.name)
    else:
        complete = sum(counts.values()) <= len(body)
        source = Source(b"\n".join([header, b"end_header", body]), source.name)
    if not complete:
        raise InputError(
            f"its header claims {sum(counts.values()):,} elements, which do not follow"
        )
    found = _read(source, reading, "ply")
    faces = sum(len(block.data) for block in found.cells)
    if (len(found.points), faces) != (counts.get(b"vertex"), counts.get(b"face", 0)):
        raise InputError("it does not hold the vertices and faces that its header claims")
    return _converted(found)


def stl(source: Source, reading: Reading) -> Facets | Points:
    """STL. Corners with equal coordinates are one vertex."""
    if not is_binary_stl(source.data):
        if b"endsolid" not in source.data[-1000:].lower():
            raise InputError("it is not a whole STL file, in text or binary; is it cut short?")
        rows = [row for row in source.data.lower().splitlines() if row.strip()]
        source = Source(b"\n".join(rows), source.name)
    return _converted(_read(source, reading, "stl"))


def vtk(source: Source, reading: Reading) -> Facets | Points:
    """VTK's unstructured grids, in the legacy format or as XML, and its legacy polygons."""
    if b'type="PolyData"' in source.data[:2000]:
        raise InputError("meshio does not read VTK's polygon data; save it as PLY or as .vtu")
    if re.search(rb"DATASET +POLYDATA", source.data[:2000]):
        source = Source(polygons_as_grid(source.data), source.name)
    if b"<VTKFile" in source.data[:1000]:
        return _with_every_cell(_read(source, reading, "vtu"), source)
    if not re.search(rb"(?i)DATASET +UNSTRUCTURED_GRID", source.data[:2000]):
        raise InputError("of VTK's data sets, only an UNSTRUCTURED_GRID or POLYDATA is read")
    for word, counts in _VTK_COUNT.findall(source.data):
        if (count := max(map(int, counts.split()))) > len(source.data):
            raise InputError(f"{word.decode()} claims {count:,} entries, more than the file holds")
    return _with_every_cell(_read(source, reading, "vtk"), source)


def _with_every_cell(found: Any, source: Source) -> Facets | Points:
    """meshio skips the cells whose type it does not know."""
    claims = re.findall(rb'(?i)(?:\nCELL_TYPES +|NumberOfCells=["\'] *)(\d{1,30})', source.data)
    claimed, read = sum(map(int, claims)), sum(len(block.data) for block in found.cells)
    if read != claimed:
        raise InputError(f"meshio reads {read:,} of its {claimed:,} cells; triangulate the mesh")
    return _converted(found)


def _read(source: Source, reading: Reading, kind: str) -> Any:
    reading.allow(f"a {kind.upper()} file")
    reader = need(f"meshio.{kind}", "mesh")
    require(40 * len(source.data), "the mesh", "use a smaller file")
    # The readers need a real file, which a pipe or a gzip is not.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        with open(path := os.path.join(folder, f"mesh.{kind}"), "wb") as file:
            file.write(source.data)
        try:
            return reader.read(path)
        except (Exception, SystemExit) as error:
            cause = " ".join(str(error).split())[:200] or type(error).__name__
            raise InputError(f"meshio cannot read it as {kind.upper()}: {cause}") from None


def _converted(found: Any) -> Facets | Points:
    with np.errstate(invalid="ignore"):
        points = np.asarray(found.points, dtype=np.float64)
    if points.ndim != 2 or not points.size:
        raise InputError("the mesh has no vertices")
    polygons: list[list[int]] = []
    simplices: list[list[int]] = []
    for block in found.cells:
        cells = np.asarray(block.data)
        if not cells.size:
            continue
        if cells.ndim != 2 or cells.dtype.kind not in "iu":
            raise InputError(f"its cells of type {block.type!r} are not lists of vertices")
        if cells.min() < 0 or cells.max() >= len(points):
            raise InputError(f"a cell names a vertex outside 0 to {len(points) - 1}")
        if block.type in ("quad", "polygon"):
            polygons += cells.tolist()
        elif block.type in _SIMPLICES:
            simplices += cells.tolist() if block.type != "vertex" else []
        else:
            raise InputError(
                f"its cells of type {block.type!r} are not read; use triangles, polygons or "
                "tetrahedra"
            )
    return mesh(points, polygons, simplices)
