"""The Čech filtration. The engine chooses between the Delaunay subcomplex and the whole complex."""

from __future__ import annotations

import math
from typing import Any

from cuppers._impl import native
from cuppers._impl.filtrations import clouds
from cuppers._impl.filtrations.arrays import as_points
from cuppers._impl.filtrations.base import Bound, Description, Filtered, Kind
from cuppers._impl.filtrations.core import Core, SimplicialCore, Wanted
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.errors import InputError
from cuppers._impl.support.watch import Watch


def _bound(one: Description, other: Description, apart: float) -> Bound | str:
    return Bound("hausdorff", apart) if apart < math.inf else clouds.UNBOUNDED


class Cech(Filtered):
    """The filtration by balls: a simplex arrives at the radius of the least ball that holds it.

    `points` has a row for each point, in any dimension. `threshold` is the greatest radius kept.

    Where the points span few dimensions, only the simplices of their Delaunay triangulation are
    listed. The barcodes are the same, and are those of the alpha complex with radii as values.
    Cocycles live on the simplices that were listed.
    """

    __module__ = "cuppers"
    _kind = Kind(
        "cech",
        describe=lambda description: clouds.describe("Čech", description),
        remedy="set a lower threshold, lower maxdim, project the points to fewer dimensions, or "
        "use Rips, which can take landmarks",
        bound=_bound,
        options=("threshold",),
    )
    _points: Values

    def __init__(self, points: Any, *, threshold: float | None = None) -> None:
        threshold = arguments.threshold(threshold)
        if threshold is not None and threshold < 0:
            raise InputError(f"threshold {threshold} keeps nothing: it is a radius, so 0 or more")
        self._points = as_points(points)
        self._description = Description("cech", len(self._points), "euclidean", threshold)

    def _core(self, wanted: Wanted, watch: Watch) -> Core:
        threshold = self._description.threshold
        limit = math.inf if threshold is None else threshold
        return SimplicialCore(native.cech_complex(self._points, wanted.top, limit, watch))
