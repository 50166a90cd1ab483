"""The one path of every table, from its rows to what they mean."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from cuppers._impl.formats import graphs
from cuppers._impl.formats.complexes import rows as complexes
from cuppers._impl.formats.complexes.vertices import OF_NAMES
from cuppers._impl.formats.content import Content
from cuppers._impl.formats.images.grids import perseus_image
from cuppers._impl.formats.images.image import Image
from cuppers._impl.formats.options import DECIMAL, HEADER, OF_ARRAYS, Format, Reading, refuse
from cuppers._impl.formats.source import Source
from cuppers._impl.formats.tables import geometry
from cuppers._impl.formats.tables.headers import check_first_row, is_pairwise, with_names
from cuppers._impl.formats.tables.rows import OF_VERTICES, written_table
from cuppers._impl.formats.tables.shapes import complex_format, table_format
from cuppers._impl.formats.text import significant_lines
from cuppers._impl.tabular.cells import BLANK
from cuppers._impl.tabular.columns import (
    check_coordinates,
    data_columns,
    is_named_as_labels,
    with_units_read,
)
from cuppers._impl.tabular.grid import Grid, are_whole, array_grid

LAYOUTS: dict[str, Callable[[Grid, Reading], Content]] = {
    "point-cloud": geometry.point_cloud,
    "distance": geometry.full_matrix,
    "lower-distance": partial(geometry.triangle, "lower"),
    "upper-distance": partial(geometry.triangle, "upper"),
    "sparse": geometry.sparse_triples,
    "graph": graphs.graph,
    "simplices": complexes.simplices,
    "simplex-tree": complexes.simplex_tree,
    "facets": complexes.facets,
    "perseus": complexes.perseus,
    "perseus-image": perseus_image,
}
_COMMENTS = Reading.declare(
    "comments", "Whether a row that starts with # is a comment, where that does not show.", bool
)


def _text_table(source: Source, reading: Reading) -> Grid:
    lines = significant_lines(source.text, "") if reading.comments is False else source.lines
    if reading.format == "graph":
        lines = graphs.without_attributes(lines)
    return written_table(lines, reading)


OF_TABLES = (*OF_ARRAYS, *OF_NAMES, geometry.FIRST_VERTEX)
TABLE = Format("a table", _text_table, (HEADER, DECIMAL, _COMMENTS, *OF_TABLES))


def from_table(grid: Grid, reading: Reading) -> Content:
    """What the rows hold: in the layout that was asked for, or else in that which they show."""
    layout, is_whole = reading.format or grid.layout, reading.columns is None
    if layout is None and is_whole and not reading.transpose and not reading.correlation:
        layout = complex_format(grid)
    if layout in ("perseus", "perseus-image") and is_whole:
        pass  # their first rows are counts, and no header
    elif layout == "sparse" and is_whole and not reading.transpose:
        grid = with_units_read(graphs.edges_of(_vertices_of(grid, reading), reading))
    elif layout in OF_VERTICES and not reading.transpose:
        grid = _vertices_of(grid, reading)
    else:
        grid = numbers_of(grid, reading, may_be_edges=layout is None)
        if is_whole and layout in (None, "distance") and grid.has_margins:
            grid = _without_numbered_side(grid)
        layout = layout or table_format(grid, reading)
    if layout == "point-cloud":
        check_first_row(grid, reading)
        if is_whole:
            check_coordinates(grid)
    takes = (geometry.FIRST_VERTEX,) if layout == "sparse" else OF_NAMES * (layout in OF_VERTICES)
    for name in reading.only((geometry.FIRST_VERTEX, *OF_NAMES)).keys() - set(takes):
        refuse(f"the layout {layout}", **{name: True})
    return LAYOUTS[layout](grid, reading)


def image_of_table(grid: Grid, reading: Reading) -> Image:
    """A pixel a cell, unless it is Perseus's image."""
    if reading.columns is None and complex_format(grid) == "perseus-image":
        return perseus_image(grid, reading)
    grid = numbers_of(grid, reading.but(format="point-cloud"))
    check_first_row(grid, reading)
    return Image(geometry.exact(grid).with_gaps(), grid.notes)


def numbers_of(grid: Grid, reading: Reading, may_be_edges: bool = False) -> Grid:
    """A table without its margins, and turned if the user asks for that."""
    grid = data_columns(with_names(grid, reading), reading.columns, may_be_edges)
    if not reading.transpose:
        return grid
    check_first_row(grid, reading)
    if reading.columns is None:
        check_coordinates(grid)
    return array_grid(geometry.exact(grid).matrix().T, (*grid.notes, "transposed"))


def _vertices_of(grid: Grid, reading: Reading) -> Grid:
    """Here text may name vertices, so only first columns are left out: empty ones, and an index."""
    grid = with_names(grid, reading, has_vertices=reading.format != "sparse")
    if reading.columns is not None:
        return data_columns(grid, reading.columns)
    grid = grid.with_columns(range(int((grid.kinds != BLANK).any(axis=0).argmax()), grid.width))
    if reading.format in ("graph", "sparse") or not grid.names:
        return grid
    has_index = grid.names[0].lower() in ("", "id", "index") and is_named_as_labels(grid, 0)
    columns = list(range(has_index, grid.width))
    if reading.format == "simplices" and grid.is_rectangle:  # the value goes last
        is_value = [
            len(name) > 1 and bool(graphs.VALUE_NAME.fullmatch(name)) for name in grid.names
        ]
        columns.sort(key=is_value.__getitem__)
    return grid.with_columns(columns)


def _without_numbered_side(grid: Grid) -> Grid:
    """`7,0,1,2 / 3,1,0,4 / 9,2,4,0`: without its first column, it is a matrix of pairs."""
    if grid.kinds.any() or not are_whole(grid.values[:, 0]) or not is_pairwise(grid.values[:, 1:]):
        return grid
    return grid.noting(f"{grid.title(0)} labels the rows").with_columns(range(1, grid.width))
