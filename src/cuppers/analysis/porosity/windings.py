"""How the loops of a graph wind about a periodic cell, over the integers.

An edge has two ends, and a crossing: the shift of the copy of its second end that it reaches.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from cuppers._impl.support.arrays import Rows

# A shift is held as the digits of one integer in this base, since that is quicker to add.
_BASE = 1 << 20


class Forest:
    """The components of a growing graph. Each node knows its shift from the root of its own."""

    def __init__(self, count: int) -> None:
        self._parents, self._shifts = list(range(count)), [0] * count

    def find(self, node: int) -> tuple[int, int]:
        """The root, and the shift of the node's copy that is joined to it in the forest."""
        parents, shifts, shift = self._parents, self._shifts, 0
        while (parent := parents[node]) != node:
            shifts[node] += shifts[parent]
            parents[node] = parents[parent]
            shift += shifts[node]
            node = parents[node]
        return node, shift

    def grow(self, ends: Rows, crossings: Rows) -> Iterator[tuple[int, int]]:
        """Adds these edges in order, and gives the index and winding of each that wraps."""
        packed = crossings @ _BASE ** np.arange(3, dtype=np.int64)
        for index, (u, v, crossing) in enumerate(
            zip(*ends.T.tolist(), packed.tolist(), strict=True)
        ):
            (one, start), (other, end) = self.find(u), self.find(v)
            winding = start + crossing - end
            if one != other:
                self._parents[other], self._shifts[other] = one, winding
            elif winding:
                yield index, winding

    def spans(self, ends: Rows, crossings: Rows) -> dict[int, Rows]:
        """Adds these edges. By its root, each component that wraps has vectors that span how."""
        found = defaultdict(set)
        for index, winding in list(self.grow(ends, crossings)):
            found[self.find(int(ends[index, 0]))[0]].add(abs(winding))
        return {root: _unpacked(windings) for root, windings in found.items()}


def _unpacked(windings: set[int]) -> Rows:
    places = _BASE ** np.arange(3, dtype=np.int64)
    raised = np.array(sorted(windings)) + places.sum() * (_BASE // 2)
    digits: Rows = raised[:, None] // places % _BASE - _BASE // 2
    return digits


def dimension(span: Rows) -> int:
    return int(np.linalg.matrix_rank(span))


def index_in_lattice(span: Rows) -> int:
    """How many copies of a component there are in space, or 0 if there are infinitely many."""
    normals = np.unique(np.cross(span[:, None], span).reshape(-1, 3), axis=0)
    return int(np.gcd.reduce(normals @ span.T, axis=None))
