"""Exact distances between barcodes.

A bar can only be matched with one that has the same degree and the same infinite ends, so each such
class is a problem of its own. The core matches finite bars; the others lie on a line.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from cuppers._impl import native
from cuppers._impl.algebra.barcode import Bar, Barcode
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.filtrations.arrays import as_numbers
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.watch import Watch
from cuppers.errors import InputError


def bottleneck(a: Any, b: Any) -> float:
    """The least, over all matchings of two barcodes, of the most that any end of a bar moves.

    Each of `a` and `b` is a `Barcode` or an (n, 2) array of births and deaths. A finite bar may go
    unmatched, at half its length. The distance is `inf` if the infinite bars cannot be paired off.
    Two Barcodes are matched degree by degree; against an array, degrees play no part.
    """
    return wasserstein(a, b, order=math.inf)


def wasserstein(a: Any, b: Any, *, order: float = 1, internal_p: float = math.inf) -> float:
    """The least, over all matchings of two barcodes, of the `order`-norm of the moves of the bars.

    A bar is a point of the plane, and its move is measured in the `internal_p`-norm; one that goes
    unmatched moves to the diagonal. Both numbers are from 1 to `inf`. `a` and `b` are as in
    `bottleneck`.
    """
    order, internal_p = _exponent(order, "order"), _exponent(internal_p, "internal_p")
    moves = []
    with Watch("leave out the shortest bars") as watch:
        for left, right in _by_degree(a, b):
            finite = []
            for ends in (left, right):
                finite.append(ends[np.isfinite(ends).all(axis=1) & (ends[:, 0] < ends[:, 1])])
            moves += _infinite_moves(left, right)
            if math.inf in moves:
                return math.inf
            moves.append(native.wasserstein(finite[0], finite[1], order, internal_p, watch))
    largest = max(moves, default=0.0)
    if largest in (0, math.inf) or order == math.inf:
        return largest
    return largest * math.pow(math.fsum((move / largest) ** order for move in moves), 1 / order)


def _exponent(value: object, name: str) -> float:
    if (number := arguments.real(value, name)) < 1:
        raise InputError(f"{name} must be 1 or more, not {value!r}")
    return number


def _infinite_moves(a: Values, b: Values) -> list[float]:
    """How far each bar with an infinite end moves. On a line the best matching keeps the order."""
    if len(a) - np.isfinite(a).all(axis=1).sum() != len(b) - np.isfinite(b).all(axis=1).sum():
        return [math.inf]
    moves = []
    for end in (0, 1):
        left, right = (
            np.sort(ends[np.isfinite(ends[:, end]) & np.isinf(ends[:, 1 - end]), end])
            for ends in (a, b)
        )
        if len(left) != len(right):
            return [math.inf]
        moves += [abs(x - y) for x, y in zip(left.tolist(), right.tolist(), strict=True)]
    return moves


def _by_degree(a: Any, b: Any) -> Iterator[tuple[Values, Values]]:
    left, right = _as_ends(a, "the first barcode"), _as_ends(b, "the second barcode")
    first, second = _degrees(a), _degrees(b)
    if first is None or second is None:
        yield left, right
    else:
        for degree in sorted({*first, *second}):
            yield left[np.equal(first, degree)], right[np.equal(second, degree)]


def _degrees(bars: Any) -> list[int] | None:
    """The degree of each bar, if they have them: bars picked from a Barcode keep theirs."""
    if isinstance(bars, Barcode):
        return list(bars.degrees.tolist())
    if isinstance(bars, list | tuple) and all(isinstance(bar, Bar) for bar in bars):
        return [bar.degree for bar in bars]
    return None


def _as_ends(bars: Any, what: str) -> Values:
    if isinstance(bars, Persistence):
        raise InputError(f"{what} is a whole result; pass one of its barcodes, such as its cup()")
    if isinstance(bars, list | tuple):
        bars = [tuple(bar) if isinstance(bar, Bar) else bar for bar in bars]
    array = as_numbers(bars, what)
    if array.shape == (0,):
        return np.empty((0, 2))
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(
            f"{what} must have a row of birth and death for each bar, not the shape {array.shape}"
        )
    ends = np.ascontiguousarray(array, dtype=np.float64)
    births, deaths = ends.T
    for row in np.flatnonzero(~((births <= deaths) & (births < np.inf) & (deaths > -np.inf)))[:1]:
        birth, death = ends[row].tolist()
        if math.isnan(birth) or math.isnan(death):
            fault = "has NaN for an end"
        else:
            fault = "dies before it is born" if birth > death else "lies wholly at infinity"
        raise InputError(f"{what}: the bar [{birth}, {death}) in row {row} {fault}")
    return ends
