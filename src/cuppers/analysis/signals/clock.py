"""A column of times: how to recognise one, and how to put its samples on an even grid."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.support.arrays import Values
from cuppers.errors import InputError

# How far from a tick of the grid, in steps, a time may be: times are rounded when they are written.
_JITTER = 0.5
# Below 1, so that times with a few repeats are reported as faulty, and not taken for a channel.
_RISING = 0.99
_MOST_TICKS_PER_SAMPLE = 20


def looks_like_time(column: Values) -> bool:
    """Whether a column rises from nearly every sample to the next, as no oscillation does."""
    steps = np.diff(column[~np.isnan(column)])
    return len(steps) > 2 and nearly_all(steps > 0)


def nearly_all(truths: NDArray[np.bool_]) -> bool:
    return bool(truths.mean() >= _RISING)


def on_grid(times: Values, series: Values) -> tuple[Values, float, bool]:
    """The series at even steps from its first time, that step, and whether it was interpolated.

    `times` has no gaps. Ticks that have no sample near them become gaps.
    """
    steps = np.diff(times)
    if not len(steps):
        return series, 1.0, False
    if (stuck := np.flatnonzero(steps <= 0)).size:
        row = int(stuck[0])
        raise InputError(
            f"the times must rise, but {times[row + 1]:.12g} follows {times[row]:.12g}; sort the "
            "rows and remove repeats, or leave the times out"
        )
    usual = np.median(steps)
    usual = steps[steps < 1.6 * usual].mean()
    ticks = np.concatenate([[0], np.cumsum(np.rint(steps / usual))])
    if (times[-1] - times[0]) / usual > _MOST_TICKS_PER_SAMPLE * len(times):
        row = int(steps.argmax())
        raise InputError(
            f"the times jump from {times[row]:.12g} to {times[row + 1]:.12g}, so the record is "
            "nearly all gaps; split it there"
        )
    step = float((times[-1] - times[0]) / ticks[-1])
    if np.diff(ticks).all() and np.abs((times - times[0]) / step - ticks).max() <= _JITTER:
        even = np.full((int(ticks[-1]) + 1, series.shape[1]), np.nan)
        even[ticks.astype(np.intp)] = series
        return even, step, False
    step = float(usual)
    grid = times[0] + step * np.arange(int((times[-1] - times[0]) / step) + 1)
    even = np.column_stack([np.interp(grid, times, column) for column in series.T])
    after = np.searchsorted(times, grid).clip(1, len(times) - 1)
    even[np.minimum(grid - times[after - 1], times[after] - grid) > step] = np.nan
    return even, step, True
