"""Numbers that label the rows or columns of points or distances, though no header says so."""

from __future__ import annotations

import re

import numpy as np

from cuppers._impl.formats.content import Floats
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.tables.cells import NUMBER, sample
from cuppers._impl.formats.tables.grid import Grid
from cuppers._impl.formats.tables.margins import counts_rows
from cuppers._impl.support.errors import InputError, warn
from cuppers._impl.support.wording import quoted

_TAG = re.compile(r"(.*[ _.])?(id|index|label|class|cluster|target|group)|unnamed: 0", re.I)
_FEWEST_KEYS = 8


def without_stray_labels(grid: Grid, reading: Reading, format: str | None) -> Grid:
    """Drop the labels that are certain, and say which numbers are in doubt."""
    if grid.cells is None or not grid.is_rectangle:
        return grid
    may_have_header = reading.header is None and not grid.headers
    if format != "point-cloud" and min(len(grid), grid.width) > 2 and not grid.kinds.any():
        matrix = grid.matrix()
        if _are_distances(matrix[:, 1:]):
            rest = grid.with_columns(range(1, grid.width))
            return rest.noting(f"column {grid.origins[0] + 1} labels the rows")
        if may_have_header and _are_distances(matrix[1:]):
            return grid.without_first_row().noting(f"{grid.place(0)} is a header")
    if counts_rows(grid):
        return _without_counter(grid, format)
    if format != "distance" and not grid.kinds.any() and not grid.is_hollow:
        _doubt_columns(grid)
        if may_have_header:
            _doubt_first_row(grid)
    return grid


def _are_distances(matrix: Floats) -> bool:
    if matrix.shape[0] != matrix.shape[1] or matrix.diagonal().any():
        return False
    positive = (matrix > 0).sum() > matrix.size // 2
    return bool(positive and np.allclose(matrix, matrix.T, rtol=1e-6, atol=0))


def _are_whole(values: Floats) -> bool:
    return bool((values == np.floor(values)).all())


def _are_keys(values: Floats) -> bool:
    return _are_whole(values) and values.min() >= 0 and len(np.unique(values)) == len(values)


def _without_counter(grid: Grid, format: str | None) -> Grid:
    """Deal with a first column that counts the rows."""
    rest, number = grid.with_columns(range(1, grid.width)), grid.origins[0] + 1
    if rest.is_hollow:
        return rest.noting(f"column {number} labels the rows")
    if grid.is_hollow or (
        (rest.kinds != NUMBER).any() or not grid.text(len(grid) - 1, 0).isdecimal()
    ):
        return grid
    doubt = f"column {number} counts the rows, so it may be an index and no coordinate"
    if number > 1:
        warn(f"{doubt}; to leave it out, use --columns")
    elif grid.headers or format or _are_whole(rest.values):
        warn(f"{doubt}; to leave it out, pass --columns 2-")
    else:
        raise InputError(f"{doubt}; pass --columns 2- to leave it out, or --columns 1- to keep it")
    return grid


def _doubt_columns(grid: Grid) -> None:
    """Integers beside fractions: under a name such as "label", or distinct and at the left."""
    if _are_whole(grid.values):
        return
    doubt = "was read as a coordinate; if it only labels the rows, leave it out with --columns"
    if grid.headers:
        for column, name in enumerate(grid.headers[0][: grid.width]):
            if _TAG.fullmatch(name) and _are_whole(grid.column(column)):
                warn(f"column {quoted(name)} {doubt}")
                return
    elif len(grid) >= _FEWEST_KEYS and grid.text(0, 0).isdecimal() and _are_keys(grid.column(0)):
        warn(f"column {grid.origins[0] + 1}, of distinct integers, {doubt}")


def _doubt_first_row(grid: Grid) -> None:
    """Years or wavelengths above fractions. A curve may well start at a point such as (1, 0)."""
    top = grid.row(0)
    if len(grid) < 3 or grid.width < 2 or top.min() < 2 or not _are_keys(top):
        return
    plain = grid.text(0, 0).isdecimal()
    if plain and not any(_are_whole(grid.row(row)) for row in sample(range(1, len(grid)))):
        warn(f"{grid.place(0)} was read as data; if it is a header, pass --header")
