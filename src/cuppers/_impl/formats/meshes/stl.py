"""STL, as text or binary. It lists triangles alone, so corners with equal coordinates are one."""

from __future__ import annotations

import re

import numpy as np

from cuppers._impl.formats.content import Facets, Floats, Points
from cuppers._impl.formats.meshes.polygons import mesh
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.memory import require
from cuppers.errors import InputError

_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("colour", "<u2")])
_LOOP = re.compile(
    rb"outer\s+loop" + rb"\s+vertex\s+([^\s_]+)\s+([^\s_]+)\s+([^\s_]+)" * 3 + rb"\s+endloop"
)


def is_binary(data: bytes) -> bool:
    """Binary STL has no magic, but its length follows from its count of triangles."""
    return len(data) > 84 and len(data) == 84 + 50 * int.from_bytes(data[80:84], "little")


def stl(source: Source, reading: Reading) -> Facets | Points:
    """Vertices are numbered in the order in which they first occur."""
    reading.allow("an STL file")
    require(40 * len(source.data), "the mesh", "use a smaller file")
    if is_binary(source.data):
        corners = np.frombuffer(source.data, _TRIANGLE, offset=84)["corners"].reshape(-1, 3)
    else:
        corners = _corners(source.data.lower())
    numbers: dict[tuple[float, ...], int] = {}
    faces = [numbers.setdefault(tuple(corner), len(numbers)) for corner in corners.tolist()]
    return mesh(np.array(list(numbers)), np.reshape(faces, (-1, 3)).tolist())


def _corners(text: bytes) -> Floats:
    if b"endsolid" not in text.rpartition(b"endloop")[2]:
        raise InputError("it is not a whole STL file, in text or binary; is it cut short?")
    loops = _LOOP.findall(text)
    try:
        if len(loops) == len(re.findall(rb"\sfacet\s+normal\s", text)):
            return np.array(loops, float).reshape(-1, 3)
    except ValueError:
        pass
    raise InputError("one of its facets is not a loop of three vertices, with three numbers each")
