"""Where bars are: their loops and surfaces in coordinates, to be drawn or exported."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from cuppers._impl.algebra.barcode import Bar, Barcode, has_cage, interval
from cuppers._impl.algebra.engine import Combination
from cuppers._impl.algebra.modules.registry import ordinary
from cuppers._impl.algebra.result import Persistence, source_of
from cuppers._impl.filtrations import periods
from cuppers._impl.filtrations.arrays import as_points
from cuppers._impl.filtrations.base import description_of
from cuppers._impl.filtrations.cubical import Cubical
from cuppers._impl.filtrations.cubical_geometry import in_world
from cuppers._impl.support.arrays import Rows, Values
from cuppers.errors import InputError, NotComputedError

_MOST_BARS = 60


def prominent(barcode: Barcode) -> list[Bar]:
    """The bars that are at least a third as long as the longest, up to any threshold."""
    births, deaths = np.asarray(barcode).T
    threshold = barcode._owner._record.filtration.threshold
    if threshold is not None:
        deaths[deaths == math.inf] = threshold
    lengths = deaths - births
    longest = np.argsort(-lengths, kind="stable")[:_MOST_BARS].tolist()
    return [barcode[index] for index in longest if lengths[index] >= lengths[longest[0]] / 3]


def lifetime(bar: Bar) -> str:
    """Its interval in words. One that lasts to a threshold is not known to last for ever."""
    threshold = bar._owner._record.filtration.threshold
    if bar.death < math.inf or threshold is None:
        return interval(*bar)
    return f"from {bar.birth:.4g}, cut off at {threshold:.4g}"


def as_bars(given: Any) -> list[Bar]:
    """One bar or several. A result stands for its prominent loops and surfaces."""
    if isinstance(given, Persistence):
        products = given.cup(2, 2) if given.maxdim and given._record.products else ()
        surfaces = products or (given.ordinary(2) if given.maxdim > 1 else None)
        loops = given.ordinary(1) if given.maxdim else None
        return [bar for each in (surfaces, loops) if each for bar in prominent(each)]
    bars = [given] if isinstance(given, Bar) or not isinstance(given, Iterable) else list(given)
    for bar in bars:
        if not isinstance(bar, Bar):
            raise InputError(
                f"this takes bars, such as result.cup()[0] or result.ordinary(1)[:5], not a "
                f"{type(bar).__name__}"
            )
        if bar._owner is not bars[0]._owner:
            raise InputError("the bars must come from one result")
    return bars


class Space:
    """The coordinates of the cells of the filtration that a bar comes from."""

    def __init__(self, bar: Bar, points: Any = None) -> None:
        self.source = source = source_of(bar)
        self.grid = source if isinstance(source, Cubical) else None
        self._own_period = periods.period_of(description_of(source).details)
        self.period = self._own_period if points is None else ()
        self.points = source.points if points is None else as_points(points)
        if self.grid is not None:
            if points is not None:
                raise InputError("a grid has its own coordinates, so it takes no points")
            if len(self.grid.shape) > 3:
                raise InputError("only a grid of three axes or fewer can be shown")
        elif self.points is None:
            raise InputError(
                "this filtration has no coordinates; in Python, pass points, a row for each vertex"
            )
        else:
            self.points = periods.in_box(self.points, self.period)

    def corners(self, cells: Rows) -> Values:
        """For each cell its corners, in order around it if it is a square.

        The cells of a periodic cloud come with their shifts.
        """
        if self.grid is not None:
            indices = corners_of_cubes(cells) - 0.5 * (self.grid.cells == "top")
            return in_world(indices, self.grid.affine)
        assert self.points is not None
        if self._own_period:
            basis = periods.lattice_of(self._own_period).basis
            cells, shifts = np.hsplit(cells, [cells.shape[1] // (1 + len(basis))])
        if (last := cells.max(initial=0)) >= len(self.points):
            raise InputError(
                f"the bar reaches vertex {last}, but there are only {len(self.points)} points; "
                "pass one row for each vertex of the filtration"
            )
        if not self.period:
            return self.points[cells]
        assert self.source.points is not None
        return self.source.points[cells] + shifts.reshape(*cells.shape, len(basis)) @ basis

    def in_one_piece(self, cells: Rows) -> Values:
        """The corners of a cycle. A loop reaches past the walls of a periodic cell, uncut."""
        corners = self.corners(cells)
        if not self.period or corners.shape[1] != 2:
            return corners
        walk = _walked(cells[:, :2].tolist(), corners)
        lattice = periods.lattice_of(self.period)
        return walk + lattice.into_cell(walk.mean(axis=(0, 1))) @ lattice.basis


def _walked(edges: list[list[int]], corners: Values) -> Values:
    """Each edge is moved to start where the one before it ends, for as long as one can."""
    leaving, walk = defaultdict(list), dict[int, Values]()
    for edge, (one, other) in enumerate(edges):
        leaving[one].append((edge, 0))
        leaving[other].append((edge, 1))
    stack = [(ends[0], corners[edge, 0]) for edge, ends in enumerate(edges)]
    while stack:
        vertex, place = stack[-1]
        if not leaving[vertex]:
            stack.pop()
            continue
        edge, end = leaving[vertex].pop()
        if edge not in walk:
            walk[edge] = corners[edge] - corners[edge, end] + place
            stack.append((edges[edge][1 - end], walk[edge][1 - end]))
    return np.array(list(walk.values()))


def corners_of_cubes(cubes: Rows) -> Values:
    degree = int((cubes[:1] % 2).sum())
    axes = np.nonzero(cubes % 2)[1].reshape(len(cubes), degree)
    gray = np.arange(2**degree) ^ (np.arange(2**degree) >> 1)
    steps = (gray[:, None] >> np.arange(degree)) & 1
    corners: Values = (cubes // 2)[:, None] + steps @ np.eye(cubes.shape[1])[axes]
    return corners


def cycles(bars: Sequence[Bar], at: float | None = None) -> dict[Bar, Rows]:
    """The cells of a cycle of each bar and of its factors.

    In degree 1 it is a short loop at `at`, by default at the birth of the bar or of its product.
    Of a void it is the cage at `at`, by default in the middle of the bar.
    """
    if high := [bar for bar in bars if bar.degree > 2]:
        raise InputError(f"only points, loops and surfaces can be shown, and not {high[0]}")
    if bars and bars[0]._owner._record.relative:
        raise NotComputedError("relative bars have no cycles to show")
    times: dict[Bar, float] = {}
    for bar in bars:
        t = bar.birth if at is None else at
        if not bar.birth <= t < bar.death:
            raise InputError(f"{bar} is not alive at {t}")
        times = dict.fromkeys((bar, *bar.factors), t) | times
    loops = sorted((bar for bar in times if bar.degree == 1), key=lambda b: (times[b], -b.death))
    found = {bar: cycle(bar, at) for bar in times if bar.degree != 1}
    for t, together in groupby(loops, times.__getitem__):
        found |= {bar: rows[:, :-1] for bar, rows in _independent_loops(list(together), t).items()}
    return {bar: found[bar] for each in bars for bar in (each, *each.factors)}


def cycle(bar: Bar, at: float | None = None) -> Rows:
    """The cells of a void's cage, or else of the bar's cycle, which takes no search."""
    is_void = bar.degree > 0 and has_cage(bar)
    return (bar.cage(at, shifts=True) if is_void else bar.cycle(shifts=True))[:, :-1]


def _independent_loops(bars: list[Bar], t: float) -> dict[Bar, Rows]:
    """Bars that are alive together may share their shortest loop.

    So each class is first made to vanish on the loops before it. That gives a shortest basis of
    them (de Pina).
    """
    owner = bars[0]._owner
    engine, p, end = owner._engine("loops"), owner._record.coeff, math.nextafter(t, math.inf)
    positions = [bar._position for bar in bars]
    cocycles = [bar.cocycle(t, shifts=True) for bar in bars] if bars[1:] else []
    classes, loops = np.eye(len(bars), dtype=np.int64), {}
    for i, bar in enumerate(bars):
        terms = [(at, c) for at, c in zip(positions, classes[i].tolist(), strict=True) if c]
        loops[bar] = engine.loop(Combination(ordinary(1), terms), end).edges
        if bars[i + 1 :]:
            edges = _as_dict(loops[bar]).items()
            near = [_as_dict(x[np.isin(x[:, 0], loops[bar][:, 0])]) for x in cocycles]
            values = classes @ [sum(c * x.get(e, 0) for e, c in edges) for x in near] % p
            multiples = values[i + 1 :] * pow(int(values[i]), -1, p) % p
            classes[i + 1 :] = (classes[i + 1 :] - np.outer(multiples, classes[i])) % p
    return loops


def _as_dict(rows: Rows) -> dict[tuple[int, ...], int]:
    return {tuple(row[:-1]): row[-1] for row in rows.tolist()}
