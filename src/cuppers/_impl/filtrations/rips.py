"""The Vietoris–Rips filtration. It is only ever listed as its core."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Self

import numpy as np

from cuppers._impl.filtrations import arrays, clouds, periods, rips_values
from cuppers._impl.filtrations.atoms import as_atoms, unpack
from cuppers._impl.filtrations.base import Description, Detail, Kind
from cuppers._impl.filtrations.core import Core, Wanted
from cuppers._impl.filtrations.landmarks import farthest_points, restrict, rows_of
from cuppers._impl.filtrations.matrices import Dense, Sparse, lacks_edges
from cuppers._impl.filtrations.meaning import take
from cuppers._impl.filtrations.metrics import Measure
from cuppers._impl.filtrations.rips_cores import Edges, core_of_edges
from cuppers._impl.filtrations.weights import as_weights, is_saved_weights, weighted
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.pickling import Plain
from cuppers._impl.support.watch import Watch
from cuppers.errors import InputError


class Rips(clouds.CloudFiltration):
    """The Vietoris–Rips filtration, which joins points that are within a growing distance.

    Each edge arrives at its length. A triangle, or any larger simplex, arrives with its longest
    edge. It needs only distances, so it suits points of any dimension and any metric.

    Parameters
    ----------
    data : array_like, sparse matrix or ase.Atoms
        Points, a row each, or their distances. The diagonal of a matrix of distances holds the
        values of the vertices. There `inf`, or an absent sparse entry, is no edge.
    metric : str or callable, optional
        The name of one of SciPy's metrics, a function of two points, or "precomputed" for a square,
        condensed or sparse matrix of distances. By default, a symmetric square of three rows or
        more with a zero diagonal is distances, a square with two meanings is an error, and any
        other array is Euclidean points.
    threshold : float, optional
        The greatest value that is kept.
    landmarks : int, optional
        Keeps so many points, by farthest-point sampling from row 0. Cocycles still name the rows
        of `data`.
    period : float or array_like, optional
        One length, one for each axis with `inf` for none, or a matrix whose rows are lattice
        vectors. Euclidean distances are then to the nearest image, and a loop that wraps the cell
        can die from a third of the shortest lattice vector on. An `ase.Atoms` brings its own cell,
        unless this is "none", and the threshold is then just below that third by default.
    weights : array_like, optional
        As in GUDHI, vertex i arrives at 2wᵢ, and edge ij at max(2wᵢ, 2wⱼ, dᵢⱼ + wᵢ + wⱼ).
    correlation : bool
        Whether `data` is a matrix of correlations C. The distances are then 1 - C, and
        `Barcode.evaluate` takes correlations too.
    zeros : {"edge", "absent"}, optional
        What a zero off the diagonal of a matrix is. By default it is an edge, but in a dense matrix
        a zero between two rows that differ is an error.
    diagonal : {"values", "zero"}, optional
        Whether the diagonal holds the values of the vertices, or is to be taken as zero. By default
        it holds values, but one so small that it may be rounding is an error.

    Notes
    -----
    An array may be a list, a DataFrame, a PyTorch tensor, or a NumPy array of any real type and
    layout. Columns of a DataFrame that only label its rows are left out. The filtration is checked
    when it is made, and keeps its own copy of the data as float64. So integers beyond 2⁵³ are an
    error if rounding would change their differences by more than a millionth.

    With no `metric`, a square of three rows or more is read as follows.

    - If it has a zero diagonal, and is symmetric or has only one triangle filled in, it is
      distances.
    - If it has a diagonal of ones and looks like correlations, it is an error until you pass
      `correlation=True`.
    - If it is symmetric with another diagonal, or has a zero diagonal but cannot be distances, it
      is an error until you pass `metric="precomputed"` or `metric="euclidean"`.

    A precomputed matrix is square, condensed, a ragged triangle as in GUDHI, or SciPy sparse.

    - An edge that arrives before one of its vertices is an error.
    - If one triangle of a dense matrix is all zero, the other is used, with a warning.
    - A sparse matrix that was made without a shape is taken as a square with its greater side. An
      entry in either triangle, or one that is stored twice, is one edge, and two different values
      for it are an error. The zeros that pad BSR and DIA matrices are never edges.
    - If the two triangles differ by up to 10⁻⁷ of an entry, or 10⁻⁵ in float32, that is rounding,
      and the smaller value is used.
    - A diagonal counts as zero if it is no larger than the square root of a rounding error, which
      is about 10⁻⁶, or 10⁻³ in float32. In float64, a diagonal between those two sizes is an error
      until you pass `diagonal`.

    Examples
    --------
    >>> import cuppers
    >>> cuppers.Rips([[0, 0], [1, 0], [1, 1], [0, 1]])
    <Rips filtration of 4 points>
    >>> cuppers.Rips([[0, 1, 2], [1, 0, 3], [2, 3, 0]])
    <Rips filtration of 3 points, precomputed metric>
    """

    _kind = Kind(
        "rips",
        describe=lambda description: clouds.describe("Rips", description),
        remedy="set a threshold or lower it, take fewer points with landmarks, or lower maxdim",
        bound=rips_values.bound,
        options=(
            "metric",
            "threshold",
            "landmarks",
            "period",
            "weights",
            "correlation",
            "zeros",
            "diagonal",
        ),
        details={
            "period": clouds.PERIOD,
            "lattice": clouds.LATTICE,
            "weights": Detail(is_saved_weights),
            "correlation": Detail(lambda value: value is True),
            "absent_edges": Detail(lambda value: value is True),
        },
        caveat=rips_values.caveat,
        evaluate=rips_values.evaluate,
    )
    _data: Values | Dense | Sparse

    def __init__(
        self,
        data: Any,
        *,
        metric: str | Callable[[Any, Any], float] | None = None,
        threshold: float | None = None,
        landmarks: int | None = None,
        period: Any = None,
        weights: Any = None,
        correlation: bool = False,
        zeros: str | None = None,
        diagonal: str | None = None,
    ) -> None:
        has_own_cell = as_atoms(data) is not None and (period is None or isinstance(period, str))
        data, period, _ = unpack(data, period)
        if has_own_cell and threshold is None:
            threshold = rips_values.crystal_threshold(period)
        threshold = arguments.threshold(threshold)
        if landmarks is not None:
            landmarks = arguments.whole(landmarks, "landmarks", 1)
        self._data, metric, dtype = take(
            data, metric, period=period, correlation=correlation, zeros=zeros, diagonal=diagonal
        )
        name = metric if isinstance(metric, str) else "callable"

        if isinstance(self._data, np.ndarray):
            self._points = points = self._data
            count, box = len(points), periods.as_period(period, points.shape[1])
            self._data = points = periods.in_box(points, box)
            measure = Measure(metric, points, box)
        else:
            distances = self._data
            count, box = len(distances.vertex_values), periods.as_period(None, 0)
        self._reach = None if threshold is None else arrays.reach(threshold, dtype)
        self._description = Description("rips", count, name, threshold)
        details = periods.as_details(box) if box else {}
        if correlation:
            details["correlation"] = True
        if name == "precomputed" and lacks_edges(distances):
            details["absent_edges"] = True

        rows: Any = slice(None)
        if landmarks is not None:
            from_row = rows_of(distances) if name == "precomputed" else measure.rows_of(points)
            chosen, radius = farthest_points(count, landmarks, from_row)
            self._description = self._description._replace(
                landmarks=tuple(chosen.tolist()), covering_radius=radius
            )
            rows = np.sort(chosen)
            self._data = restrict(distances, rows) if name == "precomputed" else points[rows]
        reach = self._reach
        if weights is not None:
            weights = as_weights(weights, count)
            details["weights"] = weights.tolist()
            reach = None if reach is None else _longest_distance(reach, weights)
        # The compiled code measures Euclidean points, in open space or in a box along the axes.
        is_compiled = name == "euclidean" and not (box and periods.lattice_of(box).box is None)
        if isinstance(self._data, np.ndarray) and (not is_compiled or weights is not None):
            self._data = measure.distances(self._data, reach)
        if weights is not None and not isinstance(self._data, np.ndarray):
            self._data = weighted(self._data, weights[rows])
        if details:
            self._description = self._description._replace(details=details)
        self._check_first_vertex()

    def _check_first_vertex(self) -> None:
        first = 0.0 if isinstance(self._data, np.ndarray) else self._data.vertex_values.min()
        if first == np.inf:
            raise InputError("the diagonal is all inf, so no vertex ever arrives; set it to 0")
        if self._limit() < first:
            threshold = self._description.threshold
            raise InputError(f"threshold {threshold} keeps nothing: the first vertex is at {first}")

    def _until(self, t: float) -> Self:
        first = 0.0 if isinstance(self._data, np.ndarray) else self._data.vertex_values.min()
        return super()._until(max(t, first))

    def _core(self, wanted: Wanted, watch: Watch) -> Core:
        landmarks = self._description.landmarks
        rows = None if landmarks is None else np.sort(landmarks).astype(np.uint32)
        edges = Edges(self._data, self._limit(), self.period or (), self._points, rows)
        return core_of_edges(edges, wanted, watch)

    def _plain(self) -> Plain:
        if isinstance(self._data, np.ndarray):
            return super()._plain() | {"coordinates": self._data}
        return super()._plain() | {"distances": self._data._asdict()}

    def _restore(self, plain: Plain) -> None:
        super()._restore(plain)
        if (distances := plain.get("distances")) is None:
            self._data = plain["coordinates"]
        else:
            self._data = Sparse(**distances) if "ends" in distances else Dense(**distances)


def data_of(rips: Rips) -> Values | Dense | Sparse:
    """Euclidean points or distances: of the landmarks alone, if it has any."""
    return rips._data


def _longest_distance(reach: float, weights: Values) -> float:
    """No pair that is farther apart arrives within `reach`, however its sum is rounded."""
    least = float(weights.min())
    return max(0.0, reach - 2 * least) + 1e-12 * (abs(reach) + abs(least))
