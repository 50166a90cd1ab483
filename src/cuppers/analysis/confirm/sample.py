"""The rows that are worth reading, their covers and their halves. Each is made when needed."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from cuppers._impl.support.arrays import Values
from cuppers._impl.support.wording import counted, option
from cuppers.analysis.chart import Chart
from cuppers.analysis.confirm.axes import above_noise
from cuppers.analysis.confirm.cover import Cover, Mask, cover, inliers
from cuppers.analysis.confirm.order import CREEPING, Order, continuity, order_of
from cuppers.analysis.denoise import FEWEST_POINTS, MOST_ROWS, Rows, distinct
from cuppers.errors import InputError

_FEWEST_ROWS = 8
# Large clusters average more noise away, and small ones show smaller holes.
_ROWS_IN_A_CLUSTER, _MOST_CLUSTERS = (30, 12, 5), (250, 600, 1200)
_FEWEST_CLUSTERS, _ENOUGH_CLUSTERS, _DENSE = 20, 100, 800
_MOST_DIMENSIONS = 4.5


class Sample:
    """`points` are the `rows` of the data that are kept, in their order, as `chart` maps them."""

    def __init__(self, points: Values, chart: Chart, order: Order | None) -> None:
        # A repeat would stand in both halves, and so confirm itself.
        rows = np.random.default_rng(0).permutation(distinct(points))[:MOST_ROWS]
        if len(rows) < _FEWEST_ROWS:
            raise InputError(
                f"the data have {counted(len(rows), 'distinct point')}, but a loop needs "
                f"{_FEWEST_ROWS} and a torus {FEWEST_POINTS} distinct points, and it takes "
                "hundreds to confirm much; each row of the data is a point"
            )
        rows, shuffled = np.sort(rows), np.argsort(np.argsort(rows))
        points, self.chart = above_noise(points[rows], chart)
        kept = inliers(points, shuffled)
        self.rows, self.points, self._given_order = rows[kept], points[kept], order
        self._shuffled = (np.cumsum(kept) - 1)[shuffled[kept[shuffled]]]
        self._on_sphere = "directions" in self.chart
        sizes = list(map(min, (len(self) // each for each in _ROWS_IN_A_CLUSTER), _MOST_CLUSTERS))
        sizes[-1] = max(sizes[-1], min(len(self) // 2, _ENOUGH_CLUSTERS))
        self._sizes = sorted({size for size in sizes if size >= _FEWEST_CLUSTERS})
        self._covers: dict[int, Cover] = {}

    def __len__(self) -> int:
        return len(self.rows)

    def _cover(self, size: int) -> Cover:
        if size not in self._covers:
            self._covers[size] = cover(self.points, self._shuffled[:size], self._on_sphere)
        return self._covers[size]

    def covers(self) -> Iterator[Cover]:
        """The coarsest first, and then only as long as they are not lost."""
        for k, found in enumerate(map(self._cover, self._sizes)):
            if k == 0 or not is_lost(found):
                yield found
            if is_lost(found):
                return

    @cached_property
    def dense(self) -> Cover:
        """Many clusters that overlap widely, and so leave few gaps in a solid."""
        return self._dense_cover(self._shuffled)

    def other_dense(self) -> Cover:
        """From other seeds, and without the rows that fit the first one worst."""
        misfit = np.linalg.norm(self.dense.points - self.dense.members @ self.dense.centres, axis=1)
        return self._dense_cover(self._shuffled[misfit <= np.quantile(misfit, 0.9)][::-1])

    def _dense_cover(self, rows: Rows) -> Cover:
        seeds = np.arange(min(_DENSE, len(rows) // 2))
        return cover(self.points[rows], seeds, self._on_sphere, memberships=16)

    @cached_property
    def _path(self) -> Cover | None:
        """The cover through which the rows are followed in time."""
        enough = [size for size in self._sizes if size >= _ENOUGH_CLUSTERS] or self._sizes[-1:]
        return self._cover(enough[0]) if enough else None

    @cached_property
    def order(self) -> Order:
        if self._given_order or self._path is None:
            return self._given_order or "none"
        return order_of(self._path, self.rows)

    def creeps(self) -> bool:
        """Whether the rows are a recording in which each says little more than the one before."""
        return self.order == "time" and (self._path is None or continuity(self._path) >= CREEPING)

    @cached_property
    def first_half(self) -> Mask:
        if self.order == "time":
            return np.arange(len(self)) < len(self) / 2
        # The shuffle's first rows seed the clusters, and must not all fall to one half.
        return np.asarray(np.argsort(self._shuffled) % 2 == 0)

    def advice(self) -> str:
        """The end of a message that too little was confirmed."""
        if self.order == "none" or self._given_order:
            return ""
        return (
            "; the rows seem to be a recording, whose first and second halves must agree, so pass "
            f"{option('order', 'none')} if they are only sorted"
        )


def is_lost(found: Cover) -> bool:
    """Whether the clusters spread in so many dimensions that no hole could show among them."""
    return len(found.centres) >= _ENOUGH_CLUSTERS and found.dimension > _MOST_DIMENSIONS
