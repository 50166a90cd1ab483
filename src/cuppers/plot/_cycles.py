"""Where bars are: their loops and surfaces, drawn on the data."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from cuppers._impl.algebra import placing
from cuppers._impl.algebra.barcode import Bar, interval
from cuppers._impl.support import arguments
from cuppers.errors import InputError
from cuppers.plot._stage import Stage

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def cycles(
    bars: Any, points: Any = None, ax: Axes | None = None, *, at: float | None = None
) -> Axes:
    """A short loop for each bar of degree 1, and a surface for each of degree 2, on the data.

    `bars` is one bar, several, or a result, which stands for its prominent ones. A product brings
    the loops of its factors. On a grid, a dot marks each birth cell and a cross each death cell.

    `points` replaces the filtration's own coordinates, and is drawn as in `cocycles`. `at` is the
    value at which loops and a volume are shown, by default the birth.
    """
    if not (chosen := placing.as_bars(bars)):
        raise InputError("there is no loop or surface to draw")
    at = None if at is None else arguments.real(at, "at")
    found = placing.cycles(chosen, at)
    stage = Stage(chosen, points, ax, at)
    for bar in sorted(found, key=lambda bar: bar.degree):
        corners = stage.space.corners(found[bar])
        name = "product" if bar.factors else ("component", "loop", "surface")[bar.degree]
        colour = stage.colour_of(f"{name} {interval(*bar)}")
        if bar.degree == 0:
            stage.dots(corners[:, 0], 50, colour, zorder=4)
        elif bar.degree == 1:
            stage.lines(corners, colour, linewidth=2.2)
        else:
            stage.faces(corners, colour, 0.3)
        if stage.space.grid is not None:
            _mark_cells(stage, bar, colour)
    return stage.finish()


def _mark_cells(stage: Stage, bar: Bar, colour: Any) -> None:
    for cell, marker in (bar.birth_cell, "o"), (bar.death_cell, "X"):
        if cell is not None:
            style = {"marker": marker, "edgecolors": "white", "linewidths": 0.7, "zorder": 4}
            stage.dots(np.array([cell], dtype=np.float64), 55, colour, alpha=1, **style)
