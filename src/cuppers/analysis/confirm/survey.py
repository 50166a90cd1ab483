"""Every account of one cloud's shape. Each is worked out only when it is asked for."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy.spatial.distance import cdist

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
from cuppers.analysis.denoise import COARSE, FEWEST_POINTS, MOST_ROWS, distinct, farthest
from cuppers.errors import InputError

_FEWEST_ROWS = 8
# Large clusters average more noise away, and small ones show smaller holes.
_ROWS_IN_A_CLUSTER, _MOST_CLUSTERS = (30, 12, 5), (250, 600, 1200)
_FEWEST_CLUSTERS, _ENOUGH_CLUSTERS = 20, 100
# With fewer rows, the halves of a sample may lack a curve's loop, or a surface's product.
_HALVES_OF_A_CURVE, _HALVES_OF_A_SURFACE = 400, 4000
# `dimension_of` falls short in a solid: it gives about 2, 2.8 and 3.5 for 2, 3 and 4.
_BETWEEN_DIMENSIONS = (1.5, 2.45, 3.2)


class Survey:
    """`points` and `chart` are as `points_of` gives them. `most` caps the number of landmarks."""

    def __init__(
        self, points: Values, chart: Chart, order: Order | None, most: int | None = None
    ) -> None:
        self._given, self._given_chart, self._order = points, chart, order
        self._most = most or len(points)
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
        self._readings: dict[int, Reading] = {}

    def points_on(self, chart: Chart) -> Values:
        """Every row of the data, where the landmarks of a reading with this chart are."""
        return mapped(self._given, chart, len(self._given_chart["projections"]))

    def _cover(self, size: int) -> Cover:
        if size not in self._covers:
            on_sphere = "directions" in self._chart
            self._covers[size] = cover(self._points, self._shuffled[:size], on_sphere)
        return self._covers[size]

    @cached_property
    def covers(self) -> list[Cover]:
        return [self._cover(size) for size in self._sizes]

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
        for size in self._sizes:
            if size not in self._readings:
                found = reading.of_halves(self._cover(size), self.first_half, self._chart)
                self._readings[size] = found
            yield self._readings[size]

    @cached_property
    def readings(self) -> list[Reading]:
        """The denoised landmarks cost most, and are left out where they have nothing to add."""
        found = list(self.of_covers())
        may_confirm = self.order == "none" and len(self.rows) < _HALVES_OF_A_CURVE
        landmarks = farthest(self._points, min(COARSE, self._most))
        found.append(reading.of_plain_loops(landmarks, self._chart, may_confirm))
        is_open = len(self.rows) < _HALVES_OF_A_SURFACE or any(it.possible.loops for it in found)
        if is_open and not any(it.products for it in found) and self.fit is not None:
            found.append(self._of_products(self.fit))
        return found

    @cached_property
    def best(self) -> Reading:
        """The reading that confirms most. A coarse cover needs a finer one not to gainsay it."""
        covers = list(self.of_covers())
        standing = [
            it
            for k, it in enumerate(self.readings)
            if k >= len(covers) - 1 or any(it.counts.within(f.possible) for f in covers[k + 1 :])
        ]
        return max(standing, key=lambda it: (it.counts.products, sum(it.counts), -sum(it.possible)))

    @cached_property
    def has_doubts(self) -> bool:
        """Whether some reading has a long class beyond the confirmed ones.

        A cover too coarse for a surface makes loops of its own, so the coarser are left out.
        """
        start = [it is self.best for it in self.readings].index(True) if self.best.products else 0
        return not all(it.possible.within(self.best.counts) for it in self.readings[start:])

    @cached_property
    def pieces(self) -> tuple[int, int]:
        """How many are confirmed, and how many there may be."""
        found = [reading.pieces(each, self.first_half) for each in self.covers]
        sure, possible = np.max([(1, 1), *found], axis=0).tolist()
        return sure, possible

    @cached_property
    def resolution(self) -> float:
        """The width of a hole that could have been missed, in the units of the data."""
        rows = self._given[self.rows]
        widths = [reading.resolution(each, rows) for each in self.covers]
        return min(widths, default=math.inf)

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

    @cached_property
    def _dense(self) -> Values:
        """Distances among many clusters that overlap widely, which leave no gaps in a solid."""
        seeds = self._shuffled[: min(800, len(self.rows) // 2)]
        return cover(self._points, seeds, "directions" in self._chart, 16).distances()

    @cached_property
    def triple_products(self) -> int:
        """The most products of three loops that live together. Halves are too sparse for them."""
        bars = reading.barcodes(self._dense, reading.END, maxdim=2).cup(3, 3)
        return max((bars.rank(bar.birth) for bar in bars), default=0)

    @cached_property
    def dimension(self) -> int:
        """Up to 4. Denoised landmarks may be thinner than the rows, and then they decide."""
        found = [dimension_of(self._dense)]
        if found[0] > _BETWEEN_DIMENSIONS[1] and self.fit is not None:
            landmarks = self.fit.attempt.landmarks
            found.append(dimension_of(cdist(landmarks, landmarks)))
        return 1 + int(np.searchsorted(_BETWEEN_DIMENSIONS, min(found)))

    def is_surface(self) -> bool:
        """Whether a surface's ring is the whole story. That of RP³ begins as RP²'s does."""
        return self.dimension <= 2 and not self.triple_products
