"""From the polygons of a mesh to a simplicial complex of the same shape."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from cuppers._impl.formats.content import Facets, Floats, Points
from cuppers._impl.support.wording import counted
from cuppers.errors import InputError

_Face = Sequence[int]


def mesh(
    points: Floats, polygons: Sequence[_Face], simplices: Sequence[_Face] = ()
) -> Facets | Points:
    """The complex of faces whose corners are rows of `points`; with no faces, the point cloud."""
    if not len(points):
        raise InputError("the mesh has no vertices")
    if not (finite := np.isfinite(points).all(axis=1)).all():
        raise InputError(f"vertex {finite.argmin()} (from 0) has a coordinate that is not finite")
    if not (used := set[int]().union(*polygons, *simplices)):
        return Points(points, ("the vertices of a mesh without faces",))
    if outside := used.difference(range(len(points))):
        raise InputError(f"there is no vertex {min(outside)}; they run from 0 to {len(points) - 1}")
    # Exporters pad faces by repeating a corner.
    facets: list[_Face] = [tuple(dict.fromkeys(simplex)) for simplex in simplices]
    large: dict[frozenset[frozenset[int]], _Face] = {}
    for polygon in filter(None, polygons):
        corners = tuple(dict.fromkeys(polygon))
        if len(corners) <= 3:
            facets.append(corners)
            continue
        sides = [side for side in _sides(polygon) if len(side) == 2]
        if len(sides) > len(corners):
            raise InputError(f"the face at vertex {corners[0]} (from 0) passes a corner twice")
        large[frozenset(sides)] = corners
    notes = []
    if large:
        edges = {side for face in chain(facets, large.values()) for side in _sides(face)}
        for face in large.values():
            facets += _fan(face, edges)
        notes.append(f"{counted(len(large), 'polygon')} cut into triangles")
    if lonely := sorted(set(range(len(points))) - used):
        facets += [(vertex,) for vertex in lonely]
        notes.append(f"{counted(len(lonely), 'vertex', 'vertices')} in no face")
    return Facets(facets, points, tuple(notes))


def strip(corners: list[int]) -> list[list[int]]:
    """The triangles of a strip. A repeated corner jumps to another strip, as -1 does in PLY."""
    triples = (corners[first : first + 3] for first in range(len(corners) - 2))
    return [triple for triple in triples if len(set(triple) - {-1}) == 3]


def _sides(polygon: _Face) -> Iterator[frozenset[int]]:
    return map(frozenset, zip(polygon, (*polygon[1:], polygon[0]), strict=True))


def _fan(corners: _Face, edges: set[frozenset[int]]) -> list[_Face]:
    """Triangles about one corner. A diagonal that was an edge already would change the shape."""
    for start in range(min(len(corners), 50)):
        apex, *rim = (*corners[start:], *corners[:start])
        diagonals = [frozenset((apex, corner)) for corner in rim[1:-1]]
        if edges.isdisjoint(diagonals):
            edges.update(diagonals)
            return [(apex, rim[index], rim[index + 1]) for index in range(len(rim) - 1)]
    raise InputError(
        f"the face at vertex {corners[0]} (from 0) cannot be cut into triangles, because its "
        "diagonals are edges of other faces; subdivide the mesh"
    )
