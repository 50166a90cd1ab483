"""Every account of one cloud's shape, and what they agree on. Each is worked out when needed."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.spatial.distance import cdist

from cuppers._impl.algebra.result import Persistence
from cuppers._impl.support.arrays import Values
from cuppers.analysis.chart import Chart, mapped, on_main_axes
from cuppers.analysis.confirm import reading
from cuppers.analysis.confirm.attempts import Attempt, Fit, attempts, best_fit, has_product
from cuppers.analysis.confirm.order import Order
from cuppers.analysis.confirm.reading import Counts, Reading
from cuppers.analysis.confirm.rings import dimension_of
from cuppers.analysis.confirm.sample import Sample, is_lost
from cuppers.analysis.denoise import COARSE, farthest

# With fewer rows, the halves of a sample may lack a curve's loop, or a surface's product.
_HALVES_OF_A_CURVE, _HALVES_OF_A_SURFACE = 400, 4000
# In a dense cover, the gaps of a solid fill by about 1.1, and a hollow tube's voids after 1.3.
_HOLLOW = 1.18
# In 2, 3 and 4 dimensions, `dimension_of` a dense cover is about 2, 2.8 and 3.5, but in a small
# sample as low as 1.7 and 2.2. That of Euclidean landmarks is about 2.2 and 3.2.
_SMALL_SURFACE, _SURFACE, _SOLID, _SURFACE_OF_LANDMARKS = 2.0, 2.15, 3.2, 2.75


class Survey:
    """`points` and `chart` are as `points_of` gives them."""

    def __init__(self, points: Values, chart: Chart, order: Order | None) -> None:
        self._points, self._chart = points, chart
        self.sample = Sample(points, chart, order)
        self._read: list[Reading] = []

    def points_on(self, chart: Chart) -> Values:
        """Every row of the data, where the landmarks of a reading with this chart are."""
        return mapped(self._points, chart, len(self._chart["projections"]))

    def of_covers(self) -> Iterator[Reading]:
        """The coarsest first."""
        sample = self.sample
        for k, cover in enumerate(sample.covers()):
            if k == len(self._read):
                found = reading.of_halves(cover, sample.first_half, sample.chart, sample.order)
                self._read.append(found)
            yield self._read[k]

    @cached_property
    def plain(self) -> Reading:
        return reading.of_plain_loops(farthest(self.sample.points, COARSE), self.sample.chart)

    @cached_property
    def readings(self) -> list[Reading]:
        """The denoised landmarks cost most, and are left out where they have nothing to add."""
        found = list(self.of_covers())
        may_confirm = self.sample.order == "none" and len(self.sample) < _HALVES_OF_A_CURVE
        loops = reading.too_large_for_gaps(self.plain) if may_confirm else []
        found.append(replace(self.plain, loops=loops))
        is_open = len(self.sample) < _HALVES_OF_A_SURFACE or any(it.possible.loops for it in found)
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
        return max(standing, key=Reading.merit)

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

        What is left of the inside is a string of voids.
        """
        voids = self._dense_bars.ordinary(2)
        return any(bar.death >= max(_HOLLOW, 1.25 * bar.birth) for bar in voids)

    @cached_property
    def pieces(self) -> tuple[int, int]:
        """How many are confirmed, and how many there may be."""
        found = [reading.pieces(each, self.sample.first_half) for each in self.sample.covers()]
        sure, possible = np.max([(1, 1), *found], axis=0).tolist()
        return sure, possible

    @cached_property
    def resolution(self) -> float:
        """The width of a hole that could have been missed, in the units of the data."""
        rows, covers = self._points[self.sample.rows], list(self.sample.covers())
        widths = [reading.resolution(each, rows, self.sample.order) for each in covers]
        width = min(widths, default=math.inf)
        return 2 * reading.radius(rows) if width < math.inf and is_lost(covers[0]) else width

    @cached_property
    def main_axes(self) -> tuple[Values, Chart]:
        """The points and the chart of `attempts`."""
        return on_main_axes(self._points, self._chart)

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
        if len(sample := self.sample) < _HALVES_OF_A_SURFACE and not sample.creeps():
            return True
        halves = sample.rows[sample.first_half], sample.rows[~sample.first_half]
        return all(has_product(self.main_axes[0][half], bar) for half in halves)

    def _of_products(self, fit: Fit) -> Reading:
        landmarks, result = fit.attempt.landmarks, fit.attempt.result
        distances, chart = cdist(landmarks, landmarks), self.main_axes[1]
        if fit.surface and self.confirms_fit:
            return Reading(landmarks, chart, distances, result, fit.loops, (), result.cup()[:1])
        return Reading(landmarks, chart, distances, result, possible=Counts(1, 1, 1))

    @cached_property
    def _dense_bars(self) -> Persistence:
        return reading.barcodes(self.sample.dense.pooled, reading.END, maxdim=2)

    @cached_property
    def triple_products(self) -> int:
        """The most products of three loops that live together. Halves are too sparse for them."""
        bars = self._dense_bars.cup(3, 3)
        if not bars and self.sample.dense.dimension > _SURFACE:
            # One gap or stray cluster is enough to hide them.
            again = self.sample.other_dense().pooled
            bars = reading.barcodes(again, reading.END, maxdim=2).cup(3, 3)
        return max((bars.rank(bar.birth) for bar in bars), default=0)

    def is_surface(self) -> bool:
        """Whether a surface's ring is the whole story. That of RP³ begins as RP²'s does."""
        if self.triple_products:
            return False
        dimension, is_small = self.sample.dense.dimension, len(self.sample) < _HALVES_OF_A_SURFACE
        if dimension <= (_SMALL_SURFACE if is_small else _SURFACE) or self.fit is None:
            return dimension <= _SURFACE
        landmarks = self.fit.attempt.landmarks  # which need fewer rows, and are thinner
        return dimension_of(cdist(landmarks, landmarks)) <= _SURFACE_OF_LANDMARKS

    def fits_three_dimensions(self) -> bool:
        return self.sample.dense.dimension <= _SOLID
