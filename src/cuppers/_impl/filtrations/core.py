"""A core is the complex that the engine reduces. It leads from there back to the user's complex."""

from __future__ import annotations

from abc import ABC, abstractmethod
from itertools import combinations
from typing import NamedTuple

import numpy as np

from cuppers._impl import native
from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Indices, Rows
from cuppers._impl.support.watch import Watch

EARLIER = "ask for it at a lower value with `at`, or use landmarks"


class Wanted(NamedTuple):
    """What a core must keep: the cohomology ring mod p through dimension `top`, at every value."""

    top: int
    p: int = 2
    relative: bool = False
    min_length: float = 0.0  # it may lose bars that are no longer
    products: bool = True


class Core(ABC):
    """Its methods take what the engine says of `complex`, and say it as users are shown it."""

    complex: native.Complex

    @abstractmethod
    def cocycle(self, degree: int, rows: Indices, p: int, end: float, watch: Watch) -> Rows:
        """A cocycle mod p, extended to the user's cells whose values are below `end`."""


class SimplicialCore(Core):
    """The user's own simplicial complex, or a subcomplex. `numbers` has the row of each vertex."""

    def __init__(self, complex_: native.Complex, numbers: Indices | None = None) -> None:
        self.complex, self._numbers = complex_, numbers

    def cocycle(self, degree: int, rows: Indices, p: int, end: float, watch: Watch) -> Rows:
        rows = self._extended(rows, p, end, watch)
        memory.require(24 * rows.size, f"a cocycle of {len(rows):,} simplices", EARLIER)
        if self._numbers is not None:
            rows[:, :-1] = self._numbers[rows[:, :-1]]
        return _as_in_ripser(rows, p)

    def _extended(self, rows: Indices, p: int, end: float, watch: Watch) -> Indices:
        """With the user's simplices that the core lacks, still in the core's numbers."""
        return rows


def _as_in_ripser(rows: Indices, p: int) -> Rows:
    """Vertices descend, and the coefficient is that of the simplex oriented by ascending ones."""
    result = rows.astype(np.int64)
    vertices, coefficients = result[:, :-1], result[:, -1]
    odd = np.zeros(len(rows), dtype=bool)
    for i, j in combinations(range(vertices.shape[1]), 2):
        odd ^= vertices[:, i] > vertices[:, j]
    coefficients[odd] = p - coefficients[odd]
    vertices[:] = np.sort(vertices, axis=1)[:, ::-1]
    return result
