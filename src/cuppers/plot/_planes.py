"""Pictures in the plane of intervals: the persistence diagram and the cup-length function."""

from __future__ import annotations

from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from cuppers._impl.algebra import chart
from cuppers._impl.algebra.barcode import Barcode
from cuppers._impl.algebra.result import Persistence, record_of
from cuppers._impl.drawing import canvas, density
from cuppers._impl.drawing.canvas import GREY, ORDINARY_COLOURS, PRODUCT_COLOURS, Scale
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.extras import need
from cuppers.plot._barcodes import checked

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SIZE = (4.8, 4.6)
_JOINED = 4
# Of a module with more bars than this, only the longest are points.
_CROWD, _LONGEST = 3000, 100


def diagram(result: Persistence, ax: Axes | None = None) -> Axes:
    """Every ordinary and k-cup bar as a point. Lines join the longest products to their factors.

    Of a module with more than 3,000 bars, the 100 longest are points. The others are a shade of its
    colour, which is darker where there are more of them.

    Parameters
    ----------
    result : Persistence
    ax : matplotlib.axes.Axes, optional
        By default, that of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import cuppers
    >>> ax = cuppers.plot.diagram(cuppers.persistence(cuppers.spaces.torus()))
    """
    result = checked(result)
    ax = canvas.axes(ax, _SIZE)
    record = record_of(result)
    ordinary = {chart.title(m): result.ordinary(m.degree) for m in chart.ordinary_of(record)}
    products = {chart.title(m): result.cup(m.key[0], m.degree) for m in chart.products_of(record)}
    scale = Scale.of((ordinary | products).values(), result.threshold)
    crowds = []

    def points_of(bars: Barcode, colour: str) -> Values:
        if len(bars) > _CROWD:
            crowds.append((density.counts(np.asarray(bars[_LONGEST:]), scale), colour))
            bars = bars[:_LONGEST]
        return scale.place(bars).T

    styles = cycle(zip(ORDINARY_COLOURS, "so^vD", strict=True))
    for (name, bars), (colour, marker) in zip(ordinary.items(), styles, strict=False):
        births, deaths = points_of(bars, colour)
        # Small marks near the diagonal keep a crowd from hiding the long bars.
        sizes = 6 + 34 * np.sqrt((deaths - births) / (scale.high - scale.low))
        sizes /= 2 if len(bars) > _CROWD else 1
        ax.scatter(births, deaths, sizes, colour, marker=marker, lw=0, alpha=0.8)
        ax.scatter([], [], 25, colour, marker=marker, lw=0, label=name)
    styles = cycle(zip(PRODUCT_COLOURS * 5, "*PXph" * 3, strict=True))
    for (name, bars), (colour, marker) in zip(products.items(), styles, strict=False):
        births, deaths = points_of(bars, colour)
        ax.scatter(births, deaths, 130, "none", marker=marker, edgecolors=colour, label=name)
        for bar in bars[:_JOINED]:
            for factor in bar.factors:
                x, y = scale.place(np.array([tuple(bar), tuple(factor)])).T
                ax.plot(x, y, color=colour, linewidth=0.7, zorder=0)
    if crowds:
        _shade(ax, scale, crowds)
    every = np.asarray(result.ordinary())
    _count_repeats(ax, scale, every)
    _frame(ax, scale, every)
    ax.set(xlabel="birth", ylabel="death")
    ax.legend(loc="lower right", frameon=False, fontsize="small")
    return ax


def cup_length(result: Persistence, ax: Axes | None = None) -> Axes:
    """The cup-length over [a, b] as a colour at the point (a, b): the darker, the greater.

    Parameters
    ----------
    result : Persistence
    ax : matplotlib.axes.Axes, optional
        By default, that of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import cuppers
    >>> ax = cuppers.plot.cup_length(cuppers.persistence(cuppers.spaces.torus()))
    """
    result = checked(result)
    ax = canvas.axes(ax, _SIZE)
    rows = result.cup_length_diagram()
    scale = Scale.of([result.ordinary()], result.threshold)
    greatest = int(rows[:, 2].max(initial=0))
    shades = need("matplotlib", "plot").colormaps["YlGnBu"]
    for k in range(greatest + 1):
        bars = scale.place(rows[rows[:, 2] == k, :2] if k else np.array([[-np.inf, np.inf]]))
        # An interval contains those in the triangle between its point and the diagonal.
        triangles = canvas.collections().PolyCollection(
            bars[:, [[0, 0], [0, 1], [1, 1]]],
            facecolor=shades(0.08 + 0.82 * k / max(greatest, 2)),
            linewidth=0,
            label=str(k),
        )
        ax.add_collection(triangles)
    _frame(ax, scale, rows[:, :2])
    ax.set(xlabel="start of the interval", ylabel="end of the interval")
    ax.legend(loc="lower right", frameon=False, title="cup-length")
    return ax


def _shade(ax: Axes, scale: Scale, crowds: list[tuple[Rows, str]]) -> None:
    """Each crowd is in its own colour, and one key in grey serves them all."""
    colours = need("matplotlib.colors", "plot")
    norm = colours.LogNorm(1, max(10, *(counts.max() for counts, _ in crowds)))

    def shades(colour: str) -> Any:
        return colours.LinearSegmentedColormap.from_list("", [(colour, 0.15), (colour, 0.9)])

    extent = (scale.low, scale.high, scale.low, scale.high)
    for counts, colour in crowds:
        ax.imshow(counts, shades(colour), norm, interpolation="none", origin="lower", extent=extent)
    key = need("matplotlib.cm", "plot").ScalarMappable(norm, shades("#404040"))
    place = ax.inset_axes((0.42, 0.13, 0.28, 0.025))
    ax.figure.colorbar(key, place, orientation="horizontal").minorticks_off()
    place.set_title("bars in a square", size="small")
    place.tick_params(labelsize="x-small")


def _count_repeats(ax: Axes, scale: Scale, bars: Values) -> None:
    """Equal bars fall on one point, so say how many there are, for the longest few."""
    points, counts = np.unique(scale.place(bars[: 5 * _JOINED]), axis=0, return_counts=True)
    for point in points[counts > 1][: 2 * _JOINED]:
        count = (scale.place(bars) == point).all(axis=1).sum()
        ax.annotate(f"×{count}", tuple(point), (5, -12), textcoords="offset points", size="small")


def _frame(ax: Axes, scale: Scale, bars: Values) -> None:
    """The diagonal, and a dotted line for each infinity that the bars reach."""
    limits = scale.limits(0.06)
    ax.plot(limits, limits, color=GREY, linewidth=0.8)
    if (bars == np.inf).any():
        ax.axhline(scale.high, color=GREY, linewidth=0.8, linestyle=":")
        ax.text(1.01, scale.high, "∞", va="center", transform=ax.get_yaxis_transform())
    if (bars == -np.inf).any():
        ax.axvline(scale.low, color=GREY, linewidth=0.8, linestyle=":")
        ax.text(scale.low, 1.01, "−∞", ha="center", transform=ax.get_xaxis_transform())
    ax.set(xlim=limits, ylim=limits, aspect="equal")
