"""An image from an array or a table, and Perseus's image in text."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.images.image import Image
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.tables.grid import Grid, are_whole, array_grid
from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import option
from cuppers.errors import InputError


def from_array(array: NDArray[Any], reading: Reading, as_image: bool) -> Image | Grid:
    """An array has no header to tell an image from points, or colour from depth."""
    if array.ndim <= 2 and not as_image:
        has_pixels = array.dtype.kind in "ub" and array.dtype.itemsize <= 2
        if has_pixels and array.ndim == 2 and array.shape[1] > 3 and not reading.format:
            warn(
                f"its {array.dtype} entries were not read as pixels; for an image, pass "
                + option("filtration", "cubical")
            )
        return array_grid(array)
    reading.allow("an image", "name", "transpose")
    if array.dtype == np.uint8 and array.shape[2:] in ((3,), (4,)) and min(array.shape[:2]) > 4:
        warn(
            f"its last axis, of length {array.shape[2]}, was read as depth; if it holds colours, "
            "save one channel, or the image in grey"
        )
    return Image(array.T, ("transposed",)) if reading.transpose else Image(array)


def perseus_image(grid: Grid, reading: Reading) -> Image:
    """The number of axes, their lengths, then the values, the first axis fastest.

    GUDHI makes a length negative if its axis is periodic. Perseus's values are positive, but for −1
    in a cell that is absent.
    """
    reading.allow("a Perseus image", "header", "decimal")
    grid.require_numbers()
    numbers = grid.values[grid.inside]
    axes = int(numbers[0]) if numbers[0] in range(1, 33) else 0
    sides, values = numbers[1 : 1 + axes], numbers[1 + axes :]
    if (
        not axes
        or len(sides) < axes
        or not are_whole(sides)
        or not sides.all()
        or np.isinf(sides).any()
    ):
        raise InputError("a Perseus image opens with its number of axes, and the length of each")
    shape = [abs(int(side)) for side in sides]
    if math.prod(shape) != len(values):
        raise InputError(f"it claims the shape {tuple(shape)}, but {len(values):,} values follow")
    data, notes = values.reshape(shape, order="F"), list(grid.notes)
    if (absent := data == -1).any() and not absent.all() and data[~absent].min() >= 0:
        data = np.ma.masked_array(data, absent)
        notes.append(f"−1, in {int(absent.sum()):,} of them, is an absent cell")
    if (periodic := sides < 0).any():
        notes.append(f"periodic along axes {', '.join(map(str, np.flatnonzero(periodic)))}")
    return Image(data, tuple(notes), tuple(periodic.tolist()) if periodic.any() else None)
