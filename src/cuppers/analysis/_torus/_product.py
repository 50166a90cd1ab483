"""The test statistic: how many times its birth the death of the longest product is."""

from __future__ import annotations

from dataclasses import dataclass

from cuppers.algebra._barcode import Bar
from cuppers.algebra._persistence import persistence
from cuppers.algebra._result import Persistence
from cuppers.analysis._torus._denoise import FEWEST_POINTS, landmark_sets
from cuppers.filtrations._base import Values

NO_PRODUCT = 1.0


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
    found = []
    for landmarks in landmark_sets(points):
        if len(landmarks) >= FEWEST_POINTS:
            result = persistence(landmarks, threads=1, progress=False)
            found.append(Attempt(landmarks, result, next(iter(result.cup()), None)))
    return sorted(found, key=lambda attempt: -attempt.score)
