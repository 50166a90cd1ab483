"""The Čech filtration. The engine chooses between the Delaunay subcomplex and the whole complex."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from cuppers._impl import native
from cuppers._impl.filtrations import clouds, periods
from cuppers._impl.filtrations.arrays import as_points
from cuppers._impl.filtrations.base import Bound, Description, Kind
from cuppers._impl.filtrations.core import Core, SimplicialCore, Wanted
from cuppers._impl.filtrations.periods import Period
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.watch import Watch
from cuppers._impl.support.wording import option
from cuppers.errors import InputError


def _bound(one: Description, other: Description, apart: float) -> Bound | str:
    if one.details != other.details:
        return "the two clouds do not lie in one periodic box"
    return Bound("hausdorff", apart) if apart < math.inf else clouds.UNBOUNDED


class Cech(clouds.CloudFiltration):
    """The filtration by balls: a simplex arrives at the radius of the least ball that holds it.

    `points` has a row for each point, in any dimension. `threshold` is the greatest radius kept.
    `period` is one length, or one for each axis with `inf` for none. The threshold must then be
    below a quarter of the least period, and is just under that by default.

    Where the points span few dimensions, only the simplices of their Delaunay triangulation are
    listed. The barcodes are the same, and are those of the alpha complex with radii as values.
    Cocycles live on the simplices that were listed.
    """

    _kind = Kind(
        "cech",
        describe=lambda description: clouds.describe("Čech", description),
        remedy="set a lower threshold, lower maxdim, project the points to fewer dimensions, or "
        "use Rips, which can take landmarks",
        bound=_bound,
        options=("threshold", "period"),
        details={"period": clouds.PERIOD},
    )
    _points: Values

    def __init__(
        self,
        points: Any,
        *,
        threshold: float | None = None,
        period: float | Sequence[float] | None = None,
    ) -> None:
        limit = arguments.threshold(threshold)
        if limit is not None and limit < 0:
            raise InputError(f"threshold {limit} keeps nothing: it is a radius, so 0 or more")
        self._points = as_points(points)
        if lengths := periods.as_period(period, self._points.shape[1]):
            quarter = min(lengths) / 4
            if threshold is not None and threshold >= quarter:
                raise InputError(
                    f"{option('threshold', threshold)} is too great: in a periodic box, balls make "
                    f"a simplicial complex only below a quarter of the least period, {quarter:g}"
                )
            limit = quarter * (1 - 1e-12) if limit is None else limit
        details = periods.as_details(lengths)
        self._description = Description(
            "cech", len(self._points), "euclidean", limit, details=details
        )

    def _core(self, wanted: Wanted, watch: Watch) -> Core:
        points, period, margin = self._points, self.period or (), math.inf
        if period:
            points, period = _snapped(points, period)
            margin = _widest_hole(points, period, watch)
        complex_ = native.cech_complex(points, period, margin, wanted.top, self._limit(), watch)
        return SimplicialCore(complex_, wanted.p, self._points, period)


def _snapped(points: Values, period: Period) -> tuple[Values, Period]:
    """Rounded in the last bit of the period, so that adding a period is exact."""
    snapped, lengths = periods.in_box(points, period), list(period)
    for axis, length in enumerate(period):
        if length < math.inf:
            unit = math.ulp(2 * length)
            lengths[axis] = math.ceil(length / unit) * unit
            snapped[:, axis] = np.round(snapped[:, axis] / unit) * unit % lengths[axis]
    return snapped, tuple(lengths)


def _widest_hole(points: Values, period: Period, watch: Watch) -> float:
    """A bound on the diameter of a ball with no point inside, from a lattice of probes."""
    if math.inf in period or len(period) > 6 or len(points) < 100:
        return math.inf
    from scipy.spatial import KDTree

    spacing = math.exp((sum(map(math.log, period)) - math.log(len(points))) / len(period))
    counts = [max(1, round(length / max(spacing, max(period) / 4096))) for length in period]
    steps = np.divide(period, counts)
    probes = np.indices(counts).reshape(len(period), -1).T * steps
    tree = KDTree(points, boxsize=np.array(period), balanced_tree=False)
    reach = min(period) / 4  # a wider hole takes nearly every image anyway
    farthest = np.max(tree.query(probes, distance_upper_bound=reach, workers=watch.threads)[0])
    return float(2 * farthest + np.linalg.norm(steps)) * (1 + 1e-9)
