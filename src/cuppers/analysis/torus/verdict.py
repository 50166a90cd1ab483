"""`torus_test` and its answer."""

from __future__ import annotations

import math
import secrets
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.spatial.distance import cdist

from cuppers._impl.algebra.barcode import Bar, interval
from cuppers._impl.algebra.persistence import persistence
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.batch.parallel import is_parallel
from cuppers._impl.filtrations.metrics import Metric
from cuppers._impl.filtrations.rips import Rips
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers.analysis.chart import Chart, Charted, on_one_thread, placed, points_of
from cuppers.analysis.confirm.attempts import NO_PRODUCT
from cuppers.analysis.confirm.order import as_order
from cuppers.analysis.confirm.rings import named, surface_of
from cuppers.analysis.confirm.survey import Survey
from cuppers.analysis.coordinates.angles import PRIME, Phases, angles, no_lift, phases
from cuppers.analysis.denoise import FEWEST_POINTS
from cuppers.analysis.torus import nulls, picture
from cuppers.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEVEL = 0.05
_MOST_NULLS = 1_000_000


@dataclass(frozen=True, repr=False, eq=False)
class TorusTest(Charted):
    """What `torus_test` found. Printing it gives the answer in words.

    Examples
    --------
    >>> import cuppers
    >>> test = cuppers.analysis.torus_test(cuppers.spaces.sample_circle(50, seed=0))
    >>> test
    No torus found: no product of two loops is confirmed (p = 1)
    """

    bar: Bar | None
    """The longest product of two loops, which are its `factors`, if it is confirmed."""
    score: float
    """That bar's death over its birth, or 1 if there is none."""
    pvalue: float
    """The share of the nulls, with the data counted as one, that score as high or higher."""
    surface: str | None
    """The closed surface whose product form the long loops have."""
    null_scores: Values
    """Empty if there is no product: no null can score less, so none is drawn."""
    landmarks: Values
    """The denoised points, on principal axes if the data are distances or have over 12 columns."""
    persistence: Persistence
    """The barcodes of `landmarks`, over Z/2."""
    _points: Values
    _null: str
    _chart: Chart | None = None
    seed: int | None = None
    """The seed of the nulls, given or drawn. Pass it to get the same answer again."""

    @on_one_thread
    def coordinates(self, new_rows: Any = None) -> Values:
        """Two angles in [0, 2π) for each row of the data, or of `new_rows`: its place on the torus.

        For distances, a new row has those to every point of the data. The angles' origins and
        directions are arbitrary. Raises `InputError`, with the reason, if there is no product, if
        the surface is another, or if the loops do not lift to integers.
        """
        found = self._phases
        points = self._points if new_rows is None else placed(new_rows, self._chart)
        return angles(points, self.landmarks, found)

    def plot(self, ax: Axes | None = None) -> Axes:
        """The data, coloured by their angles if they have any, the barcodes, and the nulls' scores.

        It returns the Axes of the barcodes, which are all that it draws on a given `ax`.
        """
        title = self._verdict()
        if ax is not None:
            self.persistence.plot(ax).set_title(title)
            return ax
        try:
            found = self.coordinates()
        except InputError:
            found = None
        return picture.draw(
            title, self._points, found, self.persistence, self.score, self.null_scores
        )

    @cached_property
    def _phases(self) -> Phases:
        if self.bar is None:
            raise InputError("there are no coordinates: no product was confirmed, so no torus")
        if self.surface not in (None, "torus"):
            raise InputError(
                f"there are no coordinates: the surface is {named(self.surface)}, not a torus, "
                "and its loops do not lift to two angles that tell its points apart; "
                "analysis.circular_coordinates gives those that do lift"
            )
        t = (self.bar.birth + self.bar.death) / 2
        rips = Rips(self.landmarks, metric="euclidean")
        distances = cdist(self.landmarks, self.landmarks)
        for product in persistence(rips, coeff=PRIME, progress=False).cup():
            if product.birth <= t < product.death:
                return phases(self.landmarks, distances, product.factors, t)
        raise no_lift(f"their product is zero over Z/{PRIME}, as on a non-orientable surface")

    def __repr__(self) -> str:
        if self.bar is None:
            return self._verdict()
        loops = " and ".join(interval(*loop) for loop in dict.fromkeys(self.bar.factors))
        lines = [
            self._verdict(),
            f"  product  {interval(*self.bar)}, score {self.score:.3f}",
            f"  loops    {loops}" + ", times itself" * (len(set(self.bar.factors)) == 1),
            f"  surface  {self.surface or 'none fits the long loops'}",
        ]
        if len(self.null_scores):
            lines.append(
                f"  p-value  {self.pvalue:.3g}, against {len(self.null_scores)} nulls "
                f"({self._null}) that score at most {self.null_scores.max():.3f}"
            )
            lines += [f"  seed     {self.seed}"] * (self.seed is not None)
        return "\n".join(lines)

    def _verdict(self) -> str:
        if self.bar is None:
            return "No torus found: no product of two loops is confirmed (p = 1)"
        if self.surface == "torus":
            shape = "a torus"
        elif self.surface is None:
            shape = "a product of loops, but no closed surface"
        else:
            shape = f"{named(self.surface)}, not a torus"
        if self.pvalue <= _LEVEL:
            return f"{shape[0].upper()}{shape[1:]} (p = {self.pvalue:.3g})"
        if (self.null_scores >= self.score).any():
            return f"No torus found: the nulls have products as long (p = {self.pvalue:.3g})"
        return f"It looks like {shape}; a test at the 5% level needs 19 nulls or more"


@on_one_thread
def torus_test(
    data: Any,
    *,
    metric: Metric | None = None,
    order: str | None = None,
    null: nulls.Null = "shuffle",
    n_null: int = 99,
    seed: int | np.random.Generator | None = None,
    n_jobs: int | None = None,
    client: Any = None,
) -> TorusTest:
    """Whether noisy data lie on a torus: they do if `surface == "torus"` and `pvalue` is small.

    The data are denoised in several ways, and the score is the best ratio of death to birth of a
    longest product. That product counts only if it is confirmed, as those of `identify` are.

    Parameters
    ----------
    data, metric, order
        As for `identify`.
    null : "shuffle", "shift" or callable
        "shuffle" permutes each column by itself; distances are first turned into coordinates by
        classical scaling. "shift" rolls each column by its own random offset, for rows that are in
        order of time. A function `null(data, rng)` gets a copy of the data and a NumPy `Generator`,
        and returns data of the same kind.
    n_null : int
        How many nulls are scored. With 0 the p-value is NaN.
    seed : int or Generator, optional
        It fixes the nulls; nothing else is random. By default one is drawn, and the answer has it.
    n_jobs, client : optional
        Score the nulls in this many processes, or on a Dask cluster, with the same result.

    Returns
    -------
    TorusTest

    Examples
    --------
    >>> import cuppers
    >>> points = cuppers.spaces.sample_flat_torus(200, noise=0.05, seed=0)
    >>> cuppers.analysis.torus_test(points, n_null=0).surface
    'torus'
    """
    n_null = arguments.whole(n_null, "n_null")
    if n_null > _MOST_NULLS:
        raise InputError(f"n_null can be at most {_MOST_NULLS:,}, not {n_null:,}")
    if isinstance(seed, np.random.Generator):
        seed = int(seed.integers(2**63))
    seed = secrets.randbits(32) if seed is None else arguments.whole(seed, "seed")
    checked = as_order(order)
    is_parallel(n_jobs, client)
    points, chart = points_of(data, metric)
    own_columns = "anchors" not in chart
    draw = nulls.sampler(null, data, metric, points, own_columns)
    survey = Survey(points, chart, checked)
    if not survey.attempts:
        raise InputError(
            f"the torus test needs at least {FEWEST_POINTS} distinct points, and some hundreds to "
            "find much; each row of the data is a point"
        )

    best = survey.attempts[0]
    bar = best.bar if survey.confirms_fit else None
    seeds = np.random.SeedSequence(seed).spawn(n_null if bar else 0)
    scores = nulls.scores(draw, seeds, n_jobs, client)
    reached = int((scores >= best.score).sum()) if bar else n_null
    scores.flags.writeable = best.landmarks.flags.writeable = False
    name = null if isinstance(null, str) else "your own"
    return TorusTest(
        bar=bar,
        score=best.score if bar else NO_PRODUCT,
        pvalue=(1 + reached) / (1 + n_null) if n_null else math.nan,
        surface=_surface(survey) if bar else None,
        null_scores=scores,
        landmarks=best.landmarks,
        persistence=best.result,
        _points=survey.main_axes[0],
        _null="shuffle of the principal axes" if name == "shuffle" and not own_columns else name,
        _chart=survey.main_axes[1],
        seed=seed,
    )


def _surface(survey: Survey) -> str | None:
    """The denoised landmarks name it, unless the halves confirm loops that those have lost."""
    if survey.fit is None or not survey.is_surface():
        return None
    if survey.best.products and len(survey.best.loops) > len(survey.fit.loops):
        return surface_of(survey.best.form())
    return survey.fit.surface
