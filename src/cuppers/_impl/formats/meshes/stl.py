"""STL, through meshio. It lists triangles alone, so corners with equal coordinates are one."""

from __future__ import annotations

import numpy as np

from cuppers._impl.formats.content import Facets, Points
from cuppers._impl.formats.libraries import reading_as
from cuppers._impl.formats.meshes.polygons import mesh
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.extras import need
from cuppers._impl.support.memory import require


def is_binary(data: bytes) -> bool:
    """Binary STL has no magic, but its length follows from its count of triangles."""
    return len(data) > 84 and len(data) == 84 + 50 * int.from_bytes(data[80:84], "little")


def stl(source: Source, reading: Reading) -> Facets | Points:
    """Vertices are numbered in the order in which they first occur."""
    require(40 * len(source.data), "the mesh", "use a smaller file")
    with reading_as("STL file"):
        if not is_binary(source.data):  # meshio wants plain lines, and does not miss the last
            lines = [b" ".join(line.split()) for line in source.data.lower().splitlines()]
            source = Source(b"\n".join(filter(None, lines)), source.name)
            if b"endsolid" not in source.data.rpartition(b"endloop")[2]:
                raise ValueError("it is neither whole text nor as long as its binary header says")
        with source.on_disk() as path:
            found = need("meshio.stl", "mesh").read(path)
        return mesh(np.array(found.points, np.float64), found.cells_dict["triangle"].tolist())
