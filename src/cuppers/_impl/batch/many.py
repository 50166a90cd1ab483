"""`persistence_many`: a batch in which every input ends in a result or in its own error."""

from __future__ import annotations

import functools
import os
import pickle
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from typing import Any

import cuppers
from cuppers._impl.algebra.persistence import persistence
from cuppers._impl.algebra.record import Record
from cuppers._impl.algebra.result import Persistence, record_of
from cuppers._impl.batch.parallel import is_parallel, outcomes
from cuppers._impl.batch.resume import fingerprint, keep, recall
from cuppers._impl.filtrations.base import Filtered
from cuppers._impl.filtrations.kinds import as_filtration
from cuppers._impl.support import arguments
from cuppers._impl.support.atomic import check_writable
from cuppers._impl.support.errors import InputError, held_warnings, warn

_MOST_LISTED = 5


def persistence_many(
    filtrations: Iterable[Any],
    *,
    n_jobs: int | None = None,
    client: Any = None,
    maxdim: int | None = None,
    coeff: int = 2,
    relative: bool = False,
    threads: int | None = None,
    output: str | os.PathLike[str] | None = None,
) -> list[Persistence | Exception]:
    """`persistence` of each input, in order. An input is whatever that takes, or a file's path.

    An input that fails has its exception in its place, and a warning names it.

    `n_jobs` is a number of processes on this machine, as in joblib, and `client` is a Dask
    `distributed.Client`. With either, each input gets one thread unless `threads` says otherwise.

    `output` is a folder. Each result is saved there as soon as it is known, the first as
    000000.json, and is not computed again while its input and the options stay the same.
    """
    if isinstance(filtrations, str | bytes | Mapping) or not isinstance(filtrations, Iterable):
        raise InputError(f"filtrations must be a list of inputs, not {type(filtrations).__name__}")
    if getattr(filtrations, "ndim", 0) == 2:
        raise InputError("filtrations must be a list of inputs, and this is one: write [points]")
    options: dict[str, Any] = {
        "maxdim": None if maxdim is None else arguments.whole(maxdim, "maxdim"),
        "coeff": arguments.prime(coeff),
        "relative": arguments.flag(relative, "relative"),
    }
    if threads is not None:
        arguments.whole(threads, "threads", 1)
    if is_parallel(n_jobs, client):
        threads = threads or 1
    folder = None if output is None else _folder(output)

    results: dict[int, Persistence | Exception] = {}
    notes: dict[int, list[str]] = {}
    sent: list[tuple[int, Filtered, str]] = []

    def unfinished() -> Iterator[Filtered]:
        for index, item in enumerate(filtrations):
            try:
                with held_warnings() as notes[index]:
                    source = _filtration(item)
            except Exception as error:
                results[index] = error
                continue
            made_from = ""
            if folder is not None:
                made_from = fingerprint(options, pickle.dumps(source))
                if (record := recall(_path(folder, index), made_from)) is not None:
                    results[index] = Persistence(record, source)
                    continue
            sent.append((index, source, made_from))
            yield source

    compute = functools.partial(_compute, {**options, "threads": threads})
    with closing(outcomes(compute, unfinished(), n_jobs=n_jobs, client=client)) as arriving:
        for outcome in arriving:
            index, source, made_from = sent[outcome.index]
            if outcome.error is not None:
                results[index] = outcome.error
            elif outcome.value is not None:
                record, said = outcome.value
                notes[index] += said
                results[index] = Persistence(record, source)
                if folder is not None:
                    try:
                        keep(_path(folder, index), record, made_from)
                    except OSError as error:
                        notes[index].append(f"its result could not be saved: {error}")
    ordered = [results[index] for index in range(len(results))]
    _report(ordered, notes)
    return ordered


def _filtration(item: Any) -> Filtered:
    return as_filtration(cuppers.read(item) if isinstance(item, str | os.PathLike) else item)


def _compute(options: dict[str, Any], source: Filtered) -> tuple[Record, list[str]]:
    """Only the barcodes travel back, since the caller has the filtration."""
    with held_warnings() as said:
        return record_of(persistence(source, **options)), said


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
        failure = [f"failed: {result}"] if isinstance(result, Exception) else []
        for message in (*notes[index], *failure):
            inputs.setdefault(message, []).append(index)
    for message, indices in inputs.items():
        listed = ", ".join(map(str, indices[:_MOST_LISTED]))
        if len(indices) > _MOST_LISTED:
            listed += f" and {len(indices) - _MOST_LISTED:,} more"
        warn(f"input{'s' * (len(indices) > 1)} {listed}: {message}")
