"""Small filtrations, made by the stack and handed to the compiled code by the block.

Whatever is made here equals what the class itself would make. In any doubt, nothing is made.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cuppers._impl import native
from cuppers._impl.filtrations import arrays, cubical_values
from cuppers._impl.filtrations.base import Filtered
from cuppers._impl.filtrations.cubical import Cubical
from cuppers._impl.filtrations.matrices import Dense
from cuppers._impl.filtrations.rips import Rips
from cuppers._impl.filtrations.rips_cores import box_of
from cuppers._impl.support.arrays import Values
from cuppers.errors import InputError

# Beyond these, one input keeps every thread busy by itself.
MOST_ENTRIES, _MOST_POINTS = 1 << 17, 1500


class Family(NamedTuple):
    """Filtrations that differ from a model only in their points, or in their padded values.

    `stack` has those of each member. Without it, the model is the one member.
    """

    model: Filtered
    stack: Values | None = None

    def member(self, place: int) -> Filtered:
        if self.stack is None:
            return self.model
        own = self.stack[place]
        changes = (
            {"_padded": own} if type(self.model) is Cubical else {"_points": own, "_data": own}
        )
        copy = object.__new__(type(self.model))  # `copy.copy` would take longer than its bars do
        copy.__dict__ = vars(self.model) | changes
        return copy

    def compiled(self, maxdim: int) -> list[native.SmallInput]:
        """Each member as a block takes it; or none, unless they are small and of a known kind."""
        model, description = self.model, self.model._description
        if type(model) is Cubical and description.vertices <= MOST_ENTRIES:
            wraps = cubical_values.as_bits(model.periodic)
            are_top, maxdim = model.cells == "top", min(maxdim, model._padded.ndim)
            grids = self._arrays(model._padded)
            return [native.small_grid(each, wraps, are_top, maxdim) for each in grids]
        count = len(description.landmarks or range(description.vertices))
        if type(model) is Rips and count <= _MOST_POINTS:
            data, limit = model._data, model._limit()
            if isinstance(data, np.ndarray):
                box = box_of(model.period or ())
                return [
                    native.small_points(each, box, limit, maxdim) for each in self._arrays(data)
                ]
            if isinstance(data, Dense):
                return [native.small_distances(*data, limit, maxdim)]
        return []

    def _arrays(self, models: Values) -> Iterable[Values]:
        if self.stack is not None:
            return self.stack
        return [models if models.flags.aligned else models.copy()]  # a pickle's may lie anywhere


def family_of(model: Filtered, stack: NDArray[Any]) -> Family | None:
    """Of arrays that have the shape, the type and the options of the model's."""
    with suppress(InputError):  # in one of them, at least
        if type(model) is Cubical:
            values, wraps = arrays.as_numbers(stack, "the values"), [False, *model.periodic]
            return Family(model, cubical_values.padded(values, None, wraps, model.superlevel)[1:-1])
        # Only plain points are kept as they were given, and a square may be a matrix.
        if (
            type(model) is Rips
            and model._data is model._points
            and stack.shape[1] != stack.shape[2]
        ):
            clouds = arrays.as_points(stack.reshape(-1, stack.shape[2])).reshape(stack.shape)
            return None if arrays.are_too_close(clouds) else Family(model, clouds)
    return None
