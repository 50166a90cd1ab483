"""The Vietoris–Rips filtration. It is only ever listed as its core."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from cuppers._impl import native
from cuppers._impl.filtrations import clouds
from cuppers._impl.filtrations.arrays import as_points
from cuppers._impl.filtrations.base import Bound, Description, Filtered, Kind
from cuppers._impl.filtrations.core import Core, SimplicialCore, Wanted
from cuppers._impl.filtrations.landmarks import farthest_points, restrict, rows_of
from cuppers._impl.filtrations.matrices import Dense, Sparse, as_distances
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Indices, Values
from cuppers._impl.support.errors import InputError
from cuppers._impl.support.watch import Watch

# Those of SciPy's that obey the triangle inequality on any points.
_TRUE_METRICS = frozenset(
    ("canberra", "chebyshev", "cityblock", "euclidean", "hamming", "mahalanobis", "minkowski")
) | {"jensenshannon", "seuclidean"}


def _bound(one: Description, other: Description, apart: float) -> Bound | str:
    radii = one.covering_radius + other.covering_radius
    if apart + radii == math.inf:
        return clouds.UNBOUNDED
    assumes = None
    for each in (one, other):
        sampled = each.landmarks is not None and len(each.landmarks) < each.vertices
        if each.metric == "precomputed" or (sampled and each.metric == "callable"):
            assumes = "the distances given are those of a metric, with none left out"
        elif sampled and each.metric not in _TRUE_METRICS:
            return f"landmarks need the triangle inequality, which {each.metric} may break"
    return Bound("gromov-hausdorff", max(0.0, apart / 2 - radii), assumes)


class Rips(Filtered):
    """The flag filtration of distances: a simplex arrives with its longest edge.

    `data` is points, a row each, under `metric`: the name of one of SciPy's, or a function of two
    points. With `metric="precomputed"` it is a square, condensed or SciPy sparse matrix, whose
    diagonal holds the values of the vertices. There `inf`, or an absent sparse entry, is no edge.

    `threshold` is the greatest value kept. `landmarks=n` keeps n points, by farthest-point sampling
    from row 0; cocycles still name the rows of `data`.
    """

    __module__ = "cuppers"
    _kind = Kind(
        "rips",
        describe=lambda description: clouds.describe("Rips", description),
        remedy="set a threshold or lower it, take fewer points with landmarks, or lower maxdim",
        bound=_bound,
        options=("metric", "threshold", "landmarks"),
    )

    def __init__(
        self,
        data: Any,
        *,
        metric: str | Callable[[Any, Any], float] = "euclidean",
        threshold: float | None = None,
        landmarks: int | None = None,
    ) -> None:
        threshold = arguments.threshold(threshold)
        if landmarks is not None:
            landmarks = arguments.whole(landmarks, "landmarks", 1)
        if not isinstance(metric, str) and not callable(metric):
            raise InputError(f"metric must be a name or a function of two points, not {metric!r}")
        name = metric.lower() if isinstance(metric, str) else "callable"

        chosen, radius = None, 0.0
        self._data: Values | Dense | Sparse
        if name == "precomputed":
            self._data = distances = as_distances(data)
            n = len(distances.vertex_values)
            if landmarks is not None:
                rows = rows_of(distances)
                chosen, radius = farthest_points(n, landmarks, rows)
                self._data = distances = restrict(distances, np.sort(chosen))
            _check_threshold(threshold, distances.vertex_values.min())
        else:
            self._data = self._points = points = as_points(data)
            n = len(points)
            _check_threshold(threshold, 0.0)
            if name != "euclidean" or landmarks is not None:
                # Only now, since it imports SciPy, which is slow.
                from cuppers._impl.filtrations.metrics import Measure

                measure = Measure(metric if callable(metric) else name, points)
                if landmarks is not None:
                    chosen, radius = farthest_points(
                        n, landmarks, lambda u: measure.between(points, np.array([u]), np.s_[:])[0]
                    )
                    self._data = points[np.sort(chosen)]
                if name != "euclidean":
                    self._data = measure.distances(self._data, threshold)
        taken = None if chosen is None else tuple(chosen.tolist())
        self._description = Description("rips", n, name, threshold, taken, radius)

    def _graph(self, relative: bool, watch: Watch) -> native.Graph:
        data, threshold = self._data, self._description.threshold
        if threshold is None:
            threshold = sys.float_info.max
        if isinstance(data, np.ndarray):
            return native.graph_of_points(data, threshold, relative, watch)
        values = np.where(data.vertex_values <= threshold, data.vertex_values, np.inf)
        if isinstance(data, Dense):
            return native.graph_of_distances(values, data.lengths, threshold, relative, watch)
        ends, lengths = data.ends, data.lengths
        if not (kept := lengths <= threshold).all():
            ends, lengths = ends[kept], lengths[kept]
        return native.graph_of_links(values, ends, lengths, watch)

    def _core(self, wanted: Wanted, watch: Watch) -> Core:
        graph = self._graph(wanted.relative, watch)
        numbers = graph.rows() if len(graph.rows()) else None
        if self._description.landmarks is not None:
            rows = np.sort(self._description.landmarks).astype(np.uint32)
            numbers = rows if numbers is None else rows[numbers]
        return _Shrunk(graph.shrink(wanted.top, watch), numbers, self, wanted)

    def __getstate__(self) -> Any:
        data = self._data if isinstance(self._data, np.ndarray) else tuple(self._data)
        return {**super().__getstate__(), "_data": data}

    def __setstate__(self, state: Any) -> None:
        super().__setstate__(state)
        if isinstance(data := state["_data"], tuple):
            self._data = Dense(*data) if len(data) == 2 else Sparse(*data)
        elif self._description.landmarks is None:
            self._points = data


class _Shrunk(SimplicialCore):
    """The graph is far larger than the core, so it is made again only if a cocycle is wanted."""

    def __init__(
        self, complex_: native.Complex, numbers: Indices | None, of: Rips, wanted: Wanted
    ) -> None:
        super().__init__(complex_, numbers)
        self._of, self._wanted = of, wanted
        self._graph: native.Graph | None = None

    def _extended(self, rows: Indices, p: int, end: float, watch: Watch) -> Indices:
        self._graph = self._graph or self._of._graph(self._wanted.relative, watch)
        return self._graph.extend(self._wanted.top, p, rows, end, watch)


def data_of(rips: Rips) -> Values | Dense | Sparse:
    """Euclidean points or distances: of the landmarks alone, if it has any."""
    return rips._data


def _check_threshold(threshold: float | None, first: float) -> None:
    if first == np.inf:
        raise InputError("the diagonal is all inf, so no vertex ever arrives; set it to 0")
    if threshold is not None and threshold < first:
        raise InputError(f"threshold {threshold} keeps nothing: the first vertex is at {first}")
