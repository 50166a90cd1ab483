"""The Morse core of a grid, and the way from it back to the cubes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from cuppers._impl import native
from cuppers._impl.filtrations.core import Core, Loop
from cuppers._impl.filtrations.cubical_values import SMALLER, interior
from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Indices, Rows, Values
from cuppers._impl.support.watch import Watch


class CubicalCore(Core):
    """A cube is shown as a row of doubled coordinates, odd along the axes that it spans."""

    def __init__(
        self,
        complex_: native.Complex,
        p: int,
        padded: Values,
        are_top: bool,
        wraps: Sequence[bool],
        steps: Values,
    ) -> None:
        self.complex, self._p, self.space = complex_, p, padded.ndim
        self._padded, self._are_top, self._wraps, self._steps = padded, are_top, wraps, steps
        self._vertices = tuple(
            length - 2 + (are_top and not periodic)
            for length, periodic in zip(padded.shape, wraps, strict=True)
        )

    def cells(self, dimension: int, cells: Indices, watch: Watch) -> Rows:
        return native.grid_entries(self.complex, dimension, cells, watch)

    def cycle(self, degree: int, terms: Indices, watch: Watch) -> Rows:
        return _sorted(native.grid_cubes(self.complex, degree, terms, False, math.inf, watch))

    def cocycle(self, degree: int, terms: Indices, end: float, watch: Watch) -> Rows:
        return _sorted(native.grid_cubes(self.complex, degree, terms, True, end, watch))

    def loop(self, terms: Indices, end: float, watch: Watch) -> Loop:
        """An edge is numbered by its axis and then by its first vertex."""
        cocycle, dimension = self.cocycle(1, terms, end, watch), len(self._wraps)
        memory.require(80 * dimension * self._padded.size, "the edges of the grid", SMALLER)
        shape = self._vertices
        count, every = math.prod(shape), range(dimension)
        edges = np.flatnonzero([self._values_along(axis, shape) < end for axis in every])
        tails = np.arange(count, dtype=np.uint32).reshape(shape)
        heads = np.ravel([np.roll(tails, -1, axis) for axis in every])
        ends = np.column_stack([edges % count, heads[edges]]).astype(np.uint32)

        cubes, values = cocycle[:, :-1], np.zeros(len(edges), np.uint32)
        held = (cubes % 2).argmax(axis=1) * count + np.ravel_multi_index(tuple(cubes.T // 2), shape)
        values[np.searchsorted(edges, held)] = cocycle[:, -1]
        lengths = self._steps[edges // count]
        steps, backwards = native.shortest_loop(count, ends, lengths, values, self._p, watch).T
        vertices = np.column_stack(np.unravel_index(ends[steps, backwards], shape))
        axes, firsts = np.divmod(edges[steps], count)
        doubled = 2 * np.column_stack(np.unravel_index(firsts, shape)) + (axes[:, None] == every)
        rows = np.column_stack([doubled, np.where(backwards, self._p - 1, 1)])
        if not any(self._wraps):
            return Loop(vertices, rows, None)
        travelled = np.bincount(axes, 1.0 - 2.0 * backwards, dimension)
        return Loop(vertices, rows, travelled.astype(np.int64) // shape)

    def cage(self, cell: int, t: float, watch: Watch) -> Rows:
        """The void of a finite bar reaches no wall of the grid, unless that wall is periodic."""
        dimension, shape = len(self._wraps), self._vertices
        axes = np.eye(dimension, dtype=np.int64)
        (start,) = self.cells(dimension, np.array([cell], np.uint32), watch)
        inside = np.zeros(shape, dtype=bool)  # of each cube, at its least corner
        if self._are_top:  # absent cubes are joined by their faces
            cubes = self._absent_from(start, np.vstack([axes, -axes]), t)
        else:  # absent vertices are joined by any cube, and each takes all its cubes with it
            around = np.array(list(product((-1, 0, 1), repeat=dimension)))
            vertices = self._absent_from(start, around, t)
            cubes = _reached(vertices, around[around.max(axis=1) < 1], shape)
        inside[tuple(cubes.T)] = True
        rows = []
        for axis, side in product(range(dimension), (-1, 1)):
            walls = cubes[~inside[tuple(((cubes + side * axes[axis]) % shape).T)]]
            doubled = (2 * walls + 1 + side * axes[axis]) % (2 * np.array(shape))
            rows.append(np.insert(doubled, dimension, side * (-1) ** axis % self._p, axis=1))
        return _sorted(np.vstack(rows))

    def _absent_from(self, start: Rows, moves: Rows, t: float) -> Rows:
        """The entries above t that these moves reach, in time that grows with their number only."""
        values = interior(self._padded)
        seen, fronts = np.zeros(values.shape, dtype=bool), [start[None]]
        while len(fronts[-1]):
            seen[tuple(fronts[-1].T)] = True
            near = _reached(fronts[-1], moves, values.shape)
            fronts.append(near[(values[tuple(near.T)] > t) & ~seen[tuple(near.T)]])
        return np.vstack(fronts)

    def _values_along(self, axis: int, shape: Sequence[int]) -> Values:
        """For each vertex, the value of the edge that leaves it along this axis."""
        values = self._padded
        for other, length in enumerate(shape):
            layers = np.moveaxis(values, other, 0)
            own = layers[1 : length + 1]
            if self._are_top and other != axis:
                own = np.minimum(own, layers[:length])
            elif not self._are_top and other == axis:
                own = np.maximum(own, layers[2:])
            values = np.moveaxis(own, 0, other)
        return values


def _reached(places: Rows, moves: Rows, shape: Sequence[int]) -> Rows:
    """Each place that is one move from these, once."""
    memory.require(24 * len(places) * len(moves), "the cage", SMALLER)
    flat = [np.ravel_multi_index(tuple((places + move).T), shape, mode="wrap") for move in moves]
    return np.column_stack(np.unravel_index(np.unique(flat), shape))


def _sorted(rows: Rows) -> Rows:
    return rows[np.lexsort(rows.T[-2::-1])]
