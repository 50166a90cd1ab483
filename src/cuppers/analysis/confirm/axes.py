"""From wide rows to the axes on which they stand above white noise."""

from __future__ import annotations

import numpy as np

from cuppers._impl.support.arrays import Values
from cuppers._impl.support.principal import principal_axes
from cuppers.analysis.chart import Chart, directions, projected, roots

_NARROW, _MOST_AXES = 12, 150
# Data are spread over many axes if their variance is as even as that of so many equal ones.
_MANY_AXES = 8


def above_noise(points: Values, chart: Chart) -> tuple[Values, Chart]:
    """Rows of a few columns stay as they are."""
    varies = (points != points[0]).any(axis=0)
    if (width := int(varies.sum())) <= _NARROW:
        return points, chart
    if "anchors" not in chart and points.min() >= 0 and (points == points.round()).all():
        # The roots of counts have the same shape, and noise that does not grow with the rate.
        points, chart = roots(points), {**chart, "roots": True}
    median = np.median(points[:: 1 + len(points) // 500], axis=0)
    offsets = (points - median)[:, varies]
    # Rows far out are drawn in, or they would swamp the variances.
    sizes = np.abs(offsets).max(axis=1)
    offsets /= np.maximum(1, sizes / (4 * np.quantile(sizes[sizes > 0], 0.8)))[:, None]
    median[varies] += (shift := offsets.mean(axis=0))
    offsets -= shift
    squares, found = principal_axes(offsets, min(width, _MOST_AXES))
    count = _above_edge(squares, float(np.einsum("ij,ij", offsets, offsets)), *offsets.shape)
    axes = np.zeros((len(varies), count))
    axes[varies] = found[:, :count]
    points = projected(points, median, axes)
    chart = {**chart, "projections": [*chart["projections"], (median, axes)]}
    signal = squares[:count] / squares[0]
    if signal.sum() ** 2 < _MANY_AXES * (signal**2).sum():
        return points, chart
    # As with narrowly tuned cells: weak rows lie near the centre, and so near each other, wherever
    # they belong. Their directions tell them apart.
    return directions(points), {**chart, "directions": True}


def _above_edge(squares: Values, total: float, rows: int, width: int) -> int:
    """How many axes stand above the edge of white noise's spectrum (Marchenko and Pastur's).

    The noise is what the axes above its edge leave over, and has half of all the axes at least.
    Where no two axes stand out, nothing tells signal from noise, and all are kept.
    """
    count, spread = 0, (np.sqrt(rows) + np.sqrt(width)) ** 2
    while True:
        edge = 1.1 * spread * (total - squares[:count].sum()) / ((rows - count) * (width - count))
        above = min(int((squares > max(edge, 1e-9 * total)).sum()), min(rows, width) // 2)
        if above <= count:
            return count if count > 1 else len(squares)
        count = above
