"""The two ways to the core of a Rips complex: through its sorted edges, or through a tree."""

from __future__ import annotations

import math
import sys
from typing import NamedTuple

import numpy as np

from cuppers._impl import native
from cuppers._impl.filtrations.core import SimplicialCore, Wanted
from cuppers._impl.filtrations.matrices import Dense, Sparse
from cuppers._impl.filtrations.periods import Period
from cuppers._impl.support.arrays import Indices, Values
from cuppers._impl.support.watch import Watch

# With fewer points than these, listing the edges is quicker in any dimension.
_FEWEST_FOR_COMPONENTS, _FEWEST_FOR_LOOPS = 300, 1500
_SAMPLES, _NEAR, _FAR = 32, 4, 64


class Edges(NamedTuple):
    """What the edges are made from. `rows` are the user's, where there are landmarks."""

    data: Values | Dense | Sparse
    limit: float
    period: Period
    points: Values | None
    rows: Indices | None

    def graph(self, beyond_cone: bool, watch: Watch) -> native.Graph:
        data, limit = self.data, min(self.limit, sys.float_info.max)
        if isinstance(data, np.ndarray):
            return native.graph_of_points(data, self.period, limit, beyond_cone, watch)
        values = np.where(data.vertex_values <= limit, data.vertex_values, np.inf)
        if isinstance(data, Dense):
            return native.graph_of_distances(values, data.lengths, limit, beyond_cone, watch)
        ends, lengths = data.ends, data.lengths
        if not (kept := lengths <= limit).all():
            ends, lengths = ends[kept], lengths[kept]
        return native.graph_of_links(values, ends, lengths, watch)

    def numbers(self, graph: native.Graph) -> Indices | None:
        """The user's row for each vertex of a graph."""
        if not len(own := graph.rows()):
            return self.rows
        return own if self.rows is None else self.rows[own]


def core_of_edges(edges: Edges, wanted: Wanted, watch: Watch) -> SimplicialCore:
    return (_OfTree if suits_tree(edges, wanted) else _OfGraph)(edges, wanted, watch)


def suits_tree(edges: Edges, wanted: Wanted) -> bool:
    """From the data alone, so that the same input always has the same core."""
    points = edges.data
    if not isinstance(points, np.ndarray) or edges.period or wanted.relative or wanted.top > 2:
        return False
    if len(points) < (_FEWEST_FOR_LOOPS if wanted.top == 2 else _FEWEST_FOR_COMPONENTS):
        return False
    dimension, neighbours = _surveyed(points, edges.limit)
    return points.shape[1] <= 64 and neighbours > _needed_neighbours(dimension, wanted.top)


def _needed_neighbours(dimension: float, top: int) -> float:
    """How many neighbours a point must have before the tree is the quicker."""
    return 1e30


def _surveyed(points: Values, limit: float) -> tuple[float, float]:
    """From a few points: the dimension of the shape there, and their neighbours within reach."""
    rng = np.random.default_rng(0)
    some = points if len(points) <= 20_000 else points[rng.choice(len(points), 20_000, False)]
    some = some - some[0]
    squares = np.einsum("ij,ij->i", some, some)
    chosen = rng.choice(len(some), _SAMPLES, replace=False)
    squares = squares[chosen, None] + squares - 2 * some[chosen] @ some.T
    neighbours = float((squares <= limit * limit).mean()) * len(points)
    near, far = np.partition(squares, (_NEAR, _FAR), axis=1)[:, (_NEAR, _FAR)].T
    if not (apart := near > 1e-12 * squares.max()).any():
        return 0, neighbours
    growth = float(np.log(far[apart] / near[apart]).mean()) / 2
    return min(points.shape[1], math.log(_FAR / _NEAR) / max(growth, 1e-9)), neighbours


class _OfGraph(SimplicialCore):
    """The graph is far larger than the core, so it is made again only if a cocycle is wanted."""

    def __init__(self, edges: Edges, wanted: Wanted, watch: Watch) -> None:
        graph = edges.graph(wanted.relative, watch)
        complex_ = graph.shrink(wanted.top, watch)
        super().__init__(complex_, wanted.p, edges.points, edges.period, edges.numbers(graph))
        self._of, self._wanted = edges, wanted
        self._made: native.Graph | None = None

    def _graph(self, watch: Watch) -> native.Graph:
        self._made = self._made or self._of.graph(self._wanted.relative, watch)
        return self._made

    def _extended(self, rows: Indices, end: float, watch: Watch) -> Indices:
        return self._graph(watch).extend(self._wanted.top, self._p, rows, end, watch)

    def _edges(self, end: float, watch: Watch) -> tuple[Indices, Values]:
        ends, lengths = self._graph(watch).edges(end, watch)
        return self._renumbered(ends), lengths if lengths[0] >= 0 else np.ones(len(ends))


class _OfTree(SimplicialCore):
    """It keeps the classes of degree 0 and 1 and all that is made of them, but not all of H²."""

    def __init__(self, edges: Edges, wanted: Wanted, watch: Watch) -> None:
        assert isinstance(edges.data, np.ndarray)
        self._of, self._tree = edges, native.ball_tree(edges.data, watch)
        self._limit = min(edges.limit, 1e300)
        complex_ = self._tree.shrink(wanted.top, self._limit, watch)
        super().__init__(complex_, wanted.p, edges.points, (), edges.rows)

    def _extended(self, rows: Indices, end: float, watch: Watch) -> Indices:
        end = min(end, math.nextafter(self._limit, math.inf))
        return self._tree.extend(self._p, rows, end, watch)

    def _edges(self, end: float, watch: Watch) -> tuple[Indices, Values]:
        graph = self._of._replace(limit=min(end, self._limit)).graph(False, watch)
        (ends, lengths), numbers = graph.edges(end, watch), self._of.numbers(graph)
        return ends if numbers is None else numbers[ends], lengths
