"""The picture of a torus test: the data, its barcodes, and its score among those of the nulls."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cuppers._impl.algebra.result import Persistence
from cuppers._impl.drawing.canvas import GREY, VERMILION
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.extras import need
from cuppers._impl.support.principal import in_dimensions, principal_components
from cuppers.analysis.clouds import cloud, some_rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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
    rows = some_rows(len(points))
    shown = in_dimensions(principal_components(points[rows], 3), 3, None)
    if angles is None:
        cloud(figure.add_subplot(above, projection="3d"), shown, None, "the data")
    else:
        for k, place in enumerate(above.subgridspec(1, 2)):
            ax = figure.add_subplot(place, projection="3d")
            cloud(ax, shown, angles[rows, k], f"angle {k + 1}")
    if len(nulls):
        below, beside = below.subgridspec(1, 2, width_ratios=(2, 1))
        _scores(figure.add_subplot(beside), score, nulls)
    return result.plot(figure.add_subplot(below))


def _scores(ax: Axes, score: float, nulls: Values) -> None:
    edges = np.linspace(1, max(score, nulls.max()), 21).tolist()
    ax.hist(nulls, edges, color=GREY, label="nulls")
    ax.axvline(score, color=VERMILION, label="the data")
    ax.set(xlabel="score: death over birth", ylabel="number of nulls")
    ax.locator_params(axis="y", integer=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False, loc="upper center")
