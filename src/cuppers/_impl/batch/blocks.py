"""Small inputs go to the compiled code in blocks, on its threads, with no pool to start.

A block gives the results that single calls would. It says nothing: an input that would raise or
warn, or that is too large, is left for a call of its own.
"""

from __future__ import annotations

import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from cuppers._impl import native
from cuppers._impl.algebra.modules import registry
from cuppers._impl.algebra.options import Options
from cuppers._impl.algebra.persistence import maxdim_of
from cuppers._impl.algebra.record import Record, Table, bars_of
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.batch.parallel import is_parallel
from cuppers._impl.filtrations import small
from cuppers._impl.filtrations.base import Filtered, description_of, labels_of
from cuppers._impl.filtrations.kinds import Recipe
from cuppers._impl.support import memory
from cuppers._impl.support.warning import held_warnings
from cuppers._impl.support.watch import Watch
from cuppers.errors import InputError

_MOST_INPUTS, _MOST_BYTES = 2048, 8 << 20
# An input that needs more is better off alone.
_MOST_ROOM = 256 << 20


def sift(
    inputs: Iterable[Any],
    recipe: Recipe,
    options: Options,
    n_jobs: int | None,
    results: dict[int, Any],
) -> Iterator[tuple[int, Any]]:
    """Puts the results of small inputs into `results`, and yields the others with their numbers."""
    if options.relative or _has_own_backend():
        yield from enumerate(inputs)
        return
    threads = options.threads or (n_jobs if n_jobs is not None and n_jobs > 0 else None)
    # Where making a filtration is most of the work, that is for the workers.
    is_costly = "landmarks" in recipe.options or callable(recipe.options.get("metric"))
    takes_arrays = not (is_costly and is_parallel(n_jobs, None))
    block: dict[int, Any] = {}
    size = 0
    for number, item in enumerate(inputs):
        if takes_arrays and type(item) is np.ndarray and item.size <= small.MOST_ENTRIES:
            block[number] = item.copy()  # since a generator may fill one array again and again
            size += item.nbytes
        elif isinstance(item, Filtered):
            block[number] = item
        else:
            yield number, item
        if len(block) == _MOST_INPUTS or size > _MOST_BYTES:
            yield from _settle(block, recipe, options, threads, results)
            block, size = {}, 0
    yield from _settle(block, recipe, options, threads, results)


def _has_own_backend() -> bool:
    """Whether joblib's `parallel_config` names a backend, which may be a cluster."""
    if (joblib := sys.modules.get("joblib")) is None:
        return False
    return not isinstance(joblib.parallel.get_active_backend()[0], joblib.parallel.LokyBackend)


def _settle(
    block: dict[int, Any],
    recipe: Recipe,
    options: Options,
    threads: int | None,
    results: dict[int, Any],
) -> Iterator[tuple[int, Any]]:
    sources = _filtrations(block, recipe)
    taken, inputs = [], []
    for number, source in sources.items():
        try:
            maxdim = maxdim_of(options.maxdim, description_of(source).dimension)
        except InputError:
            continue
        if (compiled := small.compiled(source, maxdim)) is not None:
            taken.append((number, source, maxdim))
            inputs.append(compiled)
    with Watch("pass fewer inputs at a time", threads, progress=False) as watch:
        room = min(memory.available() // watch.threads, _MOST_ROOM)
        found = native.compute_block(
            inputs, options.coeff, options.min_length, options.products, room, watch
        )
    for (number, source, maxdim), modules in zip(taken, found, strict=True):
        if modules is not None:
            results[number] = _result(source, maxdim, options, *modules)
    yield from ((number, item) for number, item in block.items() if number not in results)


def _filtrations(block: dict[int, Any], recipe: Recipe) -> dict[int, Filtered]:
    """Of the inputs that give one without a word."""
    made, groups = {}, defaultdict(list)
    for number, item in block.items():
        if isinstance(item, Filtered):
            made[number] = item
        else:
            groups[item.shape, item.dtype].append(number)
    for numbers in groups.values():
        arrays = [block[number] for number in numbers]
        model = _quietly(recipe, arrays[0]) if numbers[1:] else None
        stacked = None if model is None else small.siblings(model, np.array(arrays))
        sources: Sequence[Filtered | None] = stacked or [
            _quietly(recipe, array) for array in arrays
        ]
        made.update((n, each) for n, each in zip(numbers, sources, strict=True) if each is not None)
    return made


def _quietly(recipe: Recipe, array: Any) -> Filtered | None:
    with held_warnings() as said:
        try:
            made = recipe.make(array)
        except Exception:
            return None
    return None if said else made


def _result(
    source: Filtered, maxdim: int, options: Options, ordinary: list[bytes], products: list[Any]
) -> Persistence:
    tables = {registry.ordinary(q): Table(bars_of(ends)) for q, ends in enumerate(ordinary)}
    for key, degree, ends, factors in products:
        tables[registry.product(key, degree)] = Table(bars_of(ends), factors)
    record = Record(
        options.coeff,
        options.relative,
        maxdim,
        description_of(source),
        tables,
        options.min_length,
        options.products,
        labels_of(source),
    )
    return Persistence(record, source, options)
