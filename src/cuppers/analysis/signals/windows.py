"""A series as it enters, and its sliding windows. A row is a sample, and NaN is a gap."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cuppers._impl.filtrations.arrays import as_numbers, first_true, place
from cuppers._impl.support import arguments, memory
from cuppers._impl.support.arrays import Values
from cuppers.errors import InputError

FEWEST_SAMPLES = 32


def sliding_window(signal: Any, window: int, delay: int = 1) -> Values:
    """Turn a signal into a cloud of points, each of which is a short stretch of the signal.

    The windows of a periodic signal go round a loop, and those of two rhythms fill a torus.

    Parameters
    ----------
    signal : array_like
        A row for each sample. It may have a column for each channel. A gap stays NaN.
    window : int
        How many samples a window has.
    delay : int
        How far apart those samples lie.

    Returns
    -------
    numpy.ndarray
        Row t has the samples t, t + delay, …, t + (window - 1) × delay. It lists the channels of
        the first of them, then those of the second, and so on.

    Examples
    --------
    >>> import cuppers
    >>> cuppers.analysis.sliding_window([1, 2, 3, 4], 2, delay=2).tolist()
    [[1.0, 3.0], [2.0, 4.0]]
    """
    series = as_series(signal)
    window = arguments.whole(window, "window", 1)
    delay = arguments.whole(delay, "delay", 1)
    require_length(len(series), window, delay)
    windows = window_view(series, window, delay)
    memory.require(
        8 * windows.size, f"{len(windows):,} windows", "take a shorter signal or a shorter window"
    )
    return windows.copy().reshape(len(windows), -1)


def window_view(series: Values, window: int, delay: int) -> Values:
    """The windows without a copy, indexed by start, sample and channel."""
    view = sliding_window_view(series, span_of(window, delay), axis=0)
    return view[:, :, ::delay].swapaxes(1, 2)


def span_of(window: int, delay: int) -> int:
    """How many consecutive samples a window reaches over."""
    return (window - 1) * delay + 1


def require_length(length: int, window: int, delay: int) -> None:
    if length < (span := span_of(window, delay)):
        raise InputError(
            f"a window of {window} with delay {delay} needs {span} samples, but the signal has "
            f"{length}; shorten the window or the delay"
        )


def as_series(signal: Any) -> Values:
    """A copy with a column for each channel. Masked entries become gaps."""
    masked = isinstance(signal, np.ma.MaskedArray)
    if hasattr(signal, "isna") and hasattr(signal, "to_numpy") and signal.isna().any(axis=None):
        signal = np.where(signal.isna(), np.nan, signal.to_numpy(dtype=object))  # pandas' own NA
    array = as_numbers(signal.data if masked else signal, "the signal")
    if array.ndim > 2 or array.size == 0:
        raise InputError(
            "the signal must have a row for each sample and a column for each channel, not the "
            f"shape {array.shape}"
        )
    memory.require(8 * array.size, "a copy of the signal", "pass a part of it")
    series = np.array(array, dtype=np.float64)
    if masked:
        series[np.ma.getmaskarray(signal)] = np.nan
    if (infinite := np.isinf(series)).any():
        where = place(first_true(infinite))
        raise InputError(f"the signal is infinite at {where}; if that is a gap, write NaN")
    return series.reshape(len(series), -1)
