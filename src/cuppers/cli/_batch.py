"""`cuppers run` on its files, one after another or shared among workers.

This process reads every file and writes every result, so workers need not see either. A result is
saved as soon as it arrives, and printed in the order of the files.
"""

from __future__ import annotations

import functools
import os
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import click

from cuppers._impl.algebra.record import Record
from cuppers._impl.batch.parallel import is_parallel, outcomes
from cuppers._impl.batch.resume import fingerprint, recall
from cuppers._impl.formats.source import Source, blaming, display_name, open_source
from cuppers._impl.support.errors import InputError, TooLargeError, held_warnings
from cuppers.cli._group import FAULTS, explain, say
from cuppers.cli._job import Job, Task, compute, deliver


@dataclass(frozen=True)
class _File:
    """A file that is still to be computed. Without a `source`, it has not been opened yet."""

    number: int
    path: str
    source: Source | None = None
    made_from: str | None = None


@dataclass(frozen=True)
class _Report:
    """What became of a file, and the lines for standard error that have been held back."""

    number: int
    result: Record | Exception
    messages: Sequence[str] = ()
    made_from: str | None = None
    saved: bool = False


def run_batch(job: Job, tasks: Sequence[Task], jobs: int | None, client: Any) -> bool:
    """Runs and prints every task, and says whether all went well."""
    parallel = is_parallel(jobs, client) and (len(tasks) > 1 or client is not None)
    finished: dict[int, tuple[Sequence[str], str | None]] = {}
    printed = succeeded = 0
    with closing(
        _shared(job, tasks, jobs, client) if parallel else _in_turn(job, tasks)
    ) as reports:
        for report in reports:
            finished[report.number] = _finish(job, tasks[report.number], report)
            while printed in finished:
                messages, text = finished.pop(printed)
                printed += 1
                for message in messages:
                    say(message)
                if text is not None:
                    succeeded += 1
                    click.echo(text + "\n" * (printed < len(tasks) and not job.as_json))
    return succeeded == len(tasks)


def _in_turn(job: Job, tasks: Sequence[Task]) -> Generator[_Report, None, None]:
    for number, task in enumerate(tasks):
        file = _open(job, number, task) if task.resumes else _File(number, task.path)
        yield file if isinstance(file, _Report) else _compute(job, file, say)


def _shared(
    job: Job, tasks: Sequence[Task], jobs: int | None, client: Any
) -> Generator[_Report, None, None]:
    settled: deque[_Report] = deque()
    sent: list[int] = []

    def files() -> Iterator[_File]:
        for number, task in enumerate(tasks):
            if isinstance(file := _open(job, number, task), _Report):
                settled.append(file)
            else:
                sent.append(number)
                yield file

    building = job.building
    if building.vertex_values == "-":
        raise InputError("workers cannot read standard input; put the vertex values in a file")
    if isinstance(building.vertex_values, str):  # a worker may be in another folder
        building = replace(building, vertex_values=os.path.realpath(building.vertex_values))
    work = functools.partial(_on_worker, replace(job, building=building, threads=job.threads or 1))
    with closing(outcomes(work, files(), n_jobs=jobs, client=client)) as arriving:
        for outcome in arriving:
            number, error = sent[outcome.index], outcome.error
            if isinstance(error, TooLargeError | ConnectionError):  # no worker could name the file
                error = type(error)(f"{display_name(tasks[number].path)}: {error}")
            if error is not None:
                yield _Report(number, error)
            elif outcome.value is not None:
                yield outcome.value
            while settled:
                yield settled.popleft()
    yield from settled


def _open(job: Job, number: int, task: Task) -> _File | _Report:
    """The file's content, or its report already if it cannot be read or was done before."""
    try:
        with blaming(task.path):
            source = open_source(task.path)
        made_from = _fingerprint(job, source) if task.resumes else None
    except FAULTS as error:
        return _Report(number, error)
    if task.output and made_from and (record := recall(task.output, made_from)) is not None:
        message = f"{display_name(task.path)}: already done, in {task.output}"
        return _Report(number, record, [message], made_from, saved=True)
    return _File(number, task.path, source, made_from)


def _fingerprint(job: Job, source: Source) -> str | None:
    """`None` if the vertex values come through a pipe, which can be read only once."""
    contents = [source.data]
    if isinstance(values := job.building.vertex_values, str):
        if values == "-" or not os.path.isfile(values):
            return None
        with blaming(values):
            contents.append(open_source(values).data)
    # The name is part of the input, since it can settle the format.
    return fingerprint((replace(job, threads=None, as_json=False), source.name), *contents)


def _compute(job: Job, file: _File, tell: Callable[[str], None]) -> _Report:
    try:
        result = compute(job, file.path, file.source, tell)
    except BrokenPipeError:
        raise
    except FAULTS as error:
        return _Report(file.number, error)
    return _Report(file.number, result, made_from=file.made_from)


def _on_worker(job: Job, file: _File) -> _Report:
    messages: list[str] = []
    with held_warnings() as held:
        report = _compute(job, file, messages.append)
    messages += [f"warning: {display_name(file.path)}: {message}" for message in held]
    return replace(report, messages=messages)


def _finish(job: Job, task: Task, report: _Report) -> tuple[Sequence[str], str | None]:
    """Writes a file's result. Returns its messages, and its text unless it failed."""
    try:
        if isinstance(report.result, Exception):
            raise report.result
        task = replace(task, output=None) if report.saved else task
        return report.messages, deliver(job, task, report.result, report.made_from)
    except BrokenPipeError:
        raise
    except FAULTS as error:  # one bad file loses no other result
        return [*report.messages, f"error: {explain(error)}"], None
