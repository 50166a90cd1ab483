"""VTK's unstructured grids and polygon data. The legacy format is read here, and XML by meshio."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.content import Facets, Points
from cuppers._impl.formats.libraries import reading_as
from cuppers._impl.formats.meshes.polygons import mesh, strip
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.extras import need
from cuppers._impl.support.memory import require
from cuppers.errors import InputError

# The names of the types of cell, by their numbers.
_CELLS = {0: "empty", 1: "vertex", 2: "vertices", 3: "line", 4: "lines", 5: "triangle"}
_CELLS |= {6: "triangle_strips", 7: "polygons", 8: "pixel", 9: "quad", 10: "tetra"}
# The types of numbers, as NumPy names them.
TYPES = {"float": "f4", "double": "f8", "signed_char": "i1", "vtkidtype": "i4"}
for _name, _size in ("char", 1), ("short", 2), ("int", 4), ("long", 8):
    TYPES |= {_name: f"i{_size}", f"vtktypeint{8 * _size}": f"i{_size}"}
    TYPES |= {f"unsigned_{_name}": f"u{_size}", f"vtktypeuint{8 * _size}": f"u{_size}"}
_HEAD = re.compile(rb"(?im)^\s*?(ASCII|BINARY)\s+DATASET\s+(\w+)")
_SECTION = re.compile(
    rb"(?i)\b(POINTS|CELLS|CELL_TYPES|VERTICES|LINES|POLYGONS|TRIANGLE_STRIPS|(?:POINT|CELL)_DATA)"
    rb" +(\d{1,18})\b *(\w*)[ \r]*\n"
)
_MISCOUNTED = "its data do not follow the counts that it gives"
# What may follow an array.
_NEXT = re.compile(rb"(?i)\s*(\Z|METADATA|FIELD|CONNECTIVITY|%s)" % _SECTION.pattern[4:])


def vtk(source: Source, reading: Reading) -> Facets | Points:
    require(40 * len(source.data), "the mesh", "use a smaller file")
    if b"<VTKFile" in source.data[:1000]:
        return _xml(source)
    if not (head := _HEAD.search((data := with_line_feeds(source.data))[:2000])):
        raise InputError("it has no header of a VTK file, which ends in DATASET")
    if head[2].upper() not in (b"POLYDATA", b"UNSTRUCTURED_GRID"):
        raise InputError(
            "of VTK's data sets, only STRUCTURED_POINTS, an UNSTRUCTURED_GRID or POLYDATA is read"
        )
    with reading_as("VTK file"):
        found = _Legacy(data, head.end(), head[1].upper() == b"BINARY").sections()
        points = found.pop("points")
        if head[2].upper() == b"POLYDATA":
            cells = [(kind, cell) for kind, block in found.items() for cell in block]
        else:
            kinds = [_CELLS.get(kind, str(kind)) for kind in found["cell_types"]]
            cells = list(zip(kinds, found.get("cells", ()), strict=True))
    return _mesh(points, cells)


def with_line_feeds(data: bytes) -> bytes:
    """A legacy file whose first line ends in a carriage return alone is text throughout."""
    return data.replace(b"\r", b"\n") if re.match(rb"[^\r\n]*\r(?!\r*\n)", data) else data


class _Legacy:
    """A place in a legacy file, which only moves on."""

    def __init__(self, data: bytes, at: int, is_binary: bool) -> None:
        self._data, self._at, self._is_binary = data, at, is_binary

    def sections(self) -> dict[str, Any]:
        """The geometry, by the names of its sections. Attributes such as normals come after it."""
        found: dict[str, Any] = {}
        while section := _SECTION.search(self._data, self._at):
            name, count, last = section[1].decode().lower(), int(section[2]), section[3]
            self._at = section.end()
            if name.endswith("_data"):  # which shows that a grid without cells was not cut short
                return {"cell_types": [], **found}
            if name == "points":
                found[name] = self._array(3 * count, last).reshape(-1, 3)
            elif name == "cell_types":
                found[name] = self._array(count, b"int").tolist()
            else:
                found[name] = self._cells(count, int(last))
        return found

    def _cells(self, count: int, size: int) -> list[list[int]]:
        if kind := self._after(rb"OFFSETS"):  # from version 5 on
            offsets = self._array(count, kind).tolist()
            flat = self._array(size, self._after(rb"CONNECTIVITY")).tolist()
            if offsets != sorted(offsets) or (offsets and (offsets[0], offsets[-1]) != (0, size)):
                raise ValueError(_MISCOUNTED)
            return [flat[a:b] for a, b in pairwise(offsets)]
        flat, cells, at = self._array(size, b"int").tolist(), [], 0
        while at < size and flat[at] >= 0:
            cells.append(flat[at + 1 : at + 1 + flat[at]])
            at += 1 + flat[at]
        if (at, len(cells)) != (size, count):
            raise ValueError(_MISCOUNTED)
        return cells

    def _after(self, word: bytes) -> bytes:
        """The type that follows this word, if it is next."""
        pattern = re.compile(rb"(?i)\s*%s +(\w*(?:int|id)\w*)[ \r]*\n" % word)
        if not (line := pattern.match(self._data, self._at)):
            return b""
        self._at = line.end()
        return line[1]

    def _array(self, count: int, kind: bytes) -> NDArray[Any]:
        dtype = np.dtype(">" + TYPES[kind.decode().lower()])
        if self._is_binary:
            array = np.frombuffer(self._data, dtype, count, self._at)
            self._at += array.nbytes
        else:
            words = self._data[self._at :].split(None, count)
            self._at = len(self._data) - len(words.pop() if len(words) > count else b"")
            array = np.array(words, dtype if dtype.kind == "f" else np.int64)
        if len(array) != count or not _NEXT.match(self._data, self._at):
            raise ValueError(_MISCOUNTED)
        return array


def _xml(source: Source) -> Facets | Points:
    data = source.data
    if not re.search(rb"<VTKFile[^>]*type=.UnstructuredGrid", data[:2000]):
        what = "polygon data (.vtp)" if b"PolyData" in data[:2000] else "another data set"
        raise InputError(
            f"this is {what} in VTK's XML, of which cuppers reads only unstructured grids (.vtu) "
            "and images (.vti); save a mesh as legacy .vtk, or as PLY"
        )
    reader = need("meshio.vtu", "mesh")  # meshio.read would exit the process on a bad file
    with reading_as("VTU file"), source.on_disk() as path:
        found = reader.read(path)
        blocks = [(block.type, np.asarray(block.data, np.int64)) for block in found.cells]
        cells = [(kind, list(cell)) for kind, block in blocks for cell in block.tolist()]
    claimed = sum(map(int, re.findall(rb'NumberOfCells=["\'] *(\d{1,18})', data)))
    if len(cells) != claimed:  # meshio skips the types that it does not know
        raise InputError(f"meshio reads {len(cells):,} of its {claimed:,} cells; use legacy .vtk")
    return _mesh(found.points.reshape(len(found.points), -1), cells)


def _mesh(points: NDArray[Any], cells: Iterable[tuple[str, list[int]]]) -> Facets | Points:
    polygons: list[list[int]] = []
    simplices = []
    for kind, cell in cells:
        if kind in ("triangle", "quad", "polygon", "polygons"):
            polygons.append(cell)
        elif kind == "pixel":
            polygons.append(cell[:2] + cell[:1:-1])
        elif kind == "triangle_strips":
            polygons += strip(cell)
        elif kind in ("line", "lines"):
            polygons += map(list, pairwise(cell))
        elif kind == "tetra" and len(cell) == 4:
            simplices.append(cell)
        elif kind not in ("empty", "vertex", "vertices"):
            raise InputError(
                f"its cells of type {kind} are not read; use lines, polygons or tetrahedra"
            )
    with np.errstate(invalid="ignore"):
        return mesh(points.astype(np.float64), polygons, simplices)
