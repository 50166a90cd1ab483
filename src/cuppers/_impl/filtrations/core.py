"""A core is the complex that the engine reduces. It leads from there back to the user's complex."""

from __future__ import annotations

from abc import ABC, abstractmethod
from itertools import combinations
from typing import NamedTuple

import numpy as np

from cuppers._impl import native
from cuppers._impl.filtrations import periods
from cuppers._impl.filtrations.periods import Period
from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Indices, Rows, Values
from cuppers._impl.support.watch import Watch

EARLIER = "ask for it at a lower value with `at`, or use landmarks"


class Wanted(NamedTuple):
    """What a core must keep: the cohomology ring through dimension `top`, at every value."""

    top: int
    p: int = 2  # or 0, for the integers
    relative: bool = False
    may_stop_early: bool = False


class Loop(NamedTuple):
    """Vertices in order, edges as a cycle has them, and how often they wrap any periodic axes."""

    vertices: Rows
    edges: Rows
    winding: Rows | None


class Core(ABC):
    """Its methods take what the engine says of `complex`, and say it as users are shown it.

    `terms` are rows of a cell of `complex` and a coefficient. In a periodic cloud, rows may be
    wide: the shift of each vertex then stands before the coefficient. `shown` gives either form.
    """

    complex: native.Complex
    # If so, it keeps what is wanted only if no class of degree 1 lives for ever in it.
    stops_early = False
    # The dimension of the space that the last complex lies in, if the voids there have cages.
    space: int | None = None

    @abstractmethod
    def cells(self, dimension: int, cells: Indices, watch: Watch) -> Rows:
        """A row for each."""

    @abstractmethod
    def cycle(self, degree: int, terms: Indices, watch: Watch) -> Rows:
        """The chain of the user's cells that a cycle stands for."""

    @abstractmethod
    def cocycle(self, degree: int, terms: Indices, end: float, watch: Watch) -> Rows:
        """A cocycle, extended to the user's cells whose values are below `end`."""

    @abstractmethod
    def loop(self, terms: Indices, end: float, watch: Watch) -> Loop:
        """A shortest closed walk below `end` on which this cocycle is not zero."""

    def cage(self, cell: int, t: float, watch: Watch) -> Rows:
        """The boundary of the component of the complement of K_t that holds this cell.

        The cell is of `complex`, has the dimension `space`, and kills a bar that is alive at t.
        """
        raise NotImplementedError

    def shown(self, degree: int, rows: Rows, shifts: bool) -> Rows:
        """The rows that another method gave: wide if `shifts` are asked for and there are any."""
        return rows

    def steps(self, dimension: int, cells: Indices) -> Values:
        """Where `cells` leaves it in doubt, the steps from the first vertex of each to them all."""
        raise NotImplementedError


def widened(rows: Rows, shifts: Rows) -> Rows:
    """`shifts` has one for each vertex of each row."""
    flat = shifts.reshape(len(rows), shifts.shape[1] * shifts.shape[2])
    return np.hstack([rows[:, :-1], flat, rows[:, -1:]])


class SimplicialCore(Core):
    """The user's own simplicial complex, or a subcomplex. `numbers` has the row of each vertex."""

    def __init__(
        self,
        complex_: native.Complex,
        p: int,
        points: Values | None = None,
        period: Period = (),
        numbers: Indices | None = None,
    ) -> None:
        self.complex, self._p, self._numbers = complex_, p, numbers
        self._points, self._period = points, period

    def cells(self, dimension: int, cells: Indices, watch: Watch) -> Rows:
        simplices = self._renumbered(self.complex.simplices_at(dimension, cells))
        return np.sort(simplices, axis=1).astype(np.int64)

    def cycle(self, degree: int, terms: Indices, watch: Watch) -> Rows:
        return self._as_in_ripser(self._on_simplices(degree, terms))

    def cocycle(self, degree: int, terms: Indices, end: float, watch: Watch) -> Rows:
        rows = self._extended(self._on_simplices(degree, terms), end, watch)
        memory.require(24 * rows.size, f"a cocycle of {len(rows):,} simplices", EARLIER)
        return self._as_in_ripser(rows)

    def loop(self, terms: Indices, end: float, watch: Watch) -> Loop:
        return self._loop(self.cocycle(1, terms, end, watch), end, watch)

    def _loop(self, cocycle: Rows, end: float, watch: Watch) -> Loop:
        ends, lengths = self._edges(end, watch)
        memory.require(60 * len(ends), f"a search of {len(ends):,} edges", EARLIER)
        ends, count = np.sort(ends, axis=1), int(ends.max()) + 1
        keys = ends[:, 0].astype(np.int64) * count + ends[:, 1]
        order, values = keys.argsort(), np.zeros(len(ends), np.uint32)
        held = np.searchsorted(keys, cocycle[:, 1] * count + cocycle[:, 0], sorter=order)
        values[order[held]] = cocycle[:, 2]
        edges, backwards = native.shortest_loop(count, ends, lengths, values, self._p, watch).T
        vertices = ends[edges, backwards].astype(np.int64)
        rows = np.column_stack([ends[edges, ::-1], np.where(backwards, self._p - 1, 1)])
        if self._points is None or not self._period:
            return Loop(vertices, rows, None)
        return Loop(vertices, rows, periods.winding(self._points[vertices], self._period))

    def shown(self, degree: int, rows: Rows, shifts: bool) -> Rows:
        if not shifts or self._points is None or not self._period:
            return rows
        lattice, corners = periods.lattice_of(self._period), self._points[rows[:, :-1]]
        last = corners[:, -1:]
        return widened(rows, lattice.to_nearest(corners - last) + lattice.into_cell(last))

    def _edges(self, end: float, watch: Watch) -> tuple[Indices, Values]:
        """The user's edges below `end`, in the user's numbers, and their lengths."""
        ends = self.complex.simplices(1)[self.complex.values(1) < end]
        if self._points is None:
            return ends, np.ones(len(ends))
        steps = periods.wrapped(self._points[ends[:, 0]] - self._points[ends[:, 1]], self._period)
        return ends, np.linalg.norm(steps, axis=1)

    def _extended(self, rows: Indices, end: float, watch: Watch) -> Indices:
        """With the user's simplices that the core lacks, still in the core's numbers."""
        return rows

    def _renumbered(self, vertices: Indices) -> Indices:
        return vertices if self._numbers is None else self._numbers[vertices]

    def _on_simplices(self, degree: int, terms: Indices) -> Indices:
        cells = np.ascontiguousarray(terms[:, 0])
        return np.column_stack([self.complex.simplices_at(degree, cells), terms[:, 1]])

    def _as_in_ripser(self, rows: Indices) -> Rows:
        """Vertices descend. The coefficient is that of the simplex oriented by ascending ones."""
        result = rows.astype(np.int64)
        vertices, coefficients = result[:, :-1], result[:, -1]
        vertices[:] = self._renumbered(rows[:, :-1])
        odd = np.zeros(len(rows), dtype=bool)
        for i, j in combinations(range(vertices.shape[1]), 2):
            odd ^= vertices[:, i] > vertices[:, j]
        coefficients[odd] = self._p - coefficients[odd]
        vertices[:] = np.sort(vertices, axis=1)[:, ::-1]
        return result
