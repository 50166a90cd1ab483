"""Distances between points under SciPy's metrics or the user's own.

With a threshold only the near pairs are kept, so that memory is never n × n. SciPy is slow to
import, so that waits until a distance is wanted.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.filtrations import matrices, periods
from cuppers._impl.filtrations.matrices import REMEDY, Dense, Sparse
from cuppers._impl.filtrations.periods import Period
from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.watch import Watch
from cuppers.errors import InputError

Metric = str | Callable[[Any, Any], float]

# The p of the norms that a k-d tree can search.
_NORMS = {
    "cityblock": 1.0,
    "euclidean": 2.0,
    "minkowski": 2.0,
    "sqeuclidean": 2.0,
    "chebyshev": math.inf,
}
# SciPy cannot be interrupted, so it gets about this many coordinates to compare at a time.
_WORK = 20_000_000
# What scikit-learn and SciPy also call them.
_ALIASES = {
    alias: name
    for name, aliases in {
        "cityblock": ("manhattan", "l1", "cblock", "cb", "c"),
        "euclidean": ("l2", "euclid", "eu", "e"),
        "chebyshev": ("chebychev", "cheby", "cheb", "ch"),
        "seuclidean": ("se", "s"),
        "mahalanobis": ("mahal", "mah"),
    }.items()
    for alias in aliases
}


def as_metric(metric: Any) -> Metric:
    """One name for each metric, even if given as SciPy's function. Other functions stay."""
    if isinstance(metric, str):
        return _ALIASES.get(metric.lower(), metric.lower())
    if not callable(metric):
        raise InputError(f"metric must be a name or a function of two points, not {metric!r}")
    is_scipys = getattr(metric, "__module__", None) == "scipy.spatial.distance"
    return cast(Metric, metric.__name__ if is_scipys else metric)


class Measure:
    """A metric, with any scales that it takes from the whole cloud."""

    def __init__(self, metric: Metric, points: Values, period: Period = ()) -> None:
        """With a period, the metric is Euclidean and the points lie in the box."""
        self._metric: Any = metric
        self._period = period
        self._box = periods.lattice_of(period).box if period else None
        self._is_skew = bool(period) and self._box is None
        self._options: dict[str, Any] = {}
        # SciPy knows a function by its name too, and would take these scales from each block.
        name = as_metric(getattr(metric, "__name__", metric))
        if name == "seuclidean" and len(points) > 1:
            self._options["V"] = np.var(points, axis=0, ddof=1)
        elif name == "mahalanobis":
            covariance = np.atleast_2d(np.cov(points.T)) if len(points) > 1 else np.zeros((1, 1))
            if np.linalg.matrix_rank(covariance) < points.shape[1]:
                raise InputError("the mahalanobis metric needs points that span every coordinate")
            self._options["VI"] = np.linalg.inv(covariance).T

    def __call__(self, *clouds: Values) -> Values:
        """As `pdist` for one cloud, and as `cdist` for two."""
        from scipy.spatial import distance

        if self._period:
            return self._around(*clouds)
        function: Any = distance.pdist if len(clouds) == 1 else distance.cdist
        try:
            with np.errstate(invalid="ignore", divide="ignore"):
                return np.asarray(function(*clouds, self._metric, **self._options), np.float64)
        except (ValueError, TypeError) as error:
            raise InputError(
                f"the metric {self._metric!r} cannot measure these points ({error}); use one of "
                'the names of SciPy\'s pdist, "precomputed", or a function of two points'
            ) from error

    def _around(self, some: Values, others: Values | None = None) -> Values:
        """The same with a period. In a box, it has the bits of the compiled kernel."""
        if others is None:
            return np.concatenate(
                [self._around(some[[u]], some[u + 1 :])[0] for u in range(len(some))]
            )
        if self._box is None:
            steps = periods.wrapped(others - some[:, None], self._period)
            lengths: Values = np.linalg.norm(steps, axis=-1)
            return lengths
        squares = np.zeros((len(some), len(others)))
        for axis, length in enumerate(self._box):
            direct = np.abs(some[:, axis, None] - others[:, axis])
            squares += np.minimum(direct, length - direct) ** 2
        return np.sqrt(squares)

    def nearest(self, points: Values, k: int, watch: Watch) -> Iterator[tuple[Any, Values]]:
        """Some rows at a time, with each one's distances to the k nearest, itself included."""
        if not isinstance(self._metric, str) or self._metric not in _NORMS:
            for rows in _strips(np.arange(len(points)), points, watch):
                lengths = self.between(points, rows, np.s_[:])
                lengths[np.arange(len(rows)), rows] = 0
                yield rows, np.partition(lengths, k - 1)[:, :k]
            return
        # Within half of a skew cell's shortest vector, no two neighbours are images of one point.
        sure = periods.lattice_of(self._period).shortest / 2 if self._is_skew else math.inf
        places, _ = self._with_images(points, sure)
        tree, power = self._tree(places), 2 if self._metric == "sqeuclidean" else 1
        order = tree.indices[tree.indices < len(points)]
        # A search takes longer with every coordinate, until it meets all the points.
        for rows in _strips(order, points, watch, least=2**13 >> points.shape[1]):
            lengths = tree.query(places[rows], k, p=_NORMS[self._metric])[0].reshape(len(rows), k)
            for far in np.flatnonzero((lengths[:, -1] >= sure) & self._is_skew):
                lengths[far] = np.partition(self.rows_of(points)(rows[far]), k - 1)[:k]
            yield rows, lengths**power

    def _with_images(self, points: Values, reach: float) -> tuple[Values, NDArray[Any]]:
        """What a tree must hold to find the nearest images within `reach`, and each one's row.

        A tree wraps a box by itself. Either way, the first places stand for the points.
        """
        if not self._is_skew:
            return points, np.arange(len(points))
        lattice = periods.lattice_of(self._period)
        margins = np.minimum(
            reach * np.linalg.norm(lattice.duals, axis=1), lattice.voronoi_widths()
        )
        rows, shifts = lattice.images(points, margins)
        return points[rows] + shifts @ lattice.basis, rows

    def _tree(self, points: Values) -> Any:
        from scipy.spatial import KDTree

        box = np.array([length if length < math.inf else 0 for length in self._box or ()])
        return KDTree(points, boxsize=box if self._box else None)

    def between(self, points: Values, rows: NDArray[Any], columns: NDArray[Any] | slice) -> Values:
        """The distances from some rows of `points` to others, none of them NaN."""
        lengths = self(points[rows], points[columns])
        if np.isnan(lengths).any():
            others = np.arange(len(points))[columns]
            lengths[rows[:, None] == others] = 0  # which a metric need not define
            for i, j in np.argwhere(np.isnan(lengths))[:1]:
                raise self._undefined(rows[i], others[j])
        return lengths

    def rows_of(self, points: Values) -> Callable[[int], Values]:
        """What gives a point's distance to every point."""
        return lambda u: self.between(points, np.array([u]), np.s_[:])[0]

    def _undefined(self, u: int, v: int) -> InputError:
        return InputError(
            f"the metric {self._metric!r} gives NaN between rows {u} and {v}; is one of them all "
            "zero, or constant?"
        )

    def distances(self, points: Values, threshold: float | None) -> Dense | Sparse:
        """The checked distances between the points, or at least those within the threshold."""
        n = len(points)
        with Watch(REMEDY) as watch:
            # A skew cell has many images to try for each pair.
            if n * n * points.shape[1] * (50 if self._is_skew else 1) <= 2 * _WORK:
                lengths = self(points)
                if np.isnan(lengths).any():
                    raise self._undefined(*matrices.pair_at(n, int(np.isnan(lengths).argmax())))
                return matrices.dense(np.zeros(n), lengths)
            if threshold is None:
                return self._all_pairs(points, watch)
            return self._near_pairs(points, threshold, watch)

    def _all_pairs(self, points: Values, watch: Watch) -> Dense:
        n = len(points)
        memory.require(8 * n * n, f"the distances between {n:,} points", REMEDY)
        lengths = np.empty(n * (n - 1) // 2)
        for rows in _strips(np.arange(n), points, watch):
            block = self.between(points, rows, slice(rows[0], n))
            for i, u in enumerate(rows.tolist()):
                start = matrices.row_start(n, u)
                lengths[start : start + n - 1 - u] = block[i, i + 1 :]
        return matrices.dense(np.zeros(n), lengths)

    def _near_pairs(self, points: Values, threshold: float, watch: Watch) -> Sparse:
        n = len(points)
        sample = np.random.default_rng(0).integers(n, size=(2, 300))
        near = (self.between(points, *sample) <= threshold) & (sample[0][:, None] != sample[1])
        if near.sum() > 100:  # enough to foresee how many there are in all
            what = f"the pairs of {n:,} points within {threshold}"
            memory.require(50 * n * n * near.mean(), what, REMEDY)
        found, count = [], 0
        for rows, columns in self._candidates(points, threshold, watch):
            block = self.between(points, rows, columns)
            i, j = np.nonzero((block <= threshold) & (rows[:, None] < columns))
            found.append((rows[i], columns[j], block[i, j]))
            count += len(i)
            memory.require(100 * count, f"{count:,} edges or more", REMEDY)
        u, v, lengths = map(np.concatenate, zip(*found, strict=True))
        return matrices.sparse(np.zeros(n), u, v, lengths)

    def _candidates(
        self, points: Values, threshold: float, watch: Watch
    ) -> Iterator[tuple[NDArray[Any], NDArray[Any]]]:
        """Blocks of rows, each with columns that include its later neighbours."""
        everything = np.arange(len(points))
        if not isinstance(self._metric, str) or self._metric not in _NORMS:
            for rows in _strips(everything, points, watch):
                yield rows, everything[rows[0] :]
            return
        p = _NORMS[self._metric]
        radius = math.sqrt(threshold) if self._metric == "sqeuclidean" else threshold
        places, owners = self._with_images(points, radius)
        tree = self._tree(places)
        for rows in _strips(tree.indices[tree.indices < len(points)], points, watch):
            # The tree rounds in its own way, so it is given a margin and only proposes.
            pairs = self._tree(places[rows]).sparse_distance_matrix(
                tree, radius * (1 + 1e-9), p, output_type="ndarray"
            )
            yield rows, np.unique(owners[pairs["j"]])


def _strips(
    order: NDArray[Any], points: Values, watch: Watch, least: int = 0
) -> Iterator[NDArray[Any]]:
    height = max(least, 16, min(128, _WORK // points.size))
    for first in range(0, len(order), height):
        watch.report("measuring distances", first / len(order))
        yield order[first : first + height]
