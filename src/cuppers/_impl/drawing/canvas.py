"""What the pictures share: their Axes, their colours, and a scale with room for infinite ends."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import ArrayLike

from cuppers._impl.support.arrays import Values
from cuppers._impl.support.extras import need
from cuppers.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which stay distinct under the usual kinds of colour blindness.
BLUE, ORANGE, GREEN, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9"
VERMILION, GREY = "#D55E00", "#8C8C8C"
ORDINARY_COLOURS, PRODUCT_COLOURS = (GREY, BLUE, GREEN, SKY, "#000000"), (VERMILION, PURPLE, ORANGE)


def axes(ax: Axes | None, size: tuple[float, float], projection: str | None = None) -> Axes:
    """`ax`, checked, or the Axes of a new figure."""
    if ax is None:
        figure = need("matplotlib.pyplot", "plot").figure(figsize=size, layout="constrained")
        return cast("Axes", figure.add_subplot(projection=projection))
    if need("matplotlib.axes", "plot").Axes not in type(ax).__mro__:
        raise InputError(f"ax must be one Matplotlib Axes, not {type(ax).__name__}")
    if ax.name == "3d" and projection is None:
        raise InputError("this picture is flat, so ax must not be a 3-D Axes")
    return ax


def collections() -> Any:
    return need("matplotlib.collections", "plot")


@dataclass(frozen=True)
class Scale:
    """Infinite ends are drawn at `low` and `high`, a little beyond all the finite ones."""

    low: float
    high: float

    @classmethod
    def of(cls, barcodes: Iterable[ArrayLike], threshold: float | None) -> Scale:
        ends = np.concatenate([[], *(np.ravel(np.asarray(bars)) for bars in barcodes)])
        finite = ends[np.isfinite(ends)]
        if threshold is not None and (ends == np.inf).sum() > 1:  # these last at least that long
            finite = np.append(finite, threshold)
        low, high = (float(finite.min()), float(finite.max())) if len(finite) else (0.0, 0.0)
        step = 0.1 * ((high - low) or abs(high) or 1.0)
        return cls(low - step * bool((ends == -np.inf).any()), high + step)

    def place(self, bars: ArrayLike) -> Values:
        return np.asarray(np.clip(np.asarray(bars), self.low, self.high))

    def limits(self, margin: float = 0.03) -> tuple[float, float]:
        room = margin * (self.high - self.low)
        return self.low - room, self.high + room
