"""What is known of a Rips filtration from its description: its stability, and its cells' values."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from cuppers._impl.filtrations import clouds, periods
from cuppers._impl.filtrations.base import Bound, Description
from cuppers._impl.filtrations.matrices import row_start
from cuppers._impl.support.arrays import Rows
from cuppers._impl.support.tensors import Tensor
from cuppers.errors import InputError

# Those of SciPy's that obey the triangle inequality on any points.
_TRUE_METRICS = frozenset(
    ("canberra", "chebyshev", "cityblock", "euclidean", "hamming", "mahalanobis", "minkowski")
) | {"jensenshannon", "seuclidean"}


def bound(one: Description, other: Description, apart: float) -> Bound | str:
    if "weights" in one.details or "weights" in other.details:
        return "weights move the bars, however near the points are"
    radii = one.covering_radius + other.covering_radius
    if apart + radii == math.inf:
        return clouds.UNBOUNDED
    assumes = None
    if "period" in one.details or "period" in other.details:
        assumes = "distances in a periodic box are those to the nearest image"
    for each in (one, other):
        sampled = each.landmarks is not None and len(each.landmarks) < each.vertices
        if each.metric == "precomputed" or (sampled and each.metric == "callable"):
            assumes = "the distances given are those of a metric, with none left out"
        elif sampled and each.metric not in _TRUE_METRICS:
            return f"landmarks need the triangle inequality, which {each.metric} may break"
    return Bound("gromov-hausdorff", max(0.0, apart / 2 - radii), assumes)


def evaluate(description: Description, labels: Any, given: Any, cells: Rows) -> Any:
    """The greatest value of a vertex or an edge of each cell."""
    data = Tensor(given)
    first, second = np.triu_indices(cells.shape[1])
    u, v = cells[:, first], cells[:, second]
    if description.metric == "euclidean":
        lengths = _between_points(description, data, u, v)
    elif description.metric == "precomputed":
        lengths = _in_matrix(description.vertices, data, np.minimum(u, v), np.maximum(u, v))
    else:
        raise InputError(
            f"evaluate knows Euclidean points and distances, not the {description.metric} metric; "
            'make the filtration from the distances, with metric="precomputed"'
        )
    if "weights" in description.details:
        weights = np.array(description.details["weights"])
        lengths = lengths + data.constant(weights[u]) + data.constant(weights[v])
    return data.xp.amax(lengths, axis=1)


def _between_points(description: Description, data: Tensor, u: Rows, v: Rows) -> Any:
    xp, count, period = data.xp, description.vertices, periods.period_of(description.details)
    fits = len(data.shape) == 2 and data.shape[0] == count
    data.require(fits and len(period) in (0, data.shape[1]), f"{count:,} points, a row each")
    steps = data.array[u] - data.array[v]
    if period:
        turns = xp.round(steps / data.constant(np.array(period)))
        steps = steps - turns * data.constant(np.where(np.isinf(period), 0.0, period))
    squares = xp.sum(steps * steps, axis=-1)
    # The root of 0 has no gradient, so it is never taken.
    return xp.where(squares == 0, 0 * squares, xp.sqrt(xp.where(squares == 0, 1.0, squares)))


def _in_matrix(count: int, data: Tensor, u: Rows, v: Rows) -> Any:
    if data.shape == (count * (count - 1) // 2,) and count > 1:
        lengths = data.array[np.where(u == v, 0, row_start(count, u) + v - u - 1)]
        return data.xp.where(data.constant(u == v), 0.0, lengths)
    data.require(data.shape == (count, count), f"the distances of {count:,} points")
    upper, lower = data.array[u, v], data.array[v, u]
    # One triangle may have been left as zeros.
    return data.xp.where(upper == 0, data.xp.where(lower == 0, 0.0, lower), upper)
