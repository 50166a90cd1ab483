"""Is a signal quasi-periodic? Then its sliding windows fill a torus, and two loops multiply."""

from __future__ import annotations

import functools
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cuppers._impl.algebra.barcode import Bar, interval
from cuppers._impl.algebra.persistence import persistence
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.batch.parallel import is_parallel, outcomes
from cuppers._impl.filtrations.rips import Rips
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.pickling import Picklable
from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import option
from cuppers.analysis.signals.channels import Clock, TimeColumns, signal_of, table_of
from cuppers.analysis.signals.embedding import embed
from cuppers.analysis.signals.windows import FEWEST_SAMPLES, require_length
from cuppers.errors import InputError, message_of

LANDMARKS = 600
# The least score that counts as a torus. docs/trials.md says how often that is right.
TORUS = 0.1


@dataclass(frozen=True, eq=False, repr=False)
class Quasiperiodicity(Picklable):
    """The score of the samples from `start` up to `stop`, and how it was reached.

    Attributes
    ----------
    bar : Bar or None
        The longest 2-cup bar of the windows.
    window, delay : int
        The samples in a window, and how far apart they lie.
    periods : tuple of float
        In samples, of the spectral lines that the window was chosen for: two at most.
    start, stop : int
        The samples that were scored.
    points, times : numpy.ndarray
        The projected windows, a row each, and the sample at which each begins.
    persistence : Persistence
        All their barcodes.
    time_step : float or None
        The time from one sample to the next, if the signal had times. Dates count hours.

    Examples
    --------
    >>> import cuppers
    >>> import numpy as np
    >>> found = cuppers.analysis.quasiperiodicity(np.sin(2 * np.pi * np.arange(300) / 12.5))
    >>> found.score, round(found.periods[0], 1)
    (0.0, 12.5)
    """

    bar: Bar | None
    window: int
    delay: int
    periods: tuple[float, ...]
    start: int
    stop: int
    points: Values = field(repr=False)
    times: Values = field(repr=False)
    persistence: Persistence = field(repr=False)
    time_step: float | None = None

    @property
    def score(self) -> float:
        """The length of `bar`: 0 without one, and 1 for two equal tones, sampled without end."""
        return 0.0 if self.bar is None else self.bar.length

    @property
    def is_quasiperiodic(self) -> bool:
        """Whether the score reaches 0.1."""
        return self.score >= TORUS

    @property
    def components(self) -> int:
        """How many principal components of the windows were kept."""
        return int(self.points.shape[1])

    def __repr__(self) -> str:
        found = "no product" if self.bar is None else f"product on {interval(*self.bar)}"
        periods = " and ".join(f"{period:.4g}" for period in self.periods) or "none"
        return (
            f"<Quasiperiodicity {self.score:.3f}: {found}; window {self.window}, "
            f"delay {self.delay}, periods {periods}>"
        )


@dataclass(frozen=True)
class _Settings:
    window: int | None
    delay: int | None
    components: int | None
    landmarks: int
    detrend: bool
    time_step: float | None


def quasiperiodicity(
    signal: Any,
    *,
    window: int | None = None,
    delay: int | None = None,
    components: int | None = None,
    landmarks: int = LANDMARKS,
    detrend: bool = True,
    time: TimeColumns = None,
    date_order: str | None = None,
    missing: float | None = None,
) -> Quasiperiodicity:
    """Score how clearly a signal holds two rhythms at once, whose periods have no simple ratio.

    The sliding windows of such a signal fill a torus, while those of a periodic signal go round one
    loop. The score is the length of the longest bar of a cup product among those windows. It is
    scaled so that it does not depend on the signal's units.

    Parameters
    ----------
    signal : array_like or pandas table
        A row for each sample, and a column for each channel. NaN is a gap. Dates, times and the
        fields of a calendar are no channels, nor are constants and flags. Times put the samples at
        even steps, so that absent rows are gaps.
    window, delay : int, optional
        A window has `window` samples that lie `delay` apart. By default the spectrum decides.
    components : int, optional
        How many principal components of the windows are kept. By default the spectrum decides.
    landmarks : int
        How many windows enter the Rips filtration.
    detrend : bool
        Whether to remove slow changes.
    time : str, int, sequence or False, optional
        The column of times, by name or by number from 1; or the columns of the year, month, day,
        hour, minute and second. With `False`, every column of numbers is a channel.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year in dates that do not show it.
    missing : float, optional
        A number that marks a gap.

    Returns
    -------
    Quasiperiodicity

    Examples
    --------
    >>> import cuppers
    >>> import numpy as np
    >>> k = np.arange(600)
    >>> cuppers.analysis.quasiperiodicity(np.sin(k / 2) + np.sin(k / 8**0.5)).is_quasiperiodic
    True
    """
    series, clock = _channels(signal, time, missing, date_order)
    settings = _checked(len(series), window, delay, components, landmarks, detrend, clock)
    return _score(settings, None, (0, series))


def quasiperiodicity_blocks(
    signal: Any,
    block: int,
    *,
    step: int | None = None,
    window: int | None = None,
    delay: int | None = None,
    components: int | None = None,
    landmarks: int = LANDMARKS,
    detrend: bool = True,
    time: TimeColumns = None,
    date_order: str | None = None,
    missing: float | None = None,
    n_jobs: int | None = None,
    client: Any = None,
) -> list[Quasiperiodicity]:
    """`quasiperiodicity` of each stretch of `block` samples, for a record that changes as it goes.

    Samples after the last whole block are not used, and a block with too many gaps is left out
    with a warning.

    Parameters
    ----------
    signal, window, delay, components, landmarks, detrend, time, date_order, missing
        As in `quasiperiodicity`.
    block : int
        The samples in a block.
    step : int, optional
        A block begins every `step` samples, by default where the last one ends.
    n_jobs, client
        As in `persistence_many`.

    Returns
    -------
    list of Quasiperiodicity

    Examples
    --------
    >>> import cuppers
    >>> import numpy as np
    >>> blocks = cuppers.analysis.quasiperiodicity_blocks(np.sin(np.arange(400) / 2), 200)
    >>> [(block.start, block.is_quasiperiodic) for block in blocks]
    [(0, False), (200, False)]
    """
    series, clock = _channels(signal, time, missing, date_order)
    block = arguments.whole(block, "block", FEWEST_SAMPLES)
    step = block if step is None else arguments.whole(step, "step", 1)
    if block > len(series):
        raise InputError(f"a block of {block} samples is longer than the signal, of {len(series)}")
    settings = _checked(block, window, delay, components, landmarks, detrend, clock)
    blocks = [(at, series[at : at + block]) for at in range(0, len(series) - block + 1, step)]
    score = functools.partial(_score, settings, 1 if is_parallel(n_jobs, client) else None)
    ended = sorted(outcomes(score, blocks, n_jobs=n_jobs, client=client), key=lambda o: o.index)
    scored = [outcome.value for outcome in ended if outcome.value is not None]
    for outcome in ended:
        if outcome.error is not None:
            if not scored or not isinstance(outcome.error, InputError):
                raise outcome.error
            why = message_of(outcome.error)
            warn(f"the block from sample {outcome.index * step} is left out: {why}")
    return scored


def _channels(signal: Any, time: Any, missing: Any, date_order: Any) -> tuple[Values, Clock | None]:
    table = table_of(signal)
    rows, columns = table.data.shape
    if rows < FEWEST_SAMPLES <= columns:
        raise InputError(
            f"the signal is read as {rows} samples of {columns} channels, which is too short; if "
            "its rows are the channels, pass its transpose"
        )
    found = signal_of(table, time, missing, date_order)
    if found.guessed:
        warn(
            "not every column is a channel, as some tick like a clock or hold codes with no beat "
            f"({found.how}); to keep them all, pass {option('time', False)}"
        )
    return found.channels, found.clock


def _checked(
    length: int,
    window: Any,
    delay: Any,
    components: Any,
    landmarks: Any,
    detrend: Any,
    clock: Clock | None,
) -> _Settings:
    settings = _Settings(
        None if window is None else arguments.whole(window, "window", 1),
        None if delay is None else arguments.whole(delay, "delay", 1),
        None if components is None else arguments.whole(components, "components", 1),
        arguments.whole(landmarks, "landmarks", 1),
        arguments.flag(detrend, "detrend"),
        clock.step if clock else None,
    )
    require_length(length, settings.window or 1, settings.delay or 1)
    return settings


def _score(settings: _Settings, threads: int | None, block: tuple[int, Values]) -> Quasiperiodicity:
    start, series = block
    if (known := int((~np.isnan(series)).any(axis=1).sum())) < FEWEST_SAMPLES:
        gaps = " outside its gaps" * (known < len(series))
        raise InputError(
            f"the signal has {known} samples{gaps}, and a score needs {FEWEST_SAMPLES} at least"
        )
    cloud = embed(
        series,
        settings.window,
        settings.delay,
        settings.components,
        settings.landmarks,
        settings.detrend,
    )
    if len(cloud.points) <= cloud.points.shape[1]:
        raise InputError(
            f"a window of {cloud.window} with delay {cloud.delay} leaves too few windows in "
            f"{len(series)} samples; shorten the window or the delay"
        )
    # A signal that does not vary has one window, many times over.
    landmarks = settings.landmarks if cloud.points.any() else 1
    result = persistence(
        Rips(cloud.points, metric="euclidean", landmarks=landmarks), threads=threads
    )
    products = result.cup()
    return Quasiperiodicity(
        products[0] if products else None,
        cloud.window,
        cloud.delay,
        cloud.periods,
        start,
        start + len(series),
        cloud.points,
        start + cloud.starts,
        result,
        settings.time_step,
    )
