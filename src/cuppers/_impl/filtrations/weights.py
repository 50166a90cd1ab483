"""Weights on the points of a Rips filtration, as in GUDHI, and the distance to measure."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from cuppers._impl.filtrations import periods
from cuppers._impl.filtrations.arrays import as_numbers, as_points
from cuppers._impl.filtrations.matrices import Dense, Sparse, as_distances, row_of, row_start
from cuppers._impl.filtrations.metrics import Measure, as_metric
from cuppers._impl.support import arguments, memory
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.wording import counted, option
from cuppers.errors import InputError


def dtm(points: Any, k: int, *, period: float | Sequence[float] | None = None) -> Values:
    """Each point's root mean square distance to the k nearest points, itself included.

    It is large at outliers, so with `Rips(points, weights=dtm(points, k))` they arrive late.
    """
    cloud = as_points(points)
    lengths = periods.as_period(period, cloud.shape[1])
    cloud, k = periods.in_box(cloud, lengths), _as_count(k, len(cloud))
    memory.require(24 * k * len(cloud), f"{k:,} neighbours of each point", "take fewer")
    return _root_mean_square(Measure("euclidean", cloud, lengths).nearest(cloud, k))


def dtm_under(metric: Any, data: Any, k: int, period: Any) -> Values:
    """The same under any metric of `Rips`."""
    if metric == "euclidean":
        return dtm(data, k, period=period)
    if metric == "precomputed":
        distances = as_distances(data)
    else:
        points = as_points(data)
        distances = Measure(as_metric(metric), points, ()).distances(points, None)
    if isinstance(distances, Sparse):
        raise InputError(f"{option('dtm')} needs every distance, and these are sparse")
    rows, k = range(len(distances.vertex_values)), _as_count(k, len(distances.vertex_values))
    return _root_mean_square(np.array([np.sort(row_of(distances, u))[:k] for u in rows]))


def _as_count(k: int, count: int) -> int:
    if arguments.whole(k, f"the k of {option('dtm')}", 1) > count:
        raise InputError(f"{option('dtm')} cannot take {k} neighbours of {counted(count, 'point')}")
    return int(k)


def _root_mean_square(lengths: Values) -> Values:
    means: Values = np.sqrt((lengths**2).mean(axis=1))
    return means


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
