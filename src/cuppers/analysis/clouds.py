"""Draws a cloud of points, in grey or in the colours of an angle."""

from __future__ import annotations

from typing import Any

import numpy as np

from cuppers._impl.drawing.canvas import GREY
from cuppers._impl.support.arrays import Values
from cuppers.analysis.denoise import Rows

_MOST_POINTS = 5000


def some_rows(count: int) -> Rows:
    return np.random.default_rng(0).permutation(count)[:_MOST_POINTS]


def cloud(ax: Any, points: Values, angle: Values | None, title: str) -> Any:
    """On flat Axes for two columns, and on 3-D Axes for three. It returns the marks."""
    style: dict[str, Any] = {"s": min(20, 2 + 12_000 / len(points)), "linewidths": 0}
    if angle is None:
        style |= {"color": GREY, "alpha": 0.5}
    else:
        style |= {"c": angle, "cmap": "twilight", "vmin": 0, "vmax": 2 * np.pi}
    if points.shape[1] == 3:
        style |= {"depthshade": angle is None, "clip_on": False}
        ax.view_init(elev=50)
        extent = np.ptp(points, axis=0)
        ax.set_box_aspect(np.maximum(extent, extent.max() / 100), zoom=1.35)
    else:
        ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    ax.set_title(title, size="medium")
    return ax.scatter(*points.T, rasterized=True, **style)
