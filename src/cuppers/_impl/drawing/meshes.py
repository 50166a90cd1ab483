"""Lines and surfaces as shared points and rows of indices, made coarser where they are too many."""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np

from cuppers._impl.support.arrays import Rows, Values

# With so many boxes along an axis, only points that coincide share one.
_FINEST = 2**20


class Mesh(NamedTuple):
    """Its cells are all edges or all triangles, in the plane or in space."""

    points: Values
    cells: Rows

    @property
    def size(self) -> int:
        return len(self.points) + len(self.cells)

    @property
    def corners(self) -> Values:
        return self.points[self.cells]


def some(count: int, most: int) -> Rows:
    """A fair choice of rows, which is the same every time."""
    return np.random.default_rng(0).choice(count, min(count, most), replace=False)


def mesh_of(corners: Values) -> Mesh:
    """From the corners of edges, triangles or squares."""
    if corners.shape[1] == 4:
        corners = corners[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, corners.shape[2])
    points = corners.reshape(-1, corners.shape[2])
    return _merged(Mesh(points, np.arange(len(points)).reshape(corners.shape[:2])), _FINEST)


def coarsened(mesh: Mesh, most: int) -> Mesh:
    """Of at most this size. Near points are merged, so no hole opens (Rossignac and Borrel)."""
    coarse, boxes = mesh, 2 * math.isqrt(most)
    while coarse.size > most:
        coarse = _merged(mesh, boxes)
        boxes = max(1, int(0.9 * boxes * math.sqrt(most / coarse.size)))
    return coarse


def _merged(mesh: Mesh, boxes: int) -> Mesh:
    """The points in each box of a grid become their mean. Flat and repeated cells go."""
    if not len(mesh.points):
        return mesh
    offsets = mesh.points - mesh.points.min(axis=0)
    places = (offsets / (offsets.max() or 1) * (boxes - 0.5)).astype(np.int64)
    keys = places @ boxes ** np.arange(places.shape[1])
    _, box, counts = np.unique(keys, return_inverse=True, return_counts=True)
    points = np.column_stack([np.bincount(box, column) / counts for column in mesh.points.T])
    cells = box[mesh.cells]
    ordered = np.sort(cells, axis=1)
    firsts = np.unique(ordered @ len(points) ** np.arange(cells.shape[1]), return_index=True)[1]
    return Mesh(points, cells[firsts[np.diff(ordered[firsts], axis=1).all(axis=1)]])


def outline(vectors: Values) -> Values:
    """The two ends of each edge of the box that these vectors span."""
    corners = np.array(list(itertools.product((0, 1), repeat=len(vectors))))
    pairs = np.array(list(itertools.combinations(corners, 2)))
    ends: Values = pairs[abs(pairs[:, 0] - pairs[:, 1]).sum(axis=1) == 1] @ vectors
    return ends
