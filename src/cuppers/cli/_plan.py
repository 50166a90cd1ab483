"""Where the results of `cuppers run` go. All of it is checked before any work is done."""

from __future__ import annotations

import os
from collections.abc import Sequence

from cuppers._impl.batch.files import Job, Task
from cuppers._impl.formats.export import writer_of
from cuppers.cli._outputs import check_outputs
from cuppers.cli._picture import format_of
from cuppers.errors import InputError


def plan(
    files: Sequence[str],
    job: Job,
    output: str | None,
    plot: str | None,
    export: str | None,
    report: str | None,
    force: bool,
    in_frames: bool,
) -> list[Task]:
    """A task for each file. Raises if a result could not be written, or would destroy a file."""
    inputs = list(files)
    if isinstance(job.building.vertex_values, str):
        inputs.append(job.building.vertex_values)
    if inputs.count("-") > 1 or (len(files) > 1 and "-" in inputs[len(files) :]):
        raise InputError("standard input can be read only once")
    if export is not None and job.options.relative:
        raise InputError("relative bars have no cycles, so --export excludes --relative")
    outputs = _destinations(files, output, ".json", in_frames)
    plots = _destinations(files, plot, ".png", in_frames)
    exports = _destinations(files, export, ".ply", in_frames)
    reports = _destinations(files, report, ".html", in_frames)
    check_outputs(*outputs, *plots, *exports, *reports, inputs=inputs, force=force)
    for name in filter(None, plots):
        format_of(name)
    for name in filter(None, exports):
        writer_of(name)
    for name in filter(None, reports):
        from cuppers._impl.reports.page import check_report  # late, so that other runs start sooner

        check_report(name)
    tasks = []
    for path, to, drawn, exported, page in zip(
        files, outputs, plots, exports, reports, strict=True
    ):
        placed = (to, output), (drawn, plot), (exported, export), (page, report)
        in_folders = tuple(name for name, given in placed if name and name != given)
        tasks.append(Task(path, to, drawn, exported, page, in_folders))
    return tasks


def _destinations(
    files: Sequence[str], path: str | None, suffix: str, in_frames: bool
) -> Sequence[str | None]:
    """`path` itself for one file; for several, or if it is a folder, a name in it for each."""
    if path is None:
        return [None] * len(files)
    is_single = len(files) == 1 and not in_frames
    if is_single and not os.path.isdir(path) and not path.endswith(("/", os.sep)):
        return [path]
    if not os.path.isdir(path) and (
        os.path.lexists(path) or path.endswith((suffix, ".pdf", ".svg", ".vtk"))
    ):
        each = "frame" if in_frames else "file"
        raise InputError(f"each {each} has a result of its own, so {path} must be a folder")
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
    return destinations


def _names(files: Sequence[str]) -> list[str]:
    """Each file's base name or, if any two are alike, its path from the folder that holds all."""
    names = ["stdin" if file == "-" else os.path.basename(file) for file in files]
    paths = [os.path.abspath("stdin" if file == "-" else file) for file in files]
    if len({name.casefold() for name in names}) == len(names):
        return names
    top = os.path.commonpath([os.path.dirname(path) for path in paths])
    return [os.path.relpath(path, top) for path in paths]
