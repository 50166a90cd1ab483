"""Small inputs go to the compiled code in blocks, on its threads, with no pool to start.

A block gives the results that single calls would. It says nothing: an input that would raise or
warn, or that is too large, is left for a call of its own.
"""

from __future__ import annotations

import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from cuppers._impl import native
from cuppers._impl.algebra.modules import registry
from cuppers._impl.algebra.modules.registry import Module
from cuppers._impl.algebra.options import Options
from cuppers._impl.algebra.persistence import maxdim_of, new_record
from cuppers._impl.algebra.record import Table, bars_of
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.batch.parallel import is_parallel
from cuppers._impl.filtrations import small
from cuppers._impl.filtrations.base import Filtered, description_of
from cuppers._impl.filtrations.kinds import Recipe
from cuppers._impl.filtrations.small import Family
from cuppers._impl.support import memory
from cuppers._impl.support.warning import held_warnings
from cuppers._impl.support.watch import Watch
from cuppers.errors import InputError

_MOST_INPUTS, _MOST_BYTES = 2048, 8 << 20
# An input that needs more is better off alone.
_MOST_ROOM = 256 << 20


class Found(NamedTuple):
    """The bars of one input as the compiled code gave them. Features need no more than that."""

    family: Family
    place: int
    maxdim: int
    options: Options
    ordinary: list[bytes]
    # For each module of products that has a bar: its key, degree, bars and factors.
    products: list[Any]

    @property
    def threshold(self) -> float | None:
        return description_of(self.family.model).threshold

    def ends(self, module: Module) -> bytes:
        """The birth and the death of each bar of an ordinary module or one of products."""
        if not module.key:
            return self.ordinary[module.degree] if module.degree < len(self.ordinary) else b""
        for key, degree, ends, _ in self.products:
            if registry.product(key, degree) == module:
                return bytes(ends)
        return b""

    def result(self) -> Persistence:
        source, options = self.family.member(self.place), self.options
        tables = {registry.ordinary(q): Table(bars_of(x)) for q, x in enumerate(self.ordinary)}
        for key, degree, ends, factors in self.products:
            tables[registry.product(key, degree)] = Table(bars_of(ends), factors)
        return Persistence(new_record(source, self.maxdim, options, tables), source, options)


def sift(
    inputs: Iterable[Any],
    recipe: Recipe,
    options: Options,
    n_jobs: int | None,
    results: dict[int, Any],
) -> Iterator[tuple[int, Any]]:
    """Puts what is `Found` of small inputs into `results`, and yields the others, numbered."""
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
    inputs: list[native.SmallInput] = []
    taken = []
    for numbers, family in _families(block, recipe):
        with suppress(InputError):
            maxdim = maxdim_of(options.maxdim, description_of(family.model).dimension)
            if members := family.compiled(maxdim):
                inputs += members
                taken.append((numbers, family, maxdim))
    with Watch("pass fewer inputs at a time", threads, progress=False) as watch:
        room = min(memory.available() // watch.threads, _MOST_ROOM)
        answers = native.compute_block(
            inputs, options.coeff, options.min_length, options.products, room, watch
        )
    remaining = iter(answers)
    for numbers, family, maxdim in taken:
        for place, number in enumerate(numbers):
            if (modules := next(remaining)) is not None:
                results[number] = Found(family, place, maxdim, options, *modules)
    yield from ((number, item) for number, item in block.items() if number not in results)


def _families(block: dict[int, Any], recipe: Recipe) -> Iterator[tuple[list[int], Family]]:
    """Of the inputs that give a filtration without a word, each with its members' numbers."""
    groups = defaultdict(list)
    for number, item in block.items():
        if type(item) is np.ndarray:
            groups[item.shape, item.dtype].append(number)
        else:
            yield [number], Family(item)
    for numbers in groups.values():
        model = _quietly(recipe, block[numbers[0]]) if numbers[1:] else None
        if model is not None:
            stack = np.array([block[number] for number in numbers])
            if (family := small.family_of(model, stack)) is not None:
                yield numbers, family
                continue
        for number in numbers:
            if (made := _quietly(recipe, block[number])) is not None:
                yield [number], Family(made)


def _quietly(recipe: Recipe, array: Any) -> Filtered | None:
    with held_warnings() as said:
        try:
            made = recipe.make(array)
        except Exception:
            return None
    return None if said else made
