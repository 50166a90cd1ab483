"""The lines of a series: the sinusoids that stand clear of the noise around them.

Lines are fitted to the samples that exist and subtracted one by one, so neither the skirts of a
strong line nor the echoes that regular gaps make are taken for further lines.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from cuppers._impl.support.arrays import Values

# What turns fewer times in the whole record cannot be told from a trend.
_FEWEST_CYCLES = 3.5
_MOST_LINES, _MOST_CANDIDATES = 12, 12
# A line this much weaker than the strongest makes a loop too thin for any landmarks to show.
_FAINTEST = 0.04
# Noise has a peak of (log n + this) times its mean power in about one record of e^this.
_MARGIN = 8.0
# The spectrum is sampled this many times for each cycle per record.
_PADDING = 4
# The noise at a frequency is judged from at least this many cycles per record on either side.
_NEIGHBOURHOOD = 20
# A ratio p : q is simple if p + q is at most this.
_MOST_TURNS = 9
# Even without noise, other lines and the trend shift a peak by about this many cycles per record.
_LEAST_ERROR = 0.004


@dataclass(frozen=True)
class Line:
    """A sinusoid. Its frequency is in cycles per sample, and `error` is that one's standard error.

    `noise` is the deviation of the white noise that would be as strong as what surrounds the line.
    """

    frequency: float
    amplitude: float
    noise: float
    error: float


def winding(slow: Line, fast: Line) -> int | None:
    """The q of a simple ratio p : q that the lines keep to within their errors, if there is one."""
    for p in range(1, _MOST_TURNS // 2 + 1):
        q = round(p * fast.frequency / slow.frequency)
        slip = abs(q * slow.frequency - p * fast.frequency)
        if p < q <= _MOST_TURNS - p and slip < 4 * math.hypot(q * slow.error, p * fast.error):
            return q
    return None


def find_lines(series: Values) -> tuple[list[Line], Values]:
    """The lines of a series that has no trend, strongest first, and their sum at every sample."""
    n = len(series)
    taper = np.hanning(n + 2)[1:-1, None] * ~np.isnan(series)
    size = fft.next_fast_len(_PADDING * n, real=True)
    cycles = fft.rfftfreq(size) * n
    rest = np.nan_to_num(series)
    fitted = np.zeros_like(rest)
    needed = math.log(n) + _MARGIN

    def power_of(values: Values) -> Values:
        """Scaled so that white noise has its variance, averaged over the channels."""
        each = (
            np.abs(fft.rfft(column * weights, size)) ** 2 / (weights @ weights)
            for column, weights in zip(values.T, taper.T, strict=True)
        )
        return np.asarray(sum(each) / series.shape[1])

    power = power_of(rest)
    found: list[tuple[float, float]] = []
    while len(found) < _MOST_LINES:
        clear = (power > needed * _floor(power, cycles)) & (cycles >= _FEWEST_CYCLES)
        for peak in _peaks(power, clear):
            frequency = _refine(power, peak) / size
            wave, amplitude = _fit(rest, taper, frequency)
            if found and amplitude < _FAINTEST * found[0][1]:
                continue
            without = power_of(rest - wave)
            # Drift is stronger the slower it is, so a line must also stand above its slower side.
            if power[peak] > needed * _level(without[peak // 2 : peak + 1]):
                break
        else:
            break
        found.append((frequency, amplitude))
        rest, fitted, power = rest - wave, fitted + wave, without
    lines = []
    for frequency, amplitude in found:
        # A wide band, or the sidebands of a tone that comes and goes would count as noise.
        noise = math.sqrt(_level(power[: round(4 * frequency * size)]))
        error = math.hypot(_LEAST_ERROR, 1.2 * noise / amplitude / math.sqrt(n)) / n
        lines.append(Line(frequency, amplitude, noise, error))
    return sorted(lines, key=lambda line: -line.amplitude), fitted


def _level(power: Values) -> float:
    """The mean power of noise, from its median, which a few lines hardly move."""
    return float(np.median(power[:: 1 + len(power) // 2048])) / math.log(2)


def _floor(power: Values, cycles: Values) -> Values:
    """The power of the noise at each frequency."""
    centres = np.geomspace(_FEWEST_CYCLES, max(cycles[-1], _FEWEST_CYCLES), 24)
    reach = np.maximum(_NEIGHBOURHOOD, centres / 3)
    ends = np.searchsorted(cycles, [centres - reach, centres + reach])
    return np.interp(cycles, centres, [_level(power[low:high]) for low, high in ends.T])


def _peaks(power: Values, allowed: np.typing.NDArray[np.bool_]) -> list[int]:
    """The highest local maxima among those allowed."""
    inner = power[1:-1]
    peaks = 1 + np.flatnonzero((inner > power[:-2]) & (inner >= power[2:]) & allowed[1:-1])
    return [int(peak) for peak in peaks[np.argsort(-power[peaks])][:_MOST_CANDIDATES]]


def _refine(power: Values, peak: int) -> float:
    """The top of the parabola through a peak and its neighbours."""
    before, top, after = np.log(power[peak - 1 : peak + 2] + 1e-12 * power[peak])
    bend = before - 2 * top + after
    return peak + (float(0.5 * (before - after) / bend) if bend < 0 else 0.0)


def _fit(series: Values, weights: Values, frequency: float) -> tuple[Values, float]:
    """The nearest sinusoid in each channel, and the root mean square of their amplitudes."""
    angles = 2 * np.pi * frequency * np.arange(len(series))
    basis = np.column_stack([np.cos(angles), np.sin(angles)])
    coefficients = np.empty((2, series.shape[1]))
    for channel, column in enumerate(series.T):
        weighted = basis.T * weights[:, channel]
        coefficients[:, channel] = np.linalg.lstsq(weighted @ basis, weighted @ column, 1e-3)[0]
    return basis @ coefficients, math.sqrt(np.square(coefficients).sum() / series.shape[1])
