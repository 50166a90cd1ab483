"""Telling the formats of tables apart by their shape. Where two fit, the user is asked."""

from __future__ import annotations

import math

import numpy as np

from cuppers._impl.formats.ambiguity import ambiguous
from cuppers._impl.formats.content import Floats
from cuppers._impl.formats.foreign import not_read
from cuppers._impl.formats.tables.cells import WORD
from cuppers._impl.formats.tables.geometry import are_labels, points_of_triangle, triangle_side
from cuppers._impl.formats.tables.grid import Grid
from cuppers._impl.support.errors import InputError
from cuppers._impl.support.wording import counted

_TRIANGLES = ["lower-distance", "upper-distance"]


def complex_format(grid: Grid) -> str | None:
    """The format of a filtered complex, if the rows as they stand can only be one."""
    if grid.kinds.any():
        return None
    first, lengths = grid.values[grid.starts], grid.lengths
    if grid.width == 1:
        _refuse_image(grid.values)
    if grid.is_rectangle or triangle_side(grid):
        return None
    if (first == lengths - 3).all():
        return "simplex-tree"
    opens_with_count = lengths[0] == 1 and first[0] >= 1 and np.abs(first).max() < 1e9
    if opens_with_count and (lengths[1:] == (first[1:] + 1) * first[0] + 2).all():
        return "perseus"
    if (np.where(first == 0, 1, first + 2) == lengths).all() and lengths[0] == 1:
        raise not_read("a PHAT boundary matrix", "list each simplex with its value")
    ends = grid.starts + lengths - 1
    vertices = np.delete(grid.values, ends)
    if lengths.min() < 2 or not are_labels(np.abs(vertices)).all():
        return None
    if (first == lengths - 3).mean() > 0.8:  # one with a slip, which its parser will point out
        return "simplex-tree"
    # An integer table with holes has neither fractions in rows of two lengths, nor all vertices.
    fractional = grid.values[ends] != np.floor(grid.values[ends])
    lists_vertices = np.isin(vertices, first[lengths == 2]).all()
    if len(np.unique(lengths[fractional])) > 1 or lists_vertices:
        return "simplices"
    return None


def table_format(grid: Grid) -> str:
    """The format of a table without margins."""
    names = {name.lower() for names in grid.headers for name in names}
    if {"birth", "death"} <= names:
        raise not_read("a persistence diagram", "give the data that it was computed from")
    if len(grid.values) > 1 and (side := triangle_side(grid)):
        if len(grid) > 2 or side == "lower":
            return f"{side}-distance"
        raise ambiguous(f"{grid.place(1)} lacks a value, unless it ends a triangle", _TRIANGLES[1:])
    if not grid.is_rectangle or grid.kinds.any():
        raise _irregular(grid)
    matrix = grid.matrix()
    if {"x", "y"} <= names and not (len(grid) == grid.width and _is_hollow(matrix)):
        return "point-cloud"
    if min(matrix.shape) == 1 and points_of_triangle(matrix.size) and matrix.min() >= 0:
        if matrix.size > 1:
            why = f"its {matrix.size:,} numbers may be a triangle of distances"
            raise ambiguous(why, [*_TRIANGLES, "point-cloud"])
    elif len(grid) == grid.width > 1 and _is_distance_matrix(matrix, grid):
        return "distance"
    else:
        _refuse_part_of_a_matrix(matrix)
    if others := _label_formats(matrix):
        which = "all its columns" if are_labels(matrix).all() else "its first columns"
        raise ambiguous(f"{which} could be the numbers of vertices", [*others, "point-cloud"])
    return "point-cloud"


def _irregular(grid: Grid) -> InputError:
    """Why rows of several lengths, or with holes, fit no format for certain."""
    ends = (grid.starts + grid.lengths - 1)[grid.lengths > 0]
    if (grid.kinds == WORD).sum() > len(grid) / 2:
        return ambiguous("many of its cells are not numbers", ["simplices", "facets"])
    grid.require_numbers()
    formats = []
    if are_labels(np.abs(np.delete(grid.values, ends))).all():
        formats += ["simplices"] if grid.lengths.min() > 1 else []
        formats += ["facets"] if are_labels(np.abs(grid.values)).all() else []
    steps = np.diff(grid.lengths)
    for step in (1, -1):
        if (steps == step).sum() >= max(3, len(grid) // 2) and not formats:
            row = int((steps != step).argmax()) + 1 if (steps != step).any() else 0
            return InputError(
                f"{grid.place(row)}: the rows form a triangle of distances, but this one, with "
                f"{counted(int(grid.lengths[row]), 'number')}, is out of step"
            )
    if points_of_triangle(len(grid.values)) and grid.values.min() >= 0:
        formats += _TRIANGLES
    if formats:
        return ambiguous(f"{grid.uneven()}. If the rows are meant to differ", formats)
    return InputError(grid.uneven())


def _tolerance(matrix: Floats) -> float:
    return 1e-5 * float(np.abs(matrix[np.isfinite(matrix)]).max(initial=0))


def _is_hollow(matrix: Floats) -> bool:
    return bool((np.abs(matrix.diagonal()) <= _tolerance(matrix)).all())


def _is_distance_matrix(matrix: Floats, grid: Grid) -> bool:
    """Whether a square table holds distances. Raises if it only nearly does."""
    with np.errstate(invalid="ignore", over="ignore"):
        differs = np.abs(matrix - matrix.T) > _tolerance(matrix)
    hollow, size = _is_hollow(matrix), len(matrix)
    if hollow and not differs.any():
        return True
    if size == 2:
        return False
    if not differs.any():
        raise ambiguous(
            "it is square and symmetric, but its diagonal is not zero (similarities must be "
            "turned into distances first; a distance matrix may have vertex values there)",
            ["distance", "point-cloud"],
        )
    if not hollow:
        return False
    half = np.count_nonzero(matrix) > size and not (np.tril(matrix).any() and np.triu(matrix).any())
    if half:
        return True
    row, column = divmod(int(differs.argmax()), size)
    raise InputError(
        f"it is square with a zero diagonal, but not symmetric: {grid.place(row, column)} has "
        f"{grid.text(row, column)}, and {grid.place(column, row)} has {grid.text(column, row)}. "
        "If the rows are points, pass --format point-cloud"
    )


def _refuse_part_of_a_matrix(matrix: Floats) -> None:
    size = min(matrix.shape)
    corner = matrix[:size, :size]
    hollow = size > 2 and not corner.diagonal().any() and (corner > 0).sum() == size * (size - 1)
    if hollow and np.array_equal(corner, corner.T):
        raise InputError(
            f"it starts as a distance matrix, but has {len(matrix):,} rows of {matrix.shape[1]:,} "
            "numbers; is it cut short? If the rows are points, pass --format point-cloud"
        )


def _label_formats(matrix: Floats) -> list[str]:
    """The formats other than points whose rules a rectangle obeys."""
    width = matrix.shape[1]
    if width < 2 or not are_labels(matrix[:, :-1]).all():
        return []

    def distinct(rows: Floats) -> bool:
        return bool(np.diff(np.sort(rows, axis=1), axis=1).all())

    formats = []
    if width == 3 and (matrix[:, 0] != matrix[:, 1]).any():
        # A lattice has many values over one pair; a sparse matrix has one, but for a slip.
        pairs, triples = (len(np.unique(matrix[:, :stop], axis=0)) for stop in (2, 3))
        if triples - pairs <= len(matrix) // 5:
            formats.append("sparse")
    if width > 3 and distinct(matrix[:, :-1]):
        formats.append("simplices")
    if are_labels(matrix[:, -1]).all() and distinct(matrix):
        formats.append("facets")
    return formats


def _refuse_image(column: Floats) -> None:
    """Perseus and GUDHI write an image as its dimension, its sides and its values."""
    if column[0] in (2, 3, 4) and len(column) > 5:
        sides = np.abs(column[1 : 1 + int(column[0])])
        if math.prod(sides.tolist()) == len(column) - 1 - len(sides) and are_labels(sides).all():
            raise not_read("a cubical image", "triangulate it, or pass --format point-cloud")
