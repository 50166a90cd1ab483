"""The distance between two barcodes as a PyTorch or JAX array, through which gradients flow.

The best matching stays the same under a small change of the bars, so it is held fixed.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.tensors import Tensor, library_of
from cuppers.errors import InputError

# A barcode as the caller gave it, and its ends.
Side = tuple[Any, Values]


def leading(a: Any, b: Any) -> Tensor | None:
    """The argument whose kind of array the distance is, if either may have gradients."""
    if len({library_of(a), library_of(b)} - {None}) > 1:
        raise InputError("one barcode is PyTorch's and the other is JAX's; convert one of them")
    return next((Tensor(each) for each in (a, b) if library_of(each)), None)


def distance(
    like: Tensor, a: Side, b: Side, pairs: Rows | None, order: float, internal_p: float
) -> Any:
    """What this matching costs. Without one it is `inf`, whose gradient is 0."""
    xp, left, right = like.xp, _finite(like, a), _finite(like, b)
    nothing = xp.sum(left[:0]) + xp.sum(right[:0])
    if pairs is None:
        return nothing + math.inf
    if not len(pairs):
        return nothing
    i, j = pairs.T
    moves = [left[i[(i >= 0) & (j >= 0)]] - right[j[(i >= 0) & (j >= 0)]]]
    for alone in left[i[j < 0]], right[j[i < 0]]:
        half = alone[:, 1] / 2 - alone[:, 0] / 2
        moves.append(xp.stack([half, half], axis=1))
    return _norm(xp, _norm(xp, xp.concat(moves), internal_p), order)


def _finite(like: Tensor, side: Side) -> Any:
    """Infinite ends are matched with their like and do not move, so they count as 0."""
    given, ends = side
    array = Tensor(given).array.reshape(len(ends), 2) if library_of(given) else like.constant(ends)
    return like.xp.where(like.constant(np.isinf(ends)), 0.0, array)


def _norm(xp: Any, values: Any, p: float) -> Any:
    """Along the last axis. No power overflows, and the gradient at 0 is 0."""
    sizes = xp.where(values == 0, 0.0, xp.abs(values))
    if p == 1:
        return xp.sum(sizes, axis=-1)
    largest = xp.amax(sizes, axis=-1)
    if p == math.inf:
        return largest
    powers = xp.sum((sizes / xp.where(largest == 0, 1.0, largest)[..., None]) ** p, axis=-1)
    return largest * xp.where(largest == 0, 1.0, powers) ** (1 / p)
