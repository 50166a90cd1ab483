"""Weights on the points of a Rips filtration, as in GUDHI, and the distance to measure."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from cuppers._impl.filtrations import periods
from cuppers._impl.filtrations.arrays import as_numbers
from cuppers._impl.filtrations.atoms import unpack
from cuppers._impl.filtrations.landmarks import rows_of
from cuppers._impl.filtrations.matrices import Dense, Sparse, row_start
from cuppers._impl.filtrations.meaning import take
from cuppers._impl.filtrations.metrics import Measure
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.watch import Watch
from cuppers._impl.support.wording import counted, option
from cuppers.errors import InputError


def dtm(
    points: Any,
    k: int,
    *,
    metric: str | Callable[[Any, Any], float] | None = None,
    period: Any = None,
    correlation: bool = False,
    zeros: str | None = None,
    diagonal: str | None = None,
) -> Values:
    """The distance to measure: a weight for each point, which is large where points are sparse.

    It is the root mean square distance to the k nearest points, of which the point itself is one.
    With `Rips(points, weights=dtm(points, k))`, outliers arrive late and disturb the bars less.

    Parameters
    ----------
    points : array_like or sparse matrix
        Points or distances, as `Rips` takes them.
    k : int
        How many neighbours to take.
    metric, period, correlation, zeros, diagonal
        As in `Rips`. Give both the same.

    Returns
    -------
    numpy.ndarray
        A weight for each point.

    Examples
    --------
    >>> import cuppers
    >>> cuppers.dtm([[0, 0], [1, 1], [3, 3]], 2, metric="cityblock").round(3).tolist()
    [1.414, 1.414, 2.828]
    """
    points, period, _ = unpack(points, period)
    data, metric, _ = take(
        points, metric, period=period, correlation=correlation, zeros=zeros, diagonal=diagonal
    )
    weights = np.empty(len(data if isinstance(data, np.ndarray) else data.vertex_values))
    k = _as_count(k, len(weights))
    with Watch("take fewer neighbours") as watch:
        if isinstance(data, np.ndarray):
            box = periods.as_period(period, data.shape[1])
            data = periods.in_box(data, box)
            strips = Measure(metric, data, box).nearest(data, k, watch)
        else:
            strips = _nearest_in_matrix(data, k, watch)
        for rows, lengths in strips:
            weights[rows] = np.sqrt((lengths**2).mean(axis=-1))
    if np.isinf(weights).any():
        raise InputError(
            f"{option('dtm')} cannot take {k} neighbours of row {weights.argmax()}, which has a "
            "distance to fewer points than that, itself included"
        )
    return weights


def _nearest_in_matrix(
    distances: Dense | Sparse, k: int, watch: Watch
) -> Iterator[tuple[Any, Values]]:
    n, from_row = len(distances.vertex_values), rows_of(distances)
    for u in range(n):
        watch.report("measuring distances", u / n)
        lengths = from_row(u)
        lengths[u] = 0
        yield u, np.partition(lengths, k - 1)[:k]


def _as_count(k: int, count: int) -> int:
    if arguments.whole(k, f"the k of {option('dtm')}", 1) > count:
        raise InputError(f"{option('dtm')} cannot take {k} neighbours of {counted(count, 'point')}")
    return int(k)


def as_weights(weights: Any, count: int) -> Values:
    array = as_numbers(weights, "weights").astype(np.float64)
    if array.shape != (count,):
        raise InputError(
            f"weights needs one number for each of {counted(count, 'point')}, not an array of "
            f"shape {array.shape}"
        )
    if not (fine := np.abs(array) < 1e300).all():
        raise InputError(f"the weight at index {fine.argmin()} is {array[fine.argmin()]}")
    return array


def is_saved_weights(value: Any) -> bool:
    return type(value) is list and all(type(each) in (int, float) for each in value)


def weighted(distances: Dense | Sparse, weights: Values) -> Dense | Sparse:
    """Vertex i arrives at 2wᵢ, and edge ij at max(2wᵢ, 2wⱼ, dᵢⱼ + wᵢ + wⱼ), in place."""
    if distances.vertex_values.any():
        raise InputError("weights give the vertices their values, so the diagonal must be 0")

    def raised(lengths: Values, one: Any, other: Values) -> Values:
        values: Values = np.maximum(lengths + one + other, 2 * np.maximum(one, other))
        return values

    if isinstance(distances, Sparse):
        ends = distances.ends
        return Sparse(2 * weights, ends, raised(distances.lengths, *weights[ends].T))
    n, lengths = len(weights), distances.lengths
    for u in range(n):
        row = slice(row_start(n, u), row_start(n, u + 1))
        lengths[row] = raised(lengths[row], weights[u], weights[u + 1 :])
    return Dense(2 * weights, lengths)
