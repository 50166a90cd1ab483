"""Periodic spaces: a box along the axes, or any lattice.

A shift is a whole number for each of the user's lattice vectors, and a box has one for each axis.
The work is done in a reduced basis of the same lattice, whose vectors are as short as can be.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.wording import counted, option
from cuppers.errors import InputError

# As the user gave it: a length for each axis, with `inf` for none, or a tuple of coordinates for
# each lattice vector. It is empty if nothing is periodic.
Period = tuple[Any, ...]

_SHORTEST, _LONGEST = 1e-140, 1e150
# With more vectors than this, the greedy reduction need not find the shortest ones.
_MOST_SKEW = 4
# A cell that is flatter than this is taken for a singular one with rounding errors.
_FLATTEST = 1e-10


class Lattice:
    """What follows from a period that is not empty. `lattice_of` makes it.

    Attributes:
        basis: The user's vectors, a row each. A box has a row of zeros for an axis with no period.
        box: The length along each axis, with `inf` for none, if the vectors lie along the axes.
        change: Whole numbers, such that `change @ basis` is `reduced`.
        reduced: The reduced basis.
        duals: `steps @ duals.T` are the coordinates of steps in the reduced basis.
        shortest: The length of the shortest vector of the lattice.
    """

    def __init__(self, period: Period) -> None:
        given = np.array(period)
        self.basis: Values = given if given.ndim == 2 else np.diag(np.nan_to_num(given, posinf=0))
        self.box: tuple[float, ...] | None = None
        used = self.basis != 0
        if used.sum(axis=0).max() == used.sum(axis=1).max() == 1:
            self.box = tuple(length or math.inf for length in abs(self.basis).sum(axis=0).tolist())
            self.change: Rows = np.eye(len(used), dtype=np.int64)[used.any(axis=1)]
        else:
            self.change = _reduction(self.basis)
        self.reduced: Values = exact_sums(self.change, self.basis).astype(np.float64)
        self.duals = _duals(self.reduced)
        self.shortest = float(np.linalg.norm(self.reduced, axis=1).min())

    def into_cell(self, points: Values) -> Rows:
        """The shifts that take points into the cell that the user's vectors span."""
        return -np.floor(points @ self.duals.T @ self.change).astype(np.int64)

    def to_nearest(self, steps: Values) -> Rows:
        """The shifts that make steps as short as they can be."""
        if self.box is None:
            turns = _to_nearest(steps.reshape(-1, steps.shape[-1]), self.reduced)
        else:
            turns = -np.round(steps @ self.duals.T).astype(np.int64)
        return (turns @ self.change).reshape(*steps.shape[:-1], len(self.basis))

    def voronoi_widths(self) -> Values:
        """Bounds on the coordinates, in the reduced basis, of a step to a nearest image."""
        widths: Values = abs(self.duals @ self.duals.T) @ (self.reduced**2).sum(axis=1) / 2
        return widths

    def images(self, points: Values, margins: Values) -> tuple[Rows, Rows]:
        """The rows and shifts of the copies of points that lie in or near the reduced cell.

        `margins` says how near, in each coordinate of the reduced basis. The first copies are
        those in the cell, in the order of the points.
        """
        places = points @ self.duals.T
        rows, turns = np.arange(len(points)), -np.floor(places).astype(np.int64)
        for axis, margin in enumerate(margins * (1 + 1e-9) + 1e-9):
            moves = np.array(sorted(range(-math.ceil(margin), math.ceil(margin) + 1), key=abs))
            moved = places[rows, axis] + turns[:, axis] + moves[:, None]
            move, copy = np.nonzero(abs(moved - 0.5) <= 0.5 + margin)
            rows, turns = rows[copy], turns[copy]
            turns[:, axis] += moves[move]
        return rows, turns @ self.change


@functools.lru_cache(maxsize=16)
def lattice_of(period: Period) -> Lattice:
    return Lattice(period)


def exact_sums(multiples: Rows, vectors: Values) -> Any:
    """`multiples @ vectors`, as fractions."""
    return multiples.astype(object) @ np.frompyfunc(Fraction, 1, 1)(vectors)


def _duals(vectors: Values) -> Values:
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    units = vectors / lengths
    duals: Values = np.linalg.solve(units @ units.T, units) / lengths
    return duals


def _reduction(basis: Values) -> Rows:
    """Shortens each vector by the lattice of the shorter ones, for as long as that helps (Semaev).

    It gives Minkowski's basis (Nguyen and Stehlé, "Low-dimensional lattice basis reduction").
    """
    change, count = np.eye(len(basis), dtype=np.int64), 1
    vectors = basis.copy()
    while count < len(basis):
        order = np.argsort(np.linalg.norm(vectors, axis=1), kind="stable")
        change, vectors = change[order], vectors[order]
        turns = _to_nearest(vectors[count : count + 1], vectors[:count])[0]
        change[count] += turns @ change[:count]
        before = np.linalg.norm(vectors[count])
        vectors[count] = exact_sums(change[count], basis)
        count = 1 if np.linalg.norm(vectors[count]) < before * (1 - 1e-12) else count + 1
    return change


def _to_nearest(steps: Values, reduced: Values) -> Rows:
    """Rounds in a reduced basis, and then adds short vectors for as long as one of them helps."""
    reach = range(-1, 2) if len(reduced) < 4 else range(-2, 3)  # to every wall of a Voronoi cell
    moves = np.array(list(itertools.product(reach, repeat=len(reduced))))
    vectors = moves @ reduced
    squares = (vectors**2).sum(axis=1) * (1 + 1e-12)
    turns: Rows = -np.round(steps @ _duals(reduced).T).astype(np.int64)
    for first in range(0, len(steps), 4096):
        rows = np.arange(first, min(first + 4096, len(steps)))
        left = steps[rows] + turns[rows] @ reduced
        # What rounding can do to a gain must not pass for one, or two moves could undo each other.
        noise = 1e-14 * np.outer(np.linalg.norm(left, axis=1), np.sqrt(squares))
        while len(rows):
            changes = 2 * left @ vectors.T + squares + noise
            best, helps = changes.argmin(axis=1), changes.min(axis=1) < 0
            rows, best, noise = rows[helps], best[helps], noise[helps]
            turns[rows] += moves[best]
            left = left[helps] + vectors[best]
    return turns


def as_period(period: Any, dimension: int) -> Period:
    """One length, one for each axis, or a matrix whose rows are lattice vectors."""
    if period is None:
        return ()
    if hasattr(period, "__array__") and np.ndim(period):  # such as the cell of an ase.Atoms
        period = np.asarray(period).tolist()
    given = list(period) if arguments.is_several(period) else [period] * dimension
    if any(map(arguments.is_several, given)):
        return _as_vectors(given, dimension)
    name = option("period")
    lengths = tuple(arguments.real(length, name) for length in given)
    if len(lengths) != dimension or not all(length > _SHORTEST for length in lengths):
        raise InputError(
            f"{name} is one positive length, one for each axis with inf for none, or a matrix of "
            f"lattice vectors, not {period!r}: the points have {counted(dimension, 'coordinate')}"
        )
    if any(_LONGEST < length < math.inf for length in lengths):
        raise InputError(f"{name} is too large to square; write inf for an axis with none")
    return lengths if min(lengths) < math.inf else ()


def _as_vectors(rows: list[Any], dimension: int) -> Period:
    name = option("period")
    if len(rows) > dimension or any(
        not arguments.is_several(row) or len(row) != dimension for row in rows
    ):
        raise InputError(
            f"as a matrix, {name} has a row for each of 1 to {dimension} lattice vectors, and "
            f"each has {counted(dimension, 'coordinate')} as the points do; not {rows!r}"
        )
    period = tuple(tuple(arguments.real(x, name) for x in row) for row in rows)
    if fault := _fault_of(period):
        raise InputError(f"{name} {fault}")
    return period


def _fault_of(period: Period) -> str | None:
    """What keeps these vectors from being a lattice."""
    advice = "leave out the vector of a direction that is not periodic"
    vectors = np.array(period, dtype=np.float64)
    if not abs(vectors).max() < _LONGEST:
        return f"has a vector that is infinite or too large to square; {advice}"
    if not abs(vectors).max(axis=1).min() > _SHORTEST:
        return f"is singular: it has a vector of length 0; {advice}"
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    singular = "is singular: its vectors are linearly dependent, or nearly so, and span no cell"
    if np.linalg.svd(vectors / lengths, compute_uv=False).min() < _FLATTEST:
        return singular
    if np.count_nonzero(vectors) == len(vectors):
        return None
    if len(vectors) > _MOST_SKEW:
        return f"can have more than {_MOST_SKEW} vectors only if they lie along the axes"
    if lengths.min() < _FLATTEST * lengths.max():
        return singular
    return singular if lattice_of(period).shortest < _FLATTEST * lengths.max() else None


def as_details(period: Period) -> dict[str, Any]:
    """JSON has no `inf`."""
    if np.ndim(period) == 2:
        return {"lattice": [list(vector) for vector in period]}
    return {"period": [each if each < math.inf else None for each in period]} if period else {}


def period_of(details: Mapping[str, Any]) -> Period:
    if "lattice" in details:
        return tuple(tuple(map(float, vector)) for vector in details["lattice"])
    return tuple(math.inf if each is None else each for each in details.get("period", ()))


def is_saved_period(value: Any) -> bool:
    return type(value) is list and all(
        each is None or (type(each) in (int, float) and each > 0) for each in value
    )


def is_saved_lattice(value: Any) -> bool:
    if type(value) is not list or not value or type(value[0]) is not list:
        return False
    try:
        return bool(_as_vectors(value, len(value[0])))
    except InputError:
        return False


def in_box(points: Values, period: Period) -> Values:
    """The images of the points in the cell. In a box they are at least 0, and below the period."""
    if not period:
        return points
    lattice = lattice_of(period)
    if lattice.box is None:
        return points + lattice.into_cell(points) @ lattice.basis
    moved = points.copy()
    for axis, length in enumerate(lattice.box):
        if length < math.inf:
            moved[:, axis] %= length
            moved[moved[:, axis] == length, axis] = 0  # by rounding
    return moved


def wrapped(steps: Values, period: Period) -> Values:
    """Each step to its nearest image."""
    if not period:
        return steps
    lattice = lattice_of(period)
    return steps + lattice.to_nearest(steps) @ lattice.basis


def winding(loop: Values, period: Period) -> Rows:
    """The shift by which a closed walk ends up, if each of its steps is to a nearest image."""
    turns: Rows = lattice_of(period).to_nearest(np.roll(loop, -1, axis=0) - loop).sum(axis=0)
    return turns
