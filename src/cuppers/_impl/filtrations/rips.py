"""The Vietoris–Rips filtration. It is only ever listed as its core."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np

from cuppers._impl.filtrations import arrays, clouds, periods, rips_values
from cuppers._impl.filtrations.base import Description, Detail, Kind
from cuppers._impl.filtrations.core import Core, Wanted
from cuppers._impl.filtrations.landmarks import farthest_points, restrict, rows_of
from cuppers._impl.filtrations.matrices import Dense, Sparse, as_distances, squared
from cuppers._impl.filtrations.metrics import Measure, as_metric
from cuppers._impl.filtrations.rips_cores import Edges, core_of_edges
from cuppers._impl.filtrations.weights import as_weights, is_saved_weights, weighted
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.pickling import Plain
from cuppers._impl.support.watch import Watch
from cuppers._impl.support.wording import option
from cuppers.errors import InputError


class Rips(clouds.CloudFiltration):
    """The flag filtration of distances: a simplex arrives with its longest edge.

    `data` is points, a row each, under `metric`: the name of one of SciPy's, or a function of two
    points. With `metric="precomputed"` it is a square, condensed or SciPy sparse matrix, whose
    diagonal holds the values of the vertices. There `inf`, or an absent sparse entry, is no edge.

    `threshold` is the greatest value kept. `landmarks=n` keeps n points, by farthest-point sampling
    from row 0; cocycles still name the rows of `data`.

    `period` is one length, or one for each axis with `inf` for none: Euclidean distances are then
    to the nearest image. With `weights`, as in GUDHI, vertex i arrives at 2wᵢ, and edge ij at
    max(2wᵢ, 2wⱼ, dᵢⱼ + wᵢ + wⱼ).
    """

    _kind = Kind(
        "rips",
        describe=lambda description: clouds.describe("Rips", description),
        remedy="set a threshold or lower it, take fewer points with landmarks, or lower maxdim",
        bound=rips_values.bound,
        options=("metric", "threshold", "landmarks", "period", "weights"),
        details={"period": clouds.PERIOD, "weights": Detail(is_saved_weights)},
        evaluate=rips_values.evaluate,
    )
    _data: Values | Dense | Sparse

    def __init__(
        self,
        data: Any,
        *,
        metric: str | Callable[[Any, Any], float] = "euclidean",
        threshold: float | None = None,
        landmarks: int | None = None,
        period: float | Sequence[float] | None = None,
        weights: Any = None,
    ) -> None:
        threshold, metric = arguments.threshold(threshold), as_metric(metric)
        name = metric if isinstance(metric, str) else "callable"
        if landmarks is not None:
            landmarks = arguments.whole(landmarks, "landmarks", 1)
        if period is not None and name != "euclidean":
            raise InputError(f"{option('period')} needs Euclidean points, not the {name} metric")

        if name == "precomputed":
            data = arrays.as_given(squared(data), "the distances")
            self._data = distances = as_distances(data)
            count, box = len(distances.vertex_values), periods.as_period(None, 0)
        else:
            self._points = points = arrays.as_points(data := arrays.as_given(data, "the points"))
            count, box = len(points), periods.as_period(period, points.shape[1])
            self._data = points = periods.in_box(points, box)
            measure = Measure(metric, points, box)
        self._reach = None if threshold is None else arrays.reach(threshold, data.dtype)
        self._description = Description("rips", count, name, threshold)
        details = periods.as_details(box)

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
        if isinstance(self._data, np.ndarray) and (name != "euclidean" or weights is not None):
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
