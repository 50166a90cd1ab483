"""The data behind a picture of bars, in coordinates: a mesh, a periodic cell, or a grid."""

from __future__ import annotations

from itertools import count, permutations

import numpy as np

from cuppers._impl.algebra.barcode import Bar
from cuppers._impl.algebra.placing import Space, corners_of_cubes
from cuppers._impl.drawing.meshes import Mesh, mesh_of, outline
from cuppers._impl.filtrations import periods
from cuppers._impl.filtrations.cubical import Cubical
from cuppers._impl.filtrations.cubical_geometry import in_world
from cuppers._impl.filtrations.explicit import Filtration, triangles_of
from cuppers._impl.support.arrays import Rows, Values

_MOST_WALLS = 150_000


def triangles(space: Space) -> Rows | None:
    """Those of a complex, if it has any."""
    if isinstance(space.source, Filtration) and space.source.dimension > 1:
        return triangles_of(space.source).astype(np.int64)
    return None


def frame(space: Space) -> Values | None:
    """The ends of the edges of a grid's box or of a periodic cell, if there is one to draw."""
    if (grid := space.grid) is not None:
        return in_world(outline(np.diag(grid.shape)) - 0.5, grid.affine)
    if not space.period:
        return None
    basis = periods.lattice_of(space.period).basis
    return outline(basis[basis.any(axis=1)]) if basis.shape[1] <= 3 else None


def level_of(bar: Bar) -> float:
    """Where to show a volume in which this bar lives: at 0 if it can, since that is a mask."""
    if bar.birth <= 0 < bar.death:
        return 0.0
    return bar.birth if np.isinf(bar.death) else bar.birth / 2 + bar.death / 2


def walls(grid: Cubical, t: float) -> tuple[Mesh, int]:
    """The walls in space between the voxels that have arrived at t and the others.

    Where they would be too many, it takes every k-th voxel along each axis. It gives k too.
    """
    arrived = np.atleast_3d(grid.values >= -t if grid.superlevel else grid.values <= t)
    for k in count(1):
        changes = [np.diff(arrived[::k, ::k, ::k], axis=axis) for axis in range(3)]
        if sum(map(np.count_nonzero, changes)) <= _MOST_WALLS:
            break
    steps = np.eye(3, dtype=np.int64)
    squares = np.vstack([2 * np.argwhere(changes[axis]) + 1 + steps[axis] for axis in range(3)])
    affine = affine_of(grid)
    if len(grid.shape) == 2:  # it is one voxel thick
        affine = np.insert(np.insert(affine, 2, 0, axis=0), 2, [0, 0, 1, 0], axis=1)
    corners = k * corners_of_cubes(squares).reshape(-1, 4, 3) - 0.5
    return mesh_of(in_world(np.minimum(corners, np.array(arrived.shape) - 0.5), affine)), k


def affine_of(grid: Cubical) -> Values:
    return np.eye(len(grid.shape) + 1) if grid.affine is None else grid.affine


def flat_view(grid: Cubical) -> tuple[Values, tuple[int, int]]:
    """The affine from a column and a row to the two axes of the world that they follow best."""
    affine = affine_of(grid)
    views = {
        (across, down): affine[np.ix_([across, down, -1], [1, 0, -1])]
        for across, down in permutations(range(len(grid.shape)), 2)
    }
    solid = [axes for axes, view in views.items() if np.linalg.matrix_rank(view[:2, :2]) == 2]
    best = max(solid, key=lambda axes: abs(views[axes][0, 0] * views[axes][1, 1]))
    return views[best], best
