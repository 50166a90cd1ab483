"""`cuppers.read`: a file as a filtration."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from cuppers._impl.filtrations.base import Filtered
from cuppers._impl.formats.building import Building, VertexValues, build, describe
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.registry import parse
from cuppers._impl.formats.source import Path, Source, blaming, open_source


def read(
    path: Path,
    format: str | None = None,
    *,
    columns: str | Sequence[str | int] | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    name: str | None = None,
    transpose: bool = False,
    correlation: bool = False,
    filtration: str | None = None,
    metric: str | Callable[..., float] | None = None,
    threshold: float | None = None,
    landmarks: int | None = None,
    period: float | Sequence[float] | str | None = None,
    dtm: int | None = None,
    coordinate: str | int | None = None,
    vertex_values: VertexValues | None = None,
    cells: str | None = None,
    periodic: bool | Sequence[bool] | str | None = None,
    superlevel: bool = False,
    from_mask: bool = False,
) -> Any:
    """Read points or distances as `Rips`, an image as `Cubical`, and a complex as a `Filtration`.

    The format is told from the file's content and name. Where that leaves a doubt, or where an
    option does not apply to what the file holds, an `InputError` says so.

    Args:
        path: The file, which may be gzipped. "-" is standard input.
        format: What it holds, such as "point-cloud", "distance" or "graph"; see docs/formats.md.
        columns: The columns of a table to use, by name or by number from 1, as a list or as text
            such as "x,y,z" or "2-4".
        header: Whether a table's first row names its columns.
        decimal: A table's decimal mark, "." or ",".
        name: Which complex, array or sheet to use, in a file that holds several.
        transpose: Whether the points are columns.
        correlation: Whether it holds correlations C. The distances are then 1 - C.
        filtration: "rips" or "cech" for points; "cubical" takes a table for an image.
        metric: As in `Rips`, for points.
        threshold: As in `Rips` or `Cech`.
        landmarks: As in `Rips`.
        period: As in `Rips` or `Cech`; or "cell", for the rectangular cell of a crystal.
        dtm: Weigh each point by `cuppers.dtm` of this many neighbours.
        coordinate: Filter a mesh by this coordinate: "x", "y", "z" or a number from 1.
        vertex_values: Filter a mesh or facet list by the values in this file, or by values as
            `Filtration.from_facets` takes them.
        cells: As in `Cubical`.
        periodic: As in `Cubical`; or "all", or axes such as "0,2".
        superlevel: As in `Cubical`. With `from_mask`, it takes the space around the mask.
        from_mask: Filter a binary image by its signed distance, as `Cubical.from_mask` does.
    """
    reading = Reading(format, columns, header, decimal, name, transpose, correlation)
    building = Building(
        filtration=filtration,
        metric=metric,
        threshold=threshold,
        landmarks=landmarks,
        period=period,
        dtm=dtm,
        coordinate=coordinate,
        vertex_values=vertex_values,
        cells=cells,
        periodic=periodic,
        superlevel=superlevel,
        from_mask=from_mask,
    )
    with blaming(path):
        return filtration_in(open_source(path), reading, building)


def filtration_in(
    source: Source, reading: Reading, building: Building, tell: Callable[[str], None] | None = None
) -> Filtered:
    """`tell` hears how the file was read, before anything is made of it."""
    # It is parsed as a copy, so that the text which parsing caches is freed.
    content = parse(replace(source), reading, building.wants_image)
    if tell is not None:
        tell(describe(content, building))
    return build(content, building)
