"""Ordinary and product bars on one scale, with letters that tie each product to its factors."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cuppers._impl.algebra import chart
from cuppers._impl.algebra.modules import registry
from cuppers._impl.algebra.result import Persistence, record_of
from cuppers._impl.support import arguments
from cuppers.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def barcodes(
    result: Persistence,
    ax: Axes | None = None,
    *,
    max_bars: int = chart.MAX_BARS,
    **operations: bool,
) -> Axes:
    """The ordinary barcodes, and below them the k-cup ones. An arrow is an infinite end.

    The longest products are labelled with the letters of their factors, which are always shown.

    Parameters
    ----------
    result : Persistence
    ax : matplotlib.axes.Axes, optional
        By default, that of a new figure.
    max_bars : int
        Each module shows this many of its longest bars, and says how many it has.
    **operations : bool
        `steenrod=True` and `massey=True` add those barcodes.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import cuppers
    >>> ax = cuppers.plot.barcodes(cuppers.persistence(cuppers.spaces.torus()))
    """
    record = record_of(checked(result), registry.asked(**operations))
    return chart.draw(record, ax, arguments.whole(max_bars, "max_bars", 1))


def checked(result: object) -> Persistence:
    if not isinstance(result, Persistence):
        raise InputError(
            f"this draws the result of cuppers.persistence or load, not a {type(result).__name__}"
        )
    return result
