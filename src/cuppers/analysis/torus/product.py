"""The test statistic: how many times its birth the death of the longest product is.

Clusters and landmarks are an arbitrary choice, and one choice can make a short product that the
data lack. So a product counts only if it is there under another choice too.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass

from cuppers._impl.algebra.barcode import Bar
from cuppers._impl.algebra.persistence import persistence
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.support.arrays import Values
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


def attempts(points: Values) -> list[Attempt]:
    """One for each way of denoising, the best score first. The first one's product is confirmed."""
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

    def attempt(way: int, choice: int) -> Attempt:
        landmarks = chosen(choice)[way]()
        result = persistence(landmarks, threads=1, progress=False)
        return Attempt(landmarks, result, next(iter(result.cup()), None))

    def is_confirmed(way: int, bar: Bar) -> bool:
        for choice in (1, 2):
            again = attempt(way, choice)
            if not any(max(bar.birth, b) < min(bar.death, d) for b, d in again.result.cup()):
                return False
            # Two faint ones can meet by chance where clusters stand in for the rows.
            if again.score >= _FAINT or clusters(choice).weights.max() == 1:
                break
        return True

    found = {way: attempt(way, 0) for way in range(len(chosen(0)))}
    for way, best in sorted(found.items(), key=lambda item: -item[1].score):
        if best.bar is None or is_confirmed(way, best.bar):
            break
        found[way] = Attempt(best.landmarks, best.result, None)
    return [each for each in found.values() if len(each.landmarks) >= FEWEST_POINTS]
