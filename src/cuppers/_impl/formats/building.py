"""From what a file holds to a filtration. An option that does not apply to it is an error."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.filtrations import kinds
from cuppers._impl.filtrations.base import Filtered, with_labels
from cuppers._impl.filtrations.cubical import Cubical
from cuppers._impl.filtrations.cubical_values import signed_distance
from cuppers._impl.filtrations.explicit import Filtration, implied
from cuppers._impl.filtrations.weights import dtm
from cuppers._impl.formats.content import Content, Distances, Facets, Image, Points, Simplices
from cuppers._impl.formats.options import as_format, refuse
from cuppers._impl.formats.source import Path, display_name
from cuppers._impl.formats.vertex_values import read_vertex_values
from cuppers._impl.support import arguments
from cuppers._impl.support.wording import counted, option
from cuppers.errors import InputError

VertexValues: TypeAlias = Path | Mapping[Any, float] | Sequence[float] | NDArray[Any]

_OF_CLOUDS = ("filtration", "metric", "threshold", "landmarks", "period", "dtm")
_OF_IMAGES = ("filtration", "cells", "periodic", "superlevel", "from_mask")


@dataclass(frozen=True)
class Building:
    """How to filter a file's content, each option as in `cuppers.read`."""

    filtration: str | None = None
    metric: str | Callable[..., float] | None = None
    threshold: float | None = None
    landmarks: int | None = None
    coordinate: str | int | None = None
    vertex_values: VertexValues | None = None
    period: float | Sequence[float] | str | None = None
    dtm: int | None = None
    cells: str | None = None
    periodic: bool | Sequence[bool] | str | None = None
    superlevel: bool = False
    from_mask: bool = False

    def __post_init__(self) -> None:
        arguments.threshold(self.threshold)
        arguments.flag(self.from_mask, "from_mask")
        if self.coordinate is not None and self.vertex_values is not None:
            both = f"{option('coordinate')} and {option('vertex_values')}"
            raise InputError(f"{both} each give the values; pass one")
        if self.filtration is not None:
            kinds.check_options(self.filtration)
        if self.filtration == "cech":
            metric = None if self.metric == "euclidean" else self.metric
            refuse("the Čech filtration", metric=metric, landmarks=self.landmarks, dtm=self.dtm)

    @property
    def wants_image(self) -> bool:
        return self.filtration == "cubical" or self.from_mask

    def allow(self, what: str, *allowed: str) -> None:
        refuse(what, **{key: value for key, value in vars(self).items() if key not in allowed})


def describe(content: Content, building: Building) -> str:
    """In a line, how the file was read, and where a complex gets its values."""
    if not isinstance(content, Facets):
        return str(content)
    if building.coordinate is not None:
        return f"{content}, filtered by coordinate {building.coordinate}"
    if isinstance(building.vertex_values, str | os.PathLike):
        return f"{content}, filtered by the values in {display_name(building.vertex_values)}"
    return f"{content}, all at value 0" if building.vertex_values is None else str(content)


def build(content: Content, building: Building) -> Filtered:
    """The filtration of `content`."""
    if isinstance(content, Points | Distances):
        return _of_cloud(content, building)
    if isinstance(content, Image):
        return _of_image(content, building)
    if isinstance(content, Simplices):
        building.allow(content.noun)
        return (implied if content.implied else Filtration)(content.pairs)
    hint = f"; to use only its vertices, pass {as_format('point-cloud')}"
    building.allow(
        content.noun + hint * (content.points is not None), "coordinate", "vertex_values"
    )
    values = _vertex_values(content, building)
    return Filtration.from_facets(content.facets, values, points=content.points)


def _of_cloud(content: Points | Distances, building: Building) -> Filtered:
    if building.wants_image:
        raise InputError(f"the cubical filtration needs an image, and this is {content.noun}")
    refuse(content.noun, coordinate=building.coordinate, vertex_values=building.vertex_values)
    building.allow(
        f"{content.noun}; for an image, pass {option('filtration', 'cubical')}", *_OF_CLOUDS
    )
    kind, metric, period = building.filtration or "rips", building.metric, None
    if isinstance(content, Distances):
        refuse(content.noun, metric=None if metric == "precomputed" else metric)
        refuse(content.noun, period=building.period)
        if kind != "rips":
            raise InputError(
                f"{option('filtration', kind)} needs points, and this is {content.noun}"
            )
        metric = "precomputed"
    elif metric == "precomputed":
        raise InputError(
            f"it was read as points; if it holds distances, pass {as_format('distance')}"
        )
    else:
        metric, period = metric or "euclidean", _period(content, building.period)
    weights = None
    if building.dtm is not None:
        weights = dtm(content.data, building.dtm, metric=metric, period=period)
    made = kinds.make(
        kind,
        content.data,
        metric=metric if kind == "rips" else None,
        threshold=building.threshold,
        landmarks=building.landmarks,
        period=period,
        weights=weights,
    )
    if isinstance(content, Points) or content.labels is None:
        return made
    is_plain = all(isinstance(label, int) and abs(label) < 2**63 for label in content.labels)
    return with_labels(made, np.array(content.labels, dtype=np.int64 if is_plain else object))


def _period(content: Points, period: Any) -> Any:
    if not isinstance(period, str):
        return period
    if period != "cell":
        try:
            lengths = [float(length) for length in period.split(",")]
        except ValueError:
            raise InputError(
                f"{option('period')} is cell, one length, or one for each axis as in 1,2.5,inf; "
                f"not {period!r}"
            ) from None
        return lengths if lengths[1:] else lengths[0]
    if content.cell is None:
        raise InputError(
            f"it gives no rectangular cell, so pass the lengths with {option('period')}"
        )
    sides = content.cell.diagonal()
    if np.abs(content.cell - np.diag(sides)).max() > 1e-6 * np.abs(sides).max():
        raise InputError(
            "its cell is not a box along the axes, and only such a box can be periodic"
        )
    return [abs(side) or math.inf for side in sides.tolist()]


def _of_image(content: Image, building: Building) -> Cubical:
    if building.filtration not in (None, "cubical"):
        raise InputError(f"{option('filtration', building.filtration)} does not apply to an image")
    hint = f"; its axes wrap with {option('periodic')}" * (building.period is not None)
    building.allow(content.noun + hint, *_OF_IMAGES)
    periodic = building.periodic
    if isinstance(periodic, str):
        periodic = _axes(periodic, content.data.ndim)
    elif periodic is None:
        periodic = content.periodic or False
    values = signed_distance(content.data, None, periodic) if building.from_mask else content.data
    cells = "top" if building.cells is None else building.cells
    return Cubical(values, cells=cells, periodic=periodic, superlevel=building.superlevel)


def _axes(text: str, count: int) -> list[bool]:
    every = [str(axis) for axis in range(count)]
    named = every if text == "all" else [axis.strip() for axis in text.split(",")]
    if not set(named) <= set(every):
        raise InputError(
            f"{option('periodic')} is all, or axes such as 0,2, not {text!r}: the image has "
            f"{counted(count, 'axis', 'axes')}, numbered from 0"
        )
    return [axis in named for axis in every]


def _vertex_values(content: Facets, building: Building) -> Any:
    if isinstance(building.vertex_values, str | os.PathLike):
        return read_vertex_values(building.vertex_values, content)
    if building.coordinate is None:
        return building.vertex_values
    if content.points is None:
        raise InputError(
            f"{option('coordinate')} does not apply to a facet list; use {option('vertex_values')}"
        )
    dimension = content.points.shape[1]
    axes = {str(axis + 1): axis for axis in range(dimension)}
    axes.update(zip("xyz", range(dimension), strict=False))
    if (axis := axes.get(str(building.coordinate).lower())) is None:
        raise InputError(
            f"{option('coordinate')} is {', '.join('xyz'[:dimension])} or a number from 1 to "
            f"{dimension}, not {building.coordinate!r}"
        )
    return content.points[:, axis]
