"""Farthest-point sampling: each landmark is the point farthest from those before it."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.filtrations.matrices import REMEDY, Dense, Sparse, row_of, row_start
from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.watch import Watch

Rows = NDArray[np.intp]


def farthest_points(
    n: int, count: int, distances_from: Callable[[int], Values]
) -> tuple[Rows, float]:
    """The rows chosen, from row 0 on, and how far from them any other point can be."""
    chosen = np.zeros(min(count, n), dtype=np.intp)
    nearest = np.full(n, math.inf)
    with Watch(REMEDY) as watch:
        for k in range(len(chosen)):
            watch.report("choosing landmarks", k / len(chosen))
            chosen[k] = row = int(nearest.argmax())
            np.minimum(nearest, distances_from(row), out=nearest)
            nearest[row] = -math.inf  # never again, even where points repeat
    return chosen, float(nearest.max()) if len(chosen) < n else 0.0


def rows_of(distances: Dense | Sparse) -> Callable[[int], Values]:
    """What gives a vertex's distance to every vertex; `inf` where there is no edge."""
    n = len(distances.vertex_values)
    if isinstance(distances, Dense):
        return lambda u: row_of(distances, u)

    ends = distances.ends.ravel()
    order = np.argsort(ends, kind="stable")
    starts = np.searchsorted(ends[order], np.arange(n + 1))

    def sparse_row(u: int) -> Values:
        slots = order[starts[u] : starts[u + 1]]
        row = np.full(n, math.inf)
        row[ends[slots ^ 1]] = distances.lengths[slots // 2]
        return row

    return sparse_row


def restrict(distances: Dense | Sparse, rows: Rows) -> Dense | Sparse:
    """The distances among the given rows, which ascend."""
    n, values = len(distances.vertex_values), distances.vertex_values[rows]
    if isinstance(distances, Dense):
        memory.require(8 * len(rows) ** 2, f"the distances of {len(rows):,} landmarks", REMEDY)
        parts = [
            distances.lengths[row_start(n, u) + rows[k + 1 :] - u - 1] for k, u in enumerate(rows)
        ]
        return Dense(values, np.concatenate(parts))
    numbers = np.full(n, -1)
    numbers[rows] = np.arange(len(rows))
    ends = numbers[distances.ends]
    kept = (ends >= 0).all(axis=1)
    return Sparse(values, ends[kept].astype(np.uint32), distances.lengths[kept])
