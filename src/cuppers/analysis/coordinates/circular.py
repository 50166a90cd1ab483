"""`circular_coordinates` and its answer."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from cuppers._impl.algebra.barcode import Bar, Barcode, interval
from cuppers._impl.algebra.persistence import persistence
from cuppers._impl.filtrations.metrics import Metric
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import counted
from cuppers.analysis import denoise
from cuppers.analysis.chart import Chart, Charted, on_main_axes, placed, points_of
from cuppers.analysis.coordinates.angles import PRIME, Phases, angles, phases
from cuppers.errors import InputError

# A loop is clear if it dies at this many times its birth, and is this many times as long as the
# loops that come `_RUNNERS_UP` places later, which are taken for gaps in the sample.
_CLEAR, _RUNNERS_UP = 3.0, 10


@dataclass(frozen=True, repr=False, eq=False)
class CircularCoordinates(Charted):
    """What `circular_coordinates` found."""

    angles: Values
    """In [0, 2π): a row for each row of the data, and a column for each loop."""
    bars: Barcode
    """The loops, the longest first. Their cocycles, over Z/47, name rows of `landmarks`."""
    landmarks: Values
    """The denoised points, on principal axes if the data are distances or have over 12 columns."""
    _phases: Phases
    _chart: Chart | None

    def transform(self, new_rows: Any) -> Values:
        """The angles of other points. For distances, a row has those to every point of the data."""
        return angles(placed(new_rows, self._chart), self.landmarks, self._phases)

    def __repr__(self) -> str:
        loops = " and ".join(interval(*bar) for bar in self.bars)
        return f"<Circular coordinates of {counted(len(self.angles), 'row')}, from {loops}>"


def circular_coordinates(
    data: Any, n: int = 1, *, metric: Metric = "euclidean", landmarks: int | None = None
) -> CircularCoordinates:
    """An angle along each of the `n` longest loops of noisy data, for every row.

    `data` and `metric` are as for `Rips`. The data are denoised as far as it takes to show the
    loops, on at most `landmarks` points. Only loops that lift to the integers count, so a Klein
    bottle has one. The angles' origins and directions are arbitrary.
    """
    n = arguments.whole(n, "n", 1)
    if landmarks is not None:
        landmarks = arguments.whole(landmarks, "landmarks", 4)
    points, chart = on_main_axes(*points_of(data, metric))
    chosen, loops = _clearest(_landmark_sets(points, landmarks), n)
    found = np.empty((len(chosen), n), dtype=np.complex128)
    for columns, t in _at_common_scales(loops):
        found[:, columns] = phases(chosen, [loops[column] for column in columns], t)
    values = angles(points, chosen, found)
    chosen.flags.writeable = False
    return CircularCoordinates(values, loops, chosen, found, chart)


def _landmark_sets(points: Values, most: int | None) -> Iterator[Values]:
    clusters = denoise.cells(points)
    if most is not None and most > len(clusters):
        yield denoise.farthest(points, most)
    yield denoise.farthest(clusters.points, most or denoise.COARSE)
    for make in (*denoise.ways(clusters)[1:], *denoise.spherical_ways(clusters)):
        yield make() if most is None else denoise.farthest(make(), most)


def _clearest(sets: Iterator[Values], n: int) -> tuple[Values, Barcode]:
    """The first landmarks whose `n` longest loops are all clear, or else the nearest to that."""
    tried, most = [], 0
    for landmarks in sets:
        every = persistence(landmarks, coeff=PRIME, products=False, progress=False).ordinary(1)
        loops, gaps = every[:n], every[n + _RUNNERS_UP :][:1]
        most = max(most, len(loops))
        if len(loops) == n:
            ratios = [loop.death / loop.birth for loop in loops]
            if (ratio := min(ratios + [loops[-1].length / gap.length for gap in gaps])) >= _CLEAR:
                return landmarks, loops
            tried.append((ratio, landmarks, loops))
    if not tried:
        raise InputError(
            "there are no coordinates: the data have "
            f"{counted(most, 'loop') if most else 'no loop'}, and n is {n}; "
            "each row of the data is a point"
        )
    _, landmarks, loops = max(tried, key=lambda attempt: attempt[0])
    warn(
        f"of the {counted(n, 'loop')} asked for, one is so short that it may be a gap in the "
        "sample, and its angle may mean nothing"
    )
    return landmarks, loops


def _at_common_scales(loops: Barcode) -> Iterator[tuple[list[int], float]]:
    """The loops in groups that are alive together, each with a scale well inside its life."""
    left: dict[int, Bar] = dict(enumerate(loops))
    while left:
        end = min(loop.death for loop in left.values())
        group = [column for column, loop in left.items() if loop.birth < end]
        yield group, (max(left.pop(column).birth for column in group) + end) / 2
