"""From many noisy points to a few hundred landmarks near the shape that they sample.

Farthest-point sampling alone would pick the outliers, and one point inside a torus's tube kills
its product. But denoising tears holes in a sparse sample, which kills it too. So there are several
sets of landmarks, from untouched to heavily denoised. Nothing here depends on a unit of length.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from cuppers._impl.filtrations.landmarks import farthest_points
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.principal import principal_axes

Rows = NDArray[np.intp]
# It makes landmarks when it is called, since not every way is always needed.
Way = Callable[[], Values]

# A Rips complex needs about this many points to be a torus.
FEWEST_POINTS = 13
# With fewer, a neighbourhood would span the shape.
_FEWEST_TO_DENOISE = 100
_MOST_AXES, _AXES_WITHOUT_A_DROP = 12, 8
MOST_ROWS = 20_000
_CELLS = 1200
_BLOCK = 128
COARSE, _FINE = 400, 800


@dataclass(frozen=True)
class Clusters:
    """Points, each of which is the mean of `weights` rows of the data."""

    points: Values
    weights: Values

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, rows: NDArray[np.bool_]) -> Clusters:
        return Clusters(self.points[rows], self.weights[rows])


def ways(cloud: Clusters) -> list[Way]:
    """The ways to take landmarks from the output of `cells`, the least changed first."""
    found: list[Way] = [lambda: farthest(cloud.points, COARSE)]
    if len(cloud) < _FEWEST_TO_DENOISE:
        return found
    smooth = functools.cache(lambda: _smoothed(cloud))
    inliers = functools.cache(lambda: _smoothed(_inliers(cloud)))
    if len(cloud) <= _FINE:  # for gaps, with no points to spare
        found += [lambda: _filled(cloud.points, 18), lambda: _filled(smooth(), 18)]
    else:
        found.append(lambda: _filled(smooth(), 16, _FINE))
    found.append(lambda: farthest(inliers(), _FINE))  # for outliers, or a thin tube
    found.append(lambda: _filled(inliers(), 14))  # for outliers and gaps
    if len(cloud) > _FINE:  # for noise up to a third as large as the tube
        found.append(lambda: _filled(_flattened(_averaged(_dense(cloud, 1.35), 5), 20, 2), 12))
        found.append(lambda: _filled(_flattened(_averaged(_dense(cloud, 1.17), 5), 28, 3), 18))
    return found


def spherical_ways(cloud: Clusters) -> list[Way]:
    """With every point at one distance from the centre, if there is room for that.

    Sparse spike counts are noisiest in their overall strength, and this removes it.
    """
    if len(cloud) < _FEWEST_TO_DENOISE or cloud.points.shape[1] <= 4:
        return []
    centre = np.average(cloud.points, axis=0, weights=cloud.weights)
    radii = np.linalg.norm(cloud.points - centre, axis=1, keepdims=True)
    directions = (cloud.points - centre) / np.where(radii > 0, radii, 1)
    sphere = Clusters(centre + np.median(radii) * directions, cloud.weights)
    return [lambda: _filled(_smoothed(_inliers(sphere)), 14)]


def main_axes(points: Values) -> tuple[Values, Values] | None:
    """If there are too many columns, a centre and the principal axes that stand above the noise."""
    if points.shape[1] <= _MOST_AXES:
        return None
    sample = _bulk(points)
    centre = sample.mean(axis=0)
    variances, axes = principal_axes(sample - centre, _MOST_AXES + 1)
    # Cut at the last clear drop in variance, and leave a surface three dimensions at least.
    drops = -np.diff(np.log(np.maximum(variances / (variances[0] or 1), 1e-12)))[2:]
    clear = np.flatnonzero(drops >= np.clip(drops.max(initial=0) / 2, 0.1, 0.4))
    return centre, axes[:, : 3 + clear[-1] if len(clear) else _AXES_WITHOUT_A_DROP]


def _bulk(points: Values) -> Values:
    """At most `MOST_ROWS` rows, without those so far out that they would swamp a variance."""
    if len(points) > MOST_ROWS:
        points = points[np.random.default_rng(0).choice(len(points), MOST_ROWS, replace=False)]
    offsets = points - np.median(points[:: 1 + len(points) // 200], axis=0)
    squares = np.einsum("ij,ij->i", offsets, offsets)
    if not squares.any():
        return points
    near = squares <= 16 * np.quantile(squares[squares > 0], 0.8)
    return points if near.all() else points[near]


def distinct(points: Values, choice: int = 0) -> Rows:
    """The first row of each distinct point, sorted along a line, which forgets the rows' order."""
    direction = np.random.default_rng(choice).standard_normal(points.shape[1])
    return np.unique(np.einsum("ij,j->i", points, direction), return_index=True)[1]


def cells(points: Values, choice: int = 0) -> Clusters:
    """The means of at most `_CELLS` small clusters, so that all later steps have a fixed cost.

    Each `choice` has its own clusters and its own order, and so leads to other landmarks.
    """
    points = _bulk(points)
    points = points[distinct(points, choice)]
    if len(points) <= _CELLS:
        return Clusters(points, np.ones(len(points)))
    rng = np.random.default_rng(choice)
    seeds = rng.choice(len(points), _CELLS // 2, replace=False)
    # The other seeds favour thinly sampled places, but not so much that outliers take them all.
    gaps = neighbours(points, points[seeds], 1)[0][:, 0]
    odds = np.minimum(gaps, 2 * np.median(np.delete(gaps, seeds))) ** 2
    more = np.argsort(odds / rng.exponential(size=len(points)))[-(_CELLS // 2) :]
    nearest = neighbours(points, points[np.union1d(seeds, more)], 1)[1][:, 0]
    _, cell = np.unique(nearest, return_inverse=True)
    weights = np.bincount(cell).astype(np.float64)
    sums = np.column_stack([np.bincount(cell, column) for column in points.T])
    return Clusters(sums / weights[:, None], weights)


def _neighbours(points: Values, count: int) -> tuple[Values, Rows]:
    """The distances to each point's nearest, itself first, and their rows."""
    return neighbours(points, points, count + 1)


def neighbours(points: Values, among: Values, count: int) -> tuple[Values, Rows]:
    """The distances from each point to its `count` nearest in `among`, and their rows."""
    count = min(count, len(among))
    if points.shape[1] <= 4 and count < 40:
        distances, rows = KDTree(among, 32).query(points, list(range(1, count + 1)))
        return np.asarray(distances), np.asarray(rows)
    origin = np.median(among, axis=0)
    # One product gives |x - c|² less |x|², which is the same for every c.
    right = np.vstack([-2 * (among - origin).T, ((among - origin) ** 2).sum(axis=1)])
    distances, rows = np.empty((len(points), count)), np.empty((len(points), count), dtype=np.intp)
    for start in range(0, len(points), _BLOCK):
        block = np.s_[start : start + _BLOCK]
        left = points[block] - origin
        squares = np.column_stack([left, np.ones(len(left))]) @ right
        rows[block] = _least(squares, count)
        own = np.einsum("ij,ij->i", left, left)[:, None]
        distances[block] = np.take_along_axis(squares, rows[block], axis=1) + own
    return np.sqrt(distances.clip(0)), rows


def _least(values: Values, count: int) -> Rows:
    """The columns of each row's `count` least values, ascending."""
    if count == 1:
        return np.asarray(values.argmin(axis=1)[:, None])
    columns = np.argpartition(values, count - 1, axis=1)[:, :count]
    order = np.take_along_axis(values, columns, axis=1).argsort(axis=1)
    return np.take_along_axis(columns, order, axis=1)


def _means(cloud: Clusters, rows: Rows) -> tuple[Values, Values]:
    """The centre of each neighbourhood, and the share in it of each member."""
    shares = cloud.weights[rows] / cloud.weights[rows].sum(axis=1, keepdims=True)
    return np.einsum("ij,ijk->ik", shares, cloud.points[rows]), shares


def _spacing(cloud: Clusters) -> tuple[Values, Rows]:
    """How far apart the data are round each point, if on a surface, and its neighbours."""
    distances, rows = _neighbours(cloud.points, 8)
    return np.sqrt((distances**2).mean(axis=1) / cloud.weights[rows].mean(axis=1)), rows


def _inliers(cloud: Clusters) -> Clusters:
    """Comparing a point with its own neighbours keeps the thinly sampled parts of a surface."""
    spacing, rows = _spacing(cloud)
    return cloud[spacing <= 1.55 * np.quantile(spacing[rows], 0.25, axis=1)]


def _dense(cloud: Clusters, most: float) -> Clusters:
    """Those whose spacing is at most this many times the usual."""
    spacing = _spacing(cloud)[0]
    return cloud[spacing <= most * np.median(np.repeat(spacing, cloud.weights.astype(np.intp)))]


def _averaged(cloud: Clusters, count: int) -> Clusters:
    return Clusters(_means(cloud, _neighbours(cloud.points, count)[1])[0], cloud.weights)


def _planes(cloud: Clusters, rows: Rows) -> tuple[Values, Values]:
    """The centre of each neighbourhood, and the matrix that projects on its two main axes."""
    centres, shares = _means(cloud, rows)
    spread = (cloud.points[rows] - centres[:, None]) * np.sqrt(shares)[..., None]
    axes = np.linalg.eigh(spread.transpose(0, 2, 1) @ spread)[1][..., -2:]
    return centres, axes @ axes.transpose(0, 2, 1)


def _flattened(cloud: Clusters, count: int, times: int) -> Values:
    """Moves each point onto the plane that fits its neighbours.

    That thins a surface and, unlike averaging, does not widen the gaps in it.
    """
    flat, rows = cloud.points, _neighbours(cloud.points, count)[1]
    for _ in range(times):
        centres, planes = _planes(Clusters(flat, cloud.weights), rows)
        flat = centres + np.einsum("ijk,ik->ij", planes, flat - centres)
    return flat


def _smoothed(cloud: Clusters) -> Values:
    """Flattening shrinks a tube, so this adds back the part of the move that neighbours share."""
    flat = _flattened(cloud, 12, 2)
    moves = Clusters(cloud.points - flat, cloud.weights)
    return flat + _means(moves, _neighbours(flat, 12)[1])[0]


def _filled(points: Values, count: int, most: int = COARSE) -> Values:
    """Landmarks among the points and the midpoints to their neighbours, which narrow the gaps.

    At most `most` of the points take part.
    """
    points = farthest(points, most)
    n, rows = len(points), _neighbours(points, count)[1]
    pairs = np.sort([np.repeat(np.arange(n), rows.shape[1]), rows.ravel()], axis=0)
    u, v = np.divmod(np.unique(pairs[0] * n + pairs[1]), n)
    # The midpoint of a cubic that leaves each end along the surface; that of a chord lies inside.
    planes = _planes(Clusters(points, np.ones(n)), rows[:, :11])[1]
    bends = np.einsum("ijk,ik->ij", planes[u] - planes[v], points[v] - points[u]) / 8
    return farthest((points[u] + points[v]) / 2 + bends, (most + COARSE) // 2)


def farthest(points: Values, count: int) -> Values:
    """At most `count` landmarks. Squares in single precision are faster, and choose as well."""
    if len(points) <= count:
        return points
    centred = points - points.mean(axis=0)
    columns = np.array(centred.T / (np.abs(centred).max() or 1), dtype=np.float32, order="C")
    squares, ones = (columns**2).sum(axis=0), np.ones_like(columns[0])
    left, right = np.vstack([columns, ones, squares]).T, np.vstack([-2 * columns, squares, ones])
    return points[np.sort(farthest_points(len(points), count, lambda row: left[row] @ right)[0])]
