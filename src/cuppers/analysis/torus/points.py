"""Takes in points or distances, and gives points: only points can be averaged or shuffled."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from cuppers._impl.filtrations.base import Filtered, description_of
from cuppers._impl.filtrations.kinds import describe
from cuppers._impl.filtrations.landmarks import rows_of
from cuppers._impl.filtrations.matrices import Dense, Sparse, row_start
from cuppers._impl.filtrations.rips import Rips, data_of
from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.errors import InputError

Metric: TypeAlias = str | Callable[[Any, Any], float]

_ANCHORS = 600
_AXES = 24


def points_of(data: Any, metric: Metric) -> tuple[Values, bool]:
    """A row for each point, and whether the columns are the user's own."""
    if not isinstance(data, Filtered):
        data = Rips(data, metric=metric)
    elif metric != "euclidean":
        raise InputError("a filtration has its own metric, so leave out `metric`")
    description = description_of(data)
    if not isinstance(data, Rips) or (description.landmarks, description.threshold) != (None, None):
        raise InputError(
            "the torus test takes points, distances, or a Rips with no threshold or landmarks, "
            f"not a {describe(description)}; cuppers.persistence gives that one's products"
        )
    if isinstance(given := data_of(data), np.ndarray):
        return given, True
    return _scaled(given), False


def _scaled(distances: Dense | Sparse) -> Values:
    """Classical scaling of a few anchors, and every point placed by its distances to those.

    This is de Silva and Tenenbaum's landmark MDS. Euclidean distances give the points back.
    """
    n = len(distances.vertex_values)
    if (least := distances.lengths.min(initial=0)) < 0:
        raise InputError(f"the torus test needs distances of 0 or more, but one is {least}")
    memory.require(24 * _ANCHORS * n, f"coordinates for {n:,} points", "pass fewer points")
    anchors = np.random.default_rng(0).permutation(n)[:_ANCHORS]
    rows = _distances_from(anchors, distances)
    unit = rows.max() or 1.0
    squares = (rows / unit) ** 2
    squares -= squares[:, anchors].mean(axis=1, keepdims=True)
    squares -= squares.mean(axis=0)
    variances, axes = np.linalg.eigh(-squares[:, anchors] / 2)
    kept = np.flatnonzero(variances > 1e-9 * max(variances[-1], 0))[::-1][:_AXES]
    if not len(kept):
        return np.zeros((n, 1))
    return np.asarray(squares.T @ (axes[:, kept] / np.sqrt(variances[kept])) * (-unit / 2))


def _distances_from(anchors: NDArray[np.intp], distances: Dense | Sparse) -> Values:
    """Where some pairs have no distance, all are measured along shortest paths."""
    n, lengths = len(distances.vertex_values), distances.lengths
    if isinstance(distances, Sparse):
        u, v = distances.ends.T.astype(np.int32)
    elif lengths.max(initial=0) < np.inf:
        return np.array(list(map(rows_of(distances), anchors.tolist())))
    else:
        known, starts = np.flatnonzero(lengths < np.inf), row_start(n, np.arange(n))
        u = (np.searchsorted(starts, known, side="right") - 1).astype(np.int32)
        v, lengths = (known - starts[u] + u + 1).astype(np.int32), lengths[known]
    graph = csr_array((lengths, (u, v)), shape=(n, n))
    rows = np.asarray(dijkstra(graph, directed=False, indices=anchors))
    joined = np.isfinite(rows)
    if joined.mean() < 0.25:
        raise InputError(
            "too many distances are missing: no path of known ones joins most pairs of points; "
            "keep more neighbours, or test each connected part by itself"
        )
    return np.asarray(np.minimum(rows, rows[joined].max()))
