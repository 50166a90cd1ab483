"""Wavefront OBJ: its vertices, faces and lines. Normals and textures do not split a vertex."""

from __future__ import annotations

import re
from itertools import pairwise

import numpy as np

from cuppers._impl.formats.content import Facets, Points
from cuppers._impl.formats.meshes.off import coordinates
from cuppers._impl.formats.meshes.polygons import mesh
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import quoted
from cuppers.errors import InputError

_IGNORED = frozenset(
    ("vt", "vn", "vp", "g", "o", "s", "mg", "mtllib", "usemtl", "maplib", "usemap", "lod")
)
_CORNER = re.compile(r"(-?\d{1,18})(?:/[-\d/]*)?")


def is_obj(source: Source) -> bool:
    """Whether the file opens as OBJ does, and not as a table with a row labelled "v"."""
    words = re.findall(r"(?m)(?<!\\\n)^[ \t]*(\S+)", "\n".join(source.lines.texts[:50]))
    return words.count("v") > 1 and _IGNORED.union("vflp").issuperset(words)


def obj(source: Source, reading: Reading) -> Facets | Points:
    """Vertices count from 1, or back from the latest one if negative."""
    require(40 * len(source.text), "the mesh", "use a smaller file")
    points: list[list[float]] = []
    faces: list[list[int]] = []
    highest, continued = (-1, 0), list[str]()
    for number, line in zip(source.lines.numbers, source.lines.texts, strict=True):
        line = line.partition("#")[0].rstrip()
        continued += line.removesuffix("\\").split()
        if line.endswith("\\") or not continued:
            continue
        (word, *cells), continued = continued, []
        if word == "v":
            if len(cells) < 3:
                raise InputError(f"line {number}: a vertex has 3 coordinates, not {len(cells)}")
            points.append(coordinates(number, cells[:3]))
        elif word in ("f", "l", "p"):
            corners = [_corner(number, cell, len(points)) for cell in cells]
            if len(corners) < {"f": 3, "l": 2, "p": 1}[word]:
                raise InputError(f"line {number}: {quoted(line)} has too few vertices")
            highest = max(highest, (max(corners), number))
            if word != "p":
                faces += [corners] if word == "f" else map(list, pairwise(corners))
        elif word not in _IGNORED:
            raise InputError(f"line {number}: {quoted(word)} is no statement of a polygon mesh")
    if continued:
        raise InputError("the last line ends in a backslash; is the file cut short?")
    if highest[0] >= len(points):
        raise InputError(
            f"line {highest[1]}: there is no vertex {highest[0] + 1}; the file has {len(points)}"
        )
    return mesh(np.array(points), faces)


def _corner(number: int, cell: str, seen: int) -> int:
    index = int(match[1]) if (match := _CORNER.fullmatch(cell)) else 0
    if index == 0 or index < -seen:
        raise InputError(f"line {number}: {quoted(cell)} names no vertex; they count from 1")
    return index - 1 if index > 0 else seen + index
