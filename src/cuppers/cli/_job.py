"""What `cuppers run` does with one file. A job and its task pickle, so any process can run them."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass

import cuppers
from cuppers._errors import InputError
from cuppers.cli._reading import say_how_read
from cuppers.cli._summary import summary
from cuppers.formats._atomic import check_writable
from cuppers.formats._building import Building
from cuppers.formats._options import Reading
from cuppers.formats._read import read_filtration
from cuppers.formats._saved import dumps, save
from cuppers.formats._source import blaming, display_name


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


@dataclass(frozen=True)
class Task:
    """One file, and where its result goes. Among `several`, its JSON names the file."""

    path: str
    output: str | None
    several: bool


def run_task(job: Job, task: Task) -> str:
    """Read, compute and write. Returns the text for standard output."""
    name = display_name(task.path)
    filtration = read_filtration(task.path, job.reading, job.building, say_how_read)
    with blaming(task.path):
        result = cuppers.persistence(
            filtration,
            maxdim=job.maxdim,
            coeff=job.coeff,
            relative=job.relative,
            threads=job.threads,
        )
        if task.output is not None:
            save(result, task.output, job.steenrod)
        if job.as_json:
            return dumps(result, job.steenrod, **({"input": name} if task.several else {}))
        return summary(name, result, job.steenrod)


def plan(files: Sequence[str], output: str | None, job: Job) -> list[Task]:
    """A task for each file. Raises if a result could not be written, or would replace an input."""
    inputs = list(files)
    if isinstance(job.building.vertex_values, str):
        inputs.append(job.building.vertex_values)
    if inputs.count("-") > 1 or (len(files) > 1 and "-" in inputs[len(files) :]):
        raise InputError("standard input can be read only once")
    outputs = _destinations(files, output, ".json", inputs)
    return [Task(path, to, len(files) > 1) for path, to in zip(files, outputs, strict=True)]


def _destinations(
    files: Sequence[str], path: str | None, suffix: str, inputs: Sequence[str]
) -> Sequence[str | None]:
    """`path` itself for one file; for several, or if it is a folder, a name in it for each."""
    if path is None:
        return [None] * len(files)
    if len(files) == 1 and not os.path.isdir(path) and not path.endswith(("/", os.sep)):
        check_writable(path, inputs=inputs)
        return [path]
    if not os.path.isdir(path) and (os.path.lexists(path) or path.endswith(suffix)):
        raise InputError(f"each file has a result of its own, so {path} must be a folder")
    sources: dict[str, str] = {}
    names = ["stdin" if file == "-" else os.path.basename(file) for file in files]
    for file, name in zip(files, names, strict=True):
        if name.casefold() in sources:  # some file systems ignore case
            raise InputError(
                f"{sources[name.casefold()]} and {file} would share {name}{suffix} in {path}"
            )
        sources[name.casefold()] = file
    os.makedirs(path, exist_ok=True)
    destinations = [os.path.join(path, name + suffix) for name in names]
    check_writable(*destinations, inputs=inputs)
    return destinations
