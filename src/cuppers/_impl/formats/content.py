"""What a file can hold, once parsed. Each kind says how it was read, and builds its filtration."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.filtrations import kinds
from cuppers._impl.filtrations.base import Filtered, with_labels
from cuppers._impl.filtrations.explicit import Filtration, implied
from cuppers._impl.filtrations.weights import dtm
from cuppers._impl.formats.options import as_format, refuse
from cuppers._impl.formats.source import display_name
from cuppers._impl.support.options import Building
from cuppers._impl.support.wording import counted, option
from cuppers.errors import InputError

if TYPE_CHECKING:
    from scipy.sparse import sparray

Label: TypeAlias = int | str
Floats: TypeAlias = NDArray[np.float64]

_DTM = Building.declare("dtm", "Delay outliers, by the distance to N neighbours.", int, "N")
_COORDINATE = Building.declare(
    "coordinate", "Filter a mesh by x, y, z or a number from 1.", str, "AXIS"
)
_VERTEX_VALUES = Building.declare(
    "vertex_values", "Filter a mesh or facet list by the values in a file.", str, "FILE"
)


class Content(ABC):
    """As a string, it says in a line how the file was read."""

    noun: str  # as in "the option does not apply to a point cloud"

    @abstractmethod
    def build(self, building: Building) -> Filtered:
        """Its filtration. An option that does not apply to it is an error."""

    def describe(self, building: Building) -> str:
        return str(self)


def with_notes(what: str, notes: Sequence[str]) -> str:
    return f"{what} ({'; '.join(notes)})" if notes else what


@dataclass(frozen=True)
class Points(Content):
    """A point cloud, one point a row."""

    data: Floats
    notes: tuple[str, ...] = ()
    noun = "a point cloud"

    def __str__(self) -> str:
        rows, columns = self.data.shape
        what = f"{counted(rows, 'point')} in {counted(columns, 'dimension')}"
        return with_notes(what, self.notes)

    def build(self, building: Building) -> Filtered:
        if building.metric == "precomputed":
            raise InputError(
                f"it was read as points; if it holds distances, pass {as_format('distance')}"
            )
        if isinstance(building.period, str) and building.period == "cell":
            raise InputError(f"it gives no cell, so pass the lengths with {option('period')}")
        building = building.but(period=period_of(building.period))
        return _of_cloud(self, building, building.metric or "euclidean")


@dataclass(frozen=True)
class Distances(Content):
    """Distances as `metric="precomputed"` takes them: square, condensed or sparse.

    A graph has the `labels` of its vertices. `conventions` are keywords of `Rips`.
    """

    data: Floats | sparray[Any, Any]
    size: int
    notes: tuple[str, ...] = ()
    labels: Sequence[Label] | None = None
    conventions: Mapping[str, Any] = field(default_factory=dict)
    noun = "a distance matrix"

    def __str__(self) -> str:
        if self.labels is not None:
            return with_notes(f"graph of {counted(self.size, 'vertex', 'vertices')}", self.notes)
        sparse = "" if isinstance(self.data, np.ndarray) else "sparse "
        return with_notes(f"{self.size} × {self.size} {sparse}distance matrix", self.notes)

    def build(self, building: Building) -> Filtered:
        if building.metric not in (None, "precomputed"):
            raise InputError(
                f"{option('metric')} does not apply to {self.noun}; if its rows are points, "
                f"pass {as_format('point-cloud')}"
            )
        refuse(self.noun, period=period_of(building.period))
        made = _of_cloud(self, building.but(period=None), "precomputed", **self.conventions)
        if self.labels is None:
            return made
        is_plain = all(isinstance(label, int) and abs(label) < 2**63 for label in self.labels)
        return with_labels(made, np.array(self.labels, dtype=np.int64 if is_plain else object))


def period_of(period: Any) -> Any:
    """The option as a filtration takes it, though it was given as text."""
    if isinstance(period, str) and period == "none":
        return None
    wanted = "cell, none, one length, or one for each axis as in 1,2.5,inf"
    return lengths_of(period, "period", wanted)


def lengths_of(given: Any, name: str, wanted: str) -> Any:
    """One length or several, if the option `name` was given as text."""
    if not isinstance(given, str):
        return given
    try:
        lengths = [float(length) for length in given.split(",")]
    except ValueError:
        raise InputError(f"{option(name)} is {wanted}; not {given!r}") from None
    return lengths if lengths[1:] else lengths[0]


def _of_cloud(
    content: Points | Distances, building: Building, metric: Any, **conventions: Any
) -> Filtered:
    """The filtration that was asked for, with the options that its kind takes."""
    name = building.filtration or "rips"
    takes = kinds.KINDS[name].options or ()
    if name == "cubical" or building.from_mask:
        raise InputError(f"the cubical filtration needs an image, and this is {content.noun}")
    if metric == "precomputed" and "diagonal" not in takes:
        raise InputError(f"{option('filtration', name)} needs points, and this is {content.noun}")
    what = f"{content.noun} with {option('filtration', name)}"
    if building.only(kinds.KINDS["cubical"].options or ()):
        what = f"{content.noun}; for an image, pass {option('filtration', 'cubical')}"
    building = building.but(metric=None if metric == "euclidean" else metric)
    building.allow(what, "filtration", *takes, *[_DTM] * ("weights" in takes))
    options = building.only(takes)
    if "metric" in takes:
        options["metric"] = metric
    if building.dtm is not None:
        options["weights"] = dtm(
            content.data, building.dtm, metric=metric, period=building.period, **conventions
        )
    return kinds.make(name, content.data, **options, **conventions)


@dataclass(frozen=True)
class Simplices(Content):
    """Simplices with their values. Their faces are either `implied` or all listed."""

    pairs: list[tuple[tuple[Label, ...], float]]
    implied: bool
    notes: tuple[str, ...] = ()
    noun = "a complex that has its own values"

    def __str__(self) -> str:
        what = f"filtered complex of {counted(len(self.pairs), 'simplex', 'simplices')}"
        return with_notes(what + (" and their faces" if self.implied else ""), self.notes)

    def build(self, building: Building) -> Filtered:
        building.allow(self.noun)
        return (implied if self.implied else Filtration)(self.pairs)


@dataclass(frozen=True)
class Facets(Content):
    """A complex without values. In a mesh, the labels are the rows of `points`."""

    facets: Sequence[Sequence[Label]]
    points: Floats | None = None
    notes: tuple[str, ...] = ()

    @property
    def noun(self) -> str:  # type: ignore[override]
        return "a facet list" if self.points is None else "a mesh"

    def __str__(self) -> str:
        what = counted(len(self.facets), "facet")
        if self.points is None:
            return with_notes(f"complex of {what}", self.notes)
        vertices = counted(len(self.points), "vertex", "vertices")
        return with_notes(f"mesh of {vertices} and {what}", self.notes)

    def describe(self, building: Building) -> str:
        if building.coordinate is not None:
            return f"{self}, filtered by coordinate {building.coordinate}"
        if isinstance(building.vertex_values, str | os.PathLike):
            return f"{self}, filtered by the values in {display_name(building.vertex_values)}"
        return f"{self}, all at value 0" if building.vertex_values is None else str(self)

    def build(self, building: Building) -> Filtered:
        hint = f"; to use only its vertices, pass {as_format('point-cloud')}"
        building.allow(self.noun + hint * (self.points is not None), _COORDINATE, _VERTEX_VALUES)
        values = building.vertex_values
        if building.coordinate is not None:
            refuse(f"a mesh that {option('coordinate')} filters", vertex_values=values)
            values = self._coordinate(building.coordinate)
        return Filtration.from_facets(self.facets, values, points=self.points)

    def _coordinate(self, name: str | int) -> Floats:
        if self.points is None:
            raise InputError(
                f"{option('coordinate')} does not apply to a facet list; "
                f"use {option('vertex_values')}"
            )
        dimension = self.points.shape[1]
        axes = {str(axis + 1): axis for axis in range(dimension)}
        axes.update(zip("xyz", range(dimension), strict=False))
        if (axis := axes.get(str(name).lower())) is None:
            raise InputError(
                f"{option('coordinate')} is {', '.join('xyz'[:dimension])} or a number from 1 to "
                f"{dimension}, not {name!r}"
            )
        return self.points[:, axis]


class Column(NamedTuple):
    """`number` counts from 1. `cells` are numbers, with NaN in the gaps, or text, with ""."""

    name: str
    number: int
    cells: NDArray[Any]


@dataclass(frozen=True)
class Series:
    """A table of numbers, one sample a row, with NaN in its gaps.

    `names` heads its columns, and `numbers` are their places in the file. `others` are the columns
    that were left out, which may hold the time. `rate` is in samples a second, if the file says it.
    """

    data: Floats
    names: tuple[str, ...] | None = None
    notes: tuple[str, ...] = ()
    numbers: tuple[int, ...] = ()
    others: tuple[Column, ...] = ()
    rate: float | None = None

    @property
    def columns(self) -> list[Column]:
        width = self.data.shape[1]
        names, numbers = self.names or [""] * width, self.numbers or range(1, width + 1)
        return list(map(Column, names, numbers, self.data.T))

    def __str__(self) -> str:
        rows, columns = self.data.shape
        what = f"{counted(rows, 'row')} of {counted(columns, 'column')}"
        if gaps := int(np.isnan(self.data).sum()):
            what += f", with {counted(gaps, 'missing value')}"
        return with_notes(what, self.notes)
