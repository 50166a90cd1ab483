"""The files of a batch, which a worker gets as bytes and parses itself."""

from __future__ import annotations

import os
import pickle
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NoReturn

from cuppers._impl.algebra.options import Options
from cuppers._impl.algebra.persistence import compute
from cuppers._impl.algebra.result import record_of, whole_record
from cuppers._impl.batch.driver import Entry, Made, Remark
from cuppers._impl.batch.resume import fingerprint
from cuppers._impl.filtrations.base import Filtered
from cuppers._impl.formats.atoms.points import points_of
from cuppers._impl.formats.atoms.structure import Frame
from cuppers._impl.formats.export import exported
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.read import filtration_in
from cuppers._impl.formats.source import Source, blaming, display_name, open_source
from cuppers._impl.formats.trajectory import frames_in, name_of_frame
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
    """One file or one of its frames, and where its results go."""

    path: str
    output: str | None
    plot: str | None
    export: str | None
    report: str | None
    # Those of its results that are in folders, where an old one would pass for a new one.
    in_folders: tuple[str, ...]
    frame: int | None = None

    @property
    def name(self) -> str:
        return (
            display_name(self.path) if self.frame is None else name_of_frame(self.path, self.frame)
        )

    @property
    def needs_data(self) -> bool:
        """Whether it writes something that a saved result could not give."""
        return self.export is not None or self.report is not None

    def of_frame(self, number: int) -> Task:
        """The results of frames are all in folders, and their names sort in order."""
        output, plot, export, report = (
            path and f".{number:06}".join(os.path.splitext(path))
            for path in (self.output, self.plot, self.export, self.report)
        )
        in_folders = tuple(filter(None, (output, plot, export, report)))
        return Task(self.path, output, plot, export, report, in_folders, number)


def inputs_of(
    job: Job, task: Task, frames: slice | None
) -> Iterator[tuple[Task, Callable[[], Entry]]]:
    """The file, or else each of these frames of it, with what opens it."""
    if frames is None:
        yield task, partial(_opened, job, task)
        return
    try:
        for number, frame in frames_in(task.path, job.reading, frames):
            own = task.of_frame(number)
            yield own, partial(_opened_frame, job, own, frame)
    except Exception as error:
        yield replace(task, in_folders=()), partial(_raise, error)


def _raise(error: Exception) -> NoReturn:
    raise error


def _opened(job: Job, task: Task) -> Entry:
    with blaming(task.path):
        source = open_source(task.path)
    resumes = task.output in task.in_folders and not task.needs_data
    made_from = _fingerprint(job, source) if resumes else None
    build = partial(filtration_in, source, job.reading, job.building, _remark)
    return Entry(partial(_compute, job, task, build), task.output, made_from)


def _opened_frame(job: Job, task: Task, frame: Frame) -> Entry:
    made_from = None
    if task.output is not None and not task.needs_data:
        made_from = fingerprint(replace(job, as_json=False), pickle.dumps(frame))
    return Entry(
        partial(_compute, job, task, partial(_of_frame, job, frame)), task.output, made_from
    )


def _of_frame(job: Job, frame: Frame) -> Filtered:
    points = points_of(frame, job.reading)
    _remark(str(points))
    return points.build(job.building)


def _remark(how: str) -> None:
    warn(Remark(how))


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


def _compute(job: Job, task: Task, build: Callable[[], Filtered]) -> Made:
    with blaming(task.name):
        result = compute(build(), job.options)
        is_saved = job.as_json or task.output is not None
        record = (whole_record if is_saved else record_of)(result, job.operations)
        export = None if task.export is None else exported(result, task.export)
        if task.report is None:
            return Made(record, export)
        from cuppers._impl.reports.page import page_of

        return Made(record, export, page_of(result, task.name, None, job.operations))
