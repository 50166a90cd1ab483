"""A file that gives each vertex of a complex its value."""

from __future__ import annotations

from dataclasses import replace

from cuppers._impl.formats.complexes.vertices import label
from cuppers._impl.formats.content import Facets, Label
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.registry import open_table
from cuppers._impl.formats.source import Path, blaming, open_source
from cuppers._impl.formats.tables.geometry import exact
from cuppers._impl.support.wording import counted, quoted
from cuppers._impl.tabular.grid import Grid
from cuppers.errors import InputError


def read_vertex_values(path: Path, content: Facets, encoding: str) -> dict[Label, float]:
    """Rows of a vertex and its value; or of a value alone, in the order of the sorted vertices."""
    vertices = sorted({vertex for facet in content.facets for vertex in facet})
    with blaming(path):
        grid = open_table(open_source(path), Reading(encoding=encoding))
        grid = replace(grid, headers=())
        if grid.width == 2 and len(grid) > 1 and not grid.text(0, 0):  # pandas' header ",0"
            grid = grid.with_rows(slice(1, None))
        if grid.width == 2 and len(grid) > 1:
            return _by_label(grid, vertices)
        if grid.width > 1 and len(grid) > 1:
            raise InputError("vertex values are one column, or two: the vertex and its value")
        values = exact(grid).matrix().ravel().tolist()
        if len(values) != len(vertices):
            raise InputError(
                f"it has {counted(len(values), 'value')}, and the complex has "
                f"{counted(len(vertices), 'vertex', 'vertices')}"
            )
        return dict(zip(vertices, values, strict=True))


def _by_label(grid: Grid, vertices: list[Label]) -> dict[Label, float]:
    if not grid.is_rectangle:
        raise InputError(grid.uneven())
    known = {str(vertex): vertex for vertex in vertices}
    values: dict[Label, float] = {}
    numbers = exact(grid.with_columns([1])).matrix().ravel().tolist()
    for row, value in enumerate(numbers):
        place, cell = grid.place(row), grid.text(row, 0)
        if (vertex := known.get(cell if cell in known else str(label(cell, place)))) is None:
            raise InputError(
                f"{place}: the complex has no vertex {quoted(cell)}; "
                f"its vertices run from {vertices[0]!r} to {vertices[-1]!r}"
            )
        if values.setdefault(vertex, value) != value:
            raise InputError(f"{place}: vertex {quoted(cell)} has a second value")
    if len(values) < len(vertices):
        raise InputError(f"vertex {next(v for v in vertices if v not in values)!r} has no value")
    return values
