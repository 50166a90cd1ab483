"""Which halves confirm each other?

Those of a recording must be stretches of time, since smoothed noise wanders through loops that
never come again. Those of a sample that happens to be sorted must be random, since each stretch is
only a part of the shape.
"""

from __future__ import annotations

from typing import Any, Literal, cast

import numpy as np
from scipy.spatial.distance import cdist

from cuppers._impl.support.arrays import Values
from cuppers._impl.support.wording import option
from cuppers.analysis.confirm.cover import Cover
from cuppers.analysis.denoise import Rows
from cuppers.errors import InputError

Order = Literal["time", "none"]

# The `continuity` of rows that are a path at all, and of those that creep along one.
_PATH, CREEPING = 0.25, 0.75


def as_order(order: Any) -> Order | None:
    if order is not None and (not isinstance(order, str) or order not in ("time", "none")):
        raise InputError(f'{option("order")} must be "time", "none" or None, not {order!r}')
    return cast("Order | None", order)


def continuity(cover: Cover) -> float:
    """The share of rows that are next to the row before them, less what chance would give."""
    chance = 4 / len(cover.centres)
    share = (cover.nearest[1:, :4] == cover.nearest[:-1, :1]).any(axis=1).mean()
    return float((share - chance) / (1 - chance))


def revisited(cover: Cover) -> float:
    """The share of rows whose place both the first and the second half visit.

    A place is a cluster, with its neighbours if it has too few rows to tell.
    """
    near = cover.nearest[:, : 1 + 8 * len(cover.centres) // len(cover.nearest)]
    first, second = np.array_split(near, 2)
    return float(np.isin(near[:, 0], np.intersect1d(first, second)).mean())


def order_of(cover: Cover, times: Rows) -> Order:
    """What the rows seem to be, if nobody has said. A path that is not sorted is a recording."""
    points, variance = cover.points, cover.points.var(axis=0).sum()
    steps = _steps(points)
    # On a path one step is shorter than many, as it is not within a sample, or stacked samples.
    ratio = np.median(steps) / np.median(_steps(points, 2 + len(points) // 50))
    if continuity(cover) < _PATH and ratio > 0.7:
        return "none"
    step = float(np.quantile(steps, 0.75))
    on_path = np.minimum(np.append(steps, np.inf), np.append(np.inf, steps)) <= 3 * step
    if _is_closed_curve(points[on_path], cover.nearest[on_path], step):
        return "none"
    if revisited(cover) >= 0.8:
        return "time"
    # Rows that are sorted by one coordinate leap about in the others.
    leaps = continuity(cover) < CREEPING and step**2 >= variance / 4
    return "none" if leaps or ratio > 0.85 or _is_raster(points, times) else "time"


def _steps(points: Values, lag: int = 1) -> Values:
    return np.asarray(np.linalg.norm(points[lag:] - points[:-lag], axis=1))


def _is_closed_curve(points: Values, clusters: Rows, step: float) -> bool:
    """Whether the path passes once, and both its ends meet it about as tightly as its own steps.

    A path that wanders has loose ends, and crosses itself often.
    """
    rows, owners = np.arange(len(points)), clusters[:, 0]

    def returns(row: int) -> bool:
        others = np.isin(owners, clusters[row, :2]) & (np.abs(rows - row) > len(rows) / 5)
        return bool((np.linalg.norm(points[others] - points[row], axis=1) <= 3 * step).any())

    met = np.array([returns(row) for row in np.linspace(0, rows[-1], 100).astype(int)])
    excursions = np.count_nonzero(met[:-1] & ~met[1:])
    return bool(met[0] and met[-1] and excursions <= 3 and met.mean() < 0.9)


def _is_raster(points: Values, times: Rows) -> bool:
    """Whether the path goes away and comes back after a fixed number of rows, line after line."""
    longest = (times[-1] - times[0]) // 4
    starts = np.flatnonzero(times <= times[-1] - longest)
    sums, counts = np.zeros((2, longest + 1))
    for row in starts[:: 1 + len(starts) // 500]:
        later = np.s_[row + 1 : np.searchsorted(times, times[row] + longest, side="right")]
        lags = times[later] - times[row]
        sums[lags] += cdist(points[row : row + 1], points[later], "sqeuclidean")[0]
        counts[lags] += 1
    # The mean square distance by lag, less its least, which is the noise.
    squares = sums[counts >= 5] / counts[counts >= 5]
    squares -= squares.min(initial=np.inf)
    farthest = np.maximum.accumulate(squares)
    return bool(((squares < farthest / 5) & (farthest > squares.max(initial=0) / 10)).any())
