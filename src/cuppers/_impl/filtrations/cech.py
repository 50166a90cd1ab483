"""The Čech filtration. The engine chooses between the Delaunay subcomplex and the whole complex."""

from __future__ import annotations

import numbers
from typing import Any, Self

import numpy as np

from cuppers._impl.filtrations import atoms, cech_values, clouds, meaning, periods
from cuppers._impl.filtrations.arrays import as_numbers
from cuppers._impl.filtrations.base import Description, Detail, Filtered, Kind, read_only
from cuppers._impl.filtrations.cech_core import Balls, core_of_balls
from cuppers._impl.filtrations.core import Core, Wanted
from cuppers._impl.filtrations.periods import Period
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.pickling import Plain
from cuppers._impl.support.watch import Watch
from cuppers._impl.support.wording import counted, option
from cuppers.errors import InputError

_LARGEST_RADIUS = 1e150
# Beyond this many cells from the origin, a coordinate says too little of a point's place in one.
_FARTHEST = 1e13
# The most coordinates in which a periodic cloud is triangulated at every scale by default, and the
# most in which it can be.
_MOST_BY_DEFAULT, _MOST_TRIANGULATED = 4, 6


def _is_saved_radii(value: Any) -> bool:
    return type(value) is list and all(
        type(each) in (int, float) and 0 <= each < _LARGEST_RADIUS for each in value
    )


class Cech(clouds.CloudFiltration):
    """The filtration by balls that grow around the points, as suits atoms and 3-D scans.

    A simplex arrives when the balls of its vertices first share a point. With no `radii`, the value
    is the radius of the balls. The barcodes are those of the alpha complex, and cocycles live on
    the Delaunay triangulation wherever that is the quicker to list.

    Parameters
    ----------
    points : array_like or ase.Atoms
        A row for each point, in any dimension. Atoms bring their cell.
    threshold : float, optional
        The greatest value kept.
    period : float, sequence of float, or matrix, optional
        One length, one for each axis with `inf` for none, or a row for each lattice vector. The
        filtration is then that of the endless crystal, folded onto one cell.
    radii : float, array_like, mapping or str, optional
        One for all, or one for each point. For atoms, it may map elements to radii, or be "vdw" or
        "covalent". At the value t, a ball of radius r has grown to `√(r² + t·|t|)`. So the given
        balls are those at 0.
    metric : {None, "euclidean"}, optional
        With "euclidean", the rows are points even if the array looks like a distance matrix.

    Examples
    --------
    >>> import cuppers
    >>> import numpy as np
    >>> balls = cuppers.Cech([[0, 0], [3, 0]], radii=[1, 2])  # they touch
    >>> np.asarray(cuppers.persistence(balls).ordinary(0)).tolist()
    [[-2.0, inf], [-1.0, 0.0]]
    >>> crystal = cuppers.Cech([[0, 0]], period=[[6, 0], [0, 8]])  # one atom in a cell
    >>> np.asarray(cuppers.persistence(crystal).cup()).tolist()
    [[5.0, inf]]
    """

    _kind = Kind(
        "cech",
        describe=lambda description: clouds.describe("Čech", description),
        remedy="set a lower threshold, lower maxdim, project the points to fewer dimensions, or "
        "use Rips, which can take landmarks",
        bound=cech_values.bound,
        options=("metric", "threshold", "period", "radii"),
        details={
            "period": clouds.PERIOD,
            "lattice": clouds.LATTICE,
            "radii": Detail(_is_saved_radii, version=3),
        },
        evaluate=cech_values.evaluate,
        needs_steps=cech_values.needs_steps,
    )
    _points: Values
    _radii: Values | None
    # Version 0.2.0 rounded the points of a periodic box, and its pickles must give the same bits.
    _is_rounded = False

    def __init__(
        self,
        points: Any,
        *,
        threshold: float | None = None,
        period: Any = None,
        radii: Any = None,
        metric: str | None = None,
    ) -> None:
        given, period, radii = atoms.unpack(points, period, radii)
        # Atoms are points, and so is whatever has a period or radii, however the array looks.
        if metric is None and not (given is points and period is None and radii is None):
            metric = "euclidean"
        self._points = meaning.take_points(given, metric)
        self._radii = _as_radii(radii, len(self._points))
        self._of_atoms = given is not points
        limit, largest = arguments.threshold(threshold), self._largest_radius()
        if limit is not None and limit < -largest:
            raise InputError(
                f"threshold {limit} keeps nothing: "
                + (
                    f"the first ball is at {-largest}"
                    if largest
                    else "it is a radius, so 0 or more"
                )
            )
        if repeats := periods.as_period(period, self._points.shape[1]):
            _check_place(self._points, repeats)
            if self._points.shape[1] > _MOST_BY_DEFAULT:
                limit = _short_limit(threshold, repeats, largest)
        details = periods.as_details(repeats)
        if self._radii is not None:
            details["radii"] = self._radii.tolist()
        self._description = Description(
            "cech", len(self._points), "euclidean", limit, details=details
        )

    @property
    def radii(self) -> Values | None:
        """The radius of each ball at the value 0, or `None` if they are all 0."""
        return None if self._radii is None else read_only(self._radii)

    def _largest_radius(self) -> float:
        return 0.0 if self._radii is None else float(self._radii.max())

    def _until(self, t: float) -> Self:
        return super()._until(max(t, -self._largest_radius()))

    def _core(self, wanted: Wanted, watch: Watch) -> Core:
        balls = Balls(self._points, self._radii, self.period or (), self._is_rounded)
        return core_of_balls(balls, self._limit(), wanted, watch)

    def _plain(self) -> Plain:
        return super()._plain() | {"is_rounded": self._is_rounded, "of_atoms": self._of_atoms}

    def _restore(self, plain: Plain) -> None:
        super()._restore(plain)
        radii = self._description.details.get("radii")
        self._radii = None if radii is None else np.array(radii)
        self._is_rounded = plain.get("is_rounded", True)
        self._of_atoms = plain.get("of_atoms", False)


def as_of_atoms(filtration: Filtered) -> Filtered:
    """Says of a filtration that has just been made from an array that its points are atoms."""
    if isinstance(filtration, Cech):
        filtration._of_atoms = True
    return filtration


def lacks_radii(cech: Cech) -> bool:
    """Whether its points are atoms, whose sizes it was not given."""
    return cech._of_atoms and cech._radii is None


def _as_radii(radii: Any, count: int) -> Values | None:
    if radii is None:
        return None
    name = option("radii")
    given = np.full(count, radii) if isinstance(radii, numbers.Real) else radii
    array = as_numbers(given, name).astype(np.float64)
    if array.shape != (count,):
        raise InputError(
            f"{name} is one number, or one for each of {counted(count, 'point')}, not an array of "
            f"shape {array.shape}"
        )
    if not (fine := (array >= 0) & (array < _LARGEST_RADIUS)).all():
        index = fine.argmin()
        fault = "negative" if array[index] < 0 else "not finite, or too large to square"
        raise InputError(f"the radius of point {index} is {array[index]}, which is {fault}")
    return array if array.any() else None


def _check_place(points: Values, period: Period) -> None:
    cells = abs(points) @ abs(periods.lattice_of(period).duals).T
    if cells.max() > _FARTHEST:
        raise InputError(
            f"point {cells.max(axis=1).argmax()} lies {cells.max():.3g} cells from the origin, too "
            f"far to tell its place in one; check the units of {option('period')}"
        )


def _short_limit(threshold: float | None, period: Period, radius: float) -> float | None:
    """In many dimensions, the Čech complex of a box is listed while its balls are small."""
    lattice = periods.lattice_of(period)
    quarter, dimension = lattice.shortest / 4, lattice.basis.shape[1]
    if lattice.box is not None and threshold is None:
        return cech_values.value_at(quarter * (1 - 1e-12), radius)
    limit = arguments.threshold(threshold)
    if dimension <= _MOST_TRIANGULATED:
        return limit
    where = f"in more than {_MOST_TRIANGULATED} dimensions"
    if lattice.box is None:
        raise InputError(f"{where}, the vectors of {option('period')} must lie along the axes")
    if limit is None or cech_values.grown(radius, limit) >= quarter:
        raise InputError(
            f"{option('threshold', threshold)} is too great: {where}, the balls must stay below a "
            f"quarter of the least period, {quarter:g}"
        )
    return limit
