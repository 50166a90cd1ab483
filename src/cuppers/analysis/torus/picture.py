"""The picture of a torus test: the data, its barcodes, and its score among those of the nulls."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from cuppers._impl.algebra.result import Persistence
from cuppers._impl.drawing.canvas import GREY, VERMILION
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.extras import need
from cuppers._impl.support.principal import principal_components

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS = 5000


def draw(
    title: str,
    points: Values,
    angles: Values | None,
    result: Persistence,
    score: float,
    nulls: Values,
) -> Axes:
    """A new figure, and the Axes of its barcodes."""
    figure = need("matplotlib.pyplot", "plot").figure(figsize=(9, 6.4), layout="constrained")
    figure.suptitle(title)
    above, below = figure.add_gridspec(2, 1)
    rows = np.random.default_rng(0).permutation(len(points))[:_MOST_POINTS]
    shown = principal_components(points[rows], 3)
    shown = np.pad(shown, [(0, 0), (0, 3 - shown.shape[1])])
    if angles is None:
        _cloud(figure.add_subplot(above, projection="3d"), shown, None, "the data")
    else:
        for k, place in enumerate(above.subgridspec(1, 2)):
            ax = figure.add_subplot(place, projection="3d")
            _cloud(ax, shown, angles[rows, k], f"angle {k + 1}")
    if len(nulls):
        below, beside = below.subgridspec(1, 2, width_ratios=(2, 1))
        _scores(figure.add_subplot(beside), score, nulls)
    return result.plot(figure.add_subplot(below))


def _cloud(ax: Any, points: Values, angle: Values | None, title: str) -> None:
    colours = {"color": GREY} if angle is None else {"c": angle, "cmap": "twilight"}
    size = min(20, 4 + 12_000 / len(points))
    ax.scatter(*points.T, s=size, linewidths=0, depthshade=angle is None, clip_on=False, **colours)
    ax.view_init(elev=55)
    extent = np.ptp(points, axis=0)
    ax.set_box_aspect(np.maximum(extent, extent.max() / 100), zoom=1.2)
    ax.set_axis_off()
    ax.set_title(title, size="medium")


def _scores(ax: Axes, score: float, nulls: Values) -> None:
    edges = np.linspace(1, max(score, nulls.max()), 21).tolist()
    ax.hist(nulls, edges, color=GREY, label="nulls")
    ax.axvline(score, color=VERMILION, label="the data")
    ax.set(xlabel="score: death over birth", ylabel="number of nulls")
    ax.locator_params(axis="y", integer=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False, loc="upper center")
