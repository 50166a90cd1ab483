"""`circular_coordinates` and its answer."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from cuppers._impl.algebra.barcode import Bar, Barcode, gathered, interval
from cuppers._impl.filtrations.landmarks import farthest_points
from cuppers._impl.filtrations.metrics import Metric
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.wording import counted, option
from cuppers.analysis.chart import Chart, Charted, on_one_thread, placed, points_of
from cuppers.analysis.confirm.order import as_order
from cuppers.analysis.confirm.reading import Reading, barcodes
from cuppers.analysis.confirm.rings import dimension_of
from cuppers.analysis.confirm.survey import Survey
from cuppers.analysis.coordinates.angles import PRIME, Phases, angles, lifting, phases_of
from cuppers.errors import InputError


@dataclass(frozen=True, repr=False, eq=False)
class CircularCoordinates(Charted):
    """What `circular_coordinates` found.

    Examples
    --------
    >>> import cuppers
    >>> found = cuppers.analysis.circular_coordinates(cuppers.spaces.sample_circle(200, seed=0))
    >>> found.transform([[1, 0], [0, 1]]).shape
    (2, 1)
    """

    angles: Values
    """In [0, 2π): a row for each row of the data, and a column for each loop."""
    bars: Barcode
    """The loops, the longest first, over Z/47. Their cocycles name rows of `landmarks`."""
    landmarks: Values
    """The denoised points, on principal axes if the data are distances or have over 12 columns."""
    _phases: Phases
    _chart: Chart | None

    @on_one_thread
    def transform(self, new_rows: Any) -> Values:
        """The angles of other points. For distances, a row has those to every point of the data."""
        return angles(placed(new_rows, self._chart), self.landmarks, self._phases)

    def __repr__(self) -> str:
        loops = " and ".join(interval(*bar) for bar in self.bars)
        return f"<Circular coordinates of {counted(len(self.angles), 'row')}, from {loops}>"


@on_one_thread
def circular_coordinates(
    data: Any,
    n: int = 1,
    *,
    metric: Metric | None = None,
    landmarks: int | None = None,
    order: str | None = None,
) -> CircularCoordinates:
    """An angle along each of the `n` longest loops of noisy data, for every row.

    Parameters
    ----------
    data, metric, order
        As for `identify`.
    n : int
        How many angles. Only loops that lift to the integers count, so a Klein bottle has one.
    landmarks : int, optional
        The most denoised points to use.

    Returns
    -------
    CircularCoordinates
        The angles' origins and directions are arbitrary.

    Raises
    ------
    InputError
        If fewer than `n` such loops are confirmed. It says how many are.

    Examples
    --------
    >>> import cuppers
    >>> points = cuppers.spaces.sample_circle(1000, noise=0.1, seed=0)
    >>> cuppers.analysis.circular_coordinates(points).angles.shape
    (1000, 1)
    """
    n = arguments.whole(n, "n", 1)
    if landmarks is not None:
        landmarks = arguments.whole(landmarks, "landmarks", 4)
    checked = as_order(order)
    survey = Survey(*points_of(data, metric), checked)
    found, loops = _with_loops(survey, n)
    # Where the confirmed loops of a curve are plain to see, lengths place the angles more evenly.
    is_curve = dimension_of(found.distances) < 1.5
    if is_curve and len(survey.plain.loops) == len(found.loops) == len(_lifting(survey.plain)):
        found, loops = survey.plain, _lifting(survey.plain)[:n]
    if landmarks is not None and landmarks < len(found.landmarks):
        found, loops = _thinned(found, landmarks, n)
    fitted = phases_of(found.landmarks, found.distances, loops, found.result.threshold)
    values = angles(survey.points_on(found.chart), found.landmarks, fitted)
    found.landmarks.flags.writeable = False
    return CircularCoordinates(values, gathered(loops), found.landmarks, fitted, found.chart)


def _with_loops(survey: Survey, n: int) -> tuple[Reading, list[Bar]]:
    """The first fine cover that has enough loops and no doubt, or else the best of all readings."""
    for found in survey.of_covers():
        is_sure = found.possible.loops == len(found.loops) >= n
        if is_sure and found.is_fine and len(loops := _lifting(found)) >= n:
            return found, loops[:n]
    if len(loops := _lifting(survey.best)) >= n:
        return survey.best, loops[:n]
    count = len(survey.best.loops)
    reason = f"{counted(count, 'loop') if count else 'no loop'} could be confirmed"
    if len(loops) < count:
        reason += f", of which {len(loops) or 'none'} can be lifted to the integers"
    raise InputError(
        f"there are no coordinates: {reason}, and {option('n')} is {n}{survey.sample.advice()}"
    )


def _thinned(found: Reading, count: int, n: int) -> tuple[Reading, list[Bar]]:
    """The `n` longest loops of fewer landmarks."""
    rows = np.sort(farthest_points(len(found.landmarks), count, found.distances.__getitem__)[0])
    distances = found.distances[np.ix_(rows, rows)]
    result = barcodes(distances, None, coeff=PRIME)
    if len(loops := [bar for bar in result.ordinary(1) if bar.death >= 1.5 * bar.birth]) < n:
        raise InputError(f"the loops are lost on {count} landmarks; raise {option('landmarks')}")
    return Reading(found.landmarks[rows], found.chart, distances, result), loops[:n]


def _lifting(found: Reading) -> list[Bar]:
    return lifting(found.distances, found.loops, found.result.threshold)
