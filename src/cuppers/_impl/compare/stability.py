"""How far apart two results are, and what the stability theorems then say of their data.

Every module of absolute cohomology is natural, so its bottleneck distance is at most the shift that
interleaves the two filtrations. A bound is given only where one of these theorems applies.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from cuppers._impl.algebra.record import Module, Record, empty_table
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.compare.distances import bottleneck
from cuppers._impl.support.arrays import Values

# Those of SciPy's that obey the triangle inequality on any points.
_TRUE_METRICS = frozenset(
    ("canberra", "chebyshev", "cityblock", "euclidean", "hamming", "mahalanobis", "minkowski")
) | {"jensenshannon", "seuclidean"}


@dataclass(frozen=True)
class Bound:
    """The data sets are at least `value` apart, if what it `assumes` of them is so."""

    distance: str  # "gromov-hausdorff", "hausdorff" or "supremum"
    value: float
    assumes: str | None = None


@dataclass(frozen=True)
class Comparison:
    """The bottleneck distance of each module that both results have, and a bound or why not."""

    distances: dict[Module, float]
    clipped_at: float | None
    bound: Bound | str


def compare_results(a: Persistence, b: Persistence, steenrod: bool = False) -> Comparison:
    """Compares the two results up to the lower of their thresholds."""
    if steenrod:
        a._require_mod_2()
        b._require_mod_2()
    first, second = a._record, b._record
    obstacle = _obstacle(first, second)
    thresholds = [] if obstacle else [t for t in (a.threshold, b.threshold) if t is not None]
    limit = min(thresholds, default=None)
    distances = {
        module: bottleneck(*(_clipped(_bars(result, module), limit) for result in (a, b)))
        for module in max(first, second, key=lambda record: record.highest("cup")).modules(steenrod)
        if _is_known(first, module) and _is_known(second, module)
    }
    return Comparison(distances, limit, obstacle or _bound(first, second, max(distances.values())))


def _is_known(record: Record, module: Module) -> bool:
    """Whether it was computed, or lies above the dimension of the complex."""
    dimension = record.filtration.dimension
    highest = record.highest(module.kind)
    return module.degree <= highest or (dimension is not None and module.degree > dimension)


def _bars(result: Persistence, module: Module) -> Values:
    if module.degree > result._record.highest(module.kind):
        return empty_table(module).bars
    return result._table(module).bars


def _clipped(bars: Values, limit: float | None) -> Values:
    return bars if limit is None else np.minimum(bars, limit)


def _obstacle(first: Record, second: Record) -> str | None:
    """Why no theorem relates the two, if none does."""
    kinds = first.filtration.kind, second.filtration.kind
    if kinds[0] != kinds[1]:
        return f"the filtrations are of different kinds, {kinds[0]} and {kinds[1]}"
    if first.coeff != second.coeff:
        return f"the fields differ, Z/{first.coeff} and Z/{second.coeff}"
    if first.relative or second.relative:
        return "the stability theorems are about absolute cohomology, not relative"
    if kinds[0] not in ("rips", "cech", "explicit"):
        return f"no stability theorem is known for filtrations of the kind {kinds[0]!r}"
    return None


def _bound(first: Record, second: Record, largest: float) -> Bound | str:
    both = one, other = first.filtration, second.filtration
    if one.kind == "explicit":
        if largest == math.inf or (one.vertices, one.dimension) != (
            other.vertices,
            other.dimension,
        ):
            return "these are not two filtrations of one complex"
        return Bound("supremum", largest, "both filter the same complex")
    radii = one.covering_radius + other.covering_radius
    if largest + radii == math.inf:
        return "some distances between points are infinite or absent"
    if one.kind == "cech":
        return Bound("hausdorff", largest)

    assumes = None
    for each in both:
        sampled = each.landmarks is not None and len(each.landmarks) < each.vertices
        if each.metric == "precomputed" or (sampled and each.metric == "callable"):
            assumes = "the distances given are those of a metric, with none left out"
        elif sampled and each.metric not in _TRUE_METRICS:
            return f"landmarks need the triangle inequality, which {each.metric} may break"
    return Bound("gromov-hausdorff", max(0.0, largest / 2 - radii), assumes)
