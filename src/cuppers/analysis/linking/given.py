"""Takes in the caller's rings: closed curves, or a volume."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.filtrations.arrays import as_numbers, first_true, place
from cuppers._impl.filtrations.cubical import Cubical
from cuppers._impl.support.arrays import Values
from cuppers.errors import InputError

_TAKES = "a mask, a volume of labels, or a list of closed curves"


def as_rings(rings: Any) -> list[Values] | NDArray[Any]:
    """A list of curves, or a volume of whole numbers with 0 for the space around."""
    if isinstance(rings, list | tuple) and not any(_is_slice(each) for each in rings[:1]):
        return _as_curves(rings)
    if isinstance(rings, Cubical):
        array = np.where(np.isinf(rings.values), 0, rings.values)
    elif isinstance(rings, np.ndarray) and rings.dtype.kind in "biuf":
        array = np.ma.filled(rings, 0)  # labels stay exact, however large
    else:
        array = as_numbers(rings, "the rings")
    if array.ndim != 3 or not array.size:
        raise InputError(
            f"links needs {_TAKES} in three dimensions, not an array of shape {array.shape}"
        )
    is_label = (array >= 0) & (array < 2.0**64)
    if array.dtype.kind == "f":
        is_label &= array == np.floor(array)
    if array.shape[2] == 3 and array.dtype != bool:
        if not is_label.all():
            return _as_curves(array)
        if not isinstance(rings, Cubical) and np.count_nonzero(array) > array.size / 2:
            raise InputError(
                f"whole numbers in the shape {array.shape} may be curves or a volume; pass "
                "list(rings) for curves, or cuppers.Cubical(rings) for a volume"
            )
    if not is_label.all():
        index = first_true(~is_label)
        raise InputError(
            f"the volume has {array[index]} at {place(index)}, but links needs {_TAKES}; labels "
            "are whole numbers with 0 for the space around, so threshold a grey volume first"
        )
    return np.asarray(array.astype(np.min_scalar_type(int(array.max()))))


def _is_slice(first: Any) -> bool:
    """Whether the first item of a list is one of a volume, and no curve."""
    array = as_numbers(first, "curve 0")
    return array.dtype == bool or (array.ndim == 2 and array.shape[1] > 3 and not (array % 1).any())


def _as_curves(curves: Any) -> list[Values]:
    checked = []
    for number, curve in enumerate(curves):
        corners = np.array(as_numbers(curve, f"curve {number}"), dtype=np.float64)
        if corners.ndim != 2 or corners.shape[1] != 3 or len(corners) < 3:
            raise InputError(
                f"curve {number} must have a row of x, y and z for each of three points or more, "
                f"not the shape {corners.shape}"
            )
        if not (is_fine := np.abs(corners) < 1e300).all():
            index = first_true(~is_fine)
            raise InputError(f"curve {number} has {corners[index]} at {place(index)}")
        checked.append(corners)
    return checked
