"""The window and the delay that a spectrum calls for.

The window is the shortest that tells two lines apart and lifts the weaker out of the noise. Strong
sidebands make a line's circle swell and shrink, so it tells those apart too, unless the line falls
silent: then a long window would blend tones that only take turns into tones that sound together.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.ndimage import uniform_filter1d

from cuppers._impl.support.arrays import Values
from cuppers.analysis.signals.spectrum import Line, winding
from cuppers.analysis.signals.windows import span_of

# A torus needs four dimensions, and one more goes with a window's mean.
_SHORTEST_WINDOW = 5
_LONGEST_WINDOW = 400
_SPAN_WITHOUT_PAIR = 16
# The radius that the weaker line's circle should have, in standard deviations of the noise.
_CLEARANCE = 8.0
# Lines that are at least this share of the second strongest may stand in for it.
_RIVAL = 1 / 3
# A line too near another to be told from it matters from this share of the strongest amplitude.
_SIDEBAND = 0.3
# A line falls silent if it is below the first share of its usual loudness for the second share of
# the time. A window then covers at most the third share of one beat with a sideband.
_SILENCE, _SILENT_SHARE, _OF_A_BEAT = 0.35, 0.2, 0.2
# A window tells two lines apart if it covers this share of their beat.
_APART = 0.7
_DELAYS_TRIED = 12


def leading_pair(series: Values, lines: Sequence[Line]) -> list[Line]:
    """The two lines that might make a torus, or as many as there are.

    One is the strongest. The other is the farthest from it among those next in strength, so a
    sideband does not stand for a second tone; overtones come last.
    """
    if len(lines) < 2:
        return list(lines)
    others = [
        line
        for rank, line in enumerate(lines)
        if rank and not any(_in_step(line, stronger) for stronger in lines[:rank])
    ] or [lines[1]]
    rivals = [line for line in others if line.amplitude >= _RIVAL * others[0].amplitude]
    second = max(rivals, key=lambda line: abs(line.frequency - lines[0].frequency))
    return [lines[0]] if _is_switched(series, lines[0], second) else [lines[0], second]


def _is_switched(series: Values, line: Line, neighbour: Line) -> bool:
    """Whether the neighbour only comes from switching the line on and off."""
    beat = abs(line.frequency - neighbour.frequency)
    if not 0 < 4 * beat < line.frequency:
        return False
    return _falls_silent(series, line, max(1 / line.frequency, 1 / (8 * beat)), abruptness=2)


def _falls_silent(series: Values, line: Line, span: float, abruptness: float) -> bool:
    """Whether the line is silent in many windows: `abruptness` times as many as are half loud.

    Two tones that beat pass through every loudness; a switched one is loud or silent.
    """
    wave = np.exp(2j * np.pi * line.frequency * np.arange(len(series)))
    means = uniform_filter1d(series * wave[:, None], max(1, round(span)), axis=0)
    amplitudes = np.linalg.norm(means, axis=1)
    levels = _SILENCE * np.quantile(amplitudes, 0.9) * np.arange(3)
    silent, between = np.histogram(amplitudes, levels)[0] / len(amplitudes)
    return bool(silent > max(_SILENT_SHARE, abruptness * between))


def _in_step(one: Line, other: Line) -> bool:
    return bool(winding(one, other) or winding(other, one))


def resolved(lines: Sequence[Line], span: float) -> list[Line]:
    """The lines that a window of this span tells from every stronger one."""
    kept: list[Line] = []
    for line in lines:
        if all(abs(line.frequency - other.frequency) * span >= _APART for other in kept):
            kept.append(line)
    return kept


def choose_window(
    series: Values,
    lines: Sequence[Line],
    pair: Sequence[Line],
    length: int,
    window: int | None,
    delay: int | None,
) -> tuple[int, int]:
    """The window and the delay for an unbroken stretch of `length`. Those given are kept."""
    if window is not None and delay is not None:
        return window, delay
    span = _span(series, lines, pair, length)
    if delay is None:
        least = math.ceil(span / _LONGEST_WINDOW) if window is None else round(span / window)
        delay = _delay(pair, max(least, 1), window, span, length)
    return window or max(_SHORTEST_WINDOW, round(span / delay)), delay


def _span(series: Values, lines: Sequence[Line], pair: Sequence[Line], length: int) -> float:
    """How many samples the window should reach over."""
    to_resolve = min(1 / max(_separation(pair, 1), 1 / length), length / 2)
    if len(pair) < 2:
        return max(to_resolve, min(_SPAN_WITHOUT_PAIR, length / 2))
    # A line of amplitude a makes a circle of radius a √(samples / 2).
    faintest = max(line.noise / line.amplitude for line in pair)
    wanted = min(2 * (_CLEARANCE * faintest) ** 2 / series.shape[1], length / 3)
    # Over a single turn, a slow line looks much like drift.
    wanted = max(wanted, min(2 / min(line.frequency for line in pair), length / 6))
    apart = resolved(lines, to_resolve)
    beats = [
        1 / max(min(abs(line.frequency - other.frequency) for other in apart), 1 / length)
        for line in lines
        if line not in apart and line.amplitude >= _SIDEBAND * pair[0].amplitude
    ]
    if beats and _falls_silent(series, pair[0], to_resolve, abruptness=1):
        wanted = min(wanted, _OF_A_BEAT * min(beats))
    else:
        wanted = max(
            [wanted, *(min(beat, length / 2) for beat in beats if _APART * beat <= length / 2)]
        )
    return max(to_resolve, wanted)


def _separation(pair: Sequence[Line], delay: int) -> float:
    """How near, at this delay, a line comes to the other, to a constant or to its mirror image."""
    turns = [line.frequency * delay for line in pair]
    differences = [*turns, *(2 * turn for turn in turns)]
    if len(turns) == 2:
        differences += [turns[0] - turns[1], turns[0] + turns[1]]
    return min((abs(turn - round(turn)) for turn in differences), default=0.5)


def _delay(pair: Sequence[Line], least: int, window: int | None, span: float, length: int) -> int:
    """The first delay from `least` on at which the lines stay apart, or else the best one."""

    def resolution(delay: int) -> float:
        return min(_separation(pair, delay) * (window or span / delay), 0.75)

    delays = range(least, least + _DELAYS_TRIED)
    fitting = [delay for delay in delays if span_of(window or 1, delay) <= length / 2]
    return max(fitting, key=resolution, default=max(1, length // 2 // (window or 1)))
