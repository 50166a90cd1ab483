"""Small filtrations, made by the stack and handed to the compiled code by the block.

Whatever is made here equals what the class itself would make. In any doubt, nothing is made.
"""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from cuppers._impl import native
from cuppers._impl.filtrations import arrays, cubical_values
from cuppers._impl.filtrations.base import Filtered
from cuppers._impl.filtrations.cubical import Cubical
from cuppers._impl.filtrations.matrices import Dense
from cuppers._impl.filtrations.rips import Rips
from cuppers._impl.filtrations.rips_cores import box_of
from cuppers.errors import InputError

# Beyond these, one input keeps every thread busy by itself.
MOST_ENTRIES, _MOST_POINTS = 1 << 17, 1500

_Filtered = TypeVar("_Filtered", bound=Filtered)


def compiled(source: Filtered, maxdim: int) -> native.SmallInput | None:
    """The filtration as a block takes it, if it is small and of a kind that blocks know."""
    count = source._description.vertices
    if type(source) is Cubical and count <= MOST_ENTRIES and source._padded.flags.aligned:
        wraps = sum(1 << axis for axis, flag in enumerate(source.periodic) if flag)
        maxdim = min(maxdim, source._padded.ndim)
        return native.small_grid(source._padded, wraps, source.cells == "top", maxdim)
    if type(source) is Rips and len(source._description.landmarks or range(count)) <= _MOST_POINTS:
        if isinstance(data := source._data, np.ndarray):
            return native.small_points(data, box_of(source.period or ()), source._limit(), maxdim)
        if isinstance(data, Dense):
            return native.small_distances(*data, source._limit(), maxdim)
    return None


def siblings(model: Filtered, stack: NDArray[Any]) -> list[Filtered] | None:
    """The filtrations of arrays that have the shape, the type and the options of the model's."""
    try:
        if type(model) is Cubical:
            return _grids(model, stack)
        if type(model) is Rips:
            return _clouds(model, stack)
    except InputError:  # in one of them, at least
        pass
    return None


def _grids(model: Cubical, stack: NDArray[Any]) -> list[Filtered]:
    values, wraps = arrays.as_numbers(stack, "the values"), [False, *model.periodic]
    padded = cubical_values.padded(values, None, wraps, model.superlevel)
    return [_copy(model, _padded=each) for each in padded[1:-1]]


def _clouds(model: Rips, stack: NDArray[Any]) -> list[Filtered] | None:
    # A square may be a matrix, and only plain points are kept as they were given.
    if model._data is not model._points or stack.shape[1] == stack.shape[2]:
        return None
    clouds = arrays.as_points(stack.reshape(-1, stack.shape[2])).reshape(stack.shape)
    if arrays.are_too_close(clouds):
        return None
    return [_copy(model, _points=each, _data=each) for each in clouds]


def _copy(model: _Filtered, **changes: Any) -> _Filtered:
    """`copy.copy` would take longer than the bars of a small image do."""
    copy = object.__new__(type(model))
    copy.__dict__ = vars(model) | changes
    return copy
