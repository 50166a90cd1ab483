"""Complexes with one simplex a row: plain facets, and the layouts of GUDHI and Perseus."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeAlias

import numpy as np

from cuppers._impl.formats.complexes.vertices import vertex_labels
from cuppers._impl.formats.content import Facets, Label, Simplices
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.tables.geometry import exact
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import counted, quoted
from cuppers._impl.tabular.cells import BLANK, MISSING, NUMBER, parse
from cuppers._impl.tabular.grid import Grid, are_whole, ragged_grid
from cuppers.errors import InputError

# A row's place in the file, and its cells.
Row: TypeAlias = tuple[str, list[str]]
Simplex: TypeAlias = tuple[Label, ...]


def listed_grid(rows: list[Row]) -> Grid:
    """The grid of rows that stand in brackets, where no cell is padding."""
    kinds, values = np.array([parse(cell) for _, cells in rows for cell in cells]).T
    kinds = np.where(kinds == BLANK, MISSING, kinds).astype(np.uint8)
    grid = ragged_grid(values, kinds, np.array([len(cells) for _, cells in rows]))
    return replace(grid, cells=lambda row: rows[row][1], where=lambda row: rows[row][0])


def facets(grid: Grid, reading: Reading) -> Facets:
    """`v0 … vk` a row."""
    return Facets(_vertices(grid, 0, 0, reading), notes=grid.notes)


def simplices(grid: Grid, reading: Reading) -> Simplices:
    """`v0 … vk value` a row; the faces are implied."""
    values = _values(grid)
    return Simplices(
        list(zip(_vertices(grid, 0, 1, reading), values, strict=True)), True, grid.notes
    )


def simplex_tree(grid: Grid, reading: Reading) -> Simplices:
    """`k v0 … vk value` a row; every face is listed."""
    values = _values(grid)
    for row in np.flatnonzero(grid.values[:, 0] != grid.lengths - 3).tolist():
        raise InputError(
            f"{grid.place(row)}: a row is a dimension k, then k + 1 vertices and a value, but this "
            f"has {counted(grid.lengths[row] - 1, 'cell')} after {quoted(grid.text(row, 0))}"
        )
    return Simplices(
        list(zip(_vertices(grid, 1, 1, reading), values, strict=True)), False, grid.notes
    )


def perseus(grid: Grid, reading: Reading) -> Simplices:
    """Perseus 4's `nmfsimtop`: a line with c, then `k`, (k + 1)·c coordinates and a value a row.

    In its `simtop` a first line gives k for every row.
    """
    grid.require_numbers()
    require(80 * grid.values.size, "its simplices", "use a smaller file")
    top = 1 + (len(grid) > 2 and grid.lengths[1] == 1)
    *dimension, size = grid.values[:top, 0].tolist()
    if grid.lengths[0] != 1 or not size.is_integer() or size < 1 or len(grid) < 2:
        raise InputError(
            f"{grid.place(0)}: Perseus' layout opens with the number of coordinates of a vertex, "
            "and the simplices follow"
        )
    numbers, pairs = dict[tuple[float, ...], int](), list[tuple[Simplex, float]]()
    for row in range(top, len(grid)):
        k, *cells = dimension + grid.values[row, : grid.lengths[row]].tolist()
        if not k.is_integer() or k < 0 or len(cells) != (k + 1) * size + 1:
            raise InputError(
                f"{grid.place(row)}: a simplex of dimension {k:g} has (k + 1) × {size:g} "
                f"coordinates and a value, but this has {counted(len(cells), 'number')}"
            )
        corners = [tuple(cells[at : at + int(size)]) for at in range(0, len(cells) - 1, int(size))]
        if len(set(corners)) < len(corners):
            raise InputError(f"{grid.place(row)}: the simplex repeats a vertex")
        pairs.append((tuple(numbers.setdefault(c, len(numbers)) for c in corners), cells[-1]))
    return Simplices(pairs, True, (*grid.notes, "vertices numbered as they first appear"))


def _values(grid: Grid) -> list[float]:
    is_last = np.arange(grid.width) == grid.lengths[:, None] - 1
    grid.refuse(is_last & (grid.kinds != NUMBER), "ends its row, but is no value")
    return list(exact(grid, is_last).values[is_last].tolist())


def _vertices(grid: Grid, before: int, after: int, reading: Reading) -> list[Simplex]:
    """The vertices of each row, which stand between these many other cells."""
    sizes = grid.lengths - before - after
    if sizes.min() < 1:
        raise InputError(f"{grid.place(int(sizes.argmin()))}: the row has no vertex")
    require(100 * grid.values.size, "its simplices", "use a smaller file")
    vertices: list[Simplex] = [()] * len(grid)
    for size in np.unique(sizes).tolist():
        rows = np.flatnonzero(sizes == size)
        block = grid.values[rows, before : before + size]
        if reading.named_vertices or not are_whole(block) or np.abs(block).max() >= 2**53:
            vertices = vertex_labels(grid, slice(before, -after or None), reading)
            break
        columns = block.astype(np.int64).T.tolist()
        for row, simplex in zip(rows.tolist(), zip(*columns, strict=True), strict=True):
            vertices[row] = simplex
    for row in np.flatnonzero(list(map(len, map(set, vertices))) != sizes).tolist():
        raise InputError(f"{grid.place(row)}: the simplex repeats a vertex")
    return vertices
