"""Complexes with one simplex a row: plain facets, and the layouts of GUDHI and Perseus."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import TypeAlias

import numpy as np

from cuppers._impl.formats.content import Facets, Label, Simplices
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.tables.cells import NUMBER, WORD, Dialect, find_dialect, sample
from cuppers._impl.formats.tables.grid import Grid, trimmed
from cuppers._impl.formats.text import Lines
from cuppers._impl.support.errors import InputError, warn
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import counted, quoted

# A row's place in the file, and its cells.
Row: TypeAlias = tuple[str, list[str]]

_INTEGER = re.compile(r"[-+]?\d{1,1000}")
_PLAIN = Dialect(" ")


def has_named_vertices(lines: Lines, reading: Reading) -> bool:
    """Whether the rows of a complex start with names, not numbers."""
    dialect = find_dialect(lines, reading.decimal)
    rows = [trimmed(dialect.split(line)) for line in sample(lines.texts)]
    return any(dialect.parse(cell)[0] == WORD for cells in rows for cell in cells[:-1] or cells)


def named_rows(lines: Lines, reading: Reading, valued: bool) -> tuple[list[Row], Dialect]:
    """The rows of a complex with named vertices. Only a missing value gives a header away."""
    require(60 * sum(map(len, lines.texts)), "its simplices", "use a smaller file")
    dialect = find_dialect(lines, reading.decimal)
    rows = [
        (f"line {number}", cells)
        for number, line in zip(lines.numbers, lines.texts, strict=True)
        if (cells := trimmed(dialect.split(line)))
    ]
    first = 1 if reading.header else 0
    if valued and reading.header is None:
        while first < len(rows) - 1 and not re.search(r"\d|inf|nan", rows[first][1][-1], re.I):
            first += 1
    if first >= len(rows):
        raise InputError("the file holds no simplices")
    return rows[first:], dialect


def grid_rows(grid: Grid) -> list[Row]:
    """The rows of a table as text, which keeps labels too long for a float."""
    require(150 * len(grid.values), "its simplices", "use a smaller file")
    if grid.cells is None:
        grid.refuse(np.abs(grid.values) >= 2**53, "is too large for an array of labels")
        return [
            (grid.place(row), [repr(value).removesuffix(".0") for value in grid.row(row).tolist()])
            for row in range(len(grid))
        ]
    columns = grid.origins.tolist()
    whole = columns == list(range(len(columns)))
    rows = []
    for line, length in zip(grid.lines.tolist(), grid.lengths.tolist(), strict=True):
        cells = grid.cells(line)
        if not whole:
            cells = [cells[column] if column < len(cells) else "" for column in columns[:length]]
        rows.append((f"line {line}", cells[:length]))
    return rows


def from_grid(grid: Grid, format: str) -> Facets | Simplices:
    """A table in the format "facets", "simplices" or "simplex-tree"."""
    vertices = _plain_vertices(grid, int(format == "simplex-tree"), int(format != "facets"))
    if format == "facets":
        return Facets(vertices or _labelled(grid_rows(grid)), notes=grid.notes)
    values = grid.values[grid.starts + grid.lengths - 1].tolist()
    if vertices is None:
        return VALUED[format](grid_rows(grid), values, grid.notes)
    return Simplices(list(zip(vertices, values, strict=True)), format == "simplices", grid.notes)


def facets(rows: Sequence[Row], notes: tuple[str, ...] = ()) -> Facets:
    """`v0 … vk` a row."""
    return Facets(_labelled(rows), notes=notes)


def simplices(rows: Sequence[Row], values: Sequence[float], notes: tuple[str, ...]) -> Simplices:
    """`v0 … vk value` a row; the faces are implied."""
    _check_values(rows, values)
    vertices = _labelled([(place, cells[:-1]) for place, cells in rows])
    return Simplices(list(zip(vertices, values, strict=True)), True, notes)


def simplex_tree(rows: Sequence[Row], values: Sequence[float], notes: tuple[str, ...]) -> Simplices:
    """`k v0 … vk value` a row; every face is listed."""
    _check_values(rows, values)
    for place, cells in rows:
        if label(cells[0], place) != len(cells) - 3:
            raise InputError(
                f"{place}: a row is a dimension k, then k + 1 vertices and a value, "
                f"but this has {counted(len(cells) - 1, 'cell')} after {quoted(cells[0])}"
            )
    vertices = _labelled([(place, cells[1:-1]) for place, cells in rows])
    return Simplices(list(zip(vertices, values, strict=True)), False, notes)


VALUED = {"simplices": simplices, "simplex-tree": simplex_tree}


def perseus(grid: Grid) -> Simplices:
    """Perseus 4's `nmfsimtop`: a line with c, then `k`, (k + 1)·c coordinates and a value a row."""
    grid.require_numbers()
    top = grid.row(0)
    if len(top) != 1 or not top[0].is_integer() or top[0] < 1 or len(grid) < 2:
        raise InputError(
            f"{grid.place(0)}: Perseus' layout opens with the number of coordinates of a vertex, "
            "and the simplices follow"
        )
    size, numbers, pairs = int(top[0]), dict[tuple[float, ...], int](), []
    for place, row in _numeric_rows(grid.without_first_row()):
        if not row[0].is_integer() or row[0] < 0 or len(row) != (row[0] + 1) * size + 2:
            raise InputError(
                f"{place}: a row is a dimension k, then (k + 1) × {top[0]:g} coordinates and a "
                f"value, but this has {counted(len(row) - 1, 'number')} after {row[0]:g}"
            )
        corners = [tuple(row[start : start + size]) for start in range(1, len(row) - 1, size)]
        if len(set(corners)) < len(corners):
            raise InputError(f"{place}: the simplex repeats a vertex")
        simplex: tuple[Label, ...] = tuple(numbers.setdefault(c, len(numbers)) for c in corners)
        pairs.append((simplex, row[-1]))
    return Simplices(pairs, True, (*grid.notes, "vertices numbered as they first appear"))


def label(cell: str, place: str) -> Label:
    """A vertex: an integer, however it is spelled, or else a name."""
    if _INTEGER.fullmatch(cell):
        return int(cell)
    kind, value = _PLAIN.parse(cell.replace(",", "."))
    if kind == WORD or (kind != NUMBER and cell.isalpha() and cell.lower() not in ("na", "nan")):
        return cell
    if kind != NUMBER:
        raise InputError(f"{place}: a vertex is missing" + (f" ({quoted(cell)})" if cell else ""))
    if not value.is_integer():
        raise InputError(f"{place}: {quoted(cell)} is not a vertex, which is an integer or a name")
    try:
        return int(Decimal(cell.replace(",", ".")))
    except ArithmeticError:
        return int(value)


def _plain_vertices(grid: Grid, before: int, after: int) -> list[tuple[Label, ...]] | None:
    """The fast way, for faultless rows of small integers between these many other cells."""
    sizes = grid.lengths - before - after
    if grid.kinds.any() or sizes.min() < 1 or (before and (grid.column(0) != sizes - 1).any()):
        return None
    require(100 * len(grid.values), "its simplices", "use a smaller file")
    vertices: list[tuple[Label, ...]] = [()] * len(grid)
    for size in np.unique(sizes).tolist():
        rows = np.flatnonzero(sizes == size)
        block = grid.values[grid.starts[rows, None] + before + np.arange(size)]
        if np.abs(block).max() >= 2**53 or (block != np.floor(block)).any():
            return None
        if not np.diff(np.sort(block, axis=1), axis=1).all():
            return None
        columns = block.astype(np.int64).T.tolist()
        for row, simplex in zip(rows.tolist(), zip(*columns, strict=True), strict=True):
            vertices[row] = simplex
    return vertices


def _numeric_rows(grid: Grid) -> Iterator[tuple[str, list[float]]]:
    require(80 * len(grid.values), "its simplices", "use a smaller file")
    for row in range(len(grid)):
        yield grid.place(row), grid.row(row).tolist()


def _check_values(rows: Sequence[Row], values: Sequence[float]) -> None:
    for (place, cells), value in zip(rows, values, strict=True):
        if math.isnan(value):
            raise InputError(f"{place}: a row ends in its value, and {quoted(cells[-1])} is none")
        if len(cells) < 2:
            raise InputError(f"{place}: a row needs a vertex as well as a value")


def _labelled(rows: Sequence[Row]) -> list[tuple[Label, ...]]:
    """The vertices of each row: all integers or, if any is a name, all names."""
    known: dict[str, Label] = {}
    first_name = None
    for place, cells in rows:
        for cell in cells:
            if cell not in known:
                known[cell] = label(cell, place)
                if first_name is None and isinstance(known[cell], str):
                    first_name = place, cell
    if first_name:
        if any(isinstance(vertex, int) for vertex in known.values()):
            place, cell = first_name
            warn(f"{place}: {quoted(cell)} was read as the name of a vertex, among numbered ones")
        known = {cell: str(vertex) for cell, vertex in known.items()}
    labelled = [tuple(map(known.__getitem__, cells)) for _, cells in rows]
    for (place, _), vertices in zip(rows, labelled, strict=True):
        if len(set(vertices)) < len(vertices):
            raise InputError(f"{place}: the simplex repeats a vertex")
    return labelled
