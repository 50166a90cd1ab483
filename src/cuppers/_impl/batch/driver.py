"""The one way through a batch: open each input, skip it if it is done, compute it, and save it.

This process opens every input and writes every result, so workers need not see either.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import count
from operator import call
from typing import Any, NamedTuple, Protocol

from cuppers._impl.algebra import saved
from cuppers._impl.algebra.record import Record
from cuppers._impl.batch.parallel import outcomes
from cuppers._impl.batch.resume import recall
from cuppers._impl.support.warning import warnings_to

_MOST_SETTLED = 16


class Remark(str):
    """How a file was read. It travels with the warnings, but is none."""


class Made(NamedTuple):
    """The barcodes, and any other file that only the worker could make."""

    record: Record
    export: bytes | None = None
    report: bytes | None = None


class Entry(NamedTuple):
    """An input that has been opened. With a fingerprint, what is in `output` may be its result."""

    work: Callable[[], Any]  # which must pickle
    output: str | None = None
    made_from: str | None = None


class Done(NamedTuple):
    """What became of an input. With both a result and an error, the result could not be saved."""

    number: int
    made: Any = None
    error: Exception | None = None
    was_done: bool = False


class Shelf(Protocol):
    """Where a batch keeps what it has made, each under the name of its `output`."""

    def recall(self, output: str, made_from: str) -> tuple[Any, list[str]] | None:
        """What was kept with this fingerprint, and the warnings that came with it."""

    def keep(self, made: Any, output: str, made_from: str | None, warnings: list[str]) -> None: ...


class _SavedResults:
    """Barcodes, in a file for each input."""

    def recall(self, output: str, made_from: str) -> tuple[Made, list[str]] | None:
        recalled = recall(output, made_from)
        return None if recalled is None else (Made(recalled[0]), recalled[1])

    def keep(self, made: Made, output: str, made_from: str | None, warnings: list[str]) -> None:
        notes = {"fingerprint": made_from, "warnings": warnings} if made_from else {}
        saved.save(made.record, output, **notes)


def drive(
    inputs: Iterable[Callable[[], Entry]],
    hear: Callable[[int, str], None],
    n_jobs: int | None,
    client: Any,
    shelf: Shelf = _SavedResults(),  # noqa: B008, since it has no state
) -> Generator[Done, None, None]:
    """Each input's end, once it is saved. `hear` gets its warnings, with its number."""
    settled: deque[Done] = deque()
    sent: dict[int, tuple[int, str | None, str | None]] = {}
    warned: dict[int, list[str]] = defaultdict(list)

    def settle(number: int, open_entry: Callable[[], Entry]) -> Entry | None:
        """The entry, if it needs any work."""
        try:
            with warnings_to(partial(hear, number)):
                _, output, made_from = entry = open_entry()
        except Exception as error:
            settled.append(Done(number, error=error))
            return None
        if not output or not made_from or (recalled := shelf.recall(output, made_from)) is None:
            return entry
        for message in recalled[1]:
            hear(number, message)
        settled.append(Done(number, recalled[0], was_done=True))
        return None

    def unfinished() -> Iterator[Callable[[], Any]]:
        indices = count()
        for number, open_entry in enumerate(inputs):
            if (entry := settle(number, open_entry)) is not None:
                sent[next(indices)] = number, entry.output, entry.made_from
                yield entry.work
            elif len(settled) % _MOST_SETTLED == 0:
                # They are passed on only when a task ends, so an empty task stops them piling up.
                next(indices)
                yield tuple

    def hear_worker(index: int, message: str) -> None:
        if not isinstance(message, Remark):
            warned[index].append(message)
        hear(sent[index][0], message)

    arriving = outcomes(call, unfinished(), n_jobs=n_jobs, client=client, hear=hear_worker)
    with closing(arriving):
        for outcome in arriving:
            if outcome.index in sent:
                number, output, made_from = sent.pop(outcome.index)
                done, warnings = (
                    Done(number, outcome.value, outcome.error),
                    warned.pop(outcome.index, []),
                )
                if output is not None and done.made is not None:
                    try:
                        shelf.keep(done.made, output, made_from, warnings)
                    except (OSError, MemoryError, ValueError) as error:
                        done = done._replace(error=error)
                settled.append(done)
            while settled:
                yield settled.popleft()
    yield from settled
