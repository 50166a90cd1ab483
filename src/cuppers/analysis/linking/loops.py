"""Loops that generate all those of each piece of a volume.

Each edge outside a tree of shortest paths closes a loop. The filled cycles show that nearly all of
those are trivial, or follow from others, and the few that are left generate the fundamental group.
In a periodic box, products of them that do not wrap generate the loops of the endless solid.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Rows, Values
from cuppers.analysis.linking.voxels import Graph

REMEDY = "crop the volume, or smooth away its noise"
# The length of an edge that another label crosses, so that any other way is shorter.
_CONTESTED = 1e7


class Walk(NamedTuple):
    """Voxels from a component's root back to it, and how far that goes in the endless solid."""

    voxels: list[int]
    shift: Rows

    def then(self, other: Walk, times: int = 1) -> Walk:
        voxels = list(self.voxels)
        for voxel in (other.voxels[:: 1 if times > 0 else -1])[1:] * abs(times):
            if voxels[-2:-1] == [voxel]:
                voxels.pop()
            else:
                voxels.append(voxel)
        return Walk(voxels, self.shift + times * other.shift)


class Forest:
    """The components of a graph, numbered from 0, and the edges that close their generators."""

    def __init__(self, graph: Graph, period: Rows) -> None:
        """`period` is the length of each axis that wraps, and 0 for any other."""
        self._graph, self._period = graph, period
        (tails, heads), n = graph.ends.T, len(graph.places)
        lengths = np.where(graph.rivals == 0, np.sqrt(graph.spans), _CONTESTED)
        matrix = _matrix(graph.ends, lengths, n)
        self.components = csgraph.connected_components(matrix, directed=False)[1]
        self.roots: Rows = np.unique(self.components, return_index=True)[1]
        depths, parents, _ = csgraph.dijkstra(
            matrix, directed=False, indices=self.roots, min_only=True, return_predecessors=True
        )
        self._parents: list[int] = parents.tolist()
        in_tree = (parents[tails] == heads) | (parents[heads] == tails)
        closing = _generators(graph.cycles, in_tree, depths[tails] + lengths + depths[heads])
        self.closing: dict[int, list[int]] = defaultdict(list)
        for edge in closing:
            self.closing[int(self.components[tails[edge]])].append(edge)
        self._rivals = {
            frozenset(graph.ends[edge].tolist()): int(graph.rivals[edge])
            for edge in np.flatnonzero(graph.rivals)
        }

    def loops(self, component: int) -> tuple[list[list[int]], list[Rows]]:
        """Those that do not wrap, from the root; and an echelon basis of the shifts of the rest."""
        edges = self.closing[component]
        room = 50 * len(edges) * len(self._walk(edges[-1]).voxels)  # the last is the longest
        memory.require(room, f"the {len(edges):,} loops of one piece", REMEDY)
        walks = [self._walk(edge) for edge in edges]
        basis: list[Walk] = []
        for axis in range(3):
            while len(moving := [walk for walk in walks if walk.shift[axis]]):  # as Euclid does
                least = min(moving, key=lambda walk: abs(walk.shift[axis]))
                walks = [
                    walk.then(least, -(walk.shift[axis] // least.shift[axis]))
                    for walk in walks
                    if walk is not least
                ]
                (basis if len(moving) == 1 else walks).append(least)
        walks += [a.then(b).then(a, -1).then(b, -1) for a, b in combinations(basis, 2)]
        return [walk.voxels for walk in walks if walk.voxels[1:]], [walk.shift for walk in basis]

    def corners(self, voxels: list[int]) -> Rows:
        """A closed walk as a polygon in the endless solid, less the way there and back."""
        places = self._unwrapped(voxels)
        stem = int((places != places[::-1]).any(axis=1).argmax()) - 1
        return places[stem : -1 - stem]

    def rivals(self, voxels: list[int]) -> dict[int, int]:
        """The labels that cross a walk, each with a voxel at which it does."""
        steps = pairwise(voxels) if self._rivals else ()
        return {rival: u for u, v in steps if (rival := self._rivals.get(frozenset((u, v))))}

    def _walk(self, edge: int) -> Walk:
        there, back = ([voxel] for voxel in self._graph.ends[edge].tolist())
        for path in there, back:
            while (parent := self._parents[path[-1]]) >= 0:
                path.append(parent)
        places = self._unwrapped(voxels := there[::-1] + back)
        return Walk(voxels, places[-1] - places[0])

    def _unwrapped(self, voxels: list[int]) -> Rows:
        places = self._graph.places[voxels]
        steps = np.diff(places, axis=0, prepend=places[:1])
        return np.asarray(
            places - (np.sign(steps) * (abs(steps) > 1)).cumsum(axis=0) * self._period
        )


def _matrix(ends: NDArray[Any], values: Values, size: int) -> Any:
    return sparse.csr_matrix((values, tuple(ends.T)), shape=(size, size))


def _generators(cycles: NDArray[np.int32], in_tree: NDArray[np.bool_], costs: Values) -> list[int]:
    """Edges whose loops generate all others, the cheapest first.

    Edges fall into classes, and class 0 is trivial. A cycle with only two edges outside it joins
    their classes, and one with a single such edge shows that edge's class to be trivial.
    """
    classes = np.arange(len(costs) + 1, dtype=np.int32) * np.append(False, ~in_tree)
    cycles = classes[cycles]
    while (is_short := np.count_nonzero(cycles, axis=1) <= 2).any():
        pairs = np.sort(cycles[is_short], axis=1)[:, -2:]
        joined = _matrix(pairs, np.ones(len(pairs)), int(classes.max()) + 1)
        merged = csgraph.connected_components(joined, directed=False)[1]
        classes, cycles = merged[classes], merged[cycles[~is_short]]
    edges = np.flatnonzero(classes[1:])
    edges = edges[np.argsort(costs[edges], kind="stable")]
    edges = edges[np.sort(np.unique(classes[1:][edges], return_index=True)[1])]

    # A class follows from the others in a cycle where it stands once, and they are all known.
    unknown = [list(filter(None, row)) for row in np.unique(np.sort(cycles), axis=0).tolist()]
    rows_with = defaultdict(list)
    for row in unknown:
        for each in row:
            rows_with[each].append(row)
    kept, known = [], set()
    for edge, own in zip(edges.tolist(), classes[1:][edges].tolist(), strict=True):
        if own not in known:
            kept.append(edge)
        for each in (found := [own]):
            if each not in known:
                known.add(each)
                for row in rows_with[each]:
                    row.remove(each)
                    found += row if len(row) == 1 else []
    return kept
