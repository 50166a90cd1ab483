"""The test statistic: how many times its birth the death of the longest product is."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from cuppers._impl.algebra.barcode import Bar
from cuppers._impl.algebra.persistence import persistence
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.support.arrays import Values
from cuppers.analysis.torus.denoise import FEWEST_POINTS, cells, landmark_sets, spherical_sets

NO_PRODUCT, _FAINT = 1.0, 1.1


@dataclass(frozen=True)
class Attempt:
    """One set of landmarks, its barcodes over Z/2, and its longest product."""

    landmarks: Values
    result: Persistence
    bar: Bar | None

    @property
    def score(self) -> float:
        return NO_PRODUCT if self.bar is None else self.bar.death / self.bar.birth


def attempts(points: Values) -> list[Attempt]:
    """One for each way of denoising the output of `reduced`, the best score first."""
    cloud = cells(points)
    found = _tried(landmark_sets(cloud))
    # A sphere distorts the scales and can fold a surface, so it is a last resort.
    if all(attempt.score < _FAINT for attempt in found):
        found += _tried(spherical_sets(cloud))
    return sorted(found, key=lambda attempt: -attempt.score)


def _tried(sets: Iterable[Values]) -> list[Attempt]:
    found = []
    for landmarks in sets:
        if len(landmarks) >= FEWEST_POINTS:
            result = persistence(landmarks, threads=1, progress=False)
            found.append(Attempt(landmarks, result, next(iter(result.cup()), None)))
    return found
