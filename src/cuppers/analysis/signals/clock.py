"""Columns of times: how to know them by their moves, and how to put samples on an even grid."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.support.arrays import Values
from cuppers.errors import InputError

# How far from a tick of the grid, in steps, a time may be: times are rounded when they are written.
_JITTER = 0.5
# Below 1, so that times with a few repeats are reported as faulty, and not taken for a channel.
_RISING = 0.99
_MOST_TICKS_PER_SAMPLE = 20
_CYCLES = (7, 12, 24, 31, 60, 365, 366)


def looks_like_time(column: Values) -> bool:
    """Whether a column moves the same way at nearly every sample, as no oscillation does."""
    steps = np.diff(column[~np.isnan(column)])
    return len(steps) > 2 and (nearly_all(steps > 0) or nearly_all(steps < 0))


def ticks(column: Values) -> bool:
    """Whether nine steps in ten have one of two sizes, as those of a rounded clock do."""
    steps = np.abs(np.diff(column[~np.isnan(column)]))
    if not steps.any():
        return False
    counts = np.unique(np.round(steps / np.median(steps[steps > 0]), 2), return_counts=True)[1]
    return bool(np.sort(counts)[-2:].sum() >= 0.9 * len(steps))


def nearly_all(truths: NDArray[np.bool_]) -> bool:
    return bool(truths.mean() >= _RISING)


def calendar_fields(columns: Sequence[Values]) -> list[int]:
    """Which columns move as the wheels of an odometer do, the slowest first.

    The slowest ticks, or counts round a cycle such as the months. Each other one falls only where a
    slower one turns. Left in, the hour and the day would be two tones, and so a torus.
    """
    steps = [np.nan_to_num(np.diff(column)) for column in columns]
    fields: list[int] = []
    for index in sorted(range(len(columns)), key=lambda index: np.count_nonzero(steps[index])):
        rises, falls = steps[index] > 0, steps[index] < 0
        if not falls.any():
            is_field = ticks(columns[index])
        else:
            is_field = _counts_round(columns[index]) or any(
                nearly_all(turn[falls]) and not nearly_all(turn) and not turn[rises].all()
                for turn in (steps[slower] != 0 for slower in fields)
            )
        if is_field and rises.any():
            fields.append(index)
    return fields


def _counts_round(column: Values) -> bool:
    """Whether it goes up by equal steps, and starts again after a week, a day or the like."""
    column = column[~np.isnan(column)]
    steps = np.diff(column)
    if not ((steps > 0).any() and (steps < 0).any()):
        return False
    step, first, last = np.median(steps[steps > 0]), column.min(), column.max()
    if not (0 <= first <= max(step, 1) and last - first + step in _CYCLES):
        return False
    skips = np.count_nonzero(steps[steps != step])  # as it starts again, or where rows are absent
    return bool((steps == step).sum() > skips and np.median(steps[steps < 0]) < -step)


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
    counts = np.concatenate([[0], np.cumsum(np.rint(steps / usual))])
    if (times[-1] - times[0]) / usual > _MOST_TICKS_PER_SAMPLE * len(times):
        row = int(steps.argmax())
        raise InputError(
            f"the times jump from {times[row]:.12g} to {times[row + 1]:.12g}, so the record is "
            "nearly all gaps; split it there"
        )
    step = float((times[-1] - times[0]) / counts[-1])
    if np.diff(counts).all() and np.abs((times - times[0]) / step - counts).max() <= _JITTER:
        even = np.full((int(counts[-1]) + 1, series.shape[1]), np.nan)
        even[counts.astype(np.intp)] = series
        return even, step, False
    step = float(usual)
    grid = times[0] + step * np.arange(int((times[-1] - times[0]) / step) + 1)
    even = np.column_stack([np.interp(grid, times, column) for column in series.T])
    after = np.searchsorted(times, grid).clip(1, len(times) - 1)
    even[np.minimum(grid - times[after - 1], times[after] - grid) > step] = np.nan
    return even, step, True
