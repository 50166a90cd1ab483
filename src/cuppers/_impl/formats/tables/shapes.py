"""Telling what a table holds by its shape. Where two formats fit, the user is asked."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np

from cuppers._impl.filtrations.meaning import meaning
from cuppers._impl.formats.content import Floats
from cuppers._impl.formats.foreign import DIAGRAM, PHAT, not_read
from cuppers._impl.formats.options import Reading, as_format
from cuppers._impl.formats.tables.geometry import diagonal_places, points_of_triangle, triangle_side
from cuppers._impl.support.wording import counted, option
from cuppers._impl.tabular.cells import NUMBER, WORD
from cuppers._impl.tabular.grid import Grid, are_labels, are_whole
from cuppers.errors import InputError

_TRIANGLES = ["lower-distance", "upper-distance"]
_IF_POINTS = f"If the rows are points, pass {as_format('point-cloud')}"
_IF_CORRELATIONS = (
    "its diagonal is 1, as in correlations or other similarities; to take 1 − C as distances, "
    f"pass {option('correlation', True)}. If it is not so"
)
_OF_A_PAIR = re.compile(r"(.*[ _.])?(dist(ance)?|(dis)?similarity|corr(elation)?)", re.I)
_MEANINGS = {
    "point-cloud": "one point a row",
    "distance": "a full distance matrix",
    "lower-distance": "a lower triangle, Ripser's order",
    "upper-distance": "an upper triangle, the order of pdist",
    "sparse": "i, j and their distance, counting from 0",
    "graph": "edges, on the vertices that occur",
    "simplices": "vertices, then a value",
    "facets": "the vertices of one facet a row",
}


def ambiguous(why: str, formats: Sequence[str]) -> InputError:
    """The error for a file that could be any of `formats`."""
    choices = " or ".join(f"{as_format(name)} ({_MEANINGS[name]})" for name in formats)
    joint = "," if why.endswith(("so", "differ")) else ";"
    return InputError(f"{why}{joint} say what the file holds with {choices}")


def complex_format(grid: Grid) -> str | None:
    """The layout of a complex or an image, if the rows as they stand can only be one."""
    if not grid.is_numbers:
        return None
    first, lengths = grid.values[:, 0], grid.lengths
    if grid.width == 1 and first[0] in (2, 3, 4) and len(grid) > 5:
        # `2 / 2 / 3 / …`: the number of axes, their lengths, and just so many values.
        sides = np.abs(first[1 : 1 + int(first[0])])
        if are_whole(sides) and math.prod(sides.tolist()) == len(grid) - 1 - len(sides):
            return "perseus-image"
    if grid.is_rectangle or triangle_side(grid):
        return None
    # `0 4 0 / 0 5 0 / 1 4 5 2`: k, k + 1 vertices and a value. Its reader points out any slip.
    fits = first == lengths - 3
    if fits.all() or (fits.mean() > 0.8 and _has_vertices(grid)):
        return "simplex-tree"
    # `2 / 1 0 0 1 0 3 / 0 5 5 1`: Perseus 4 opens with the number of coordinates of a vertex.
    if lengths[0] == 1 and first[0] >= 1 and np.abs(first).max() < 1e9:
        is_uniform = lengths[1] == 1 and (lengths[2:] == (first[0] + 1) * first[1] + 1).all()
        if is_uniform or (lengths[1:] == (first[1:] + 1) * first[0] + 2).all():
            return "perseus"
    # `0 / 0 / 1 0 1`: PHAT's dimension and faces.
    if lengths[0] == 1 and (np.where(first == 0, 1, first + 2) == lengths).all():
        raise not_read(*PHAT)
    if not _has_vertices(grid):
        return None
    # `0 1 0.5 / 0 1 2 1.5`: fractions end rows of two lengths, or every vertex has a row.
    last = grid.values[np.arange(len(grid)), lengths - 1]
    lists_vertices = np.isin(_vertices(grid), first[lengths == 2]).all()
    return (
        "simplices"
        if lists_vertices or len(np.unique(lengths[last > np.floor(last)])) > 1
        else None
    )


def table_format(grid: Grid, reading: Reading) -> str:
    """The layout of a table without margins."""
    names, matrix = {name.lower() for name in grid.names}, grid.values
    if reading.correlation:
        if 1 in matrix.shape:
            raise ambiguous("its numbers are in one line", _TRIANGLES)
        return "distance"
    if {"birth", "death"} <= names:
        raise not_read(*DIAGRAM)
    if len(grid) > 1 and (side := triangle_side(grid)):
        return _triangle(grid, side)
    if grid.kinds.any():
        raise _uneven(grid)
    if {"x", "y"} <= names and not (grid.is_hollow and np.allclose(matrix, matrix.T, 0.01)):
        return "point-cloud"
    is_a_line = 1 in matrix.shape and matrix.size > 1
    if is_a_line and points_of_triangle(matrix.size) and matrix.min() >= 0:
        why = f"its {matrix.size:,} numbers may be a triangle of distances"
        raise ambiguous(why, [*_TRIANGLES, "point-cloud"])
    if _is_matrix_of_pairs(grid):
        return "distance"
    _refuse_vertices(grid, reading)
    return "point-cloud"


def _triangle(grid: Grid, side: str) -> str:
    """`1 / 5,2 / 4,6,3`: rows of 1, 2, 3, … numbers, or the reverse."""
    values = grid.values[grid.kinds == NUMBER]
    diagonal = values[diagonal_places(side, math.isqrt(2 * len(values)))]
    is_unit = np.allclose(diagonal, 1, atol=1e-3) and np.abs(values).max() <= 1.001
    if is_unit and not are_whole(values):
        raise ambiguous(_IF_CORRELATIONS, [f"{side}-distance"])
    if len(grid) < 3 and side == "upper":
        raise ambiguous(f"{grid.place(1)} lacks a value, unless it ends a triangle", _TRIANGLES[1:])
    return f"{side}-distance"


def _uneven(grid: Grid) -> InputError:
    """`0.5,1 / 2 / 3,4`: other rows of several lengths, or with holes, fit nothing for certain."""
    if (grid.kinds == WORD).sum() > len(grid) / 2:
        return ambiguous("many of its cells are not numbers", ["graph", "simplices", "facets"])
    grid.require_numbers()
    numbers, steps = grid.values[grid.inside], np.diff(grid.lengths)
    formats = ["simplices"] * _has_vertices(grid) + ["facets"] * are_labels(np.abs(numbers))
    for step in (1, -1):
        if (steps == step).sum() >= max(3, len(grid) // 2) and not formats:
            row = int((steps != step).argmax()) + 1 if (steps != step).any() else 0
            return InputError(
                f"{grid.place(row)}: the rows form a triangle of distances, but this one, with "
                f"{counted(int(grid.lengths[row]), 'number')}, is out of step"
            )
    if points_of_triangle(len(numbers)) and numbers.min() >= 0:
        formats += _TRIANGLES
    if formats:
        return ambiguous(f"{grid.uneven()}. If the rows are meant to differ", formats)
    return InputError(grid.uneven())


def _is_matrix_of_pairs(grid: Grid) -> bool:
    """Asks `meaning`, and refuses by its lines a matrix that was damaged or cut short."""
    size = min(grid.values.shape)
    square = grid.values[:size, :size]
    if size < 3:  # with its last point twice, a matrix of two is large enough to be told
        is_square = grid.values.shape == (2, 2)
        return is_square and meaning(square[[0, 1, 1]][:, [0, 1, 1]]).kind == "distances"
    kind, why = meaning(square)
    if len(grid) != grid.width:
        if kind == "distances" and np.array_equal(square, square.T) and square[0, 1:].all():
            raise InputError(
                f"it starts as a distance matrix, but has {len(grid):,} rows of {grid.width:,} "
                f"numbers; is it cut short? {_IF_POINTS}"
            )
        return False
    if kind == "correlations":
        raise ambiguous(_IF_CORRELATIONS, ["distance", "point-cloud"])
    if kind == "doubt":
        why += f". For an image, pass {option('filtration', 'cubical')}. If it is not so"
        raise ambiguous(why, ["distance", "point-cloud"])
    if grid.is_hollow and np.tril(square).any() and np.triu(square).any():
        rounding = 0.011 * np.abs(square[np.isfinite(square)]).max()
        if (differs := ~np.isclose(square, square.T, rtol=0, atol=rounding)).any():
            row, column = divmod(int(differs.argmax()), size)
            raise InputError(
                f"it is square with a zero diagonal, but not symmetric: {grid.place(row, column)} "
                f"has {grid.text(row, column)}, and {grid.place(column, row)} has "
                f"{grid.text(column, row)}. {_IF_POINTS}"
            )
    return kind == "distances"


def _refuse_vertices(grid: Grid, reading: Reading) -> None:
    """`0 1 0.5 / 1 2 0.25`: integers from 0 that obey the rules of a graph or a complex."""
    matrix, width = grid.values, grid.width
    if width < 2 or not are_whole(matrix[:, :-1]):
        return

    def distinct(rows: Floats) -> bool:
        return all(np.diff(np.sort(some, axis=1), axis=1).all() for some in (rows[:100], rows))

    # `1,5,2,5,0.5 / 1,5,3,6,2.5`: each end of a pair has several columns.
    if width > 3 and reading.columns is None:
        starts, ends = (
            {*map(tuple, p.tolist())} for p in np.hsplit(matrix[:1000, :-1], [width // 2])
        )
        recur = starts & ends and len(starts | ends) <= min(len(grid), 1000)
        is_named = _OF_A_PAIR.fullmatch("".join(grid.names[-1:]))
        if is_named or (recur and not are_whole(matrix[:, -1])):
            why = "it seems to list pairs with a distance each (a graph has a column for each end)"
            raise ambiguous(why, ["graph", "point-cloud"])
    if not are_labels(matrix[:, :-1]):
        return
    formats = ["simplices"] * (width > 3 and distinct(matrix[:, :-1]))
    if width == 3 and (matrix[:, 0] != matrix[:, 1]).any():
        # A lattice has many values over one pair; a sparse matrix has one, but for a slip.
        some = matrix[:100_000]
        pairs, triples = (len(np.unique(some[:, :stop], axis=0)) for stop in (2, 3))
        formats += ["sparse", "graph"] * (triples - pairs <= len(some) // 5)
    if are_labels(matrix[:, -1]) and distinct(matrix):
        formats += ["graph", "facets"] if width == 2 else ["facets"]
    if formats:
        which = "all its columns" if are_labels(matrix) else "its first columns"
        raise ambiguous(f"{which} could be the numbers of vertices", [*formats, "point-cloud"])


def _vertices(grid: Grid) -> Floats:
    """Every cell but the last of its row."""
    return np.asarray(grid.values[:, :-1][grid.inside[:, 1:]])


def _has_vertices(grid: Grid) -> bool:
    return bool(grid.lengths.min() > 1) and are_labels(np.abs(_vertices(grid)))
