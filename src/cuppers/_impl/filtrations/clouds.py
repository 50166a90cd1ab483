"""What the filtrations of point clouds share."""

from __future__ import annotations

import copy
import math
from typing import Self

from cuppers._impl.filtrations import periods
from cuppers._impl.filtrations.base import Description, Detail, Filtered
from cuppers._impl.filtrations.periods import Period
from cuppers._impl.support.pickling import Plain
from cuppers._impl.support.wording import counted, option
from cuppers.errors import InputError

UNBOUNDED = "some distances between points are infinite or absent"
PERIOD = Detail(periods.is_saved_period)
LATTICE = Detail(periods.is_saved_lattice, version=3)


class CloudFiltration(Filtered):
    # The greatest value kept, where the rounding of the data puts it a little past the threshold.
    _reach: float | None = None

    @property
    def period(self) -> Period | None:
        """A length for each axis, with `inf` for none; or the lattice vectors; or `None`."""
        return periods.period_of(self._description.details) or None

    def _limit(self) -> float:
        limit = self._description.threshold if self._reach is None else self._reach
        return math.inf if limit is None else limit

    def _until(self, t: float) -> Self:
        if t > self._limit():
            raise InputError(
                f"{option('at', t)} is beyond the threshold, {self._description.threshold}"
            )
        lowered = copy.copy(self)
        lowered._description, lowered._reach = self._description._replace(threshold=t), None
        return lowered

    def _plain(self) -> Plain:
        return super()._plain() | {"reach": self._reach}

    def _restore(self, plain: Plain) -> None:
        super()._restore(plain)
        self._reach = plain["reach"]


def describe(title: str, description: Description) -> str:
    weighted = "weighted " * ("weights" in description.details)
    parts = [f"{title} filtration of {counted(description.vertices, f'{weighted}point')}"]
    parts[0] += " with radii" * ("radii" in description.details)
    if description.metric not in (None, "euclidean"):
        parts.append(f"{description.metric} metric")
    if vectors := description.details.get("lattice"):
        parts.append("cell " + " × ".join(f"{math.hypot(*vector):g}" for vector in vectors))
    elif period := periods.period_of(description.details):
        lengths = period if len(set(period)) > 1 else period[:1]
        parts.append("period " + " × ".join(f"{length:g}" for length in lengths))
    if description.landmarks is not None:
        count, radius = len(description.landmarks), description.covering_radius
        parts.append(f"{count:,} landmarks within {radius:.4g}")
    if description.threshold is not None:
        parts.append(f"threshold {description.threshold:g}")
    return ", ".join(parts)
