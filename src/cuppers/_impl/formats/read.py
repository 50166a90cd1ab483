"""`cuppers.read`: a file as a filtration."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from cuppers._impl.formats.building import Building, build, describe
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.registry import parse
from cuppers._impl.formats.source import Path, Source, blaming, open_source
from cuppers._impl.support.errors import InputError

if TYPE_CHECKING:
    from cuppers._impl.formats.building import AnyFiltration, VertexValues


def read(
    path: Path,
    format: str | None = None,
    *,
    columns: str | Sequence[str | int] | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    name: str | None = None,
    filtration: str | None = None,
    metric: str | Callable[..., float] | None = None,
    threshold: float | None = None,
    landmarks: int | None = None,
    coordinate: str | int | None = None,
    vertex_values: VertexValues | None = None,
) -> AnyFiltration:
    """Read points or distances as a `Rips` filtration, and a complex or mesh as a `Filtration`.

    The format is told from the file's content and name. Where that leaves a doubt, or where an
    option does not apply to what the file holds, an `InputError` says so.

    Args:
        path: The file, which may be gzipped. "-" is standard input.
        format: "point-cloud", "distance", "lower-distance", "upper-distance", "sparse", "binary",
            "dipha", "simplices", "simplex-tree", "perseus", "facets", "off", "obj", "ply", "stl"
            or "vtk".
        columns: The columns of a table to use, by name or by number from 1, as a list or as text
            such as "x,y,z" or "2-4".
        header: Whether a table's first row names its columns.
        decimal: A table's decimal mark, "." or ",".
        name: Which complex or array to use, in a file that holds several.
        filtration: "rips", the default, or "cech" for points.
        metric: As in `Rips`, for points.
        threshold: As in `Rips` or `Cech`.
        landmarks: As in `Rips`.
        coordinate: Filter a mesh by this coordinate: "x", "y", "z" or a number from 1.
        vertex_values: Filter a mesh or facet list by the values in this file, or by values as
            `Filtration.from_facets` takes them.
    """
    try:
        return read_filtration(
            path,
            Reading(format, columns, header, decimal, name),
            Building(filtration, metric, threshold, landmarks, coordinate, vertex_values),
        )
    except InputError as error:
        if flag := re.search(r"(?:^| )--(?:no-)?([a-z-]+)", str(error)):
            keyword = flag[1].replace("-", "_")
            error.add_note(f"In Python a flag is a keyword: cuppers.read(path, {keyword}=...)")
        raise


def read_filtration(
    path: Path,
    reading: Reading,
    building: Building,
    tell: Callable[[Path, str], None] | None = None,
    source: Source | None = None,
) -> AnyFiltration:
    """As `read`. `tell` hears how the file was read, before anything is made of it.

    `source` is the file's content, if that has been read already. It is parsed as a copy, so
    that the text which parsing caches is freed.
    """
    with blaming(path):
        content = parse(open_source(path) if source is None else replace(source), reading)
        if tell is not None:
            tell(path, describe(content, building))
        return build(content, building)
