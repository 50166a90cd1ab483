"""The contract that every kind of filtration keeps with `persistence`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cuppers._impl import native
from cuppers._impl.support.arrays import Indices
from cuppers._impl.support.watch import Watch

# Takes a cocycle's rows, the prime, and the value below which it is wanted. See `Filtered._lift`.
Lift = Callable[[Indices, int, float, Watch], Indices]


class Description(NamedTuple):
    """What a result says of its filtration, even once it is saved."""

    kind: str
    vertices: int
    metric: str | None = None
    threshold: float | None = None
    landmarks: tuple[int, ...] | None = None
    covering_radius: float = 0.0
    dimension: int | None = None  # of an explicit complex

    def __str__(self) -> str:
        if self.kind == "explicit":
            return f"complex of dimension {self.dimension} on {self.vertices:,} vertices"
        name = {"rips": "Rips", "cech": "Čech"}.get(self.kind, self.kind)
        text = f"{name} filtration of {self.vertices:,} point{'s' * (self.vertices != 1)}"
        if self.metric not in (None, "euclidean"):
            text += f", {self.metric} metric"
        if self.landmarks is not None:
            text += f", {len(self.landmarks):,} landmarks within {self.covering_radius:.4g}"
        return text + ("" if self.threshold is None else f", threshold {self.threshold:g}")


class Filtered(ABC):
    """A filtration. It is checked when it is made, owns its data, never changes, and pickles."""

    _description: Description
    # What a user can do when the job is too large.
    _remedy = "set a threshold or lower it, take fewer points with landmarks, or lower maxdim"

    @abstractmethod
    def _complex(self, top: int, relative: bool, watch: Watch) -> native.Complex:
        """A complex with this filtration's persistent cohomology ring through dimension `top`."""

    def _lift(self, top: int, relative: bool, watch: Watch) -> Lift | None:
        """What takes a cocycle of that complex to the user's, unless they are the same.

        Its rows name positions in `vertices`, in the order that orients each simplex.
        """
        return None

    def __repr__(self) -> str:
        return f"<{self._description}>"

    @property
    def vertices(self) -> NDArray[Any]:
        """The labels that the rows of a cocycle index."""
        return np.arange(self._description.vertices)
