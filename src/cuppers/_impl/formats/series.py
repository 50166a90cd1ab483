"""The numbers in a file as an array, for the commands that need no filtration."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from cuppers._impl.filtrations.matrices import Dense
from cuppers._impl.filtrations.meaning import take
from cuppers._impl.formats.content import Column, Distances, Facets, Points, Series
from cuppers._impl.formats.options import Reading, as_format, refuse
from cuppers._impl.formats.registry import open_table, parse
from cuppers._impl.formats.source import Path, Source, blaming, open_source
from cuppers._impl.formats.tables.headers import check_first_row, with_names
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import option
from cuppers._impl.tabular.cells import WORD
from cuppers._impl.tabular.columns import data_columns
from cuppers._impl.tabular.grid import Grid, Integers
from cuppers.errors import InputError


def read_array(path: Path, reading: Reading) -> Points | Distances:
    """The points or the distances in a file. `.data` is what `Rips` takes."""
    with blaming(path):
        content = parse(open_source(path), reading)
        if isinstance(content, Facets) and content.points is not None:
            raise InputError(f"it is a mesh; to use its vertices, pass {as_format('point-cloud')}")
        if not isinstance(content, Points | Distances):
            raise InputError(f"it is {content.noun}, and points or distances are needed")
        if isinstance(content, Points) or not content.conventions:
            return content
        plain = take(content.data, "precomputed", **content.conventions).data
        if not isinstance(plain, Dense):
            raise InputError("its distances are sparse, and every distance is needed")
        return replace(content, data=plain.lengths, conventions={})


def read_series(path: Path, reading: Reading) -> Series:
    """Any table of numbers, one sample a row. Empty and NA cells are kept, as NaN."""
    with blaming(path):
        return series(open_source(path), reading)


def series(source: Source, reading: Reading) -> Series:
    """As `read_series`, from a file's bytes."""
    refuse("a series", format=reading.format, correlation=reading.correlation)
    whole = with_names(open_table(source, reading), reading)
    grid = data_columns(whole, reading.columns)
    check_first_row(grid, reading)
    grid.refuse(np.isinf(grid.with_gaps()), "is not finite")
    if reading.transpose:
        return Series(grid.values.T.astype(np.float64), notes=(*grid.notes, "transposed"))
    rows = grid.rows - grid.rows[0]  # which counts the rows that are all gaps
    remedy = f"pick fewer with {option('columns')}"
    require(8 * (int(rows[-1]) + 1) * grid.width, "its table", remedy)
    data = np.full((rows[-1] + 1, grid.width), np.nan)
    data[rows] = grid.values
    whole = whole.with_rows(np.isin(whole.rows, grid.rows))
    left_out = np.flatnonzero(~np.isin(whole.columns, grid.columns)).tolist()
    others = tuple(_column(whole, column, rows) for column in left_out)
    numbers = tuple((grid.columns + 1).tolist())
    return Series(data, grid.names or None, grid.notes, numbers, others, grid.rate)


def _column(grid: Grid, column: int, rows: Integers) -> Column:
    if (grid.kinds[:, column] == WORD).any():
        texts = np.array([grid.text(row, column) for row in range(len(grid))])
        cells = np.zeros(rows[-1] + 1, texts.dtype)
        cells[rows] = texts
    else:
        cells = np.full(rows[-1] + 1, np.nan)
        cells[rows] = np.where(np.isinf(grid.values[:, column]), np.nan, grid.values[:, column])
    return Column(grid.names[column] if grid.names else "", int(grid.columns[column]) + 1, cells)
