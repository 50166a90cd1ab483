"""The picture of an identification: the data with their angles or loops, and the bars."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from cuppers._impl.algebra.barcode import Barcode
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.drawing import bars, canvas
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.principal import in_dimensions
from cuppers.analysis.clouds import cloud

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_ANGLES, _MOST_GAPS = 3, 12
_LOOP_COLOURS = (canvas.BLUE, canvas.ORANGE, canvas.GREEN, canvas.PURPLE, canvas.SKY)


def draw(
    figure: Figure,
    points: Values,
    angles: Values | None,
    landmarks: Values,
    result: Persistence,
    confirmed: Barcode,
) -> Axes:
    """Fills the figure, and returns the Axes of its bars."""
    loops = [bar for bar in confirmed if bar.degree == 1]
    count = 0 if angles is None or angles.shape[1] > _MOST_ANGLES else angles.shape[1]
    panels = count + (count == 0 or count < len(loops))
    figure.set_size_inches(max(6.4, 3.2 * panels + 0.8), 6.4)
    grid = figure.add_gridspec(2, 1, height_ratios=(4, 3))
    places = grid[0].subgridspec(1, panels)
    width = 2 if points.shape[1] <= 2 else 3

    def panel(k: int, shown: Values) -> Any:
        return figure.add_subplot(places[k], projection="3d" if shown.shape[1] == 3 else None)

    if angles is not None and count:
        for k, angle in enumerate(angles.T):
            shown = points if points.shape[1] <= 3 else _facing(points, angle)
            marks = cloud(panel(k, shown), shown, angle, f"angle {k + 1}")
        scale = figure.colorbar(marks, ax=figure.axes, shrink=0.6, ticks=[0, np.pi, 2 * np.pi])
        scale.set_ticklabels(["0", "π", "2π"])
    if panels > count:
        shown = in_dimensions(points, width, None)
        ax = panel(count, shown)
        cloud(ax, shown, None, "the loops" if loops else "the data")
        for k, loop in enumerate(loops):
            path = in_dimensions(landmarks[np.pad(loop.loop(), (0, 1), "wrap")], width, points)
            ax.plot(*path.T, color=_LOOP_COLOURS[k % len(_LOOP_COLOURS)], linewidth=2, zorder=9)
    return draw_bars(figure.add_subplot(grid[1]), result, confirmed)


def _facing(points: Values, angle: Values) -> Values:
    """The points on the plane in which this angle turns."""
    centred = points - points.mean(axis=0)
    plane = np.linalg.qr(centred.T @ np.column_stack([np.cos(angle), np.sin(angle)]))[0]
    return np.asarray(centred @ plane)


def draw_bars(ax: Axes, result: Persistence, confirmed: Barcode) -> Axes:
    """The confirmed bars in colour, above the longest of the others in grey."""
    ax = canvas.axes(ax, (6.4, 3.2))
    kinds = {"loops": result.ordinary(1), "products": result.cup(2, 2)}
    if result.maxdim > 1:
        kinds = {"loops": kinds["loops"], "voids": result.ordinary(2)} | kinds
    blocks, chosen = [], set(confirmed)
    # What is born as the shape itself fills in says nothing of the sample.
    end = 0.9 * min([result.threshold or np.inf, *(bar.death for bar in confirmed)])
    for name, every in kinds.items():
        ours = [bar for bar in every if bar in chosen]
        shown = ours + [bar for bar in every if bar not in chosen and bar.birth < end][:_MOST_GAPS]
        labels = ["confirmed" if bar in chosen else None for bar in shown]
        ends = np.array([tuple(bar) for bar in shown]).reshape(-1, 2)
        is_product = name == "products" and len(ours) == len(shown)
        blocks.append(bars.Block(name, ends, list(range(len(shown))), labels, is_product))
    bars.draw(ax, blocks, result.threshold)
    has_unit = result.threshold is None
    ax.set_xlabel("scale: distance between landmarks" if has_unit else "scale: overlap distance")
    return ax
