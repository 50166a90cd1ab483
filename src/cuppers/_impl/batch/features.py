"""One barcode of each of many results, as arrays of finite bars. It works on all at once."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from cuppers._impl.algebra.modules import registry
from cuppers._impl.algebra.options import MAX_MAXDIM
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.batch.blocks import Found
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Rows, Values
from cuppers.errors import InputError

_FORMS = (
    '("ordinary", degree), ("cup", k, degree), ("partition", part, part, ...), '
    '("steenrod", i, degree) or ("massey",)'
)


class Feature(NamedTuple):
    """A method of `Persistence` and its arguments, with the least `maxdim` that it needs."""

    method: str
    numbers: tuple[int | None, ...]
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
    results: Sequence[Found | Persistence], feature: Feature, clip: bool | float, maxdim: int | None
) -> list[Values]:
    """New arrays, longest bar first. `clip` and `maxdim` are as in `CupPersistence`."""
    stack = _stacked(results, feature)
    if clip is False:
        return stack.split()
    if clip is not True:
        return [_clipped(bars, clip) for bars in stack.split()]
    thresholds = [result.threshold for result in results]
    if None in thresholds and (endless := np.flatnonzero(np.isinf(stack.bars[:, 1]))).size:
        # No barcode depends on which others were asked for.
        ends = _beyond(results, stack, feature.least_maxdim if maxdim is None else maxdim)
        ends[[threshold is not None for threshold in thresholds]] = np.inf
        stack.bars[endless, 1] = ends[np.searchsorted(stack.starts, endless, side="right") - 1]
    return [
        bars if threshold is None else _clipped(bars, threshold)
        for bars, threshold in zip(stack.split(), thresholds, strict=True)
    ]


class _Stack(NamedTuple):
    """The bars of many results in one array. `starts` ends with the number of them all."""

    bars: Values
    starts: Rows

    def split(self) -> list[Values]:
        return [self.bars[start:stop] for start, stop in itertools.pairwise(self.starts.tolist())]

    def extremes(self) -> tuple[Values, Values]:
        """The least and the greatest finite end of each result, or NaN."""
        ends = np.where(np.isinf(self.bars), np.nan, self.bars).ravel()
        has_bars = np.diff(self.starts) > 0
        firsts = 2 * self.starts[:-1][has_bars]
        low, high = np.full((2, len(has_bars)), np.nan)
        low[has_bars], high[has_bars] = (
            np.fmin.reduceat(ends, firsts),
            np.fmax.reduceat(ends, firsts),
        )
        return low, high


def _stacked(results: Sequence[Found | Persistence], feature: Feature) -> _Stack:
    module = None
    match feature:
        case Feature("ordinary", (int(degree),)):
            module = registry.ordinary(degree)
        case Feature("cup", (int(k), int(degree))):
            module = registry.cup(k, degree)
    pieces = []
    for each in results:
        if isinstance(each, Found) and module is not None:
            pieces.append(each.ends(module))
        else:
            result = each.result() if isinstance(each, Found) else each
            pieces.append(np.array(getattr(result, feature.method)(*feature.numbers)).tobytes())
    bars = np.frombuffer(bytearray().join(pieces)).reshape(-1, 2)
    return _Stack(bars, np.cumsum([0, *map(len, pieces)]) // (2 * bars.itemsize))


def _clipped(bars: Values, end: float) -> Values:
    bars = np.minimum(bars[bars[:, 0] < end], end)
    return bars[np.argsort(bars[:, 0] - bars[:, 1], kind="stable")]


def _beyond(results: Sequence[Found | Persistence], stack: _Stack, maxdim: int) -> Values:
    """Each result's last finite value plus the range of its values.

    An infinite bar that ends there is still no shorter than any finite one, so the order stays.
    """
    low, high = stack.extremes()
    for degree in range(min(maxdim, MAX_MAXDIM) + 1):
        least, greatest = _stacked(results, as_feature(("ordinary", degree))).extremes()
        low, high = np.fmin(low, least), np.fmax(high, greatest)
    ends: Values = high + np.where(high > low, high - low, 1)
    return ends
