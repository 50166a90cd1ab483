"""`cuppers run` on its files. A result is saved as it arrives, and printed in their order."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from typing import Any

import click

from cuppers._impl.algebra import summary
from cuppers._impl.algebra.saved import dumps
from cuppers._impl.batch.driver import Done, Remark, drive
from cuppers._impl.batch.files import Job, Task, opened
from cuppers._impl.batch.parallel import is_parallel
from cuppers._impl.formats.source import display_name
from cuppers._impl.support.atomic import write_atomically
from cuppers._impl.support.ours import retire
from cuppers.cli._group import FAULTS, explain, say
from cuppers.cli._picture import as_bytes, barcodes
from cuppers.errors import TooLargeError


class _Printer:
    """What is said of a file is held back until all those before it have been printed."""

    def __init__(self, job: Job, tasks: Sequence[Task]) -> None:
        self._job, self._tasks = job, tasks
        self._held: dict[int, list[str]] = defaultdict(list)
        self._texts: dict[int, str | None] = {}
        self._next = self.successes = 0

    def hear(self, number: int, message: str) -> None:
        name = display_name(self._tasks[number].path)
        if isinstance(message, Remark):
            self._say(number, f"{name}: {message}")
        else:
            self._say(number, f"warning: {f'{name}: ' * (len(self._tasks) > 1)}{message}")

    def finish(self, done: Done) -> None:
        try:
            self._texts[done.number] = self._deliver(done)
        except BrokenPipeError:
            raise
        except FAULTS as error:  # one bad file loses no other result
            name, why = display_name(self._tasks[done.number].path), explain(error)
            lacks_name = isinstance(error, TooLargeError | ConnectionError) and name not in why
            self._say(done.number, f"error: {f'{name}: ' * lacks_name}{why}")
            self._texts[done.number] = None
            for stale in filter(None, map(retire, self._tasks[done.number].in_folders)):
                self._say(done.number, f"{name}: its earlier result is now {stale}")
        while self._next in self._texts:
            text, self._next = self._texts.pop(self._next), self._next + 1
            if text is not None:
                self.successes += 1
                click.echo(text + "\n" * (self._next < len(self._tasks) and not self._job.as_json))
            for line in self._held.pop(self._next, ()):
                say(line)

    def _say(self, number: int, line: str) -> None:
        if number == self._next:
            say(line)
        else:
            self._held[number].append(line)

    def _deliver(self, done: Done) -> str:
        """Writes a file's pictures, and returns the text for standard output."""
        if done.error is not None:
            raise done.error
        assert done.made is not None
        task, (record, export) = self._tasks[done.number], done.made
        name = display_name(task.path)
        if done.was_done:
            self._say(done.number, f"{name}: already done, in {task.output}")
        if task.plot is not None:
            write_atomically(task.plot, as_bytes(barcodes(record, name), task.plot))
        if task.export is not None and export is not None:
            write_atomically(task.export, export)
        if self._job.as_json:
            return dumps(record, **({"input": task.path} if len(self._tasks) > 1 else {}))
        return summary.text(record, name, self._job.operations)


def run_batch(job: Job, tasks: Sequence[Task], jobs: int | None, client: Any) -> bool:
    """Runs and prints every task, and says whether all went well."""
    jobs = jobs if len(tasks) > 1 else None
    if is_parallel(jobs, client):
        job = job.for_workers()
    printer = _Printer(job, tasks)
    inputs = (partial(opened, job, task) for task in tasks)
    with closing(drive(inputs, printer.hear, jobs, client)) as ends:
        for done in ends:
            printer.finish(done)
    return printer.successes == len(tasks)
