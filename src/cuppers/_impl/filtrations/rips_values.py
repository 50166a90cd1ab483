"""What is known of a Rips filtration from its description: its stability, and its cells' values."""

from __future__ import annotations

import itertools
import math
from typing import Any

import numpy as np

from cuppers._impl.filtrations import clouds, periods
from cuppers._impl.filtrations.base import Bound, Description
from cuppers._impl.filtrations.matrices import row_start
from cuppers._impl.support.arrays import Rows
from cuppers._impl.support.tensors import Tensor, detached
from cuppers.errors import InputError

# Those of SciPy's that obey the triangle inequality on any points.
_TRUE_METRICS = frozenset(
    ("canberra", "chebyshev", "cityblock", "euclidean", "hamming", "mahalanobis", "minkowski")
) | {"jensenshannon", "seuclidean"}


def _third_of(period: periods.Period) -> float:
    """The least scale at which a triangle can wrap the cell."""
    return periods.lattice_of(period).shortest / 3


def crystal_threshold(cell: Any) -> float | None:
    """The last value at which the filtration of a flat torus is also that of the whole crystal."""
    return None if cell is None else _third_of(periods.as_period(cell, 3)) * (1 - 1e-9)


def caveat(description: Description) -> str | None:
    if not (period := periods.period_of(description.details)):
        return None
    return (
        f"Loops that wrap the cell can die from {_third_of(period):.4g} on, a third of the "
        "shortest period."
    )


def bound(one: Description, other: Description, apart: float) -> Bound | str:
    if "weights" in one.details or "weights" in other.details:
        return "weights move the bars, however near the points are"
    radii = one.covering_radius + other.covering_radius
    # A matrix that stops at some distance has true bars only so far, and a threshold says how far.
    is_cut = any("absent_edges" in each.details and each.threshold is None for each in (one, other))
    if is_cut or apart + radii == math.inf:
        return clouds.UNBOUNDED
    assumes = None
    if periods.period_of(one.details) or periods.period_of(other.details):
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
        if "correlation" in description.details:
            _require_correlations(data)
            lengths = data.xp.where(data.constant(u == v), 0.0, 1 - lengths)
    else:
        raise InputError(
            f"evaluate knows Euclidean points and distances, not the {description.metric} metric; "
            'make the filtration from the distances, with metric="precomputed"'
        )
    if "weights" in description.details:
        weights = np.array(description.details["weights"])
        lengths = lengths + data.constant(weights[u]) + data.constant(weights[v])
    return data.xp.amax(lengths, axis=1)


def _require_correlations(data: Tensor) -> None:
    """Only their diagonal tells them from distances."""
    if len(data.shape) != 2 or not np.allclose(detached(data.array.diagonal()), 1, atol=1e-3):
        raise InputError(
            "the filtration was made from correlations, so evaluate needs a square matrix of "
            "correlations, with 1 on its diagonal"
        )


def _between_points(description: Description, data: Tensor, u: Rows, v: Rows) -> Any:
    xp, count, period = data.xp, description.vertices, periods.period_of(description.details)
    fits = len(data.shape) == 2 and data.shape[0] == count
    data.require(
        fits and np.shape(period)[-1] in (0, data.shape[1]), f"{count:,} points, a row each"
    )
    steps = data.array[u] - data.array[v]
    if period:
        squares = _to_nearest_images(steps, periods.lattice_of(period), data)
    else:
        squares = xp.sum(steps * steps, axis=-1)
    # The root of 0 has no gradient, so it is never taken.
    return xp.where(squares == 0, 0 * squares, xp.sqrt(xp.where(squares == 0, 1.0, squares)))


def _to_nearest_images(steps: Any, lattice: periods.Lattice, data: Tensor) -> Any:
    """The squared lengths. It tries every image that may be nearest, so that gradients flow."""
    turns = data.xp.round(steps @ data.constant(lattice.duals.T))
    steps = steps - turns @ data.constant(lattice.reduced)
    reaches = np.floor(lattice.voronoi_widths() + 0.5 - 1e-9).astype(int)
    moves = np.array(list(itertools.product(*(range(-reach, reach + 1) for reach in reaches))))
    steps = steps[..., None, :] + data.constant(moves @ lattice.reduced)
    return data.xp.amin(data.xp.sum(steps * steps, axis=-1), axis=-1)


def _in_matrix(count: int, data: Tensor, u: Rows, v: Rows) -> Any:
    if data.shape == (count * (count - 1) // 2,) and count > 1:
        lengths = data.array[np.where(u == v, 0, row_start(count, u) + v - u - 1)]
        return data.xp.where(data.constant(u == v), 0.0, lengths)
    data.require(data.shape == (count, count), f"the distances of {count:,} points")
    upper, lower = data.array[u, v], data.array[v, u]
    # One triangle may have been left as zeros.
    return data.xp.where(upper == 0, data.xp.where(lower == 0, 0.0, lower), upper)
