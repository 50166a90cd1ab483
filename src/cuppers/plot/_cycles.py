"""Where bars are: their loops and surfaces, drawn on the data."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from cuppers._impl.algebra import placing
from cuppers._impl.algebra.barcode import Bar
from cuppers._impl.filtrations.cubical_geometry import in_world
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers.errors import InputError
from cuppers.plot._stage import Stage

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def cycles(
    bars: Any, points: Any = None, ax: Axes | None = None, *, at: float | None = None
) -> Axes:
    """A short loop for each bar of degree 1, and a surface for each of degree 2, on the data.

    A void of a Čech filtration or a grid is shown by its cage. A grid is drawn in the coordinates
    of the world, with a dot on each birth cell and a cross on each death cell.

    Parameters
    ----------
    bars : Bar, several of them, or Persistence
        A product brings the loops of its factors. Of a whole result, the loops and surfaces are
        drawn whose bars are at least a third as long as the longest.
    points : array_like, optional
        A row for each vertex, in place of the filtration's own. It is drawn as in `cocycles`.
    ax : matplotlib.axes.Axes, optional
        By default, that of a new figure.
    at : float, optional
        The filtration value. By default a loop is shown at its birth, and a cage in the middle of
        its bar. So is a volume, unless the bar lives at 0, where a mask is itself.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import cuppers
    >>> square = cuppers.persistence([[0, 0], [1, 0], [1, 1], [0, 1]])
    >>> cuppers.plot.cycles(square).get_legend().get_texts()[0].get_text()
    'loop [1, 1.414)'
    """
    if not (chosen := placing.as_bars(bars)):
        raise InputError("there is no loop or surface to draw")
    at = None if at is None else arguments.real(at, "at")
    found = placing.cycles(chosen, at)
    stage = Stage(chosen, points, ax, at)
    for bar in sorted(found, key=lambda bar: bar.degree):
        corners = stage.space.in_one_piece(found[bar])
        name = "product" if bar.factors else ("component", "loop", "surface")[bar.degree]
        colour = stage.colour_of(f"{name} {placing.lifetime(bar)}")
        if bar.degree == 0:
            stage.dots(corners[:, 0], 50, colour, zorder=4)
        elif bar.degree == 1:
            stage.lines(corners, colour, linewidth=2.2)
        else:
            stage.faces(corners, colour, 0.15 if bar.factors else 0.3)
        if stage.space.grid is not None:
            _mark_cells(stage, bar, stage.space.grid.affine, colour)
    return stage.finish()


def _mark_cells(stage: Stage, bar: Bar, affine: Values | None, colour: Any) -> None:
    for cell, marker in (bar.birth_cell, "o"), (bar.death_cell, "X"):
        if cell is not None:
            style = {"marker": marker, "edgecolors": "white", "linewidths": 0.7, "zorder": 4}
            stage.dots(in_world(np.array([cell]), affine), 55, colour, alpha=1, **style)
