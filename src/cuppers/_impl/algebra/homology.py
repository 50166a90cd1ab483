"""The homology of one complex over the integers, and its intersection form."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from cuppers._impl import native
from cuppers._impl.algebra.integers import Diagonal, Vector
from cuppers._impl.support import memory
from cuppers._impl.support.watch import Watch

REMEDY = "ask at a lower value, lower maxdim, or pass a smaller complex"


class Homology:
    """Of the cells of `complex_` through the value `at`, in the degrees through `maxdim`."""

    def __init__(self, complex_: native.Complex, at: float, maxdim: int, watch: Watch) -> None:
        self._complex, self._watch = complex_, watch
        self._sizes = [int((complex_.values(q) <= at).sum()) for q in range(maxdim + 2)]
        # For each degree, its coboundary, and the cells that the degree below has cancelled.
        self._coboundaries: list[tuple[Diagonal, set[int]]] = []
        cleared: set[int] = set()
        for q in range(maxdim + 1):
            watch.report("reducing over the integers", q / (maxdim + 1))
            self._coboundaries.append((Diagonal(self._entries(q + 1, [0, 1]), cleared), cleared))
            cleared = self._coboundaries[q][0].paired
        ranks = [0, *(len(diagonal.pivots) for diagonal, _ in self._coboundaries)]
        self.betti = tuple(self._sizes[q] - ranks[q] - ranks[q + 1] for q in range(maxdim + 1))
        self.torsion = tuple(diagonal.torsion() for diagonal, _ in self._coboundaries)

    def ranks_mod_2(self) -> list[int]:
        """By universal coefficients."""
        even = [0, *(sum(factor % 2 == 0 for factor in factors) for factors in self.torsion)]
        return [free + even[q] + even[q + 1] for q, free in enumerate(self.betti)]

    def intersection_form(self, n: int) -> list[list[int]]:
        """The products of a basis of H^(n/2) less its torsion, on a generator of H_n ≅ Z."""
        cycle, multiple = self._fundamental_cycle(n)
        cocycles, cells = self._cocycles(n // 2), list(cycle)
        splits = self._complex.splits(n // 2, n // 2, np.array(cells, np.uint32), self._watch)
        gram: Counter[tuple[int, int]] = Counter()
        for place, front, back, sign in splits.view(np.int32).tolist():
            for i, x in cocycles.get(front, {}).items():
                for j, y in cocycles.get(back, {}).items():
                    gram[i, j] += sign * cycle[cells[place]] * x * y
        entries = [[i, j, value // multiple] for (i, j), value in gram.items() if value]
        # Torsion and coboundaries are the kernel of the form, and its pivots give a complement.
        diagonal = Diagonal(entries)
        basis, rank = diagonal.vectors(sorted(diagonal.pivots)), len(diagonal.pivots)
        form = [[0] * rank for _ in range(rank)]
        for i, j, value in entries:
            for a, x in basis.get(i, {}).items():
                for b, y in basis.get(j, {}).items():
                    form[a][b] += x * value * y
        return form

    def _cocycles(self, q: int) -> dict[int, Vector]:
        """Some that generate H^q, by cell."""
        diagonal, cleared = self._coboundaries[q]
        return _kernel(diagonal, cleared, self._sizes[q])

    def _fundamental_cycle(self, n: int) -> tuple[Vector, int]:
        """A cycle, and the multiple of a generator that its class is."""
        cleared: set[int] = set()
        for q in range(len(self._sizes) - 1, n, -1):
            cleared = Diagonal(self._entries(q, [1, 0]), cleared).paired
        cycles = _kernel(Diagonal(self._entries(n, [1, 0]), cleared), cleared, self._sizes[n])
        pairing: Counter[tuple[int, int]] = Counter()
        for cell, values in self._cocycles(n).items():
            for i, x in cycles.get(cell, {}).items():
                for j, y in values.items():
                    pairing[i, j] += x * y
        chosen = next(i for (i, _), value in pairing.items() if value)
        multiple = math.gcd(*(value for (i, _), value in pairing.items() if i == chosen))
        return {cell: each[chosen] for cell, each in cycles.items() if chosen in each}, multiple

    def _entries(self, q: int, order: list[int]) -> Iterator[list[int]]:
        """Those of the boundary of dimension q: a cell and its face in this order, and a value."""
        entries = self._complex.integer_boundaries(q, self._watch).view(np.int32)
        entries = entries[entries[:, 0] < self._sizes[q]][:, [*order, 2]]
        memory.require(400 * len(entries), f"{len(entries):,} integer entries", REMEDY)
        for first in range(0, len(entries), 65536):
            yield from entries[first : first + 65536].tolist()


def _kernel(diagonal: Diagonal, cleared: set[int], size: int) -> dict[int, Vector]:
    return diagonal.vectors(c for c in range(size) if c not in cleared and c not in diagonal.pivots)
