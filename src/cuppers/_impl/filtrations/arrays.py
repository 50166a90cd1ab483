"""Takes in the caller's arrays, of any numeric type and layout, and never changes them."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Iterable, Sized
from contextlib import AbstractContextManager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.tensors import detached
from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import option
from cuppers._impl.tabular.frames import is_frame, without_margins
from cuppers.errors import InputError

# Squares of differences must neither overflow nor vanish.
_LARGEST, _SMALLEST = 1e150, 1e-140
# Beyond this, a float holds only some of the integers.
EXACT = 2**53


def is_sparse(data: object) -> bool:
    """Whether this is a SciPy sparse matrix. If it is, then SciPy is imported already."""
    sparse = sys.modules.get("scipy.sparse")
    return hasattr(data, "tocoo") and sparse is not None and bool(sparse.issparse(data))


def place(index: tuple[Any, ...]) -> str:
    """An index in words."""
    if len(index) == 2:
        return f"row {index[0]}, column {index[1]}"
    return f"index {', '.join(map(str, index))}"


def first_true(mask: Any) -> tuple[Any, ...]:
    return np.unravel_index(mask.argmax(), mask.shape)


def copying() -> AbstractContextManager[None]:
    """Near a cap, even a copy too small for `memory.require` to check can fail."""
    return memory.guarded("it ran out while copying the input, so pass fewer points")


def as_given(data: Any, what: str) -> Any:
    """An array of real numbers or a sparse matrix, which may be the caller's own."""
    if is_sparse(data):
        return data
    return as_numbers(without_margins(data) if is_frame(data) else data, what)


def reach(threshold: float, dtype: np.dtype[Any]) -> float:
    """The greatest value that is within `threshold` in the precision of the data.

    The float32 nearest to 0.3 is above it, and whoever wrote both meant them to be equal.
    """
    if dtype.kind != "f" or dtype.itemsize >= 8 or abs(threshold) >= float(np.finfo(dtype).max):
        return threshold
    rounded = dtype.type(threshold)
    halfway = (float(rounded) + float(np.nextafter(rounded, dtype.type(np.inf)))) / 2
    return max(threshold, float(np.nextafter(halfway, -np.inf)))


def as_numbers(data: Any, what: str) -> NDArray[Any]:
    """The data as an array of real numbers, which may be the caller's own."""
    if type(data) is np.ndarray and data.ndim and data.dtype.kind in "bf":
        return data
    array = _converted(data, what)
    if array.dtype.kind in "iu" and array.dtype.itemsize == 8:
        if array.size and (array.max() > EXACT or array.min() < -EXACT):
            check_integers(np.unique(array[np.abs(array / EXACT) > 0.5]).tolist(), what)
    elif array.dtype == np.float64 and _may_mix_types(data):
        large = (np.abs(array) > EXACT / 2) & np.isfinite(array)
        if large.any():
            objects = data.astype(object) if hasattr(data, "astype") else data
            check_integers(np.asarray(objects, dtype=object)[large], what)
    return array


def _may_mix_types(data: Any) -> bool:
    """Whether integers may have become floats already, as in a list or a DataFrame."""
    has_objects = isinstance(data, np.ndarray) and data.dtype == object
    return has_objects or isinstance(data, list | tuple) or hasattr(data, "dtypes")


def check_integers(numbers: Iterable[Any], what: str) -> None:
    """Refuses integers whose differences would change by over a millionth as floats."""
    integers = sorted({int(number) for number in numbers if isinstance(number, int | np.integer)})
    for low, high in itertools.pairwise(integers):
        if abs(int(float(high)) - int(float(low)) - (high - low)) > 1e-6 * (high - low):
            raise InputError(
                f"{what}: the integers {low} and {high} are too large for floating point to keep "
                "their difference; subtract a common offset first, or convert them to floats to "
                "accept the rounding"
            )


def _converted(data: Any, what: str) -> NDArray[Any]:
    if isinstance(data, str | bytes) or hasattr(data, "__fspath__"):
        raise InputError(f"{what} must be an array, not {data!r}; open a file with cuppers.read")
    if hasattr(type(data), "cup_length"):
        raise InputError(
            "this takes data, and not a result; pass the data that you gave to cuppers.persistence"
        )
    if hasattr(data, "mask") and isinstance(data, np.ma.MaskedArray) and np.ma.is_masked(data):
        raise InputError(f"{what}: the entry at {place(first_true(data.mask))} is masked")
    data = detached(data)
    try:
        with copying():
            array = np.asarray(data)
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(f"{what}: {_ragged(data) or error}") from None
    if array.ndim == 0:
        raise InputError(f"{what} must be an array or a list, not {type(data).__name__}")
    if array.dtype.kind in "biuf":
        return array
    if array.dtype.kind not in "OU":
        advice = "; stack their real and imaginary parts" * (array.dtype.kind == "c")
        raise InputError(f"{what} must be real numbers, not values of type {array.dtype}{advice}")
    with copying():
        numbers, objects = np.empty(array.shape), np.asarray(data, dtype=object)
    for index, value in np.ndenumerate(objects):
        try:
            if isinstance(value, str | bytes):
                raise TypeError
            numbers[index] = float(value)
        except (TypeError, ValueError, OverflowError):
            fault = _ragged(data) or f"{value!r} at {place(index)} is not a number"
            raise InputError(f"{what}: {fault}") from None
    return numbers


def _ragged(data: Any) -> str | None:
    """Where the rows first differ in length."""
    if not isinstance(data, list | tuple | np.ndarray):
        return None
    lengths = [
        len(row) if isinstance(row, Sized) and not isinstance(row, str) else 1 for row in data
    ]
    for row, length in enumerate(lengths):
        if length != lengths[0]:
            return f"the rows are ragged: row {row} has length {length}, but row 0 has {lengths[0]}"
    return None


def are_too_close(clouds: Values) -> bool:
    """Whether the points of any cloud in a stack differ, but by too little to square."""
    doubtful = clouds[np.abs(clouds[:, 0, 0] - clouds[:, -1, 0]) < _SMALLEST]
    return any(0 < np.ptp(points, 0).max() < _SMALLEST for points in doubtful)


def as_points(data: Any) -> Values:
    """A copy of a point cloud, with a row for each point and finite coordinates."""
    if is_sparse(data):
        raise InputError(
            "a sparse matrix is not a point cloud: if it holds distances, pass it to Rips with "
            'metric="precomputed"; if it holds coordinates, call its toarray()'
        )
    array: NDArray[Any] = as_given(data, "the points")
    if array.size == 0:
        raise InputError(f"there are no points: the array has shape {array.shape}")
    if array.ndim != 2:
        advice = (
            "for points of a line use reshape(-1, 1), and for condensed distances use "
            'Rips(data, metric="precomputed")'
            if array.ndim == 1
            else "a volume goes to Cubical, and a stack of clouds to analysis.persistence_many"
        )
        raise InputError(
            f"the points must be a 2-D array with a row for each, not one of shape {array.shape}; "
            + advice
        )
    memory.require(8 * array.size, f"a copy of {len(array):,} points", "pass fewer points")
    with copying():
        points = np.array(array, dtype=np.float64, order="C")
    largest = max(points.max(), -points.min())
    if not largest < _LARGEST:
        index = first_true(~(np.abs(points) < _LARGEST))
        fault = "too large to square; rescale them" if np.isfinite(points[index]) else "not finite"
        value = "NaN" if np.isnan(points[index]) else points[index]
        raise InputError(f"the points have {value} at {place(index)}, which is {fault}")
    if abs(points[0, 0] - points[-1, 0]) < _SMALLEST and are_too_close(points[None]):
        raise InputError(f"the points differ by under {_SMALLEST}, too little to square; rescale")
    rows, columns = points.shape
    if rows <= 10 and columns > max(4 * rows, 8):
        warn(
            f"the array looks transposed: it is read as {rows} points with {columns} coordinates "
            f"each; if its columns are the points, transpose it, as {option('transpose', True)} "
            "does with a file"
        )
    points.flags.writeable = False
    return points
