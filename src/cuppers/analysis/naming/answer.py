"""`identify` and its answer."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from cuppers._impl.algebra.barcode import Barcode, gathered
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.filtrations.metrics import Metric
from cuppers._impl.reports.story import Story
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.extras import need
from cuppers._impl.support.wording import counted, spelled
from cuppers.analysis.chart import Chart, Charted, on_one_thread, placed, points_of
from cuppers.analysis.clouds import some_rows
from cuppers.analysis.confirm.order import as_order
from cuppers.analysis.confirm.rings import named, surface_of
from cuppers.analysis.confirm.survey import Survey
from cuppers.analysis.coordinates.angles import Phases, angles, lifting, no_lift, phases_of
from cuppers.analysis.denoise import Rows
from cuppers.analysis.naming import picture
from cuppers.analysis.naming.story import story_of
from cuppers.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# With fewer rows, nearly any hole could be missed.
_FEWEST_FOR_NO_HOLES = 100


@dataclass(frozen=True, repr=False, eq=False)
class Identification(Charted):
    """What `identify` found. Printing it gives the answer in words.

    Examples
    --------
    >>> import cuppers
    >>> found = cuppers.analysis.identify(cuppers.spaces.sample_circle(80, seed=0))
    >>> found.name, found.betti, found.coordinates().shape
    ('circle', (1, 1, 0), (80, 1))
    """

    name: str | None
    """What the confirmed ring fits, if anything does and no long class is in doubt."""
    betti: tuple[int, int, int]
    """The numbers of confirmed pieces, loops and voids, over Z/2."""
    products: int
    """The rank of the confirmed products of two loops."""
    triple_products: int
    """The rank of the products of three."""
    doubtful: bool
    """Whether some further class could be neither confirmed nor ruled out."""
    resolution: float
    """About how wide a hole could have been missed, in the units of the data."""
    order: str
    """Which halves had to agree: stretches of "time", or random ones for "none"."""
    rows: Rows
    """The rows that were used: no repeats, no outliers, and at most 20,000."""
    bars: Barcode
    """The confirmed loops, voids and products of two loops, among the bars of `persistence`."""
    landmarks: Values
    """The denoised points, on principal axes if the data are distances or have over 12 columns."""
    persistence: Persistence
    """All the barcodes of `landmarks`, over Z/2."""
    _distances: Values
    _points: Values
    _chart: Chart | None
    _advice: str

    @on_one_thread
    def coordinates(self, new_rows: Any = None) -> Values:
        """Give each row an angle along each confirmed loop, such as its place on a torus.

        The origins and directions of the angles are arbitrary. Only loops that lift to the integers
        have one, so a Klein bottle has one angle and a projective plane has none.

        Parameters
        ----------
        new_rows : array_like, optional
            Other points to place, by default the rows of the data. For distances, a new row has
            those to every point of the data.

        Returns
        -------
        numpy.ndarray
            Angles in [0, 2π), with a row for each point and a column for each loop.

        Raises
        ------
        InputError
            If no loop has an angle.

        Examples
        --------
        >>> import cuppers
        >>> import numpy as np
        >>> found = cuppers.analysis.identify(cuppers.spaces.sample_circle(200, seed=0))
        >>> right, left = found.coordinates([[1, 0], [-1, 0]])[:, 0]
        >>> round(float(np.cos(right - left)))  # they lie opposite each other
        -1
        """
        found = self._phases
        points = self._points if new_rows is None else placed(new_rows, self._chart)
        return angles(points, self.landmarks, found)

    def plot(self, ax: Axes | None = None) -> Axes:
        """The data, coloured by each angle, above the confirmed bars among the others.

        It returns the Axes of the bars, which are all that it draws on a given `ax`.
        """
        if ax is None:
            return self._drawn(need("matplotlib.pyplot", "plot").figure(layout="constrained"))
        picture.draw_bars(ax, self.persistence, self.bars).set_title(self._verdict())
        return ax

    def _drawn(self, figure: Figure) -> Axes:
        rows = self.rows[some_rows(len(self.rows))]
        try:
            found = angles(self._points[rows], self.landmarks, self._phases)
        except InputError:
            found = None
        figure.suptitle(f"{self._verdict()}\n{self._counts()}")
        return picture.draw(
            figure, self._points[rows], found, self.landmarks, self.persistence, self.bars
        )

    def _story(self) -> Story:
        return story_of(self)

    @cached_property
    def _phases(self) -> Phases:
        if not (confirmed := [bar for bar in self.bars if bar.degree == 1]):
            raise InputError(f"there are no coordinates: no loop could be confirmed{self._advice}")
        end = self.persistence.threshold
        if not (loops := lifting(self._distances, confirmed, end)):
            raise no_lift("twice round each one bounds a surface, as in a projective plane")
        return phases_of(self.landmarks, self._distances, loops, end)

    def __repr__(self) -> str:
        return spelled(self._summary())

    def _summary(self) -> str:
        halves = "the first and second halves in time" if self.order == "time" else "random halves"
        lines = [
            self._verdict(),
            f"  confirmed  {self._counts()}",
            f"  rows       {len(self.rows):,} of {len(self._points):,}, in {halves}",
        ]
        if math.isfinite(self.resolution):
            lines.append(f"  unseen     perhaps a hole less than about {self.resolution:.2g} wide")
        if self.name in (None, "no holes") and self._advice:
            lines.append(f"T{self._advice[3:]}.")
        return "\n".join(lines)

    def _counts(self) -> str:
        counts = map(counted, self.betti, ("piece", "loop", "void"))
        triples = [counted(self.triple_products, "triple product")] * bool(self.triple_products)
        return ", ".join([*counts, counted(self.products, "product"), *triples])

    def _verdict(self) -> str:
        if self.name is not None:
            return "No holes" if self.name == "no holes" else f"A{named(self.name)[1:]}"
        if self.doubtful:
            return "No name: a further class can be neither confirmed nor ruled out"
        if self.betti == (1, 0, 0):
            return "No name: the rows are too few to tell, or their halves too unlike"
        return "No name fits what is confirmed"


@on_one_thread
def identify(
    data: Any, *, metric: Metric | None = None, order: str | None = None
) -> Identification:
    """What shape a noisy cloud has: its pieces, loops, voids and products, and the name they fit.

    There is no scale to choose. A class counts only if two halves of the rows both have it, and it
    is larger than the gaps in a sample. Nothing is random, so the same data give the same answer.

    Parameters
    ----------
    data : array_like
        A row for each point, or a matrix of distances.
    metric : str or callable, optional
        As for `Rips`. By default a distance matrix is distances, and other rows are points.
    order : "time" or "none", optional
        "time" says that the rows are a recording, whose first and second halves must agree. "none"
        takes random halves, as suits a sample even if it is sorted. By default the rows decide.

    Returns
    -------
    Identification
        Its `name` is "no holes", "circle", "sphere", a surface's name as in `shape`, "3-torus",
        "projective 3-space", or `None`.

    Examples
    --------
    >>> import cuppers
    >>> found = cuppers.analysis.identify(cuppers.spaces.sample_flat_torus(1500, noise=0.1, seed=0))
    >>> found.name, found.betti, found.products
    ('torus', (1, 2, 1), 1)
    """
    checked = as_order(order)
    survey = Survey(*points_of(data, metric), checked)
    best, (pieces, possible_pieces) = survey.best, survey.pieces
    doubtful = survey.has_doubts or possible_pieces > pieces
    best.landmarks.flags.writeable = survey.sample.rows.flags.writeable = False
    return Identification(
        name=None if doubtful or pieces > 1 else _name(survey),
        betti=(pieces, best.counts.loops, best.counts.voids),
        products=best.counts.products,
        triple_products=min(survey.triple_products, best.counts.products) if best.products else 0,
        doubtful=doubtful,
        resolution=survey.resolution,
        order=survey.sample.order,
        rows=survey.sample.rows,
        bars=gathered(best.bars) if best.bars else best.result.cup()[:0],
        landmarks=best.landmarks,
        persistence=best.result,
        _distances=best.distances,
        _points=survey.points_on(best.chart),
        _chart=best.chart,
        _advice=survey.sample.advice(),
    )


def _name(survey: Survey) -> str | None:
    """What the ring of one piece fits."""
    best = survey.best
    if best.counts == (0, 0, 0):
        can_tell = len(survey.sample) >= _FEWEST_FOR_NO_HOLES and math.isfinite(survey.resolution)
        return "no holes" if can_tell else None
    if best.counts == (1, 0, 0):
        # A loop that does not lift belongs to a projective space whose product was missed.
        return "circle" if lifting(best.distances, best.loops, best.result.threshold) else None
    if best.counts == (0, 1, 0):
        # A thick shell is a sphere as a tube is a circle, but CP² is none.
        return "sphere" if survey.fits_three_dimensions() else None
    if not best.products or best.counts.voids > best.counts.products:
        return None
    if survey.is_surface():
        return surface_of(best.form())
    if survey.triple_products != 1 or not survey.fits_three_dimensions():
        return None
    if best.counts == (3, 3, 3) and not best.form().diagonal().any():
        return "3-torus"
    return "projective 3-space" if best.counts == (1, 1, 1) else None
