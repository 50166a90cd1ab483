"""The Vietoris–Rips filtration. It is only ever listed as its core."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from cuppers._impl import native
from cuppers._impl.filtrations.arrays import as_points
from cuppers._impl.filtrations.base import Description, Filtered, Lift
from cuppers._impl.filtrations.landmarks import farthest_points, restrict, rows_of
from cuppers._impl.filtrations.matrices import Dense, Sparse, as_distances
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Indices, Values
from cuppers._impl.support.errors import InputError
from cuppers._impl.support.watch import Watch


class Rips(Filtered):
    """The flag filtration of distances: a simplex arrives with its longest edge.

    `data` is points, a row each, under `metric`: the name of one of SciPy's, or a function of two
    points. With `metric="precomputed"` it is a square, condensed or SciPy sparse matrix, whose
    diagonal holds the values of the vertices. There `inf`, or an absent sparse entry, is no edge.

    `threshold` is the greatest value kept. `landmarks=n` keeps n points, by farthest-point sampling
    from row 0; cocycles still name the rows of `data`.
    """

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
            self._data = points = as_points(data)
            n = len(points)
            _check_threshold(threshold, 0.0)
            if name != "euclidean" or landmarks is not None:
                from cuppers._impl.filtrations.metrics import (
                    Measure,  # imports SciPy, which is slow
                )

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

    def _complex(self, top: int, relative: bool, watch: Watch) -> native.Complex:
        return self._graph(relative, watch).shrink(top, watch)

    def _lift(self, top: int, relative: bool, watch: Watch) -> Lift:
        graph = self._graph(relative, watch)
        renumberings = [graph.rows()] if len(graph.rows()) else []
        if self._description.landmarks is not None:
            renumberings.append(np.sort(self._description.landmarks).astype(np.uint32))

        def lift(rows: Indices, p: int, end: float, watch: Watch) -> Indices:
            rows = graph.extend(top, p, rows, end, watch)
            for numbers in renumberings:
                rows[:, :-1] = numbers[rows[:, :-1]]
            return rows

        return lift


def _check_threshold(threshold: float | None, first: float) -> None:
    if first == np.inf:
        raise InputError("the diagonal is all inf, so no vertex ever arrives; set it to 0")
    if threshold is not None and threshold < first:
        raise InputError(f"threshold {threshold} keeps nothing: the first vertex is at {first}")
