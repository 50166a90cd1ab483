"""Null data and their scores. Each has its own seed, so the workers cannot change a result."""

from __future__ import annotations

import copy
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.random import Generator, SeedSequence

from cuppers._impl.batch.parallel import is_parallel, run_all
from cuppers._impl.filtrations.metrics import Metric
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.watch import Watch
from cuppers.analysis.chart import on_main_axes, on_one_thread, points_of
from cuppers.analysis.confirm.attempts import NO_PRODUCT, attempts
from cuppers.errors import InputError

Sampler: TypeAlias = Callable[[Generator], Values]
Null: TypeAlias = str | Callable[[Any, Generator], Any]

# The data travel with each task, so a task makes several nulls.
_PER_TASK = 3


@dataclass(frozen=True)
class _Shuffle:
    points: Values

    def __call__(self, rng: Generator) -> Values:
        return rng.permuted(self.points.T.copy(), axis=1).T


@dataclass(frozen=True)
class _Shift:
    points: Values

    def __call__(self, rng: Generator) -> Values:
        columns = self.points.T
        return np.array([np.roll(column, rng.integers(len(column))) for column in columns]).T


@dataclass(frozen=True)
class _Own:
    function: Callable[[Any, Generator], Any]
    data: Any
    metric: Metric | None

    def __call__(self, rng: Generator) -> Values:
        made = self.function(copy.deepcopy(self.data), rng)
        try:
            return points_of(made, self.metric)[0]
        except InputError as error:
            raise InputError(
                f"what the null returned is not like the data: {error.message}"
            ) from None


def sampler(
    null: Null, data: Any, metric: Metric | None, points: Values, own_columns: bool
) -> Sampler:
    """What draws null points. `points` are those of the data, whose columns they may keep."""
    if callable(null):
        try:
            inspect.signature(null).bind(data, None)
        except TypeError:
            raise InputError(
                "a null of your own is called as null(data, rng), with a copy of the data and a "
                "NumPy Generator, and returns data of the same kind"
            ) from None
        except ValueError:  # a compiled function may have no signature
            pass
        return _Own(null, data, metric)
    if not isinstance(null, str) or null not in ("shuffle", "shift"):
        raise InputError(f'null must be "shuffle", "shift" or a function, not {null!r}')
    if null == "shift" and not own_columns:
        raise InputError(
            'the "shift" null moves each channel in time, and distances have no channels; pass the '
            'recording itself under the Euclidean metric, or use the "shuffle" null'
        )
    return _Shift(points) if null == "shift" else _Shuffle(points)


@dataclass(frozen=True)
class _Scorer:
    draw: Sampler

    @on_one_thread
    def __call__(self, seeds: list[SeedSequence]) -> list[float]:
        drawn = (self.draw(np.random.default_rng(seed)) for seed in seeds)
        found = (attempts(on_main_axes(points, {"projections": []})[0]) for points in drawn)
        return [best[0].score if best else NO_PRODUCT for best in found]


def scores(draw: Sampler, seeds: list[SeedSequence], n_jobs: int | None, client: Any) -> Values:
    """The score of the null that each seed makes."""
    tasks = [seeds[start : start + _PER_TASK] for start in range(0, len(seeds), _PER_TASK)]
    scorer = _Scorer(draw)
    with Watch("pass fewer points") as watch:

        def reporting(task: list[SeedSequence]) -> list[float]:
            watch.report("scoring nulls", tasks.index(task) / len(tasks))
            return scorer(task)

        function = scorer if is_parallel(n_jobs, client) else reporting
        found = run_all(function, tasks, n_jobs=n_jobs, client=client)
    return np.array([score for some in found for score in some], dtype=np.float64)
