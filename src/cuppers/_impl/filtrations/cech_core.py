"""The core of a Čech filtration: its Delaunay subcomplex, or else the whole of it.

A periodic triangulation is folded onto one cell. Two simplices may then have the same vertices, so
each is known by its corners: a vertex and a shift for each. Its rows are wide, as `core.py` says.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cuppers._impl import native
from cuppers._impl.filtrations import cech_values, periods
from cuppers._impl.filtrations.core import EARLIER, Core, Loop, SimplicialCore, Wanted, widened
from cuppers._impl.filtrations.periods import Lattice, Period
from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Indices, Rows, Values
from cuppers._impl.support.watch import Watch

# Copies of one point must land on one place. So the cell starts where no crystal has an atom.
_CELL_START = -math.pi * 1e-9


class Balls(NamedTuple):
    points: Values
    radii: Values | None
    period: Period
    is_rounded: bool  # as in `Cech`


class _Placed(NamedTuple):
    """Points and their lattice as cech/balls.hpp needs them."""

    points: Values
    turns: Rows  # of the reduced vectors, which take each point into the cell
    vectors: Values  # the reduced ones, with a high and a low part for each coordinate
    duals: Values
    box: tuple[float, ...]


def core_of_balls(balls: Balls, limit: float, wanted: Wanted, watch: Watch) -> Core:
    points, radii, period, is_rounded = balls
    count, dimension = points.shape
    if not period:
        no_turns, may_list = np.zeros((count, 0), np.int64), True
        placed = _Placed(points, no_turns, np.zeros((0, dimension, 2)), points[:0], ())
    else:
        lattice = periods.lattice_of(period)
        placed = _rounded(points, period) if is_rounded else _placed(points, lattice)
        largest = cech_values.grown(0 if radii is None else radii.max(), limit)
        may_list = lattice.box is not None and largest < lattice.shortest / 4
    complex_, is_triangulated = native.cech_complex(
        np.zeros(0) if radii is None else radii, *placed, may_list, wanted.top, limit, watch
    )
    if not is_triangulated:
        return SimplicialCore(complex_, wanted.p, points, period)
    if not period:
        return DelaunayCore(complex_, wanted.p, points)
    return FoldedCore(complex_, wanted.p, points, lattice, placed)


def _placed(points: Values, lattice: Lattice) -> _Placed:
    """Rounded to 2⁻¹⁰⁰ of the largest sum along each axis, which moves hardly any float."""
    turns = -np.floor(points @ lattice.duals.T - _CELL_START).astype(np.int64)
    lengths = (abs(turns).max() + 16) * abs(lattice.reduced).sum(axis=0)
    units = np.ldexp(1.0, np.maximum(np.frexp(lengths + abs(points).max(axis=0))[1] - 100, -1000))
    on_grid = np.where(lengths > 0, np.round(points / units) * units, points)
    exact = periods.exact_sums(lattice.change, np.round(lattice.basis / units) * units)
    high = exact.astype(np.float64)
    low = (exact - np.frompyfunc(Fraction, 1, 1)(high)).astype(np.float64)
    return _Placed(on_grid, turns, np.stack([high, low], axis=2), lattice.duals, lattice.box or ())


def _rounded(points: Values, box: Period) -> _Placed:
    """In the last bit of the period, as version 0.2.0 had them."""
    moved, lengths = periods.in_box(points, box), list(box)
    for axis, length in enumerate(box):
        if length < math.inf:
            unit = math.ulp(2 * length)
            lengths[axis] = math.ceil(length / unit) * unit
            moved[:, axis] = np.round(moved[:, axis] / unit) * unit % lengths[axis]
    return _placed(moved, periods.lattice_of(tuple(lengths)))


class DelaunayCore(SimplicialCore):
    """A triangulation of points that are not periodic."""

    def __init__(self, complex_: native.Complex, p: int, points: Values) -> None:
        super().__init__(complex_, p, points)
        self.space = self._dimension = points.shape[1]

    def cage(self, cell: int, t: float, watch: Watch) -> Rows:
        walls, _ = native.cech_cage(self.complex, cell, t, self._p, 0, watch)
        return self.cycle(self._dimension - 1, walls, watch)


class FoldedCore(DelaunayCore):
    """A periodic triangulation."""

    _points: Values

    def __init__(
        self, complex_: native.Complex, p: int, points: Values, lattice: Lattice, placed: _Placed
    ) -> None:
        super().__init__(complex_, p, points)
        self._lattice, self._vectors = lattice, placed.vectors
        # The reduced vectors that take each of the user's points to where the compiled code had it.
        moves = np.round((placed.points - points) @ lattice.duals.T).astype(np.int64)
        self._turns = placed.turns + moves

    def corners(self, q: int, cells: Indices | None = None) -> tuple[Rows, Rows]:
        """The vertices of q-simplices and the shift of each, which put the first in the cell."""
        if cells is None:
            cells = np.arange(self.complex.sizes[q], dtype=np.uint32)
        vertices, shifts = self._corners(q, cells)
        home = self._lattice.into_cell(self._points[vertices[:, :1]])
        return vertices, shifts - shifts[:, :1] + home

    def passages(self) -> tuple[Rows, Rows]:
        """The two top cells on each wall, and the shift that brings the second to the first there.

        The cells must fill a torus.
        """
        mentions = self.complex.faces(self._dimension).ravel().argsort(kind="stable")
        sides, facets = np.divmod(mentions.reshape(-1, 2), self._dimension + 1)
        # A facet starts at the second corner of its cell if it lacks the first.
        starts = self.corners(self._dimension)[1][sides, (facets == 0).astype(np.intp)]
        return sides, starts[:, 0] - starts[:, 1]

    def cycle(self, degree: int, terms: Indices, watch: Watch) -> Rows:
        memory.require(200 * terms.size * (degree + 1), f"{len(terms):,} simplices", EARLIER)
        return self._rows(*self.corners(degree, np.ascontiguousarray(terms[:, 0])), terms[:, 1])

    def cocycle(self, degree: int, terms: Indices, end: float, watch: Watch) -> Rows:
        return self.cycle(degree, terms, watch)

    def cage(self, cell: int, t: float, watch: Watch) -> Rows:
        """It is in one piece, whose middle lies in the cell."""
        lattice = self._lattice
        walls, turns = native.cech_cage(self.complex, cell, t, self._p, len(lattice.change), watch)
        vertices, shifts = self._corners(self._dimension - 1, np.ascontiguousarray(walls[:, 0]))
        shifts += (turns @ lattice.change)[:, None]
        middle = (self._points[vertices] + shifts @ lattice.basis).mean(axis=(0, 1))
        return self._rows(vertices, shifts + lattice.into_cell(middle), walls[:, 1])

    def shown(self, degree: int, rows: Rows, shifts: bool) -> Rows:
        return rows if shifts else np.delete(rows, np.s_[degree + 1 : -1], axis=1)

    def loop(self, terms: Indices, end: float, watch: Watch) -> Loop:
        places = self._points + self._turns @ self._lattice.reduced
        walk, backwards = native.folded_loop(
            self.complex, places, self._vectors, self._lattice.duals, terms, end, self._p, watch
        ).T
        vertices, shifts = self.corners(1, np.ascontiguousarray(walk))
        signs = np.where(backwards, -1, 1)
        return Loop(
            vertices[np.arange(len(walk)), backwards],
            self._rows(vertices, shifts, signs % self._p),
            signs @ (shifts[:, 1] - shifts[:, 0]),
        )

    def steps(self, dimension: int, cells: Indices) -> Values:
        vertices, shifts = self._corners(dimension, cells)
        order = vertices.argsort(axis=1, kind="stable")[..., None]
        places = np.take_along_axis(self._points[vertices] + shifts @ self._lattice.basis, order, 1)
        return places - places[:, :1]

    def _corners(self, q: int, cells: Indices) -> tuple[Rows, Rows]:
        """As the compiled code has them, but with shifts of the user's points and vectors."""
        vertices = self.complex.simplices_at(q, cells).astype(np.int64)
        turns = self._turns[vertices]
        turns += native.corner_turns(self.complex, q, cells, turns.shape[2]).reshape(turns.shape)
        return vertices, turns @ self._lattice.change

    def _rows(self, vertices: Rows, shifts: Rows, coefficients: Indices | Rows) -> Rows:
        rows = self._as_in_ripser(np.column_stack([vertices, coefficients]).astype(np.uint32))
        descending = vertices.argsort(axis=1, kind="stable")[:, ::-1, None]
        return widened(rows, np.take_along_axis(shifts, descending, axis=1))
