"""One barcode of each of many results, as arrays of finite bars. It works on all at once."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from cuppers._impl.algebra.modules import registry
from cuppers._impl.algebra.options import MAX_MAXDIM
from cuppers._impl.algebra.result import Persistence, record_of
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers.errors import InputError

_FORMS = (
    '("ordinary", degree), ("cup", k, degree), ("partition", part, part, ...), '
    '("steenrod", i, degree) or ("massey",)'
)


class Feature(NamedTuple):
    """A method of `Persistence` and its arguments, with the least `maxdim` that it needs."""

    method: str
    arguments: tuple[int | None, ...]
    least_maxdim: int


def as_feature(given: Any) -> Feature:
    """From a tuple such as ("cup", 2, 2). A last degree may be `None` or absent, for all."""
    match given:
        case ["ordinary" | "cup" | "steenrod" as method, *numbers, None]:
            return as_feature((method, *numbers))
        case ["ordinary"]:
            return Feature("ordinary", (None,), 1)
        case ["ordinary", degree] | ["cup", 1, degree]:
            return Feature("ordinary", (degree,), arguments.whole(degree, "degree"))
        case ["cup", k]:
            return Feature("cup", (k, None), max(arguments.whole(k, "k", 1) - 1, 1))
        case ["cup", k, degree]:
            k = arguments.whole(k, "k", 1)
            return Feature("cup", (k, degree), arguments.whole(degree, "degree", k) - 1)
        case ["partition", *parts] if len(parts) > 1:
            degree = sum(arguments.whole(part, "each part", 1) for part in parts)
            return Feature("partition", tuple(parts), degree - 1)
        case ["steenrod", i]:
            return Feature("steenrod", (i, None), 2 * arguments.whole(i, "i", 1) - 1)
        case ["steenrod", i, degree]:
            least = 2 * arguments.whole(i, "i", 1)
            return Feature("steenrod", (i, degree), arguments.whole(degree, "degree", least) - 1)
        case ["massey"]:
            return Feature("massey", (), 1)
    raise InputError(f"a module is {_FORMS}, not {given!r}")


def barcodes(
    results: Sequence[Persistence], feature: Feature, clip: bool | float, maxdim: int | None
) -> list[Values]:
    """New arrays, longest bar first. `clip` and `maxdim` are as in `CupPersistence`."""
    if not results:
        return []
    found = _ends(results, feature)
    if clip is False:
        return [bars.copy() for bars in found]
    if clip is not True:
        return [_clipped(bars, clip) for bars in found]
    # No barcode depends on which others were asked for.
    ended = _ended(results, found, feature.least_maxdim if maxdim is None else maxdim)
    thresholds = [result.threshold for result in results]
    return [
        bars if threshold is None else _clipped(own, threshold)
        for bars, own, threshold in zip(ended, found, thresholds, strict=True)
    ]


def _ends(results: Sequence[Persistence], feature: Feature) -> list[Values]:
    match feature:
        case Feature("ordinary", (int(degree),)):
            module = registry.ordinary(degree)
        case Feature("cup", (int(k), int(degree))):
            module = registry.cup(k, degree)
        case _:
            return [np.array(getattr(each, feature.method)(*feature.arguments)) for each in results]
    return [record_of(result).table(module).bars for result in results]


def _clipped(bars: Values, end: float) -> Values:
    bars = np.minimum(bars[bars[:, 0] < end], end)
    return bars[np.argsort(bars[:, 0] - bars[:, 1], kind="stable")]


def _ended(results: Sequence[Persistence], found: list[Values], maxdim: int) -> list[Values]:
    """An infinite bar ends at its result's last finite value plus the range of its values.

    It is then still no shorter than any finite bar, so the order stays.
    """
    counts, bars = [len(each) for each in found], np.concatenate(found)
    if (endless := np.flatnonzero(np.isinf(bars[:, 1]))).size:
        low, high = _extremes(found)
        for degree in range(min(maxdim, MAX_MAXDIM) + 1):
            least, greatest = _extremes(_ends(results, as_feature(("ordinary", degree))))
            low, high = np.fmin(low, least), np.fmax(high, greatest)
        owners = np.searchsorted(np.cumsum(counts), endless, side="right")
        bars[endless, 1] = (high + np.where(high > low, high - low, 1))[owners]
    starts = itertools.accumulate(counts, initial=0)
    return [bars[start:stop] for start, stop in itertools.pairwise(starts)]


def _extremes(tables: list[Values]) -> tuple[Values, Values]:
    """The least and the greatest finite end in each, or NaN."""
    sizes = np.array([table.size for table in tables])
    ends = np.concatenate(tables).ravel()
    ends[np.isinf(ends)] = np.nan
    starts = (sizes.cumsum() - sizes)[sizes > 0]
    low, high = np.full((2, len(tables)), np.nan)
    low[sizes > 0], high[sizes > 0] = np.fmin.reduceat(ends, starts), np.fmax.reduceat(ends, starts)
    return low, high
