"""The files of a batch, which a worker gets as bytes and parses itself."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from functools import partial

from cuppers._impl.algebra.options import Options
from cuppers._impl.algebra.persistence import compute
from cuppers._impl.algebra.result import record_of, whole_record
from cuppers._impl.batch.driver import Entry, Made, Remark
from cuppers._impl.batch.resume import fingerprint
from cuppers._impl.formats.export import exported
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.read import filtration_in
from cuppers._impl.formats.source import Source, blaming, open_source
from cuppers._impl.support.options import Building
from cuppers._impl.support.warning import warn
from cuppers.errors import InputError


@dataclass(frozen=True)
class Job:
    """What is asked of every file."""

    reading: Reading
    building: Building
    options: Options
    operations: tuple[str, ...] = ()
    as_json: bool = False

    def for_workers(self) -> Job:
        """A worker may be in another folder."""
        if not isinstance(values := self.building.vertex_values, str):
            return self
        if values == "-":
            raise InputError("workers cannot read standard input; put the vertex values in a file")
        building = self.building.but(vertex_values=os.path.realpath(values))
        return replace(self, building=building)


@dataclass(frozen=True)
class Task:
    """One file, and where its results go."""

    path: str
    output: str | None
    plot: str | None
    export: str | None
    # Those of its results that are in folders, where an old one would pass for a new one.
    in_folders: tuple[str, ...]


def opened(job: Job, task: Task) -> Entry:
    with blaming(task.path):
        source = open_source(task.path)
    resumes = task.output in task.in_folders and task.export is None
    made_from = _fingerprint(job, source) if resumes else None
    return Entry(partial(_compute, job, task, source), task.output, made_from)


def _fingerprint(job: Job, source: Source) -> str | None:
    """`None` if the vertex values come through a pipe, or the input is several files."""
    if not source.stands_alone:
        return None
    contents = [source.data]
    if isinstance(values := job.building.vertex_values, str):
        if values == "-" or not os.path.isfile(values):
            return None
        with blaming(values):
            contents.append(open_source(values).data)
    # The name is part of the input, since it can settle the format.
    return fingerprint(replace(job, as_json=False), source.name, contents)


def _compute(job: Job, task: Task, source: Source) -> Made:
    with blaming(task.path):
        filtration = filtration_in(source, job.reading, job.building, lambda how: warn(Remark(how)))
        result = compute(filtration, job.options)
        is_saved = job.as_json or task.output is not None
        record = (whole_record if is_saved else record_of)(result, job.operations)
        return Made(record, None if task.export is None else exported(result, task.export))
