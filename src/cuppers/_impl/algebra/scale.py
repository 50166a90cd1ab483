"""Chooses the value at which to take a shape: the middle of a long stretch with no birth or death.

A stretch counts for more where it has classes of a higher degree. So a torus is taken while it is
hollow, though the solid ring that it becomes may last longer.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from cuppers._impl.algebra.barcode import Barcode
from cuppers._impl.support.arrays import Values


class Scale(NamedTuple):
    """A value, and the stretch [start, end) around it on which no class is born or dies."""

    at: float
    stretch: tuple[float, float]


def within(bars: Barcode, start: float, end: float) -> Scale:
    """The best value from `start` to `end`, given the ordinary bars."""
    starts, ends, weights = _stretches(bars, start, end)
    best = ((ends - starts) * weights).argmax()
    return _middle(starts[best], ends[best])


def of_cloud(bars: Barcode, limit: float) -> Scale:
    """The best value of all. Where no stretch stands out from sampling noise, it is the last.

    Lengths are ratios here, since the gaps in a sample are far smaller than its holes.
    """
    births, deaths = np.asarray(bars).T
    first = births.min()
    starts, ends, weights = _stretches(bars, first, limit)
    merges = deaths[(bars.degrees == 0) & (deaths < math.inf)]
    if not len(merges):
        return _middle(starts[-1], ends[-1])
    spacing = np.median(merges) - first
    scores = weights * np.log((ends - first + spacing) / (starts - first + spacing))
    scores[(starts - first < spacing) | (ends == math.inf)] = 0
    if bars.rank(starts[-1]) == 1:
        scores[-1] = 0
    # Samples of squares, cubes and Gaussians seldom score 0.6. A handful of points is no sample.
    best = scores.argmax() if scores.max() > 0.07 * min(len(bars), 10) else -1
    return _middle(starts[best], ends[best])


def _stretches(bars: Barcode, start: float, end: float) -> tuple[Values, Values, Values]:
    """Their starts and ends, and for each, 1 more than the highest degree alive on it."""
    events = np.asarray(bars)
    starts = np.unique([start, *events[(start < events) & (events < end)]])
    weights = np.ones(len(starts))
    for degree in np.unique(bars.degrees):
        born, dead = (
            np.searchsorted(np.sort(values), starts, side="right")
            for values in events[bars.degrees == degree].T
        )
        weights[born > dead] = 1 + degree
    return starts, np.append(starts[1:], end), weights


def _middle(start: float, end: float) -> Scale:
    """A number near the middle with few digits, so that it can be printed and typed."""
    width = end - start if end < math.inf else abs(start) / 2
    for digits in range(1, 18):
        at = float(f"{start + width / 2:.{digits}g}")
        if start + width / 4 <= at <= start + 3 * width / 4 and (at < end or start == end):
            return Scale(at, (float(start), float(end)))
    return Scale(float(start), (float(start), float(end)))
