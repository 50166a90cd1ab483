"""Ordinary and product bars on one scale, with letters that tie each product to its factors."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from string import ascii_lowercase
from typing import TYPE_CHECKING

import numpy as np

from cuppers._impl.algebra.barcode import Bar
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers.plot import _canvas
from cuppers.plot._canvas import BLUE, GREY, VERMILION, Scale

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A row with a letter is 1 high. The other bars of a module share at most `_BLOCK`.
_THIN, _BLOCK, _LEAST_BLOCK, _GAP = 0.3, 4.0, 1.6, 0.5
_MAX_BARS, _LETTERED = 30, 4


def barcodes(result: Persistence, ax: Axes | None = None, *, max_bars: int = _MAX_BARS) -> Axes:
    """The ordinary barcodes, and below them the k-cup ones. An arrow is an infinite end.

    Each module shows its `max_bars` longest bars, and says how many it has. The longest products
    are labelled with the letters of their factors, which are always shown.
    """
    result, max_bars = _canvas.checked(result), arguments.whole(max_bars, "max_bars", 1)
    return draw(result, lambda size: _canvas.axes(ax, size), max_bars)


def draw(
    result: Persistence,
    axes_of_size: Callable[[tuple[float, float]], Axes],
    max_bars: int = _MAX_BARS,
) -> Axes:
    """The size that the picture needs, in inches, is known only once its bars are chosen."""
    products = _canvas.product_barcodes(result)
    labels = _labels(
        [bar for bars in products.values() for bar in bars[: min(max_bars, _LETTERED)]]
    )
    modules = _canvas.ordinary_barcodes(result) | products
    blocks = []
    for name, bars in modules.items():
        shown = list(bars[:max_bars])
        if name not in products and len(bars):
            factors = {bar for bar in labels if not bar.factors and bar.degree == bars[0].degree}
            shown += sorted(factors - set(shown), key=lambda bar: (-bar.length, labels[bar]))
        count = f"\n{len(shown):,} of {len(bars):,}" if len(shown) < len(bars) else ""
        blocks.append((name + count, shown))
    if not products and result.maxdim > 0:
        blocks.append(("products", []))

    heights = [_heights(shown, labels) for _, shown in blocks]
    rooms = [max(sum(rows), _LEAST_BLOCK) + _GAP for rows in heights]
    ax = axes_of_size((6.4, min(max(3.2, 1 + 0.2 * sum(rooms)), 16)))
    scale = Scale.of(modules.values(), result.threshold)
    tops = np.cumsum([0, *rooms])
    middles = (tops[:-1] + tops[1:]) / 2
    for (_, shown), rows, middle in zip(blocks, heights, middles, strict=True):
        if shown:
            _draw(ax, shown, middle - sum(rows) / 2, rows, labels, scale)
        else:
            ax.text((scale.low + scale.high) / 2, middle, "none", ha="center", va="center", c=GREY)
    for top in tops[1:-1]:
        ax.axhline(top, color=GREY, linewidth=0.5, alpha=0.5)
    if result.threshold is not None and result.threshold < scale.high:
        ax.axvline(result.threshold, color=GREY, linewidth=0.8, linestyle=":")
    ax.set_yticks(middles, [name for name, _ in blocks])
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right"]].set_visible(False)
    widest = max(map(len, labels.values()), default=0)
    ax.set_xlim(scale.limits()[0], scale.limits(0.04 + 0.012 * min(widest, 12))[1])
    ax.set_ylim(tops[-1], 0)
    ax.set_xlabel("filtration value")
    return ax


def _labels(products: list[Bar]) -> dict[Bar, str]:
    """A letter for each factor, and a word for each product, as far as the letters go."""
    labels: dict[Bar, str] = {}
    letters = list(ascii_lowercase)
    for product in products:
        powers = Counter(sorted(product.factors, key=lambda bar: (bar.degree, bar._position)))
        if len(new := [factor for factor in powers if factor not in labels]) <= len(letters):
            labels |= {factor: letters.pop(0) for factor in new}
            labels[product] = "·".join(labels[bar] + _power(n) for bar, n in powers.items())
    return labels


def _power(n: int) -> str:
    return "" if n == 1 else "".join("⁰¹²³⁴⁵⁶⁷⁸⁹"[int(digit)] for digit in str(n))


def _heights(bars: list[Bar], labels: dict[Bar, str]) -> list[float]:
    plain = sum(bar not in labels for bar in bars)
    thin = 0.6 if plain <= 5 else min(_THIN, _BLOCK / plain)
    return [1.0 if bar in labels else thin for bar in bars]


def _draw(
    ax: Axes, bars: list[Bar], top: float, rows: list[float], labels: dict[Bar, str], scale: Scale
) -> None:
    ends = np.array([(bar.birth, bar.death) for bar in bars])
    left, right = scale.place(ends).T
    y = top + np.cumsum(rows) - np.array(rows) / 2
    half = np.minimum(0.35 * np.array(rows), 0.2)
    colours = np.array([VERMILION if b.factors else BLUE if b in labels else GREY for b in bars])
    head = 0.025 * (scale.high - scale.low)
    outline = [
        *_tip(left, -head * (ends[:, 0] == -math.inf), y, half),
        *_tip(right, head * (ends[:, 1] == math.inf), y, -half),
    ]
    # The edge keeps a bar visible however short it is.
    shapes = _canvas.collections().PolyCollection(
        np.transpose(outline, (2, 0, 1)), color=colours, linewidth=0.3, snap=False
    )
    ax.add_collection(shapes)
    for bar, end, height in zip(bars, right, y, strict=True):
        if bar in labels:
            ax.annotate(labels[bar], (end, height), (3, 0), textcoords="offset points", va="center")


def _tip(x: Values, head: Values, y: Values, half: Values) -> list[tuple[Values, Values]]:
    """The corners of one end of each bar: an arrow where `head` is not 0, and square elsewhere."""
    neck, barb = x - head, np.where(head == 0, half, np.sign(half) * (np.abs(half) + 0.16))
    return [(neck, y + half), (neck, y + barb), (x, y), (neck, y - barb), (neck, y - half)]
