"""Exact distances between barcodes.

A bar can only be matched with one that has the same degree and the same infinite ends, so each such
class is a problem of its own. The core matches finite bars; the others lie on a line.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from cuppers._impl import native
from cuppers._impl.algebra.barcode import Bar, Barcode
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.compare import losses
from cuppers._impl.filtrations.arrays import as_numbers
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.watch import Watch
from cuppers.errors import InputError


def bottleneck(a: Any, b: Any, *, matching: bool = False) -> Any:
    """The bottleneck distance: how far the ends of bars must move to turn one barcode into another.

    Of all ways to match the bars, it takes the one whose largest move is the least. A finite bar
    may go unmatched, at the cost of half its length. It is `wasserstein` with `order=inf`.

    Parameters
    ----------
    a, b : Barcode or array of shape (n, 2)
        Births and deaths. Two Barcodes are matched degree by degree.
    matching : bool
        Whether to return a best matching too.

    Returns
    -------
    distance : float
        It is `inf` if the infinite bars cannot be paired off. Gradients flow as in `wasserstein`.
    pairs : array of shape (m, 2), or None
        Only with `matching`, and as in `wasserstein`.

    Examples
    --------
    >>> import cuppers
    >>> cuppers.bottleneck([[0, 4], [1, 2]], [[0, 6]])
    2.0
    """
    return wasserstein(a, b, order=math.inf, matching=matching)


def wasserstein(
    a: Any, b: Any, *, order: float = 1, internal_p: float = math.inf, matching: bool = False
) -> Any:
    """The Wasserstein distance: how far all bars must move to turn one barcode into another.

    Each bar is a point (birth, death) of the plane. A bar moves to the bar that it is matched with,
    or to the diagonal if it goes unmatched. The distance is the least, over all matchings, of the
    norm of those moves.

    Parameters
    ----------
    a, b : Barcode or array of shape (n, 2)
        Births and deaths. Two Barcodes are matched degree by degree. Against an array, degrees
        play no part.
    order : float
        The norm that adds up the moves, from 1 to ``inf``.
    internal_p : float
        The norm that measures one move, from 1 to ``inf``.
    matching : bool
        Whether to return a best matching too.

    Returns
    -------
    distance : float
        It is ``inf`` if the infinite bars cannot be paired off. If `a` or `b` is a PyTorch or JAX
        array, so is this, and gradients flow through it.
    pairs : array of shape (m, 2), or None
        Only with `matching`. Each row has a row of `a` and a row of `b`, with -1 for the diagonal.
        It is None if the distance is ``inf``.

    Examples
    --------
    >>> import cuppers
    >>> distance, pairs = cuppers.wasserstein([[0, 4], [1, 2]], [[0, 6]], matching=True)
    >>> distance, pairs.tolist()
    (2.5, [[0, 0], [1, -1]])
    """
    order, internal_p = _exponent(order, "order"), _exponent(internal_p, "internal_p")
    matching, given = arguments.flag(matching, "matching"), losses.leading(a, b)
    left, right = _as_ends(a, "the first barcode"), _as_ends(b, "the second barcode")
    partners = np.full(len(left), -1) if matching or given is not None else None
    distance = _least(left, right, _groups(a, b, left, right), order, internal_p, partners)
    pairs = None if partners is None or distance == math.inf else _pairs(partners, len(right))
    if given is not None:
        distance = losses.distance(given, (a, left), (b, right), pairs, order, internal_p)
    return (distance, pairs) if matching else distance


def _least(
    a: Values,
    b: Values,
    groups: Iterable[tuple[Rows, Rows]],
    order: float,
    internal_p: float,
    partners: Rows | None,
) -> float:
    """The distance. `partners`, if any, gets the row of `b` that each row of `a` takes."""
    moves = []
    with Watch("leave out the shortest bars") as watch:
        for left, right in groups:
            if np.isfinite(a[left]).all() and np.isfinite(b[right]).all():
                is_wanted = partners is not None
                move, found = native.wasserstein(
                    a[left], b[right], order, internal_p, is_wanted, watch
                )
                moves.append(move)
                matched = np.flatnonzero(found < len(right))
                left, right = left[matched], right[found[matched]]
            elif len(left) == len(right):  # on a line the best matching keeps the order
                xs, ys = _finite_end(a[left]), _finite_end(b[right])
                left, right = left[xs.argsort()], right[ys.argsort()]
                with np.errstate(over="ignore"):
                    moves += np.abs(np.sort(xs) - np.sort(ys)).tolist()
            else:
                return math.inf
            if partners is not None:
                partners[left] = right
    largest = max(moves, default=0.0)
    if largest in (0, math.inf) or order == math.inf:
        return largest
    return largest * math.pow(math.fsum((move / largest) ** order for move in moves), 1 / order)


def _finite_end(ends: Values) -> Values:
    """Of bars that have one at most; 0 for those with none."""
    found: Values = np.where(np.isfinite(ends), ends, 0).sum(axis=1)
    return found


def _pairs(partners: Rows, count: int) -> Rows:
    """Every row of `a` in order, and then those of the `count` rows of `b` that are left."""
    rest = np.setdiff1d(np.arange(count), partners)
    left = np.concatenate([np.arange(len(partners)), np.full(len(rest), -1)])
    return np.column_stack([left, np.concatenate([partners, rest])])


def _exponent(value: object, name: str) -> float:
    if (number := arguments.real(value, name)) < 1:
        raise InputError(f"{name} must be 1 or more, not {value!r}")
    return number


def _groups(a: Any, b: Any, left: Values, right: Values) -> Iterator[tuple[Rows, Rows]]:
    """The rows of each class, on either side. A bar of length zero is in none."""
    first, second = _degrees(a), _degrees(b)
    if first is None or second is None:
        first, second = [0] * len(left), [0] * len(right)
    ours, theirs = (
        np.where(ends[:, 0] < ends[:, 1], 4 * np.array(degrees) + np.isinf(ends) @ (1, 2), -1)
        for degrees, ends in ((first, left), (second, right))
    )
    # Those with infinite ends come first, since they may show at once that the distance is inf.
    for key in sorted({*ours.tolist(), *theirs.tolist()} - {-1}, key=lambda key: key % 4 == 0):
        yield np.flatnonzero(ours == key), np.flatnonzero(theirs == key)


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
