"""The longest product of denoised landmarks, scored by how many times its birth its death is.

Clusters and landmarks are an arbitrary choice, and one choice can make a short product that the
data lack. So a product counts only if it is there under another choice too.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cuppers._impl.algebra.barcode import Bar
from cuppers._impl.algebra.persistence import persistence
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.filtrations.rips import Rips
from cuppers._impl.support.arrays import Values
from cuppers.analysis.confirm.rings import form_of, multiplying, surface_of
from cuppers.analysis.denoise import FEWEST_POINTS, Clusters, Way, cells, spherical_ways, ways

NO_PRODUCT, _FAINT = 1.0, 1.1


@dataclass(frozen=True)
class Attempt:
    """One set of landmarks, its barcodes over Z/2, and its longest product, unless struck out."""

    landmarks: Values
    result: Persistence
    bar: Bar | None

    @property
    def score(self) -> float:
        return NO_PRODUCT if self.bar is None else self.bar.death / self.bar.birth

    def meets(self, bar: Bar) -> bool:
        """Whether it has a product at one of the scales of `bar`."""
        return any(max(bar.birth, b) < min(bar.death, d) for b, d in self.result.cup())


class Fit(NamedTuple):
    """The loops of an attempt that multiply, and their surface if they are all the long ones."""

    attempt: Attempt
    loops: list[Bar]
    surface: str | None


def attempts(points: Values) -> list[Attempt]:
    """One for each way of denoising, the best score first. A second choice has its product."""
    clusters = functools.cache(lambda choice: cells(points, choice))
    found = _tried(ways, clusters)
    # A sphere distorts the scales and can fold a surface, so it is a last resort.
    if all(attempt.score < _FAINT for attempt in found):
        found += _tried(spherical_ways, clusters)
    return sorted(found, key=lambda attempt: (-attempt.score, bool(attempt.result.cup())))


def _tried(
    ways_of: Callable[[Clusters], list[Way]], clusters: Callable[[int], Clusters]
) -> list[Attempt]:
    """The best product that another choice confirms stands, and those above it are struck out."""
    chosen = functools.cache(lambda choice: ways_of(clusters(choice)))

    def is_confirmed(way: int, bar: Bar) -> bool:
        for choice in (1, 2):
            again = _attempt(chosen(choice)[way])
            if not again.meets(bar):
                return False
            # Two faint ones can meet by chance where clusters stand in for the rows.
            if again.score >= _FAINT or clusters(choice).weights.max() == 1:
                break
        return True

    found = dict(enumerate(map(_attempt, chosen(0))))
    for way, best in sorted(found.items(), key=lambda item: -item[1].score):
        if best.bar is None or is_confirmed(way, best.bar):
            break
        found[way] = Attempt(best.landmarks, best.result, None)
    return [each for each in found.values() if len(each.landmarks) >= FEWEST_POINTS]


def _attempt(way: Way) -> Attempt:
    landmarks = way()
    result = persistence(Rips(landmarks, metric="euclidean"), threads=1, progress=False)
    return Attempt(landmarks, result, next(iter(result.cup()), None))


def has_product(points: Values, bar: Bar) -> bool:
    """Whether some way of denoising these points gives a product at one of the scales of `bar`."""
    clusters = cells(points)
    return any(_attempt(way).meets(bar) for way in (*ways(clusters), *spherical_ways(clusters)))


def best_fit(found: Sequence[Attempt]) -> Fit:
    """Of the good attempts, those with most products decide, as denoising can close a handle.

    One of them that fits a surface is enough, as outliers can add a long loop to the others.
    """
    least = math.cbrt(found[0].score)
    fits = [_fit(each, each.bar) for each in found if each.bar is not None and each.score >= least]
    return max(fits, key=lambda fit: (len(fit.loops), fit.surface is not None))


def _fit(attempt: Attempt, bar: Bar) -> Fit:
    # The last gaps in the sample close about when the product is born, so look a little later.
    ring = attempt.result.ring(bar.birth + bar.length / 4)
    factor = min(factor.length for factor in bar.factors)
    loops = [loop for loop in ring.basis if loop.degree == 1 and loop.length >= factor / 3]
    count = multiplying(form := form_of(ring, loops))
    # The basis has the longest loops first. Outliers make lesser ones, which add no products.
    has_others = any(loop.length >= 2 * factor / 3 for loop in loops[count:])
    return Fit(attempt, loops[:count], None if has_others else surface_of(form[:count, :count]))
