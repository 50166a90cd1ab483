"""What `cuppers run` does with one file. A job and its task pickle, so any process can run them."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any

import cuppers
from cuppers._impl.algebra import summary
from cuppers._impl.algebra.record import Record
from cuppers._impl.algebra.result import record_of
from cuppers._impl.algebra.saved import dumps, save
from cuppers._impl.batch.resume import keep
from cuppers._impl.formats.building import Building
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.read import read_filtration
from cuppers._impl.formats.source import Source, blaming, display_name
from cuppers._impl.support import arguments
from cuppers._impl.support.atomic import check_writable, write_atomically
from cuppers._impl.support.errors import InputError
from cuppers.cli._picture import format_of, picture


@dataclass(frozen=True)
class Job:
    """What is asked of every file."""

    reading: Reading
    building: Building
    maxdim: int | None
    coeff: int
    relative: bool
    threads: int | None
    steenrod: bool
    as_json: bool

    @property
    def operations(self) -> list[str]:
        return ["steenrod"] if self.steenrod else []

    @classmethod
    def from_options(cls, reading: Reading, options: dict[str, Any]) -> Job:
        """The job that a command's options ask for. Raises if no file could satisfy them."""
        building = Building(**{field.name: options.pop(field.name) for field in fields(Building)})
        job = cls(reading, building, **options)
        arguments.threshold(building.threshold)
        if arguments.prime(job.coeff) != 2 and job.steenrod:
            raise InputError(
                f"Steenrod squares are over Z/2, so --steenrod excludes --coeff {job.coeff}"
            )
        return job


@dataclass(frozen=True)
class Task:
    """One file, and where its result goes. Among `several`, its JSON names the file.

    It `resumes` if that is in a folder: a result there is kept if it was made from the same input.
    """

    path: str
    output: str | None
    several: bool
    resumes: bool
    plot: str | None


def compute(job: Job, path: str, source: Source | None, tell: Callable[[str], None]) -> Record:
    """The barcodes of a file, without its data. `tell` hears how it was read."""
    filtration = read_filtration(
        path, job.reading, job.building, lambda _, how: tell(f"{display_name(path)}: {how}"), source
    )
    with blaming(path):
        result = cuppers.persistence(
            filtration,
            maxdim=job.maxdim,
            coeff=job.coeff,
            relative=job.relative,
            threads=job.threads,
        )
        return record_of(result, job.operations)


def deliver(job: Job, task: Task, result: Record, made_from: str | None) -> str:
    """Write a result, with its fingerprint if it has one. Returns the text for standard output."""
    name = display_name(task.path)
    if task.output is not None and made_from is not None:
        keep(task.output, result, made_from)
    elif task.output is not None:
        save(result, task.output)
    if task.plot is not None:
        write_atomically(task.plot, picture(result, name, task.plot))
    if job.as_json:
        return dumps(result, **({"input": name} if task.several else {}))
    return summary.text(result, name, job.operations)


def plan(files: Sequence[str], output: str | None, plot: str | None, job: Job) -> list[Task]:
    """A task for each file. Raises if a result could not be written, or would replace an input."""
    inputs = list(files)
    if isinstance(job.building.vertex_values, str):
        inputs.append(job.building.vertex_values)
    if inputs.count("-") > 1 or (len(files) > 1 and "-" in inputs[len(files) :]):
        raise InputError("standard input can be read only once")
    outputs = _destinations(files, output, ".json", inputs)
    plots = _destinations(files, plot, ".png", inputs)
    for to, drawn in zip(outputs, plots, strict=True):
        if drawn is not None:
            format_of(drawn)
            if to is not None and os.path.realpath(to) == os.path.realpath(drawn):
                raise InputError(f"--output and --plot would both write {to}")
    return [
        Task(path, to, len(files) > 1, to != output, drawn)
        for path, to, drawn in zip(files, outputs, plots, strict=True)
    ]


def _destinations(
    files: Sequence[str], path: str | None, suffix: str, inputs: Sequence[str]
) -> Sequence[str | None]:
    """`path` itself for one file; for several, or if it is a folder, a name in it for each."""
    if path is None:
        return [None] * len(files)
    if len(files) == 1 and not os.path.isdir(path) and not path.endswith(("/", os.sep)):
        check_writable(path, inputs=inputs)
        return [path]
    if not os.path.isdir(path) and (
        os.path.lexists(path) or path.endswith((suffix, ".pdf", ".svg"))
    ):
        raise InputError(f"each file has a result of its own, so {path} must be a folder")
    sources: dict[str, str] = {}
    names = _names(files)
    for file, name in zip(files, names, strict=True):
        if name.casefold() in sources:  # some file systems ignore case
            raise InputError(
                f"{sources[name.casefold()]} and {file} would share {name}{suffix} in {path}"
            )
        sources[name.casefold()] = file
    destinations = [os.path.join(path, name + suffix) for name in names]
    for folder in set(map(os.path.dirname, destinations)):
        os.makedirs(folder, exist_ok=True)
    check_writable(*destinations, inputs=inputs)
    return destinations


def _names(files: Sequence[str]) -> list[str]:
    """Each file's base name or, if any two are alike, its path from the folder that holds all."""
    names = ["stdin" if file == "-" else os.path.basename(file) for file in files]
    paths = [os.path.abspath("stdin" if file == "-" else file) for file in files]
    if len({name.casefold() for name in names}) == len(names):
        return names
    top = os.path.commonpath([os.path.dirname(path) for path in paths])
    return [os.path.relpath(path, top) for path in paths]
