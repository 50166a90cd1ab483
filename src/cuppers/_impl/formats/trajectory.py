"""`cuppers.frames`: the frames of a file of atoms. Only one of them is in memory at a time."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from cuppers._impl.formats.atoms import FRAMES
from cuppers._impl.formats.atoms.points import points_of
from cuppers._impl.formats.atoms.structure import Frame, chosen
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.read import split
from cuppers._impl.formats.registry import format_of
from cuppers._impl.formats.source import Path, blaming, display_name, open_source, source_of
from cuppers._impl.support.options import Building
from cuppers._impl.support.wording import option
from cuppers.errors import InputError

_ENOUGH_TO_TELL = 1 << 18
_SLICE = re.compile(r"((-?\d{1,18})?:){1,2}(-?\d{1,18})?")


def frames(path: Path, frames: slice | range | str | None = None, **options: Any) -> Iterator[Any]:
    """The filtrations of a trajectory's frames, each with its own cell, read one at a time.

    Parameters
    ----------
    path : str or path-like
        Any file of atoms that `read` takes. It may be gzipped.
    frames : slice, range or str, optional
        Which frames to take, counting from 0, as `slice(0, 1000, 10)` or "0:1000:10". By default
        it is all of them.
    **options
        Those of `read`, such as `select`, `radii`, `period` and `threshold`.

    Returns
    -------
    iterator of Cech or Rips
        What `read` gives for each frame. A damaged frame raises an `InputError` when it is reached.

    Examples
    --------
    >>> import pathlib, tempfile, cuppers
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "stretch.xyz")
    ...     _ = path.write_text("".join(f"2\\n\\nO 0 0 0\\nH {x} 0 0\\n" for x in (0.9, 1.0, 1.1)))
    ...     [float(each.points[0, 0]) for each in cuppers.frames(path, "::2", select="H")]
    [0.9, 1.1]
    """
    reading, building = split(**options)
    return _filtrations(path, reading, building, as_slice(frames, reading))


def _filtrations(path: Path, reading: Reading, building: Building, which: slice) -> Iterator[Any]:
    for number, frame in frames_in(path, reading, which):
        with blaming(name_of_frame(path, number)):
            filtration = points_of(frame, reading).build(building)
        yield filtration


def name_of_frame(path: Path, number: int) -> str:
    return f"{display_name(path)}, frame {number}"


def as_slice(frames: object, reading: Reading) -> slice:
    """The option `frames`, checked."""
    if reading.frame is not None:
        raise InputError(f"{option('frame')} is for one frame; for several, {option('frames')}")
    which = slice(None) if frames is None or str(frames) == "all" else frames
    if isinstance(which, str) and _SLICE.fullmatch(which):
        which = slice(*(int(part) if part else None for part in which.split(":")))
    if isinstance(which, slice | range):
        bounds = which.start, which.stop, which.step
        given: list[Any] = [bound for bound in bounds if bound is not None]
        are_whole = all(isinstance(each, int | np.integer) for each in given)
        if (
            are_whole
            and max(map(abs, given), default=0) < 2**62
            and (which.step is None or given[-1] > 0)
        ):
            return slice(*bounds)
    raise InputError(
        f"{option('frames')} is all, or START:STOP:STEP with a positive step, as in 0:1000:10; "
        f"not {frames!r}. For a single frame there is {option('frame')}"
    )


def frames_in(path: Path, reading: Reading, which: slice) -> Iterator[tuple[int, Frame]]:
    """The chosen frames with their numbers, found but not yet parsed."""
    with blaming(path):
        is_file = path != "-" and os.path.isfile(path)
        source = source_of(None, os.path.abspath(path)) if is_file else open_source(path)
        start = source = replace(source, encoding=reading.encoding)
        if not source.is_folder:
            with source.open() as file:
                start = replace(source, carried=file.read(_ENOUGH_TO_TELL) + file.readline(1 << 16))
        format = format_of(start, reading.but(format=None), reading.format)
        if format.name not in FRAMES:
            raise InputError(f"{option('frames')} needs a file of atoms, and this is {format.noun}")
        reading.allow(format.noun, *format.options)
        yield from chosen(FRAMES[format.name], source, reading, which)
