"""The linking number of two closed polygons, exactly: half the sum of their signed crossings.

They are seen from above, with the second moved by (ε, ε²) so that no crossing is at a corner. Every
sign is that of an integer: floats are scaled to Python's integers before any arithmetic.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

# So many pairs of segments are compared at once.
_BLOCK = 2**15

# By segment, end and coordinate.
_Segments = NDArray[Any]


class Meeting(Exception):
    """Two polygons share a point, on a segment that starts at `args[0]`."""


def linking_number(one: NDArray[Any], other: NDArray[Any]) -> int:
    """Each has a row for each corner, as floats or as small integers."""
    total = 0
    for ours, theirs in _overlapping(_segments(one), _segments(other)):
        (p, q), (r, s) = _as_integers(np.stack([ours, theirs])).transpose(0, 2, 3, 1)
        volume = _sign(sum((p[k] - r[k]) * _area(q - p, s - r, k) for k in range(3)))
        if not volume.all() and (meet := (volume == 0) & _meet(p, q, r, s)).any():
            raise Meeting(ours[meet.argmax(), 0])
        is_crossing = _straddles(p, q, r, s, 1) & _straddles(r, s, p, q, -1)
        total += int(volume[is_crossing].sum())
    return total // 2


def _segments(corners: NDArray[Any]) -> _Segments:
    return np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)


def _overlapping(ours: _Segments, theirs: _Segments) -> Iterator[tuple[_Segments, _Segments]]:
    """The pairs whose boxes overlap when they are seen from above, a block at a time."""
    if not len(ours := _near(ours, theirs)) or not len(theirs := _near(theirs, ours)):
        return
    if len(ours) * len(theirs) <= _BLOCK:
        low, high = ours[:, None, :, :2].min(axis=2), ours[:, None, :, :2].max(axis=2)
        overlap = (low <= theirs[..., :2].max(axis=1)) & (theirs[..., :2].min(axis=1) <= high)
        i, j = np.nonzero(overlap.all(axis=2))
        if len(i):
            yield ours[i], theirs[j]
    elif len(ours) > len(theirs):
        for half in np.array_split(ours, 2):
            yield from _overlapping(half, theirs)
    else:
        for half in np.array_split(theirs, 2):
            yield from _overlapping(ours, half)


def _near(some: _Segments, others: _Segments) -> _Segments:
    ends, box = some[..., :2], others[..., :2].reshape(-1, 2)
    is_near = (ends.min(axis=1) <= box.max(axis=0)) & (box.min(axis=0) <= ends.max(axis=1))
    return np.asarray(some[is_near.all(axis=1)])


def _as_integers(numbers: NDArray[Any]) -> NDArray[Any]:
    """Floats all times one power of two."""
    if numbers.dtype.kind != "f":
        return numbers
    fractions, exponents = np.frexp(numbers)
    digits = (fractions * 2**53).astype(np.int64).astype(object)
    return np.asarray(digits << (exponents - exponents.min()).astype(object))


def _sign(numbers: Any) -> NDArray[np.int64]:
    return np.asarray((numbers > 0).astype(np.int64) - (numbers < 0))


def _area(u: Any, v: Any, axis: int) -> Any:
    """One coordinate of the cross product."""
    i, j = (axis + 1) % 3, (axis + 2) % 3
    return u[i] * v[j] - u[j] * v[i]


def _straddles(p: Any, q: Any, r: Any, s: Any, nudge: int) -> NDArray[np.bool_]:
    """Whether r and s, moved by `nudge` times (ε, ε²), lie on either side of the line pq."""
    step = q - p
    tie = nudge * np.where(step[1] != 0, -_sign(step[1]), _sign(step[0]))
    sides = [_sign(_area(step, end - p, 2)) for end in (r, s)]
    first, second = (np.where(side == 0, tie, side) for side in sides)
    return np.asarray(first != second)


def _meet(p: Any, q: Any, r: Any, s: Any) -> NDArray[np.bool_]:
    """Segments in one plane meet if their shadows along every axis do."""
    meet = (np.minimum(p, q) <= np.maximum(r, s)) & (np.minimum(r, s) <= np.maximum(p, q))
    for axis in range(3):
        for a, b, c, d in (p, q, r, s), (r, s, p, q):
            meet[axis] &= _sign(_area(b - a, c - a, axis)) * _sign(_area(b - a, d - a, axis)) <= 0
    return np.asarray(meet.all(axis=0))
