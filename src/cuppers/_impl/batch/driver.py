"""The one way through a batch: open each input, skip it if it is done, compute it, and save it.

This process opens every input and writes every result, so workers need not see either.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import closing
from functools import partial
from operator import call
from typing import Any, NamedTuple

from cuppers._impl.algebra import saved
from cuppers._impl.algebra.record import Record
from cuppers._impl.batch.parallel import outcomes
from cuppers._impl.batch.resume import recall
from cuppers._impl.support.warning import warnings_to


class Remark(str):
    """How a file was read. It travels with the warnings, but is none."""


class Made(NamedTuple):
    """The barcodes, and any other file that only the worker could make."""

    record: Record
    export: bytes | None = None


class Entry(NamedTuple):
    """An input that has been opened. With a fingerprint, what is in `output` may be its result."""

    work: Callable[[], Made]  # which must pickle
    output: str | None = None
    made_from: str | None = None


class Done(NamedTuple):
    """What became of an input. With both a result and an error, the result could not be saved."""

    number: int
    made: Made | None = None
    error: Exception | None = None
    was_done: bool = False


def drive(
    inputs: Iterable[Callable[[], Entry]],
    hear: Callable[[int, str], None],
    n_jobs: int | None,
    client: Any,
) -> Generator[Done, None, None]:
    """Each input's end, once it is saved. `hear` gets its warnings, with its number."""
    settled: deque[Done] = deque()
    sent: list[tuple[int, str | None, str | None]] = []
    warned: dict[int, list[str]] = defaultdict(list)

    def unfinished() -> Iterator[Callable[[], Made]]:
        for number, open_entry in enumerate(inputs):
            try:
                with warnings_to(partial(hear, number)):
                    work, output, made_from = open_entry()
            except Exception as error:
                settled.append(Done(number, error=error))
                continue
            if output and made_from and (recalled := recall(output, made_from)) is not None:
                record, warnings = recalled
                for message in warnings:
                    hear(number, message)
                settled.append(Done(number, Made(record), was_done=True))
            else:
                sent.append((number, output, made_from))
                yield work

    def hear_worker(index: int, message: str) -> None:
        if not isinstance(message, Remark):
            warned[index].append(message)
        hear(sent[index][0], message)

    arriving = outcomes(call, unfinished(), n_jobs=n_jobs, client=client, hear=hear_worker)
    with closing(arriving):
        for outcome in arriving:
            number, output, made_from = sent[outcome.index]
            done = Done(number, outcome.value, outcome.error)
            notes = {"fingerprint": made_from, "warnings": warned.pop(outcome.index, [])}
            if output is not None and done.made is not None:
                error = _save(done.made.record, output, notes if made_from else {})
                done = done._replace(error=error)
            while settled:
                yield settled.popleft()
            yield done
    yield from settled


def _save(record: Record, path: str, notes: Mapping[str, object]) -> Exception | None:
    try:
        saved.save(record, path, **notes)
    except (OSError, MemoryError, ValueError) as error:
        return error
    return None
