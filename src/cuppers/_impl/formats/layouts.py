"""The one path of every table, from its rows to what they mean."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

from cuppers._impl.formats import graphs
from cuppers._impl.formats.complexes import rows as complexes
from cuppers._impl.formats.content import Content
from cuppers._impl.formats.images.grids import perseus_image
from cuppers._impl.formats.images.image import Image
from cuppers._impl.formats.options import DECIMAL, HEADER, OF_ARRAYS, Format, Reading, as_format
from cuppers._impl.formats.tables import geometry
from cuppers._impl.formats.tables.cells import BLANK, NUMBER, WORD, find_dialect, sample
from cuppers._impl.formats.tables.columns import data_columns, with_names
from cuppers._impl.formats.tables.grid import Grid, array_grid
from cuppers._impl.formats.tables.labels import without_stray_labels
from cuppers._impl.formats.tables.rows import written_grid
from cuppers._impl.formats.tables.shapes import complex_format, correlation_format, table_format
from cuppers._impl.formats.text import Lines
from cuppers._impl.support.wording import quoted
from cuppers.errors import InputError

_Layout = Callable[[Grid, Reading], Content]

# In these, a column of text or an index is a margin.
_OF_NUMBERS: dict[str, _Layout] = {
    "point-cloud": geometry.point_cloud,
    "distance": geometry.full_matrix,
    "lower-distance": partial(geometry.triangle, "lower"),
    "upper-distance": partial(geometry.triangle, "upper"),
    "sparse": geometry.sparse_triples,
}
# In these, it may hold vertices.
_OF_VERTICES: dict[str, _Layout] = {
    "graph": graphs.graph,
    "simplices": complexes.simplices,
    "simplex-tree": complexes.simplex_tree,
    "facets": complexes.facets,
}
LAYOUTS: dict[str, _Layout] = (
    _OF_NUMBERS | _OF_VERTICES | {"perseus": complexes.perseus, "perseus-image": perseus_image}
)

_END_NAME = re.compile(
    r"(from|to|source|target|src|dst|start|end|head|tail|node|vertex|var|item|gene|protein)"
    r"[ _.]?([12ab]|id)?",
    re.I,
)


def written_table(lines: Lines, reading: Reading) -> Grid:
    """The rows of a table in text."""
    if reading.format == "graph":
        lines = graphs.without_attributes(lines)
    first = _above_named_vertices(lines, reading) if reading.format in _OF_VERTICES else None
    grid = written_grid(lines, reading, first)
    if first is None and not (grid.kinds == NUMBER).any():
        raise InputError(
            f"the file holds no rows of numbers; line {lines.numbers[-1]} is "
            f"{quoted(lines.texts[-1])}. For named vertices, pass {as_format('graph')} or "
            f"{as_format('facets')}"
        )
    return grid


TABLE = Format(
    "a table",
    lambda source, reading: written_table(source.lines, reading),
    (HEADER, DECIMAL, *OF_ARRAYS),
)


def _above_named_vertices(lines: Lines, reading: Reading) -> int | None:
    """How many lines are a header, or None if the vertices are numbers and the usual rules hold."""
    dialect, is_graph = find_dialect(lines, reading.decimal), reading.format == "graph"
    body = [cells for line in sample(lines.texts) if (cells := dialect.row(line))]
    vertices = (cell for row in body for cell in (row[:2] if is_graph else row[:-1] or row))
    if all(dialect.parse(cell)[0] != WORD for cell in vertices):
        return None
    if reading.columns is not None and not is_graph:
        return None
    top = [dialect.row(line) for line in lines.texts[:200]]

    def has_value(row: list[str]) -> bool:
        cells = row[2:] if is_graph else row[-1:]
        return any(dialect.parse(cell)[0] != WORD or re.search(r"\d", cell) for cell in cells)

    def is_header(index: int) -> bool:
        """It names the ends of edges, or lacks the value that rows have, and is no lone edge."""
        row, below = top[index], {cell for row in top[index + 1 :] for cell in row}
        if is_graph and sum(bool(_END_NAME.fullmatch(cell)) for cell in set(row) - below) > 1:
            return True
        if reading.format == "facets" or not any(map(has_value, body)):
            return False
        is_short = is_graph and len(row) < 3 and (len(row) < 2 or not below.isdisjoint(row))
        return not is_short and not any(map(has_value, top[: index + 1]))

    headers = [index + 1 for index in range(min(len(top) - 1, 20)) if is_header(index)]
    return 0 if reading.header is False else max(headers, default=int(bool(reading.header)))


def from_table(grid: Grid, reading: Reading) -> Content:
    """What the rows hold: in the format that was asked for, or else in that which they show."""
    format, is_whole = reading.format, reading.columns is None
    if format is None and is_whole and not reading.transpose and not reading.correlation:
        format = complex_format(grid)
    if format is None or format in _OF_NUMBERS:
        grid = numbers_of(grid, reading)
        if is_whole and not reading.transpose and format in (None, "point-cloud", "distance"):
            grid = without_stray_labels(grid, reading)
        format = format or (correlation_format if reading.correlation else table_format)(grid)
    elif reading.transpose or not is_whole:
        grid = numbers_of(grid, reading)
    elif _has_index(grid):
        has_names = (grid.kinds[:, 1:] == WORD).any()
        grid = numbers_of(grid, reading.but(columns="2-") if has_names else reading)
    return LAYOUTS[format](grid, reading)


def image_of_table(grid: Grid, reading: Reading) -> Image:
    """A pixel a cell, unless it is Perseus's image."""
    if reading.columns is None and complex_format(grid) == "perseus-image":
        return perseus_image(grid, reading)
    grid = numbers_of(grid, reading.but(format="point-cloud"))
    return Image(grid.matrix(), grid.notes)


def numbers_of(grid: Grid, reading: Reading) -> Grid:
    """A table without its margins, and turned if the user asks for that."""
    grid = data_columns(with_names(grid, reading), reading)
    if not reading.transpose:
        return grid
    return array_grid(grid.matrix().T, (*grid.notes, "transposed"))


def _has_index(grid: Grid) -> bool:
    """Whether a header's empty corner shows that the first column labels the rows."""
    if grid.headers:
        return grid.names[0] == "" and len(grid.names) == grid.width
    return grid.is_written and grid.kinds[0, 0] == BLANK
