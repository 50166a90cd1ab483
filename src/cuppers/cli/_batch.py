"""`cuppers run` on its files. A result is saved as it arrives, and printed in their order."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import chain
from typing import Any

import click

from cuppers._impl.algebra import summary
from cuppers._impl.algebra.saved import dumps
from cuppers._impl.batch.driver import Done, Entry, Remark, drive
from cuppers._impl.batch.files import Job, Task, inputs_of
from cuppers._impl.batch.parallel import is_parallel
from cuppers._impl.support.atomic import write_atomically
from cuppers._impl.support.ours import retire
from cuppers.cli._group import FAULTS, explain, say
from cuppers.cli._outputs import check_outputs
from cuppers.cli._picture import as_bytes, barcodes
from cuppers.errors import TooLargeError


class _Printer:
    """What is said of a file is held back until all those before it have been printed."""

    def __init__(self, job: Job, are_many: bool) -> None:
        self._job, self._are_many = job, are_many
        self.tasks: dict[int, Task] = {}  # those that have started and are not yet finished
        self._held: dict[int, list[str]] = defaultdict(list)
        self._texts: dict[int, str | None] = {}
        self._next, self._gap, self.has_failed = 0, "", False

    def hear(self, number: int, message: str) -> None:
        name = self.tasks[number].name
        if isinstance(message, Remark):
            self._say(number, f"{name}: {message}")
        else:
            self._say(number, f"warning: {f'{name}: ' * self._are_many}{message}")

    def finish(self, done: Done) -> None:
        task = self.tasks.pop(done.number)
        try:
            self._texts[done.number] = self._deliver(task, done)
        except BrokenPipeError:
            raise
        except FAULTS as error:  # one bad file loses no other result
            name, why = task.name, explain(error)
            lacks_name = isinstance(error, TooLargeError | ConnectionError) and name not in why
            self._say(done.number, f"error: {f'{name}: ' * lacks_name}{why}")
            self._texts[done.number], self.has_failed = None, True
            for stale in filter(None, map(retire, task.in_folders)):
                self._say(done.number, f"{name}: its earlier result is now {stale}")
        while self._next in self._texts:
            text, self._next = self._texts.pop(self._next), self._next + 1
            if text is not None:
                click.echo(self._gap + text)
                self._gap = "" if self._job.as_json else "\n"
            for line in self._held.pop(self._next, ()):
                say(line)

    def _say(self, number: int, line: str) -> None:
        if number == self._next:
            say(line)
        else:
            self._held[number].append(line)

    def _deliver(self, task: Task, done: Done) -> str:
        """Writes a file's pictures, and returns the text for standard output."""
        if done.error is not None:
            raise done.error
        name, (record, export, page) = task.name, done.made
        if done.was_done:
            self._say(done.number, f"{name}: already done, in {task.output}")
        if task.plot is not None:
            write_atomically(task.plot, as_bytes(barcodes(record, name), task.plot))
        if task.export is not None and export is not None:
            write_atomically(task.export, export)
        if task.report is not None and page is not None:
            write_atomically(task.report, page)
        if self._job.as_json:
            where: dict[str, object] = {"input": task.path} if self._are_many else {}
            return dumps(record, **where, **({} if task.frame is None else {"frame": task.frame}))
        return summary.text(record, name, self._job.operations)


def run_batch(
    job: Job,
    tasks: Sequence[Task],
    frames: slice | None,
    force: bool,
    jobs: int | None,
    client: Any,
) -> bool:
    """Runs and prints every task, or these frames of each, and says whether all went well."""
    are_many = len(tasks) > 1 or frames is not None
    jobs = jobs if are_many else None
    if is_parallel(jobs, client):
        job = job.for_workers()
    printer = _Printer(job, are_many)

    def checked(task: Task, open_entry: Callable[[], Entry]) -> Entry:
        if task.frame is not None:  # which the plan could not foresee
            check_outputs(*task.in_folders, inputs=[each.path for each in tasks], force=force)
        return open_entry()

    def inputs() -> Iterator[Callable[[], Entry]]:
        every = chain.from_iterable(inputs_of(job, task, frames) for task in tasks)
        for number, (task, open_entry) in enumerate(every):
            printer.tasks[number] = task
            yield partial(checked, task, open_entry)

    with closing(drive(inputs(), printer.hear, jobs, client)) as ends:
        for done in ends:
            printer.finish(done)
    return not printer.has_failed
