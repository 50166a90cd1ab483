"""The formats that are rows of numbers, whether those come as text, in brackets or from NumPy."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cuppers._impl.formats.binary.arrays import NPY_MAGIC, ZIP_MAGIC, numpy_array
from cuppers._impl.formats.complexes import rows as complexes
from cuppers._impl.formats.complexes.nested import is_nested, nested_rows
from cuppers._impl.formats.complexes.printed import is_printed, printed_rows
from cuppers._impl.formats.complexes.rows import VALUED, Row
from cuppers._impl.formats.content import Content, Distances
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.formats.tables import geometry
from cuppers._impl.formats.tables.cells import WORD, Dialect
from cuppers._impl.formats.tables.grid import Grid, array_grid, flat_grid, text_grid
from cuppers._impl.formats.tables.margins import has_index, without_margins
from cuppers._impl.formats.tables.shapes import complex_format, table_format
from cuppers._impl.formats.tables.stray_labels import without_stray_labels
from cuppers._impl.support.errors import InputError
from cuppers._impl.support.wording import quoted

_GEOMETRY: dict[str, Callable[[Grid], Content]] = {
    "point-cloud": geometry.point_cloud,
    "distance": geometry.full_matrix,
    "lower-distance": geometry.lower_triangle,
    "upper-distance": geometry.upper_triangle,
    "sparse": geometry.sparse_triples,
}
TABLE_FORMATS = (*_GEOMETRY, *VALUED, "perseus", "facets")


def table(source: Source, reading: Reading) -> Content:
    """The content of any of `TABLE_FORMATS`; with no format, of the one that its shape shows."""
    if not is_numpy(source):
        if reading.format in (None, "simplices", "simplex-tree") and is_printed(source.lines):
            reading.allow("simplices in brackets")
            rows = printed_rows(source.lines)
            return complexes.simplices(rows, _values(rows, Dialect(" ")), ())
        if is_nested(source):
            return _from_lists(source, reading)
        is_complex = reading.format in (*VALUED, "facets") and reading.columns is None
        if is_complex and complexes.has_named_vertices(source.lines, reading):
            return _from_names(source, reading)
    grid = open_grid(source, reading)
    if isinstance(grid, Grid):
        return _from_numbers(grid, reading)
    if reading.format not in (None, "sparse", "distance"):
        raise InputError(f"it holds a sparse distance matrix, not --format {reading.format}")
    return grid


def is_numpy(source: Source) -> bool:
    return source.data.startswith((NPY_MAGIC, ZIP_MAGIC))


def open_grid(source: Source, reading: Reading) -> Grid | Distances:
    """The rows of a file, margins and all; or the sparse matrix that it holds instead."""
    if is_numpy(source):
        array = numpy_array(source, reading)
        return array if isinstance(array, Distances) else array_grid(array)
    if is_nested(source):
        reading.allow("lists in brackets", "name", "columns")
        return _nested_grid(*nested_rows(source, reading.name))
    reading.allow("a table", "columns", "header", "decimal")
    return text_grid(source.lines, reading)


def _from_lists(source: Source, reading: Reading) -> Content:
    reading.allow("lists in brackets", "name", "columns")
    format, (rows, notes) = reading.format, nested_rows(source, reading.name)
    if reading.columns is None:
        if format == "facets" or (format is None and _are_facets(rows, notes)):
            return complexes.facets(rows, notes)
        if format in VALUED:
            return VALUED[format](rows, _values(rows, Dialect(" ")), notes)
    return _from_numbers(_nested_grid(rows, notes), reading)


def _from_names(source: Source, reading: Reading) -> Content:
    reading.allow("a table", "header", "decimal")
    rows, dialect = complexes.named_rows(source.lines, reading, reading.format in VALUED)
    if reading.format in VALUED:
        return VALUED[reading.format](rows, _values(rows, dialect), ())
    return complexes.facets(rows)


def _from_numbers(grid: Grid, reading: Reading) -> Content:
    format = reading.format
    if format is None and reading.columns is None:
        format = complex_format(grid)
    if format is None or format in _GEOMETRY:
        grid = without_margins(grid, reading)
        if reading.columns is None and format in (None, "point-cloud", "distance"):
            grid = without_stray_labels(grid, reading, format)
        format = format or table_format(grid)
    elif reading.columns is not None or has_index(grid):
        grid = without_margins(grid, reading)
    if format in _GEOMETRY:
        return _GEOMETRY[format](grid)
    if not grid.lengths.all():
        raise InputError(f"{grid.place(int(grid.lengths.argmin()))}: the row holds no simplex")
    return complexes.perseus(grid) if format == "perseus" else complexes.from_grid(grid, format)


def _values(rows: list[Row], dialect: Dialect) -> list[float]:
    return [dialect.parse(cells[-1])[1] for _, cells in rows]


def _are_facets(rows: list[Row], notes: tuple[str, ...]) -> bool:
    """Names and integers are facets, unless a row repeats one or they look like distances."""
    if all(Dialect(" ").parse(cell)[0] == WORD for cell in rows[-1][1]):
        return True
    lengths = [len(cells) for _, cells in rows]
    if len(rows) > 2 and sorted(lengths) == list(range(1, len(rows) + 1)) and not notes:
        return False
    square = len(rows) > 1 and set(lengths) == {len(rows)}
    if square and all(cells[index] == "0" for index, (_, cells) in enumerate(rows)):
        return False
    integers = all(cell.isdecimal() for _, cells in rows for cell in cells)
    said = any("facets" in note.lower() for note in notes)
    return said or (integers and all(len(set(cells)) == len(cells) for _, cells in rows))


def _nested_grid(rows: list[Row], notes: tuple[str, ...]) -> Grid:
    values, dialect = [], Dialect(" ")
    for place, cells in rows:
        for cell in cells:
            kind, value = dialect.parse(cell)
            if kind == WORD:
                raise InputError(f"{place}: {quoted(cell)} is not a number")
            values.append(value)
    lengths = [1] * len(values) if len(rows) == 1 else [len(cells) for _, cells in rows]
    return replace(flat_grid(np.array(values), np.array(lengths)), notes=notes)
