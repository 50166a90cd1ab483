"""An image from an array or a table, and Perseus's image in text."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.images.channels import Channels
from cuppers._impl.formats.images.image import Image
from cuppers._impl.formats.options import OF_ARRAYS, Reading, as_format
from cuppers._impl.support.wording import option
from cuppers._impl.tabular.grid import Grid, are_whole, array_grid
from cuppers.errors import InputError


def from_array(array: NDArray[Any], reading: Reading, as_image: bool) -> Image | Grid:
    """An array has no header to tell an image from points, or colour from depth."""
    if array.ndim <= 2 and not as_image:
        has_pixels = array.dtype.kind in "ub" and array.dtype.itemsize <= 2
        is_table = reading.format or reading.only(OF_ARRAYS)
        if has_pixels and array.ndim == 2 and array.shape[1] > 3 and not is_table:
            raise InputError(
                f"its entries of type {array.dtype} may be pixels. For an image, pass "
                f"{option('filtration', 'cubical')}; for a table, pass {as_format('point-cloud')} "
                f"or {as_format('distance')}"
            )
        return array_grid(array)
    reading.allow("an image", "name", "transpose")
    notes = ("transposed",) if reading.transpose else ()
    array = array.T if reading.transpose else array
    if array.ndim < 3:
        return Image(array, notes)
    # Colours are mostly bytes. Other arrays are suspect only if they would be very thin volumes.
    is_wide = min(array.shape[-3:-1]) > (4 if array.dtype == np.uint8 else 31)
    is_rgb = array.shape[-1] in (3, 4)
    doubt = "either" if is_rgb and is_wide and array.dtype != bool else "depth"
    return Image(array, notes, channels=Channels(-1, is_rgb, doubt))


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
    return Image(data, tuple(notes), periodic=tuple(periodic.tolist()) if periodic.any() else None)
