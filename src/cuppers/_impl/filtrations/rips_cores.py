"""The core of a Rips complex. The compiled code chooses how to find it."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from cuppers._impl import native
from cuppers._impl.filtrations.core import Loop, SimplicialCore, Wanted
from cuppers._impl.filtrations.matrices import Dense, Sparse
from cuppers._impl.filtrations.periods import Period, lattice_of
from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Indices, Rows, Values
from cuppers._impl.support.watch import Watch
from cuppers._impl.support.wording import option


class Edges(NamedTuple):
    """What the edges are made from. `rows` are the user's, where there are landmarks."""

    data: Values | Dense | Sparse
    limit: float
    period: Period
    points: Values | None
    rows: Indices | None


def core_of_edges(edges: Edges, wanted: Wanted, watch: Watch) -> SimplicialCore:
    try:
        return _RipsCore(edges, wanted, watch)
    except native.TooManyEdges:
        if not isinstance(edges.data, np.ndarray) or edges.period or len(edges.data) < 1000:
            raise
        raise memory.too_large(_what_would_fit(edges.data)) from None


def box_of(period: Period) -> tuple[float, ...]:
    """The period of points as the compiled code takes it: a length for each axis, or none."""
    box = lattice_of(period).box if period else ()
    assert box is not None  # in a skew cell, the data are distances
    return box


def _what_would_fit(points: Values) -> str:
    """In half of the memory, at 8 bytes for every pair or 80 for each edge that is listed."""
    room, n = memory.available() / 2, len(points)
    landmarks = float(f"{min(math.sqrt(room / 8), 20_000, n / 2):.1g}")
    sample = points[np.random.default_rng(0).choice(n, min(n, 3000), replace=False)]
    lengths = [np.linalg.norm(sample[32:] - point, axis=1) for point in sample[:32]]
    share = min(room / 80, 1e9) / (n * n / 2)
    threshold = float(f"{np.quantile(lengths, min(share, 0.1)):.2g}")
    return f"{option('threshold', threshold)} would fit, or {option('landmarks', int(landmarks))}"


class _RipsCore(SimplicialCore):
    """Repeated points are merged in it. Its cocycles name them all, and its loops the first."""

    def __init__(self, edges: Edges, wanted: Wanted, watch: Watch) -> None:
        data = edges.data
        options = native.RipsOptions(
            wanted.top, edges.limit, wanted.relative, wanted.may_stop_early, wanted.p
        )
        # The compiled core reads these again for a cocycle.
        arrays = [data] if isinstance(data, np.ndarray) else data
        kept: list[Any] = [np.ascontiguousarray(array) for array in arrays]
        if isinstance(data, np.ndarray):
            core = native.core_of_points(kept[0], box_of(edges.period), options, watch)
        elif isinstance(data, Dense):
            core = native.core_of_distances(kept[0], kept[1], options, watch)
        else:
            core = native.core_of_sparse(kept[0], kept[1], kept[2], options, watch)
        numbers = edges.rows
        if len(own := core.rows()):
            numbers = own if numbers is None else numbers[own]
        super().__init__(core.complex, wanted.p, edges.points, edges.period, numbers)
        self._compiled, self._arrays, self.stops_early = core, kept, core.stops_early

    def _loop(self, cocycle: Rows, end: float, watch: Watch) -> Loop:
        originals = self._renumbered(self.complex.simplices(0))
        return super()._loop(cocycle[np.isin(cocycle[:, :2], originals).all(axis=1)], end, watch)

    def _extended(self, rows: Indices, end: float, watch: Watch) -> Indices:
        return self._compiled.extend(rows, end, watch)

    def _edges(self, end: float, watch: Watch) -> tuple[Indices, Values]:
        ends, lengths = self._compiled.edges(end, watch)
        return self._renumbered(ends), lengths if lengths[0] >= 0 else np.ones(len(ends))
