"""Periodic boxes, in which a distance is that to the nearest image."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.wording import counted, option
from cuppers.errors import InputError

# A length for each axis, with `inf` for none; or empty, if no axis is periodic.
Period = tuple[float, ...]


def as_period(period: Any, dimension: int) -> Period:
    if period is None:
        return ()
    name = option("period")
    given = list(period) if arguments.is_several(period) else [period] * dimension
    lengths = tuple(arguments.real(length, name) for length in given)
    if len(lengths) != dimension or not all(length > 1e-140 for length in lengths):
        raise InputError(
            f"{name} is one positive length, or one for each axis with inf for none, not "
            f"{period!r}: the points have {counted(dimension, 'coordinate')}"
        )
    if any(1e150 < length < math.inf for length in lengths):
        raise InputError(f"{name} is too large to square; write inf for an axis with none")
    return lengths if min(lengths) < math.inf else ()


def as_details(period: Period) -> dict[str, Any]:
    """JSON has no `inf`."""
    return {"period": [each if each < math.inf else None for each in period]} if period else {}


def period_of(details: Mapping[str, Any]) -> Period:
    return tuple(math.inf if each is None else each for each in details.get("period", ()))


def is_saved_period(value: Any) -> bool:
    return type(value) is list and all(
        each is None or (type(each) in (int, float) and each > 0) for each in value
    )


def in_box(points: Values, period: Period) -> Values:
    """The images of the points whose coordinates are at least 0, and below the period."""
    if not period:
        return points
    moved = points.copy()
    for axis, length in enumerate(period):
        if length < math.inf:
            moved[:, axis] %= length
            moved[moved[:, axis] == length, axis] = 0  # by rounding
    return moved


def wrapped(steps: Values, period: Period) -> Values:
    """Each step to its nearest image."""
    if not period:
        return steps
    return steps - np.round(steps / period) * np.where(np.isinf(period), 0, period)


def winding(loop: Values, period: Period) -> Rows:
    """How often a closed walk through these points wraps each axis."""
    turns: Rows = np.round((loop - np.roll(loop, -1, axis=0)) / period).astype(np.int64).sum(0)
    return turns
