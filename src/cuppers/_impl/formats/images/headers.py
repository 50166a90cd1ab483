"""What the readers of images share: the geometry, the frames and the scale of a header."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cuppers._impl.formats.content import Floats
from cuppers._impl.formats.images.channels import Channels
from cuppers._impl.formats.options import Reading
from cuppers._impl.support import arguments
from cuppers._impl.support.wording import counted, option
from cuppers.errors import InputError


def affine_of(edges: ArrayLike, origin: ArrayLike) -> Floats:
    """From a voxel's edge along each axis of the array, as rows, and the first voxel's centre.

    A slice through space keeps the two coordinates that vary on it. An oblique one is turned flat.
    """
    columns, start = np.array(edges, dtype=np.float64).T, np.array(origin, dtype=np.float64)
    space, axes = columns.shape
    if axes > space:
        return np.full((axes + 1, axes + 1), np.nan)
    if axes < space and np.isfinite(columns).all():
        frame = np.linalg.qr(columns)[0]
        for kept in combinations(range(space), axes):
            if not np.delete(columns, kept, axis=0).any():
                frame = np.eye(space)[:, kept]
        columns, start = frame.T @ columns, frame.T @ start
    return np.vstack([np.column_stack([columns, start])[:axes], np.eye(axes + 1)[-1]])


def frame_of(count: int, reading: Reading) -> int:
    """Which of this many moments to take. Time is no axis of space."""
    if reading.frame is None and count > 1:
        raise InputError(
            f"it is a series of {count:,} frames; choose one with {option('frame')}, from 0 to "
            f"{count - 1}"
        )
    if (frame := arguments.whole(reading.frame or 0, option("frame"))) >= count:
        raise InputError(
            f"there is no {option('frame', frame)}: it has {counted(count, 'frame')}, from 0"
        )
    return frame


def one_frame(
    data: NDArray[Any], axes: str, reading: Reading, are_colours: bool = False
) -> tuple[NDArray[Any], str, Channels | None]:
    """The data at one time, the letters of their axes of space, and their channels.

    `axes` has a letter for each axis of the data: T for time, C for channels, or another for space.
    """
    times, channels = ([k for k, letter in enumerate(axes) if letter == kind] for kind in "TC")
    if sum(data.shape[axis] > 1 for axis in channels) > 1:
        raise InputError("it has two kinds of channel, such as stains and colours; save one stain")
    frames = math.prod(data.shape[axis] for axis in times)
    data = np.moveaxis(data, times + channels, range(len(times + channels)))
    data = data.reshape(frames, -1, *data.shape[len(times + channels) :])[frame_of(frames, reading)]
    axes = axes.replace("T", "").replace("C", "")
    return (data[0], axes, None) if len(data) == 1 else (data, axes, Channels(0, are_colours))


def unpacked(values: NDArray[Any], attributes: Mapping[str, Any]) -> NDArray[Any]:
    """What stored numbers stand for by the CF conventions, which NetCDF and HDF5 files follow.

    An entry without data is masked, and is NaN to a reader of tables.
    """
    fills = [attributes[name] for name in ("_FillValue", "missing_value") if name in attributes]
    absent, values = np.ma.getmaskarray(values), np.ma.getdata(values)
    for fill in np.concatenate([[], *map(np.ravel, fills)]).tolist():
        absent = absent | _is_fill(values, fill)
    if "scale_factor" in attributes or "add_offset" in attributes:
        scale, offset = attributes.get("scale_factor", 1), attributes.get("add_offset", 0)
        values = values.astype(np.float64) * np.ravel(scale)[0] + np.ravel(offset)[0]
    return np.ma.masked_array(np.where(absent, np.nan, values), absent) if absent.any() else values


def _is_fill(values: NDArray[Any], fill: float) -> NDArray[np.bool_]:
    """Which entries have the value for "no data", in their own precision."""
    with np.errstate(over="ignore"):
        stored = values.dtype.type(fill) if values.dtype.kind == "f" else fill
    found: NDArray[np.bool_] = np.isnan(values) if np.isnan(fill) else values == stored
    return found
