"""A bar's factors drawn on the data. Each cuts the shape; where the cuts cross, they multiply."""

from __future__ import annotations

import math
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from cuppers._impl.algebra import placing
from cuppers._impl.algebra.barcode import Bar
from cuppers._impl.drawing.meshes import some
from cuppers._impl.support.arrays import Values
from cuppers.errors import InputError
from cuppers.plot._stage import Stage

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_EDGES = 1500


def cocycles(
    bar: Any, points: Any = None, ax: Axes | None = None, *, at: float | None = None
) -> Axes:
    """The edges on which each factor of a product bar is nonzero; for another bar, its own.

    Parameters
    ----------
    bar : Bar, or several of them
    points : array_like, optional
        A row for each vertex: by default the data, but any picture of them will do. They are drawn
        in space if they have three columns or more, unless `ax` is flat, and on their principal
        axes if they have too many.
    ax : matplotlib.axes.Axes, optional
        By default, that of a new figure.
    at : float, optional
        The filtration value. By default it is a product's birth, where the cuts are narrowest, or a
        quarter of the way along another bar.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import cuppers
    >>> square = cuppers.persistence([[0, 0], [1, 0], [1, 1], [0, 1]])
    >>> ax = cuppers.plot.cocycles(square.ordinary(1)[0])
    """
    if not (bars := placing.as_bars(bar)):
        raise InputError("there is no bar to draw")
    space, cuts = placing.Space(bars[0], points), {}
    for each in bars:
        for factor in each.factors or (each,):
            cells = factor.cocycle(_value(each) if at is None else at, shifts=True)[:, :-1]
            cuts[factor] = _edges(space.corners(cells), space.grid is not None)
    stage = Stage(bars, points, ax, at)
    for factor, edges in cuts.items():
        colour = stage.colour_of(f"{placing.lifetime(factor)} in degree {factor.degree}")
        if len(edges):
            alpha = float(np.clip(5 / math.sqrt(len(edges) + 1), 0.1, 0.9))
            stage.lines(edges, colour, linewidth=1, alpha=alpha)
            stage.dots(edges.mean(axis=1), 7, colour, zorder=3)  # the midpoints trace the cut
    return stage.finish()


def _value(bar: Bar) -> float | None:
    if bar.birth == -math.inf:
        return None
    return bar.birth + (0 if bar.factors or bar.death == math.inf else bar.length / 4)


def _edges(corners: Values, are_cubes: bool) -> Values:
    """Some of the edges of these cells. A vertex is an edge from itself to itself."""
    count, corners = corners.shape[1], corners[some(len(corners), _MOST_EDGES)]
    if are_cubes and count > 2:
        sides = [(k, (k + 1) % count) for k in range(count)]
    else:
        sides = list(combinations(range(count), 2)) or [(0, 0)]
    edges = np.unique(corners[:, sides].reshape(-1, 2, corners.shape[2]), axis=0)
    return edges[some(len(edges), _MOST_EDGES)]
