"""The numbers in a file as an array, for the commands that need no filtration."""

from __future__ import annotations

import numpy as np

from cuppers._impl.formats.content import Column, Distances, Facets, Points, Series, Simplices
from cuppers._impl.formats.foreign import refuse_foreign
from cuppers._impl.formats.options import Reading, refuse
from cuppers._impl.formats.registry import parse
from cuppers._impl.formats.source import Path, Source, blaming, open_source
from cuppers._impl.formats.tables.cells import WORD
from cuppers._impl.formats.tables.grid import Grid, Integers
from cuppers._impl.formats.tables.margins import without_margins
from cuppers._impl.formats.tables.table import is_numpy, open_grid
from cuppers._impl.support.errors import InputError
from cuppers._impl.support.memory import require


def read_array(path: Path, reading: Reading) -> Points | Distances:
    """The points or the distances in a file. `.data` is what `Rips` takes."""
    with blaming(path):
        content = parse(open_source(path), reading)
        if isinstance(content, Facets) and content.points is not None:
            raise InputError("it is a mesh; to use its vertices, pass --format point-cloud")
        if isinstance(content, Facets | Simplices):
            raise InputError(f"it is {content.noun}, and points or distances are needed")
        return content


def read_series(path: Path, reading: Reading) -> Series:
    """Any table of numbers, one sample a row. Empty and NA cells are kept, as NaN."""
    with blaming(path):
        return series(open_source(path), reading)


def series(source: Source, reading: Reading) -> Series:
    """As `read_series`, from a file's bytes."""
    refuse("a series", format=reading.format)
    if not is_numpy(source):
        refuse_foreign(source, by_suffix=False)
    grid = open_grid(source, reading)
    if isinstance(grid, Distances):
        raise InputError("it holds a sparse matrix, and a table is needed")
    whole, one_column = grid, grid.width == 1
    grid = without_margins(grid, reading)
    grid.refuse(grid.kinds == WORD, "is not a number")
    grid.refuse(np.isinf(grid.values), "is not finite")
    rows = np.arange(len(grid))
    if grid.cells is not None:
        for row in np.flatnonzero(grid.lengths < grid.width).tolist():
            # Without a separator to keep its place, no one can tell which cell is the empty one.
            if len(grid.cells(int(grid.lines[row]))) <= grid.origins.max():
                raise InputError(f"{grid.place(row)}: the row is short; write NA in its gaps")
        # A row that is all gaps is a line of separators or, with one column, a blank line.
        lines = np.arange(grid.lines[0], grid.lines[-1] + 1)
        if one_column and (np.diff(grid.lines) == 1).any():
            lines = np.setdiff1d(lines, list(source.lines.comments))
        else:
            lines = np.intersect1d(lines, source.lines.numbers)
        rows = np.searchsorted(lines, grid.lines)
    require(8 * (int(rows[-1]) + 1) * grid.width, "its table", "pick fewer --columns")
    data = np.full((rows[-1] + 1, grid.width), np.nan)
    data[np.repeat(rows, grid.lengths), grid.cell_columns] = grid.values
    places = np.searchsorted(whole.lines, grid.lines)
    others = tuple(
        _column(whole, column, places, rows)
        for column in range(whole.width)
        if whole.origins[column] not in grid.origins
    )
    names = grid.headers[0] if grid.headers else None
    return Series(data, names, grid.notes, tuple((grid.origins + 1).tolist()), others)


def _column(grid: Grid, column: int, places: Integers, rows: Integers) -> Column:
    """The cells in the grid's rows `places`, as the `rows` of a column."""
    present = grid.lengths[places] > column
    at = grid.starts[places[present]] + column
    if (grid.kinds[at] == WORD).any():
        texts = np.array([grid.text(place, column) for place in places[present].tolist()])
        cells = np.zeros(rows[-1] + 1, texts.dtype)
        cells[rows[present]] = texts
    else:
        cells = np.full(rows[-1] + 1, np.nan)
        cells[rows[present]] = np.where(np.isinf(grid.values[at]), np.nan, grid.values[at])
    names = grid.headers[0] if grid.headers else ()
    name = names[column] if len(names) >= grid.width else ""
    return Column(name, int(grid.origins[column]) + 1, cells)
