"""A bar's factors drawn on the points. Each cuts the shape; where the cuts cross, they multiply."""

from __future__ import annotations

import math
from itertools import combinations, cycle
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.algebra.barcode import Bar, interval
from cuppers._impl.drawing import canvas
from cuppers._impl.drawing.canvas import BLUE, GREEN, GREY, ORANGE, PURPLE
from cuppers._impl.filtrations.arrays import as_points
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.errors import InputError
from cuppers._impl.support.extras import need

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_EDGES, _MOST_POINTS = 1500, 5000


def cocycles(bar: Bar, points: Any, ax: Axes | None = None, *, at: float | None = None) -> Axes:
    """The edges on which each factor of a product bar is nonzero; for another bar, its own.

    `points` has a row for each vertex: the data, or any picture of them. They are drawn in space
    if they have three columns or more, unless `ax` is flat, and on their principal axes if they
    have too many. `at` is the filtration value, by default a product's birth, where the cuts are
    narrowest, or a quarter of the way along another bar.
    """
    if not isinstance(bar, Bar):
        raise InputError(f"this draws one bar, such as result.cup()[0], not a {type(bar).__name__}")
    cloud = as_points(points)
    if cloud.shape[1] < 2:
        raise InputError("the points need two columns or more to be drawn")
    if at is None and bar.birth > -math.inf:
        at = bar.birth + (0 if bar.factors or bar.death == math.inf else bar.length / 4)
    simplices = {factor: factor.cocycle(at)[:, :-1] for factor in bar.factors or (bar,)}
    if (last := max(rows.max(initial=0) for rows in simplices.values())) >= len(cloud):
        raise InputError(
            f"the cocycle reaches vertex {last}, but there are only {len(cloud)} points; pass one "
            "row for each vertex of the filtration"
        )
    solid = cloud.shape[1] > 2 or ax is not None
    ax, new = canvas.axes(ax, (5.2, 4.6), "3d" if solid else None), ax is None
    cloud = _projected(cloud, 3 if ax.name == "3d" else 2)

    dots = cloud[_some(len(cloud), _MOST_POINTS)]
    _dots(ax, dots, min(12, 2 + 4000 / len(dots)), GREY)
    for (factor, rows), colour in zip(simplices.items(), cycle((BLUE, ORANGE, GREEN, PURPLE))):
        label = f"{interval(*factor)} in degree {factor.degree}"
        _draw(ax, cloud[_edges(rows)], colour, label)
    ax.set_aspect("equal")
    if new and solid:
        _look_from_above(ax)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False, fontsize="small")
    return ax


def _look_from_above(ax: Any) -> None:
    """The ticks of a flat box would overlap, and the shape is all that matters here."""
    ax.view_init(elev=55)
    ax.set_box_aspect(ax.get_box_aspect(), zoom=1.25)
    ax.set_axis_off()


def _projected(points: Values, width: int) -> Values:
    if points.shape[1] <= width:
        return np.pad(points, [(0, 0), (0, width - points.shape[1])])
    centred = points - points.mean(axis=0)
    axes = np.linalg.svd(centred[_some(len(points), _MOST_POINTS)], full_matrices=False)[2]
    return _projected(centred @ axes[:width].T, width)


def _some(count: int, most: int) -> NDArray[np.int64]:
    return np.random.default_rng(0).permutation(count)[:most]


def _edges(simplices: NDArray[np.int64]) -> NDArray[np.int64]:
    """Some of the edges of these simplices. A vertex is an edge from itself to itself."""
    simplices = simplices[_some(len(simplices), _MOST_EDGES)]
    sides = list(combinations(range(simplices.shape[1]), 2)) or [(0, 0)]
    edges = np.unique(simplices[:, sides].reshape(-1, 2), axis=0)
    return edges[_some(len(edges), _MOST_EDGES)]


def _draw(ax: Axes, segments: Values, colour: str, label: str) -> None:
    alpha = float(np.clip(5 / math.sqrt(len(segments) + 1), 0.1, 0.9))
    if ax.name == "3d":
        kind = need("mpl_toolkits.mplot3d.art3d", "plot").Line3DCollection
    else:
        kind = canvas.collections().LineCollection
    if len(segments):
        ax.add_collection(kind(segments, color=colour, linewidth=1, alpha=alpha), autolim=False)
        _dots(ax, segments.mean(axis=1), 7, colour)  # the midpoints trace the cut
    ax.plot([], [], color=colour, label=label)


def _dots(ax: Any, points: Values, size: float, colour: str) -> None:
    ax.scatter(*points.T, s=size, color=colour, linewidths=0, alpha=0.8)
