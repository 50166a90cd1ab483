"""Every account of one cloud's shape. Each is worked out only when it is asked for."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.spatial.distance import cdist

from cuppers._impl.algebra.result import Persistence
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.wording import counted, option
from cuppers.analysis.chart import Chart, mapped, on_main_axes
from cuppers.analysis.confirm import reading
from cuppers.analysis.confirm.attempts import Attempt, Fit, attempts, best_fit, has_product
from cuppers.analysis.confirm.axes import above_noise
from cuppers.analysis.confirm.cover import Cover, Mask, cover, inliers
from cuppers.analysis.confirm.order import CREEPING, Order, continuity, order_of
from cuppers.analysis.confirm.reading import Counts, Reading
from cuppers.analysis.confirm.rings import dimension_of
from cuppers.analysis.denoise import COARSE, FEWEST_POINTS, MOST_ROWS, Rows, distinct, farthest
from cuppers.errors import InputError

_FEWEST_ROWS = 8
# Large clusters average more noise away, and small ones show smaller holes.
_ROWS_IN_A_CLUSTER, _MOST_CLUSTERS = (30, 12, 5), (250, 600, 1200)
_FEWEST_CLUSTERS, _ENOUGH_CLUSTERS, _DENSE = 20, 100, 800
# With fewer rows, the halves of a sample may lack a curve's loop, or a surface's product.
_HALVES_OF_A_CURVE, _HALVES_OF_A_SURFACE = 400, 4000
_HOLLOW_LOOP, _HOLLOW_VOID = 0.76, 0.15
# In 2, 3 and 4 dimensions `dimension_of` is about 2, 2.8 and 3.5 for overlaps, and 2.2 and 3.2 for
# Euclidean landmarks.
_SURFACE, _SOLID, _MOST_DIMENSIONS, _SURFACE_OF_LANDMARKS = 2.15, 3.2, 4.5, 2.75


class Survey:
    """`points` and `chart` are as `points_of` gives them. `most` caps the number of landmarks."""

    def __init__(
        self, points: Values, chart: Chart, order: Order | None, most: int | None = None
    ) -> None:
        self._given, self._given_chart, self._order = points, chart, order
        self._most = most or MOST_ROWS
        # A repeat would stand in both halves, and so confirm itself.
        rows = np.random.default_rng(0).permutation(distinct(points))[:MOST_ROWS]
        if len(rows) < _FEWEST_ROWS:
            raise InputError(
                f"the data have {counted(len(rows), 'distinct point')}, but a loop needs "
                f"{_FEWEST_ROWS} and a torus {FEWEST_POINTS} distinct points, and it takes "
                "hundreds to confirm much; each row of the data is a point"
            )
        sampled, shuffled = np.sort(rows), np.argsort(np.argsort(rows))
        sample, self._chart = above_noise(points[sampled], chart)
        kept = inliers(sample, shuffled)
        self.rows, self._points = sampled[kept], sample[kept]
        self._shuffled = (np.cumsum(kept) - 1)[shuffled[kept[shuffled]]]
        n = len(self.rows)
        sizes = list(map(min, (n // each for each in _ROWS_IN_A_CLUSTER), _MOST_CLUSTERS))
        sizes[-1] = max(sizes[-1], min(n // 2, _ENOUGH_CLUSTERS))
        self._sizes = sorted({min(size, self._most) for size in sizes if size >= _FEWEST_CLUSTERS})
        self._covers: dict[int, Cover] = {}
        self._read: list[Reading] = []

    def points_on(self, chart: Chart) -> Values:
        """Every row of the data, where the landmarks of a reading with this chart are."""
        return mapped(self._given, chart, len(self._given_chart["projections"]))

    def _cover(self, size: int) -> Cover:
        if size not in self._covers:
            on_sphere = "directions" in self._chart
            self._covers[size] = cover(self._points, self._shuffled[:size], on_sphere)
        return self._covers[size]

    def covers(self) -> Iterator[Cover]:
        """The coarsest first. They stop where clusters are lost in too many dimensions."""
        for k, size in enumerate(self._sizes):
            is_lost = self._is_lost(found := self._cover(size))
            if k == 0 or not is_lost:
                yield found
            if is_lost:
                return

    @staticmethod
    def _is_lost(found: Cover) -> bool:
        return len(found.centres) >= _ENOUGH_CLUSTERS and found.dimension > _MOST_DIMENSIONS

    @cached_property
    def _path(self) -> Cover | None:
        """The cover through which the rows are followed in time."""
        enough = [size for size in self._sizes if size >= _ENOUGH_CLUSTERS] or self._sizes[-1:]
        return self._cover(enough[0]) if enough else None

    @cached_property
    def order(self) -> Order:
        return self._order or (
            order_of(self._points, self.rows, self._path) if self._path else "none"
        )

    @cached_property
    def first_half(self) -> Mask:
        n = len(self.rows)
        if self.order == "time":
            return np.arange(n) < n / 2
        # The shuffle's first rows seed the clusters, and must not all fall to one half.
        return np.asarray(np.argsort(self._shuffled) % 2 == 0)

    def advice(self) -> str:
        """The end of a message that too little was confirmed."""
        if self.order == "none" or self._order:
            return ""
        return (
            "; the rows seem to be a recording, whose first and second halves must agree, so pass "
            f"{option('order', 'none')} if they are only sorted"
        )

    def of_covers(self) -> Iterator[Reading]:
        """The coarsest first."""
        for k, found in enumerate(self.covers()):
            if k == len(self._read):
                self._read.append(
                    reading.of_halves(found, self.first_half, self._chart, self.order)
                )
            yield self._read[k]

    @cached_property
    def plain(self) -> Reading:
        return reading.of_plain_loops(farthest(self._points, min(COARSE, self._most)), self._chart)

    @cached_property
    def readings(self) -> list[Reading]:
        """The denoised landmarks cost most, and are left out where they have nothing to add."""
        found = list(self.of_covers())
        may_confirm = self.order == "none" and len(self.rows) < _HALVES_OF_A_CURVE
        loops = reading.too_large_for_gaps(self.plain) if may_confirm else []
        found.append(replace(self.plain, loops=loops))
        is_open = len(self.rows) < _HALVES_OF_A_SURFACE or any(it.possible.loops for it in found)
        if is_open and not any(it.products for it in found) and self.fit is not None:
            found.append(self._of_products(self.fit))
        return found

    @cached_property
    def best(self) -> Reading:
        """The reading that confirms most.

        A hole grows as the clusters shrink, so a finer cover must not rule out a coarse one's.
        """
        covers = list(self.of_covers())
        standing = [
            it
            for k, it in enumerate(self.readings)
            if it.products
            or k >= len(covers) - 1
            or any(it.counts.within(finer.possible) for finer in covers[k + 1 :])
        ]
        return max(standing, key=lambda it: (it.counts.products, sum(it.counts), -sum(it.possible)))

    @cached_property
    def has_doubts(self) -> bool:
        """Whether some reading has a long class beyond the confirmed ones."""
        # The gaps in a sparse surface are plain loops too.
        readings = self.of_covers() if self.best.products else self.readings
        if not all(it.possible.within(self.best.counts) for it in readings):
            return True
        return self.best.counts == (1, 0, 0) and self._may_be_hollow()

    def _may_be_hollow(self) -> bool:
        """Whether a ring may be a surface whose tube the noise has all but filled.

        That leaves loops and voids along the tube. A solid has smaller loops, and a band no voids.
        """
        result = self._dense_bars
        loops = sorted(bar.death for bar in result.ordinary(1) if bar.death >= 1.5 * bar.birth)
        has_voids = any(bar.length >= _HOLLOW_VOID for bar in result.ordinary(2))
        return has_voids and len(loops) > 1 and loops[-2] >= _HOLLOW_LOOP

    @cached_property
    def pieces(self) -> tuple[int, int]:
        """How many are confirmed, and how many there may be."""
        found = [reading.pieces(each, self.first_half) for each in self.covers()]
        sure, possible = np.max([(1, 1), *found], axis=0).tolist()
        return sure, possible

    @cached_property
    def resolution(self) -> float:
        """The width of a hole that could have been missed, in the units of the data."""
        rows = self._given[self.rows]
        widths = [reading.resolution(each, rows, self.order) for each in self.covers()]
        width = min(widths, default=math.inf)
        if width < math.inf and self._is_lost(next(self.covers())):
            return 2 * reading.radius(rows)
        return width

    @cached_property
    def main_axes(self) -> tuple[Values, Chart]:
        """The points and the chart of `attempts`."""
        return on_main_axes(self._given, self._given_chart)

    @cached_property
    def attempts(self) -> list[Attempt]:
        return attempts(self.main_axes[0])

    @cached_property
    def fit(self) -> Fit | None:
        """Of the denoised landmarks' product, confirmed or not."""
        return best_fit(self.attempts) if self.attempts and self.attempts[0].bar else None

    @cached_property
    def confirms_fit(self) -> bool:
        """Whether the halves have the product too, where they have enough rows to tell."""
        if self.fit is None or (bar := self.attempts[0].bar) is None:
            return False
        if any(found.products for found in self.of_covers()):
            return True
        # The covers see loops that would have to be among its factors, and they do not multiply.
        if any(len(found.loops) > len(self.fit.loops) for found in self.of_covers()):
            return False
        creeps = self.order == "time" and (self._path is None or continuity(self._path) >= CREEPING)
        if len(self.rows) < _HALVES_OF_A_SURFACE and not creeps:
            return True
        halves = self.rows[self.first_half], self.rows[~self.first_half]
        return all(has_product(self.main_axes[0][half], bar) for half in halves)

    def _of_products(self, fit: Fit) -> Reading:
        landmarks, result = fit.attempt.landmarks, fit.attempt.result
        distances, chart = cdist(landmarks, landmarks), self.main_axes[1]
        if fit.surface and self.confirms_fit and len(landmarks) <= self._most:
            return Reading(landmarks, chart, distances, result, fit.loops, (), result.cup()[:1])
        return Reading(landmarks, chart, distances, result, possible=Counts(1, 1, 1))

    def _dense_cover(self, seeds: Rows) -> Cover:
        """Many clusters that overlap widely, and so leave few gaps in a solid."""
        return cover(self._points, seeds, "directions" in self._chart, 16)

    @cached_property
    def _dense(self) -> Cover:
        return self._dense_cover(self._shuffled[: min(_DENSE, len(self.rows) // 2)])

    @cached_property
    def _dense_bars(self) -> Persistence:
        return reading.barcodes(self._dense.pooled, reading.END, maxdim=2)

    @cached_property
    def triple_products(self) -> int:
        """The most products of three loops that live together. Halves are too sparse for them."""
        bars = self._dense_bars.cup(3, 3)
        if (
            not bars and self._dense.dimension > _SURFACE
        ):  # one gap hides them, and other clusters may close it
            seeds = self._shuffled[-min(_MOST_CLUSTERS[-1], len(self.rows) // 2) :]
            bars = reading.barcodes(self._dense_cover(seeds).pooled, reading.END, maxdim=2).cup(
                3, 3
            )
        return max((bars.rank(bar.birth) for bar in bars), default=0)

    def is_surface(self) -> bool:
        """Whether a surface's ring is the whole story. That of RP³ begins as RP²'s does."""
        if self.triple_products:
            return False
        is_clear = self._dense.dimension <= _SURFACE and len(self.rows) >= _HALVES_OF_A_SURFACE
        if is_clear or self.fit is None:
            return self._dense.dimension <= _SURFACE
        landmarks = self.fit.attempt.landmarks  # which need fewer rows, and are thinner
        return dimension_of(cdist(landmarks, landmarks)) <= _SURFACE_OF_LANDMARKS

    def fits_three_dimensions(self) -> bool:
        return self._dense.dimension <= _SOLID
