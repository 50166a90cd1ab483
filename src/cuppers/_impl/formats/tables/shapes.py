"""Telling what a table holds by its shape. Where two formats fit, the user is asked.

Each rule gives a format, or raises, or gives None and leaves the table to the next.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from cuppers._impl.formats.content import Floats
from cuppers._impl.formats.foreign import DIAGRAM, PHAT, not_read
from cuppers._impl.formats.options import as_format
from cuppers._impl.formats.tables.cells import WORD
from cuppers._impl.formats.tables.geometry import diagonal_of, points_of_triangle, triangle_side
from cuppers._impl.formats.tables.grid import Grid, are_labels, are_whole
from cuppers._impl.support.wording import counted, option
from cuppers.errors import InputError

_TRIANGLES = ["lower-distance", "upper-distance"]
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


def dimension_first(grid: Grid) -> str | None:
    """`0 4 0 / 0 5 0 / 1 4 5 2`: k, k + 1 vertices and a value. Its reader points out any slip."""
    fits = grid.values[:, 0] == grid.lengths - 3
    return "simplex-tree" if fits.all() or (fits.mean() > 0.8 and _has_vertices(grid)) else None


def coordinates_of_vertices(grid: Grid) -> str | None:
    """`2 / 1 0 0 1 0 3 / 0 5 5 1`: Perseus 4 opens with the number of coordinates of a vertex."""
    first, lengths = grid.values[:, 0], grid.lengths
    if lengths[0] > 1 or first[0] < 1 or np.abs(first).max() >= 1e9:
        return None
    is_uniform = lengths[1] == 1 and (lengths[2:] == (first[0] + 1) * first[1] + 1).all()
    return (
        "perseus" if is_uniform or (lengths[1:] == (first[1:] + 1) * first[0] + 2).all() else None
    )


def boundary_matrix(grid: Grid) -> None:
    """`0 / 0 / 1 0 1`: PHAT's dimension and faces."""
    first = grid.values[:, 0]
    if grid.lengths[0] == 1 and (np.where(first == 0, 1, first + 2) == grid.lengths).all():
        raise not_read(*PHAT)


def vertices_then_a_value(grid: Grid) -> str | None:
    """`0 1 0.5 / 0 1 2 1.5`: fractions end rows of two lengths, or every vertex has a row."""
    if not _has_vertices(grid):
        return None
    fractional = grid.last != np.floor(grid.last)
    lists_vertices = np.isin(_vertices(grid), grid.values[grid.lengths == 2, 0]).all()
    return "simplices" if lists_vertices or len(np.unique(grid.lengths[fractional])) > 1 else None


# For numbers in rows of several lengths that are no triangle, before any margin is taken off.
COMPLEXES = (dimension_first, coordinates_of_vertices, boundary_matrix, vertices_then_a_value)


def births_and_deaths(grid: Grid) -> None:
    """`birth,death / 0.1,0.5`: a result, and no data."""
    if {"birth", "death"} <= {name.lower() for name in grid.names}:
        raise not_read(*DIAGRAM)


def triangle(grid: Grid) -> str | None:
    """`1 / 5,2 / 4,6,3`: rows of 1, 2, 3, … numbers, or the reverse."""
    if len(grid) == 1 or not (side := triangle_side(grid)):
        return None
    if len(grid) < 3 and side == "upper":
        raise ambiguous(f"{grid.place(1)} lacks a value, unless it ends a triangle", _TRIANGLES[1:])
    return f"{side}-distance"


def uneven_rows(grid: Grid) -> None:
    """`0.5,1 / 2 / 3,4`: other rows of several lengths, or with holes, fit nothing for certain."""
    if not grid.kinds.any():
        return
    if (grid.kinds == WORD).sum() > len(grid) / 2:
        raise ambiguous("many of its cells are not numbers", ["graph", "simplices", "facets"])
    grid.require_numbers()
    numbers, steps = grid.values[grid.inside], np.diff(grid.lengths)
    formats = ["simplices"] * _has_vertices(grid) + ["facets"] * are_labels(np.abs(numbers))
    for step in (1, -1):
        if (steps == step).sum() >= max(3, len(grid) // 2) and not formats:
            row = int((steps != step).argmax()) + 1 if (steps != step).any() else 0
            raise InputError(
                f"{grid.place(row)}: the rows form a triangle of distances, but this one, with "
                f"{counted(int(grid.lengths[row]), 'number')}, is out of step"
            )
    if points_of_triangle(len(numbers)) and numbers.min() >= 0:
        formats += _TRIANGLES
    if formats:
        raise ambiguous(f"{grid.uneven()}. If the rows are meant to differ", formats)
    raise InputError(grid.uneven())


def named_coordinates(grid: Grid) -> str | None:
    """`x,y / 0,1 / 1,2 / 0,2`: the header settles it."""
    has_axes = {"x", "y"} <= {name.lower() for name in grid.names}
    return "point-cloud" if has_axes and not _is_hollow(grid.values) else None


def triangle_in_a_line(grid: Grid) -> None:
    """`1,2,3,6,4,5`: n(n − 1)/2 numbers in one row or column may be either triangle."""
    size = grid.values.size
    if 1 in grid.values.shape and size > 1 and points_of_triangle(size) and grid.values.min() >= 0:
        why = f"its {size:,} numbers may be a triangle of distances"
        raise ambiguous(why, [*_TRIANGLES, "point-cloud"])


def square_with_zero_diagonal(grid: Grid) -> str | None:
    """`0,1,5 / 1,0,2 / 5,2,0`: distances, if it is symmetric or one half is all zero."""
    matrix = grid.values
    if len(grid) < 2 or len(grid) != grid.width:
        return None
    differs = _asymmetry(matrix) > (tolerance := _tolerance(matrix))
    # The root of a rounding error is far more than that error.
    if not differs.any() and np.abs(matrix.diagonal()).max() <= 100 * tolerance:
        return "distance"
    if len(grid) == 2 or not _is_hollow(matrix):
        return None
    is_half = not (np.tril(matrix).any() and np.triu(matrix).any())
    if is_half and np.count_nonzero(matrix) > len(grid):
        return "distance"
    row, column = divmod(int(differs.argmax()), len(grid))
    raise InputError(
        f"it is square with a zero diagonal, but not symmetric: {grid.place(row, column)} has "
        f"{grid.text(row, column)}, and {grid.place(column, row)} has {grid.text(column, row)}. "
        f"If the rows are points, pass {as_format('point-cloud')}"
    )


def symmetric_square(grid: Grid) -> None:
    """`2,.9,.5 / .901,3,.8 / .5,.8,4`: symmetric but for rounding, with another diagonal."""
    matrix = grid.values
    if len(grid) == grid.width > 2:
        others = matrix[~np.eye(len(grid), dtype=bool) & np.isfinite(matrix)]
        rounding = 0.02 * (others.max(initial=0) / 2 - others.min(initial=np.inf) / 2)
        if not (_asymmetry(matrix) > max(rounding, _tolerance(matrix))).any():
            raise ambiguous(
                "it is square and symmetric, but its diagonal is not zero (similarities must be "
                "turned into distances first; a distance matrix may have vertex values there)",
                ["distance", "point-cloud"],
            )


def unit_diagonal(grid: Grid) -> None:
    """`1,.9 / .9,1` or `1 / .9,1`: correlations, which give wrong bars as points or distances."""
    if min(grid.values.shape) < 2 or (diagonal := diagonal_of(grid)) is None:
        return
    matrix, side = grid.values, triangle_side(grid)
    if np.abs(diagonal - 1).max() > 1e-3 or (np.abs(matrix) > 1.001).any():
        return
    is_half = side or not (np.tril(matrix, -1).any() and np.triu(matrix, 1).any())
    if (matrix > np.floor(matrix)).any() and (is_half or not (_asymmetry(matrix) > 0.1).any()):
        others = [f"{side}-distance"] if side else ["distance", "point-cloud"]
        why = (
            "its diagonal is 1, as in correlations or other similarities; to take 1 − C as "
            f"distances, pass {option('correlation', True)}. If it is not so"
        )
        raise ambiguous(why, others)


def matrix_cut_short(grid: Grid) -> None:
    """`0,1,5,4.5 / 1,0,2,6 / 5,2,0,3`: a rectangle that starts as a distance matrix."""
    size = min(grid.values.shape)
    corner = grid.values[:size, :size]
    hollow = size > 2 and not corner.diagonal().any() and (corner > 0).sum() == size * (size - 1)
    if hollow and np.array_equal(corner, corner.T):
        raise InputError(
            f"it starts as a distance matrix, but has {len(grid):,} rows of {grid.width:,} "
            f"numbers; is it cut short? If the rows are points, pass {as_format('point-cloud')}"
        )


def columns_of_vertices(grid: Grid) -> None:
    """`0 1 0.5 / 1 2 0.25`: integers from 0 that obey the rules of a graph or a complex."""
    matrix, width = grid.values, grid.width
    if width < 2 or not are_labels(matrix[:, :-1]):
        return

    def distinct(rows: Floats) -> bool:
        return bool(np.diff(np.sort(rows, axis=1), axis=1).all())

    formats = ["simplices"] * (width > 3 and distinct(matrix[:, :-1]))
    if width == 3 and (matrix[:, 0] != matrix[:, 1]).any():
        # A lattice has many values over one pair; a sparse matrix has one, but for a slip.
        pairs, triples = (len(np.unique(matrix[:, :stop], axis=0)) for stop in (2, 3))
        formats += ["sparse", "graph"] * (triples - pairs <= len(matrix) // 5)
    if are_labels(matrix[:, -1]) and distinct(matrix):
        formats += ["graph", "facets"] if width == 2 else ["facets"]
    if formats:
        which = "all its columns" if are_labels(matrix) else "its first columns"
        raise ambiguous(f"{which} could be the numbers of vertices", [*formats, "point-cloud"])


# For a table without its margins. What none of them takes is points.
SHAPES = (
    births_and_deaths,
    unit_diagonal,
    triangle,
    uneven_rows,
    named_coordinates,
    triangle_in_a_line,
    square_with_zero_diagonal,
    symmetric_square,
    matrix_cut_short,
    columns_of_vertices,
)


def complex_format(grid: Grid) -> str | None:
    """The format of a complex or an image, if the rows as they stand can only be one."""
    if not grid.is_numbers:
        return None
    if grid.width == 1 and grid.values[0, 0] in (2, 3, 4) and len(grid) > 5:
        # `2 / 2 / 3 / …`: the number of axes, their lengths, and just so many values.
        sides = np.abs(grid.values[1 : 1 + int(grid.values[0, 0]), 0])
        if are_whole(sides) and math.prod(sides.tolist()) == len(grid) - 1 - len(sides):
            return "perseus-image"
    if grid.is_rectangle or triangle_side(grid):
        return None
    return next((found for rule in COMPLEXES if (found := rule(grid))), None)


def table_format(grid: Grid) -> str:
    """The format of a table without margins."""
    return next((found for rule in SHAPES if (found := rule(grid))), "point-cloud")


def correlation_format(grid: Grid) -> str:
    """The same, for a table that is known to hold correlations."""
    if 1 in grid.values.shape:
        raise ambiguous("its numbers are in one line", _TRIANGLES)
    return "distance"


def _vertices(grid: Grid) -> Floats:
    """Every cell but the last of its row."""
    return np.asarray(grid.values[:, :-1][grid.inside[:, 1:]])


def _has_vertices(grid: Grid) -> bool:
    return bool(grid.lengths.min() > 1) and are_labels(np.abs(_vertices(grid)))


def _tolerance(matrix: Floats) -> float:
    return 1e-5 * float(np.abs(matrix[np.isfinite(matrix)]).max(initial=0))


def _asymmetry(matrix: Floats) -> Floats:
    with np.errstate(invalid="ignore", over="ignore"):
        return np.abs(matrix - matrix.T)


def _is_hollow(matrix: Floats) -> bool:
    is_square = matrix.shape[0] == matrix.shape[1]
    return is_square and bool((np.abs(matrix.diagonal()) <= _tolerance(matrix)).all())
