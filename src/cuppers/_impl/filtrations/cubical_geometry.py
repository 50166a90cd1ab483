"""Where a grid lies in the world.

An affine takes the index of an entry to its centre, as in nibabel. The columns of its linear part
are the `edges` of a voxel, one for each axis of the array.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from cuppers._impl.filtrations.arrays import as_numbers
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.wording import counted, option
from cuppers.errors import InputError

# Squares of lengths must neither overflow nor vanish.
_SHORTEST, _LONGEST = 1e-140, 1e140
# Headers hold float32, so they give right angles and equal lengths only this nearly.
ROUNDING = 1e-6


def as_affine(given: Any, dimension: int) -> Values:
    affine = np.array(as_numbers(given, "the affine"), dtype=np.float64)
    last = np.eye(dimension + 1)[-1]
    if affine.shape != (dimension + 1,) * 2 or not np.allclose(affine[-1], last, 0, 1e-12):
        raise InputError(
            f"the affine of an array of {counted(dimension, 'axis', 'axes')} is a square "
            f"matrix whose last row is {last.astype(int).tolist()}"
        )
    if not is_sound(affine):
        raise InputError(
            "the affine must be finite and invertible, so that a voxel has a size along every "
            f"axis, but it is {affine.tolist()}"
        )
    affine[-1] = last
    return affine


def is_sound(affine: Values) -> bool:
    """Whether its voxels are solid."""
    if not (np.abs(affine) < _LONGEST).all() or steps_of(affine).min() <= _SHORTEST:
        return False
    return bool(np.linalg.cond(affine[:-1, :-1] / steps_of(affine)) < 1 / ROUNDING)


def steps_of(affine: Values) -> Values:
    """The size of a voxel along each axis of the array."""
    steps: Values = np.linalg.norm(affine[:-1, :-1], axis=0)
    return steps


def in_world(indices: Values | Rows, affine: Values | None) -> Values:
    """The coordinates of these places, whose last axis holds an index."""
    if affine is None:
        return np.asarray(indices, dtype=np.float64)
    return indices @ affine[:-1, :-1].T + affine[:-1, -1]


def spaced(spacing: Any, dimension: int) -> Values:
    """The affine of voxels of this size: one length, or one for each axis."""
    given = spacing if arguments.is_several(spacing) else [spacing] * dimension
    steps = [arguments.real(step, option("spacing")) for step in given]
    if len(steps) != dimension or not all(_SHORTEST < step < _LONGEST for step in steps):
        raise InputError(
            f"{option('spacing')} is one positive, finite length, or one for each axis, not "
            f"{spacing!r}: the array has {counted(dimension, 'axis', 'axes')}"
        )
    return np.diag([*steps, 1.0])
