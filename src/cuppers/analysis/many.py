"""`persistence_many`: a batch in which every input ends in a result or in its own error."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from functools import partial
from typing import Any

from cuppers._impl.algebra.options import Options
from cuppers._impl.algebra.persistence import compute
from cuppers._impl.algebra.result import Persistence, record_of, whole_record
from cuppers._impl.batch import blocks
from cuppers._impl.batch.driver import Entry, Made, drive
from cuppers._impl.batch.parallel import is_parallel
from cuppers._impl.batch.resume import fingerprint
from cuppers._impl.filtrations.base import Filtered
from cuppers._impl.filtrations.kinds import Recipe, as_filtration, is_filtration
from cuppers._impl.formats.read import read
from cuppers._impl.support.atomic import check_writable
from cuppers._impl.support.memory import without_collecting
from cuppers._impl.support.ours import is_foreign, retire
from cuppers._impl.support.warning import warn
from cuppers.errors import InputError

_MOST_LISTED = 5


def persistence_many(
    filtrations: Iterable[Any],
    *,
    n_jobs: int | None = None,
    client: Any = None,
    maxdim: int | None = None,
    coeff: int = 2,
    relative: bool = False,
    min_length: float = 0,
    products: bool = True,
    threads: int | None = None,
    output: str | os.PathLike[str] | None = None,
    filtration: str | None = None,
    **filtering: Any,
) -> list[Persistence | Exception]:
    """Compute `cuppers.persistence` for each of many inputs, in one call.

    For small clouds, matrices and images this is faster than a loop, since they go to the compiled
    code in blocks and share its threads.

    Parameters
    ----------
    filtrations : iterable
        Each input is whatever `cuppers.persistence` takes, or the path of a file.
    n_jobs : int, optional
        A number of processes on this machine, as in joblib. Small inputs take as many threads.
    client : distributed.Client, optional
        A Dask cluster. On it and in processes, an input has one thread unless `threads` says more.
    maxdim, coeff, relative, min_length, products, threads
        As in `cuppers.persistence`.
    output : path, optional
        A folder. Each result is saved there as soon as it is known, the first as 000000.json, and
        is not computed again while its input and the options stay the same.
    filtration : {"rips", "cech", "cubical"}, optional
        What is made of each array or file. Pass "cubical" for images.
    **filtering
        The options of that filtration, such as `threshold` or `superlevel`.

    Returns
    -------
    list
        A `cuppers.Persistence` for each input. One that fails has its exception in its place, and
        a warning names it.

    Examples
    --------
    >>> import cuppers
    >>> import numpy as np
    >>> images = [np.pad([[height]], 1) for height in (3, 7)]
    >>> results = cuppers.analysis.persistence_many(images, filtration="cubical")
    >>> [result.ordinary(1)[0].death for result in results]
    [3.0, 7.0]
    """
    if isinstance(filtrations, str | bytes | Mapping) or not isinstance(filtrations, Iterable):
        raise InputError(f"filtrations must be a list of inputs, not {type(filtrations).__name__}")
    if getattr(filtrations, "ndim", 0) == 2:
        raise InputError("filtrations must be a list of inputs, and this is one: write [points]")
    options = Options(maxdim, coeff, relative, min_length, products, threads)
    recipe = Recipe(filtration, filtering)
    is_parallel(n_jobs, client)  # which checks them before a folder is made
    folder = None if output is None else _folder(output)
    sources: dict[int, Filtered] = {}
    results: dict[int, blocks.Found | Persistence | Exception] = {}
    notes: dict[int, list[str]] = defaultdict(list)

    def opened(index: int, item: Any) -> Entry:
        source = sources[index] = _filtration(item, recipe)
        work = partial(_compute, source, options, folder is not None)
        if folder is None:
            return Entry(work)
        if is_foreign(path := _path(folder, index)):
            raise InputError(f"{path} exists, and cuppers did not write it; choose another folder")
        return Entry(work, path, fingerprint(options, source))

    rest: Iterable[tuple[int, Any]] = enumerate(items := _checked(filtrations, recipe))
    if client is None and folder is None:
        rest = blocks.sift(items, recipe, options, n_jobs, results)
    driven: list[int] = []

    def inputs() -> Iterator[Callable[[], Entry]]:
        for index, item in rest:
            driven.append(index)
            yield partial(opened, index, item)

    def hear(number: int, message: str) -> None:
        notes[driven[number]].append(message)

    with closing(drive(inputs(), hear, n_jobs, client)) as ends:
        for number, made, error, _ in ends:
            index = driven[number]
            if made is not None:
                results[index] = Persistence(made.record, sources[index], options)
                notes[index] += [f"its result could not be saved: {error}"] if error else []
            elif error is not None:
                results[index] = error
            if error is not None and folder is not None:
                retire(_path(folder, index))
    ordered: list[Persistence | Exception] = []
    with without_collecting():
        for index in range(len(results)):
            result = results.pop(index)
            ordered.append(result.result() if isinstance(result, blocks.Found) else result)
    _report(ordered, notes)
    return ordered


def _filtration(item: Any, recipe: Recipe) -> Filtered:
    if isinstance(item, str | os.PathLike):
        return as_filtration(read(item, filtration=recipe.name, **recipe.options))
    return recipe.make(item)


def _checked(inputs: Iterable[Any], recipe: Recipe) -> Iterator[Any]:
    for index, item in enumerate(inputs):
        if recipe.options and is_filtration(item):
            raise InputError(
                f"input {index} is a filtration already, so {', '.join(recipe.options)} cannot "
                "apply to it; give its options where it is made"
            )
        yield item


def _compute(source: Filtered, options: Options, is_saved: bool) -> Made:
    """Only the barcodes travel back, since the caller has the filtration."""
    return Made((whole_record if is_saved else record_of)(compute(source, options)))


def _folder(output: object) -> str:
    if not isinstance(output, str | os.PathLike):
        raise InputError(f"output must be the path of a folder, not {output!r}")
    folder = os.fsdecode(output)
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder!r}: {error.strerror}") from None
    check_writable(_path(folder, 0))
    return folder


def _path(folder: str, index: int) -> str:
    return os.path.join(folder, f"{index:06d}.json")


def _report(results: list[Persistence | Exception], notes: dict[int, list[str]]) -> None:
    """One warning for each thing that was said, however many inputs it was said of."""
    inputs: dict[str, list[int]] = {}
    for index, result in enumerate(results):
        if isinstance(result, Exception):
            notes[index].append(f"failed: {result}")
    for index in sorted(notes):
        for message in notes[index]:
            inputs.setdefault(message, []).append(index)
    for message, indices in inputs.items():
        listed = ", ".join(map(str, indices[:_MOST_LISTED]))
        if len(indices) > _MOST_LISTED:
            listed += f" and {len(indices) - _MOST_LISTED:,} more"
        warn(f"input{'s' * (len(indices) > 1)} {listed}: {message}")
