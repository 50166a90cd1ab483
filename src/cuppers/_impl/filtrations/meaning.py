"""Decides whether an array holds points, distances or correlations, for files as for arrays.

Only a square of three rows or more can be anything but points. What has two meanings is refused.
"""

from __future__ import annotations

import math
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.filtrations import arrays, matrices
from cuppers._impl.filtrations.correlations import from_correlations
from cuppers._impl.filtrations.matrices import Conventions, Dense, Sparse
from cuppers._impl.filtrations.metrics import Metric, as_metric
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.wording import option
from cuppers.errors import InputError

_IF_POINTS = f"if its rows are points, pass {option('metric', 'euclidean')}"
_IF_DISTANCES = f"if it holds distances, pass {option('metric', 'precomputed')}"


class Meaning(NamedTuple):
    """What an array holds. `why` is a clause for a message, and names no option."""

    kind: Literal["points", "distances", "correlations", "doubt"]
    why: str = ""


class Taken(NamedTuple):
    """A checked copy of the caller's data. The metric of distances is "precomputed"."""

    data: Values | Dense | Sparse
    metric: Metric
    dtype: np.dtype[Any]


class _Survey(NamedTuple):
    """Of the finite entries off the diagonal, but for the counts, which include `inf`."""

    least: float
    greatest: float
    asymmetry: float
    nonzero_above: int
    nonzero_below: int


def meaning(array: NDArray[Any]) -> Meaning:
    """What a dense array of numbers holds, if nobody has said.

    "distances" may yet be faulty, as when they are negative or not symmetric: `Rips` says how.
    """
    if array.ndim != 2 or not array.shape[0] == array.shape[1] > 2:
        return Meaning("points")
    n, diagonal, others = len(array), array.diagonal().astype(np.float64), _survey(array)
    fewer, more = sorted((others.nonzero_above, others.nonzero_below))
    if not more or ((array[0] == array[-1]).all() and (array == array[0]).all()):
        return Meaning("points")  # the corners of a simplex, or a single point
    size, pairs = max(others.greatest, -others.least, 0), n * (n - 1) // 2
    is_half = not fewer and more > n

    # Tables are rounded, often to two digits.
    if np.abs(diagonal).max() <= 1e-3 * size and others.asymmetry <= 0.011 * size:
        return Meaning("distances", "it is square and symmetric, with a zero diagonal")
    if not diagonal.any() and others.least >= 0:
        if fewer == pairs:
            return Meaning("distances", "it is square and positive, with a zero diagonal")
        if is_half:
            # A path that steps along each axis in turn is triangular too, but has few values.
            corner = array[:10, :10]
            is_sure = more == pairs and len(np.unique(corner)) > len(corner)
            return Meaning("distances" if is_sure else "doubt", "it is a triangle in a square")
    is_unit = np.abs(diagonal - 1).max() <= 1e-3 and size <= 1.001
    if is_unit and (is_half or others.asymmetry <= 0.1) and (array % 1).any():
        return Meaning("correlations", "its diagonal is 1, as in correlations or similarities")
    if others.asymmetry <= max(0.01 * (others.greatest - others.least), 1e-7 * size):
        return Meaning(
            "doubt",
            "it is square and symmetric, but its diagonal is not zero (similarities must be turned "
            "into distances first; a distance matrix may have the vertices' values there)",
        )
    return Meaning("points")


def _survey(square: NDArray[Any]) -> _Survey:
    """Row by row, so that a large matrix is never copied."""
    least, greatest, asymmetry, above, below = math.inf, -math.inf, 0.0, 0, 0
    for u in range(len(square) - 1):
        both = np.array([square[u, u + 1 :], square[u + 1 :, u]], dtype=np.float64)
        above += int(np.count_nonzero(both[0]))
        below += int(np.count_nonzero(both[1]))
        both[~np.isfinite(both)] = math.nan  # which fmin and fmax pass over
        least = np.fmin.reduce(both, axis=None, initial=least)
        greatest = np.fmax.reduce(both, axis=None, initial=greatest)
        asymmetry = np.fmax.reduce(np.abs(both[0] / 2 - both[1] / 2), initial=asymmetry)
    return _Survey(least, greatest, 2 * float(asymmetry), above, below)


def take(
    data: Any,
    metric: Any = None,
    *,
    period: Any = None,
    correlation: bool = False,
    zeros: str | None = None,
    diagonal: str | None = None,
) -> Taken:
    """Points or distances, as the options of `Rips` say, or else as the array itself does."""
    conventions = matrices.as_conventions(zeros, diagonal)
    correlation = arguments.flag(correlation, "correlation")
    of_matrices = {"correlation": correlation, "zeros": zeros, "diagonal": diagonal}
    named = [keyword for keyword, value in of_matrices.items() if value]
    if metric is None and not named and period is None:
        return _unaided(arrays.as_given(data, "the points"))
    metric = as_metric(("precomputed" if named else "euclidean") if metric is None else metric)
    name = metric if isinstance(metric, str) else "callable"
    if period is not None and name != "euclidean":
        raise InputError(f"{option('period')} needs Euclidean points, not the {name} metric")
    if name != "precomputed":
        if named:
            raise InputError(f"{option(named[0])} is for a matrix, and these are points")
        data = arrays.as_given(data, "the points")
        return Taken(arrays.as_points(data), metric, data.dtype)
    data = arrays.as_given(matrices.squared(data), "the distances")
    if correlation:
        data, conventions = from_correlations(data, zeros), Conventions(zeros="edge")
    return Taken(matrices.as_distances(data, conventions), metric, data.dtype)


def _unaided(data: Any) -> Taken:
    kind, why = Meaning("points") if arrays.is_sparse(data) else meaning(data)
    if kind == "points":
        return Taken(arrays.as_points(data), "euclidean", data.dtype)
    if kind == "correlations":
        raise InputError(f"the array is square and {why}; {matrices.IF_CORRELATIONS}; {_IF_POINTS}")
    if kind == "doubt":
        raise InputError(f"the array has two meanings: {why}; {_IF_DISTANCES}; {_IF_POINTS}")
    try:
        return Taken(matrices.as_distances(data), "precomputed", data.dtype)
    except InputError as error:
        because = f"The array was taken for distances, since {why}"
        raise InputError(f"{error.message}. {because}; {_IF_POINTS}") from None


def take_points(data: Any, metric: Any = None) -> Values:
    """For what has no use for distances. Only `metric="euclidean"` makes points of a matrix."""
    if metric is not None and as_metric(metric) != "euclidean":
        raise InputError(f"this needs Euclidean points, so leave out {option('metric')}")
    data = arrays.as_given(data, "the points")
    if metric is None and not arrays.is_sparse(data) and (why := meaning(data).why):
        raise InputError(f"this needs points, and the array seems to be none: {why}; {_IF_POINTS}")
    return arrays.as_points(data)
