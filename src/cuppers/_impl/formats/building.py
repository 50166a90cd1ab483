"""From what a file holds to a filtration. An option that does not apply to it is an error."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import cuppers
from cuppers._impl.filtrations.explicit import implied
from cuppers._impl.formats.complexes.vertex_values import read_vertex_values
from cuppers._impl.formats.content import Content, Distances, Facets, Points, Simplices
from cuppers._impl.formats.options import refuse
from cuppers._impl.formats.source import Path, display_name
from cuppers._impl.support.errors import InputError

if TYPE_CHECKING:
    from collections.abc import Callable

    from numpy.typing import NDArray

    from cuppers import Cech, Filtration, Rips

    AnyFiltration: TypeAlias = Rips | Cech | Filtration
    VertexValues: TypeAlias = Path | Mapping[Any, float] | Sequence[float] | NDArray[Any]


@dataclass(frozen=True)
class Building:
    """How to filter a file's content, each option as in `cuppers.read`."""

    filtration: str | None = None
    metric: str | Callable[..., float] | None = None
    threshold: float | None = None
    landmarks: int | None = None
    coordinate: str | int | None = None
    vertex_values: VertexValues | None = None

    def __post_init__(self) -> None:
        if self.filtration not in (None, "rips", "cech"):
            raise InputError(f"--filtration is rips or cech, not {self.filtration!r}")
        if self.coordinate is not None and self.vertex_values is not None:
            raise InputError("--coordinate and --vertex-values each give the values; pass one")
        if self.filtration == "cech":
            metric = None if self.metric == "euclidean" else self.metric
            refuse("the Čech filtration", metric=metric, landmarks=self.landmarks)


def describe(content: Content, building: Building) -> str:
    """In a line, how the file was read, and where a complex gets its values."""
    if not isinstance(content, Facets):
        return str(content)
    if building.coordinate is not None:
        return f"{content}, filtered by coordinate {building.coordinate}"
    if isinstance(building.vertex_values, str | os.PathLike):
        return f"{content}, filtered by the values in {display_name(building.vertex_values)}"
    return f"{content}, all at value 0" if building.vertex_values is None else str(content)


def build(content: Content, building: Building) -> AnyFiltration:
    """The filtration of `content`."""
    if not isinstance(content, Facets):
        refuse(content.noun, coordinate=building.coordinate, vertex_values=building.vertex_values)
    if isinstance(content, Points | Distances):
        return _geometric(content, building)
    is_mesh = isinstance(content, Facets) and content.points is not None
    refuse(
        content.noun + ("; to use only its vertices, pass --format point-cloud" if is_mesh else ""),
        filtration=building.filtration,
        metric=building.metric,
        threshold=building.threshold,
        landmarks=building.landmarks,
    )
    if isinstance(content, Simplices):
        make = implied if content.implied else cuppers.Filtration
        return make(content.pairs)
    return cuppers.Filtration.from_facets(content.facets, _vertex_values(content, building))


def _geometric(content: Points | Distances, building: Building) -> AnyFiltration:
    precomputed = building.metric == "precomputed"
    if isinstance(content, Distances):
        refuse(content.noun, metric=None if precomputed else building.metric)
        if building.filtration == "cech":
            raise InputError("--filtration cech needs points, and this is a distance matrix")
    elif precomputed:
        raise InputError("it was read as points; if it holds distances, pass --format distance")
    elif building.filtration == "cech":
        return cuppers.Cech(content.data, threshold=building.threshold)
    default = "precomputed" if isinstance(content, Distances) else "euclidean"
    return cuppers.Rips(
        content.data,
        metric=default if building.metric is None else building.metric,
        threshold=building.threshold,
        landmarks=building.landmarks,
    )


def _vertex_values(content: Facets, building: Building) -> Any:
    if isinstance(building.vertex_values, str | os.PathLike):
        return read_vertex_values(building.vertex_values, content)
    if building.coordinate is None:
        return building.vertex_values
    if content.points is None:
        raise InputError("--coordinate does not apply to a facet list; use --vertex-values")
    dimension = content.points.shape[1]
    axes = {str(axis + 1): axis for axis in range(dimension)}
    axes.update(zip("xyz", range(dimension), strict=False))
    if (axis := axes.get(str(building.coordinate).lower())) is None:
        raise InputError(
            f"--coordinate is {', '.join('xyz'[:dimension])} or a number from 1 to {dimension}, "
            f"not {building.coordinate!r}"
        )
    return content.points[:, axis]
