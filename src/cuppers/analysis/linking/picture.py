"""Draws the pieces faintly, and on them the loops that are linked."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from cuppers._impl.drawing import canvas
from cuppers._impl.drawing.canvas import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION
from cuppers._impl.filtrations.cubical_geometry import in_world
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.extras import need
from cuppers.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, VERMILION, SKY)
_MOST_DOTS, _MOST_NAMES, _MOST_SEGMENTS = 20_000, 8, 20_000


def draw(
    ax: Axes | None,
    loops: Sequence[tuple[int, Values]],
    curves: Sequence[Values],
    labels: NDArray[Any] | None,
    affine: Values | None,
) -> Axes:
    """`loops` are the linked ones, each with its piece. What is linked to nothing is grey."""
    axes: Any = canvas.axes(ax, (5.6, 5), "3d")
    if axes.name != "3d":
        raise InputError('links are drawn in space, so ax must be made with projection="3d"')
    pieces = sorted({piece for piece, _ in loops})
    hues, as_hex = (
        need("matplotlib", "plot").colormaps["turbo"],
        need("matplotlib.colors", "plot").to_hex,
    )
    colours = {
        piece: _COLOURS[k] if k < len(_COLOURS) else as_hex(hues(k * 0.618 % 1))
        for k, piece in enumerate(pieces)
    }
    if labels is not None:
        _voxels(axes, labels, affine, colours)
    lines = [(corners, colours[piece], 3.0) for piece, corners in loops]
    lines += [(corners, GREY, 1.0) for k, corners in enumerate(curves) if k not in colours]
    if lines:
        _lines(axes, lines)
    noun = "curve" if labels is None else "piece"
    for piece in pieces if len(pieces) <= _MOST_NAMES else ():
        axes.plot([], [], color=colours[piece], linewidth=3, label=f"{noun} {piece}")
    if 0 < len(pieces) <= _MOST_NAMES:
        axes.legend(loc="upper center", ncols=4, frameon=False, fontsize="small")
    axes.set_aspect("equal")
    axes.locator_params(nbins=4)
    whole: Axes = axes
    return whole


def _voxels(
    ax: Any, labels: NDArray[Any], affine: Values | None, colours: Mapping[int, Any]
) -> None:
    places = np.argwhere((labels != 0) & ~ndimage.binary_erosion(labels != 0))
    places = np.random.default_rng(0).permutation(places)[:_MOST_DOTS]
    shades = [colours.get(piece, GREY) for piece in labels[tuple(places.T)].tolist()]
    size = min(30.0, (200 / max(labels.shape)) ** 2)
    style = {"s": size, "alpha": 0.12, "linewidths": 0, "depthshade": False, "zorder": 1}
    ax.scatter(*in_world(places, affine).T, c=shades or None, **style)
    ax.computed_zorder = False


def _lines(ax: Any, lines: Sequence[tuple[Values, Any, float]]) -> None:
    """From the back to the front in short pieces, so that the picture shows what passes over."""
    up, round_ = np.radians([ax.elev, ax.azim])
    eye = [np.cos(up) * np.cos(round_), np.cos(up) * np.sin(round_), np.sin(up)]
    segments, styles = [], []
    for corners, *style in lines:
        closed = np.vstack([corners, corners[:1]])
        cuts = max(1, min(400, _MOST_SEGMENTS // len(lines)) // len(corners))
        along = np.linspace(0, len(corners), cuts * len(corners) + 1)
        points = np.column_stack([np.interp(along, range(len(closed)), x) for x in closed.T])
        segments.append(np.stack([points[:-1], points[1:]], axis=1))
        styles += [style] * (len(points) - 1)
    every = np.vstack(segments)
    order = np.argsort(every.sum(axis=1) @ eye)
    shades, widths = zip(*(styles[k] for k in order), strict=True)
    kind = need("mpl_toolkits.mplot3d.art3d", "plot").Line3DCollection
    drawn = kind(every[order], colors=shades, linewidths=widths, capstyle="round", zorder=2)
    had_data = ax.has_data()
    ax.add_collection(drawn, autolim=False)
    ax.auto_scale_xyz(*every[:, 0].T, had_data)
