"""Blocks of bars on one scale, one below the other. An arrow is an infinite end."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cuppers._impl.drawing import canvas
from cuppers._impl.drawing.canvas import BLUE, GREY, VERMILION, Scale
from cuppers._impl.support.arrays import Values

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A row with a label is 1 high. The other bars of a block share at most `_BLOCK`.
_THIN, _BLOCK, _LEAST_BLOCK, _GAP = 0.3, 4.0, 1.6, 0.5


class Block(NamedTuple):
    name: str
    bars: Values
    shown: list[int]  # positions in `bars`
    labels: list[str | None]  # of those shown
    is_product: bool

    @property
    def heights(self) -> list[float]:
        plain = self.labels.count(None)
        thin = 0.6 if plain <= 5 else min(_THIN, _BLOCK / plain)
        return [1.0 if label else thin for label in self.labels]

    @property
    def room(self) -> float:
        return max(sum(self.heights), _LEAST_BLOCK) + _GAP

    @property
    def title(self) -> str:
        shown, every = len(self.shown), len(self.bars)
        return self.name if shown == every else f"{self.name}\n{shown:,} of {every:,}"


def size(blocks: list[Block]) -> tuple[float, float]:
    """That of a figure for them alone, in inches."""
    return 6.4, min(max(3.2, 1 + 0.2 * sum(block.room for block in blocks)), 16)


def draw(ax: Axes, blocks: list[Block], threshold: float | None) -> Axes:
    scale = Scale.of([block.bars for block in blocks], threshold)
    tops = np.cumsum([0, *(block.room for block in blocks)])
    middles = (tops[:-1] + tops[1:]) / 2
    for block, middle in zip(blocks, middles, strict=True):
        if block.shown:
            _draw(ax, block, middle - sum(block.heights) / 2, scale)
        else:
            ax.text((scale.low + scale.high) / 2, middle, "none", ha="center", va="center", c=GREY)
    for top in tops[1:-1]:
        ax.axhline(top, color=GREY, linewidth=0.5, alpha=0.5)
    if threshold is not None and threshold < scale.high:
        ax.axvline(threshold, color=GREY, linewidth=0.8, linestyle=":")
    ax.set_yticks(middles, [block.title for block in blocks])
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right"]].set_visible(False)
    widest = max((len(label or "") for block in blocks for label in block.labels), default=0)
    ax.set_xlim(scale.limits()[0], scale.limits(0.04 + 0.012 * min(widest, 12))[1])
    ax.set_ylim(tops[-1], 0)
    ax.set_xlabel("filtration value")
    return ax


def _draw(ax: Axes, block: Block, top: float, scale: Scale) -> None:
    ends, rows = block.bars[block.shown], block.heights
    left, right = scale.place(ends).T
    y = top + np.cumsum(rows) - np.array(rows) / 2
    half = np.minimum(0.35 * np.array(rows), 0.2)
    colours = np.array(
        [VERMILION if block.is_product else BLUE if a else GREY for a in block.labels]
    )
    head = 0.025 * (scale.high - scale.low)
    outline = [
        *_tip(left, -head * (ends[:, 0] == -math.inf), y, half),
        *_tip(right, head * (ends[:, 1] == math.inf), y, -half),
    ]
    # The edge keeps a bar visible however short it is.
    shapes = canvas.collections().PolyCollection(
        np.transpose(outline, (2, 0, 1)), color=colours, linewidth=0.3, snap=False
    )
    ax.add_collection(shapes)
    for label, end, height in zip(block.labels, right, y, strict=True):
        if label:
            ax.annotate(label, (end, height), (3, 0), textcoords="offset points", va="center")


def _tip(x: Values, head: Values, y: Values, half: Values) -> list[tuple[Values, Values]]:
    """The corners of one end of each bar: an arrow where `head` is not 0, and square elsewhere."""
    neck, barb = x - head, np.where(head == 0, half, np.sign(half) * (np.abs(half) + 0.16))
    return [(neck, y + half), (neck, y + barb), (x, y), (neck, y - barb), (neck, y - half)]
