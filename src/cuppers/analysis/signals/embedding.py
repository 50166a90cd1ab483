"""From a series to the cloud of its windows: cleaned, projected and brought to one scale.

Every step is linear and the same for all windows, so a torus stays a torus and noise stays a blob.
Only lines that stand clear of the noise are reweighted: bands of noise, brought to one size, would
make a torus.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import legvander
from numpy.typing import NDArray
from scipy.interpolate import make_interp_spline
from scipy.ndimage import uniform_filter1d

from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.principal import principal_components
from cuppers.analysis.signals.spectrum import Line, find_lines, winding
from cuppers.analysis.signals.window_choice import choose_window, leading_pair, resolved
from cuppers.analysis.signals.windows import require_length, span_of, window_view
from cuppers.errors import InputError

# The product on two circles of radius r dies at r√3, and their points lie r√2 from the centre.
_RADIUS = math.sqrt(2 / 3)
_TREND_DEGREE, _MOST_WINDOW_DEGREE = 3, 12
# What is left of a channel below this share of its size is rounding.
_ROUNDING = 1e-12
_MOST_CHANNELS = 8
_MOST_MISSING = 0.35
_FEWEST_COMPONENTS, _MOST_COMPONENTS = 4, 12
_WINDOWS_PER_LANDMARK = 5
# A line has overtones only if it is at least this share of their amplitude.
_FUNDAMENTAL = 0.2
# A second tone is raised towards this share of the first, by this factor at most.
_SECOND_TONE, _MOST_GAIN = 0.5, 4.0
_STARTS_PER_PERIOD = 64
_MOST_INTERPOLATED = 4_000_000


@dataclass(frozen=True)
class Embedding:
    """The windows as `points`, where each `starts`, and what they were made with."""

    points: Values
    starts: Values
    window: int
    delay: int
    periods: tuple[float, ...]


def embed(
    series: Values,
    window: int | None,
    delay: int | None,
    components: int | None,
    landmarks: int,
    detrend: bool,
) -> Embedding:
    """The cloud of a series' windows. What is `None` is chosen from the spectrum."""
    memory.require(24 * 8 * series.size, "the spectrum", "score the signal in blocks")
    series = _standardised(series, _TREND_DEGREE if detrend else 0)
    lines, fitted = find_lines(series)
    missing = np.isnan(series).mean(axis=1)
    series = _fewer_channels(_filled(series, fitted))

    pair = leading_pair(series, lines)
    window, delay = choose_window(series, lines, pair, _longest_stretch(missing), window, delay)
    require_length(len(series), window, delay)
    usable = _usable_starts(missing, span_of(window, delay))
    starts, windows = _windows(
        series, usable, window, delay, pair, _WINDOWS_PER_LANDMARK * landmarks
    )
    if detrend:
        slowest = min((line.frequency for line in pair), default=1 / (window * delay))
        windows = _without_slow_part(windows, slowest * window * delay)
    lines = resolved(lines, window * delay)
    windows = _reweighted(windows, delay, lines, pair)
    if components is None:
        components = min(max(2 * len(lines), _FEWEST_COMPONENTS), _MOST_COMPONENTS)
    points = principal_components(windows.reshape(len(windows), -1), components)
    radius = math.sqrt(np.square(points).sum(axis=1).mean())
    points *= _RADIUS / radius if radius > math.sqrt(_ROUNDING) else 0.0
    return Embedding(points, starts, window, delay, tuple(1 / line.frequency for line in pair))


def _standardised(series: Values, degree: int) -> Values:
    """Each channel less its polynomial trend, with variance 1. Constant ones are dropped."""
    basis = legvander(np.linspace(-1, 1, len(series)), degree)
    channels = []
    for column in series.T:
        known = ~np.isnan(column)
        if size := np.abs(column[known]).max(initial=0.0):
            rest = column / size
            rest -= basis @ np.linalg.lstsq(basis[known], rest[known], rcond=None)[0]
            if (deviation := rest[known].std()) > _ROUNDING:
                channels.append(rest / deviation)
    return np.column_stack(channels) if channels else np.zeros((len(series), 1))


def _filled(series: Values, fitted: Values) -> Values:
    """Gaps take the lines' value, plus a straight bridge for the rest."""
    samples = np.arange(len(series))
    rest = series - fitted
    for column in rest.T:
        gaps = np.isnan(column)
        column[gaps] = np.interp(samples[gaps], samples[~gaps], column[~gaps])
    return fitted + rest


def _fewer_channels(series: Values) -> Values:
    return (
        principal_components(series, _MOST_CHANNELS) if series.shape[1] > _MOST_CHANNELS else series
    )


def _longest_stretch(missing: Values) -> int:
    """The most samples between gaps that are too long to bridge: a tenth of the record."""
    known = np.flatnonzero(missing <= _MOST_MISSING)
    if not len(known):
        return len(missing)
    stretches = np.split(known, 1 + np.flatnonzero(np.diff(known) > max(1, len(missing) // 10)))
    return max(int(stretch[-1] - stretch[0]) + 1 for stretch in stretches)


def _usable_starts(missing: Values, span: int) -> NDArray[np.intp]:
    total = np.concatenate([[0.0], np.cumsum(missing)])
    usable = np.flatnonzero(total[span:] - total[:-span] <= _MOST_MISSING * span)
    if not len(usable):
        raise InputError(
            f"the signal has too many gaps: every stretch of {span} samples, which a window "
            f"covers, lacks more than {_MOST_MISSING:.0%} of its values"
        )
    return usable


def _windows(
    series: Values,
    usable: NDArray[np.intp],
    window: int,
    delay: int,
    pair: Sequence[Line],
    most: int,
) -> tuple[Values, Values]:
    """At most `most` windows and their starts, which may lie between samples.

    A period of ten samples would otherwise show only ten points of its circle.
    """
    steps = 1
    if pair:
        fastest = max(line.frequency for line in pair)
        # The samples that a delay skips still help to average the noise out.
        series = uniform_filter1d(series, max(1, min(delay, int(0.25 / fastest))), axis=0)
        steps = math.ceil(_STARTS_PER_PERIOD * fastest)
        steps = max(1, min(steps, _MOST_INTERPOLATED // series.size))
    if steps > 1:
        spline = make_interp_spline(np.arange(len(series)), series, k=5)
        series = spline(np.arange((len(series) - 1) * steps + 1) / steps)
    view = window_view(series, window, delay * steps)
    starts = (usable[:, None] * steps + np.arange(steps)).ravel()
    starts = starts[starts < len(view)]
    if len(starts) > most:  # at random, because a stride could fall in step with a period
        starts = np.sort(np.random.default_rng(0).choice(starts, most, replace=False))
    memory.require(
        24 * len(starts) * view[0].size, "the windows", "take a shorter window with a longer delay"
    )
    return starts / steps, view[starts]


def _without_slow_part(windows: Values, cycles: float) -> Values:
    """Each window less a polynomial too stiff to follow a line that turns `cycles` times in it."""
    window = windows.shape[1]
    terms = min(int(cycles + 0.25), _MOST_WINDOW_DEGREE + 1, window // 5)
    if terms == 0:
        return windows
    basis = np.linalg.qr(legvander(np.linspace(-1, 1, window), terms - 1))[0]
    channels_first = windows.swapaxes(1, 2).reshape(-1, window)
    rest = channels_first - (channels_first @ basis) @ basis.T
    return np.asarray(rest.reshape(len(windows), -1, window).swapaxes(1, 2))


def _reweighted(windows: Values, delay: int, lines: Sequence[Line], pair: Sequence[Line]) -> Values:
    """The windows with each line's share multiplied by its gain."""
    gains = np.array([_gain(line, lines, pair) for line in lines])
    if (gains == 1).all():
        return windows
    samples = delay * np.arange(windows.shape[1])
    angles = 2 * np.pi * np.outer(samples, [line.frequency for line in lines])
    waves = np.hstack([np.cos(angles), np.sin(angles)])
    shares = np.linalg.pinv(waves, 0.2) @ windows
    return np.asarray(windows + (waves * np.tile(gains - 1, 2)) @ shares)


def _gain(line: Line, lines: Sequence[Line], pair: Sequence[Line]) -> float:
    """Below 1 for a strong overtone, and above 1 for a weak second tone.

    The first winds a closed curve so tightly that it passes for a torus. The second makes a torus
    too thin for the landmarks.
    """
    limits = [
        slow.amplitude / turns
        for slow in lines
        if slow.amplitude >= _FUNDAMENTAL * line.amplitude and (turns := winding(slow, line))
    ]
    if limits:
        return min(1.0, max(limits) / line.amplitude)
    if line in pair[1:] and not winding(line, pair[0]):
        return min(max(1.0, _SECOND_TONE * pair[0].amplitude / line.amplitude), _MOST_GAIN)
    return 1.0
