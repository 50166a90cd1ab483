"""The two ways to the core of a Rips complex: through its sorted edges, or through a tree."""

from __future__ import annotations

import math
import sys
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from cuppers._impl import native
from cuppers._impl.filtrations.core import SimplicialCore, Wanted
from cuppers._impl.filtrations.landmarks import restrict
from cuppers._impl.filtrations.matrices import Dense, Sparse
from cuppers._impl.filtrations.periods import Period, lattice_of
from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Indices, Values
from cuppers._impl.support.watch import Watch
from cuppers._impl.support.wording import option

_SAMPLES, _NEAR, _FAR = 32, 3, 63
# The tree merges repeated points, whose edges are otherwise all listed.
_MANY_COPIES = 30
# Fewer points have too few edges to repay a guess at where they may stop.
_FEWEST_TO_STOP = 450


class Edges(NamedTuple):
    """What the edges are made from. `rows` are the user's, where there are landmarks."""

    data: Values | Dense | Sparse
    limit: float
    period: Period
    points: Values | None
    rows: Indices | None
    last_death: float = math.inf  # a guess, after which the edges may stop

    def graph(self, beyond_cone: bool, watch: Watch) -> native.Graph:
        data, limit = self.data, min(self.limit, sys.float_info.max)
        reach = limit, beyond_cone, self.last_death
        if isinstance(data, np.ndarray):
            box = lattice_of(self.period).box if self.period else ()
            assert box is not None  # in a skew cell, the data are distances
            return native.graph_of_points(data, box, *reach, watch)
        values = np.where(data.vertex_values <= limit, data.vertex_values, np.inf)
        if isinstance(data, Dense):
            return native.graph_of_distances(values, data.lengths, *reach, watch)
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
    if not suits_tree(edges, wanted):
        return _OfGraph(edges, wanted, watch)
    assert isinstance(edges.data, np.ndarray)
    tree, limit = native.ball_tree(edges.data, watch), min(edges.limit, 1e300)
    complex_ = tree.shrink(wanted.top, limit, steps_to_list(edges.data, limit), watch)
    if complex_ is None:
        with suppress(MemoryError):
            return _OfGraph(edges, wanted, watch)
        complex_ = tree.shrink(wanted.top, limit, math.inf, watch)
    assert complex_ is not None
    return _OfTree(edges._replace(limit=limit), tree, complex_, wanted.p)


def steps_to_list(points: Values, limit: float) -> float:
    """The steps that the tree takes in the time that the edges would take to be scanned."""
    share = float((np.sqrt(_some_squares(points)) <= limit).mean())
    return 0.014 * min(share, 0.5) * len(points) ** 3


def guess_last_death(edges: Edges, p: int, watch: Watch) -> float:
    """That of the clear loops among an eighth of the points; or `inf`, if no guess would pay."""
    data = edges.data
    if isinstance(data, Sparse):
        return math.inf
    n = len(data) if isinstance(data, np.ndarray) else len(data.vertex_values)
    if n < _FEWEST_TO_STOP or (edges.limit < math.inf and n > 10_000):
        return math.inf
    rows = np.sort(np.random.default_rng(0).choice(n, min(n // 8, 1000), replace=False))
    few = edges._replace(data=data[rows] if isinstance(data, np.ndarray) else restrict(data, rows))
    cohomology = native.reduce(few.graph(False, watch).shrink(2, watch), 1, p, False, 0, watch)
    births, deaths = np.frombuffer(cohomology.ordinary(1).bars()).reshape(-1, 2).T
    return float(deaths[deaths - births > 0.3 * np.abs(births)].max(initial=-math.inf))


def suits_tree(edges: Edges, wanted: Wanted) -> bool:
    """From the data alone, so that the same input always has the same core."""
    points = edges.data
    if not isinstance(points, np.ndarray) or edges.period or wanted.relative or wanted.top > 2:
        return False
    # Where the tree becomes the quicker, as measured on shapes with large holes.
    if wanted.top == 2:
        fewest, most_dimensions, fewest_neighbours = (
            4000 * math.sqrt(max(points.shape[1], 4)),
            4,
            1000,
        )
    else:
        fewest, most_dimensions, fewest_neighbours = 300, 7, 100
    if len(points) < fewest or points.shape[1] > 128:
        return False
    squares = _some_squares(points)
    if (squares == 0).mean() * len(points) >= _MANY_COPIES:
        return True
    neighbours = (squares <= edges.limit * edges.limit).mean() * len(points)
    if neighbours < fewest_neighbours:
        return False
    return points.shape[1] <= most_dimensions or _dimension(squares) <= most_dimensions


def _dimension(squares: Values) -> float:
    """From how much farther one neighbour is than another."""
    near, far = np.partition(squares, (_NEAR, _FAR), axis=1)[:, (_NEAR, _FAR)].T
    growth = float(np.log(far[near > 0] / near[near > 0]).sum()) / _SAMPLES / 2
    return math.log((_FAR + 1) / (_NEAR + 1)) / max(growth, 1e-9)


def _some_squares(points: Values) -> Values:
    """Those of the distances from a few points to some thousands of others."""
    rows = np.random.default_rng(0).choice(len(points), min(len(points), 3000), replace=False)
    few, others = points[rows[:_SAMPLES]], np.ascontiguousarray(points[rows[_SAMPLES:]].T)
    return np.array([((others - x[:, None]) ** 2).sum(axis=0) for x in few])


def _what_would_fit(points: Values) -> str:
    """In half of the memory, at 8 bytes for every pair or 80 for each edge that is listed."""
    room, n = memory.available() / 2, len(points)
    landmarks = float(f"{min(math.sqrt(room / 8), 20_000, n / 2):.1g}")
    squares = _some_squares(points)
    share = min(room / 80, 1e9) / (n * n / 2)
    threshold = float(f"{math.sqrt(np.quantile(squares, min(share, 0.1))):.2g}")
    return f"{option('threshold', threshold)} would fit, or {option('landmarks', int(landmarks))}"


class _OfGraph(SimplicialCore):
    """The graph is far larger than the core, so it is made again only if a cocycle is wanted."""

    def __init__(self, edges: Edges, wanted: Wanted, watch: Watch) -> None:
        if wanted.may_stop_early and wanted.top == 2 and not wanted.relative:
            edges = edges._replace(last_death=guess_last_death(edges, wanted.p, watch))
        try:
            graph = edges.graph(wanted.relative, watch)
        except MemoryError:
            if not isinstance(edges.data, np.ndarray) or edges.period or len(edges.data) < 1000:
                raise
            raise memory.too_large(_what_would_fit(edges.data)) from None
        complex_ = graph.shrink(wanted.top, watch)
        super().__init__(complex_, wanted.p, edges.points, edges.period, edges.numbers(graph))
        self._of, self._wanted, self.stops_early = edges, wanted, graph.stops_early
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

    def __init__(
        self, edges: Edges, tree: native.BallTree, complex_: native.Complex, p: int
    ) -> None:
        super().__init__(complex_, p, edges.points, (), edges.rows)
        self._of, self._tree = edges, tree

    def _extended(self, rows: Indices, end: float, watch: Watch) -> Indices:
        end = min(end, math.nextafter(self._of.limit, math.inf))
        return self._tree.extend(self._p, rows, end, watch)

    def _edges(self, end: float, watch: Watch) -> tuple[Indices, Values]:
        graph = self._of._replace(limit=min(end, self._of.limit)).graph(False, watch)
        (ends, lengths), numbers = graph.edges(end, watch), self._of.numbers(graph)
        return ends if numbers is None else numbers[ends], lengths
