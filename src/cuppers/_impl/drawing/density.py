"""A crowd of bars, counted in the squares of a grid over the diagram."""

from __future__ import annotations

import numpy as np

from cuppers._impl.drawing.canvas import Scale
from cuppers._impl.support.arrays import Rows, Values

SQUARES = 90


def counts(bars: Values, scale: Scale) -> Rows:
    """Deaths rise with the rows, and births with the columns. The grid spans the scale."""
    shares = (scale.place(bars) - scale.low) / (scale.high - scale.low)
    births, deaths = np.minimum(shares * SQUARES, SQUARES - 1).astype(np.int64).T
    return np.bincount(deaths * SQUARES + births, minlength=SQUARES**2).reshape(SQUARES, SQUARES)
