"""Points and distances from a table: Ripser's five text formats."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.content import Distances, Floats, Points
from cuppers._impl.formats.tables.cells import NUMBER, WORD
from cuppers._impl.formats.tables.grid import Grid
from cuppers._impl.support.errors import InputError
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import counted

# What the engine keeps for a vertex, edges aside.
_BYTES_A_VERTEX = 200


def point_cloud(grid: Grid) -> Points:
    """One point a row."""
    matrix = grid.matrix()
    grid.refuse(np.isinf(grid.values), "is not finite, as a coordinate must be")
    return Points(matrix, grid.notes)


def full_matrix(grid: Grid) -> Distances:
    """One row of the matrix a row. One triangle may be left empty."""
    if (side := triangle_side(grid)) and len(grid) > 1:
        return lower_triangle(grid) if side == "lower" else upper_triangle(grid)
    matrix = grid.matrix()
    if len(grid) != grid.width:
        raise InputError(
            f"a distance matrix is square, but this has {counted(len(grid), 'row')} of "
            f"{counted(grid.width, 'number')}; --columns and --header leave out labels, and "
            "--format lower-distance or upper-distance reads a triangle"
        )
    return Distances(matrix, len(matrix), grid.notes)


def lower_triangle(grid: Grid) -> Distances:
    """d10; d20 d21; …, with or without the diagonal."""
    values, size, diagonal = _triangle(grid, "lower")
    if diagonal:
        values = np.delete(values, np.cumsum(np.arange(1, size + 1)) - 1)
    return _condensed(from_lower(values, size), size, grid, "lower")


def upper_triangle(grid: Grid) -> Distances:
    """d01 d02 …; d12 …, with or without the diagonal."""
    values, size, diagonal = _triangle(grid, "upper")
    if diagonal:
        lengths = np.arange(size, 0, -1)
        values = np.delete(values, np.cumsum(lengths) - lengths)
    return _condensed(values, size, grid, "upper")


def sparse_triples(grid: Grid) -> Distances:
    """`i j d` a row."""
    from scipy.sparse import coo_array

    matrix = grid.matrix()
    if grid.width != 3:
        raise InputError(
            f"{grid.place(0)}: a sparse entry is i, j and their distance, "
            f"but the row has {counted(grid.width, 'number')}"
        )
    bad = ~are_labels(matrix)
    bad[:, 2] = False
    grid.refuse(bad.ravel(), "is not the number of a vertex, an integer from 0")
    size = int(matrix[:, :2].max()) + 1
    require_vertices(size)
    ends = matrix[:, :2].astype(np.int64)
    notes = [*grid.notes, counted(len(matrix), "entry", "entries")]
    if unnamed := size - len(np.unique(ends)):
        notes.append(f"{counted(unnamed, 'vertex', 'vertices')} in no entry, counting from 0")
    entries = coo_array((matrix[:, 2], (ends[:, 0], ends[:, 1])), shape=(size, size))
    return Distances(entries, size, tuple(notes))


def require_vertices(size: int) -> None:
    """Refuse a sparse matrix whose size alone is too much."""
    require(
        _BYTES_A_VERTEX * min(size, 10**30),
        f"a matrix on {size:.4g} vertices",
        "number the vertices from 0, without gaps",
    )


def are_labels(values: Floats) -> NDArray[np.bool_]:
    """Which values could number a vertex."""
    return np.asarray((values == np.floor(values)) & (values >= 0) & (values < np.inf))


def points_of_triangle(count: int) -> int | None:
    """The n with n(n − 1)/2 = count, if there is one."""
    size = (1 + math.isqrt(1 + 8 * count)) // 2
    return size if size * (size - 1) // 2 == count else None


def from_lower(values: Floats, size: int) -> Floats:
    """A lower triangle, in the order of `pdist`."""
    condensed = np.empty(len(values))
    row_starts, end = np.cumsum(np.arange(size)) - np.arange(size), 0
    for column in range(size - 1):
        start, end = end, end + size - 1 - column
        condensed[start:end] = values[row_starts[column + 1 :] + column]
    return condensed


def triangle_side(grid: Grid) -> str | None:
    """ "lower" or "upper", if the numbers stand in the shape of that triangle."""
    filled = grid.kinds == NUMBER
    if (grid.kinds == WORD).any() or not filled.any():
        return None
    before = np.concatenate(([0], np.cumsum(filled)))
    counts = before[grid.starts + grid.lengths] - before[grid.starts]
    rows = np.flatnonzero(counts)
    counts, rising = counts[rows], np.arange(1, len(rows) + 1)
    if len(rows) < len(grid) - 1 or rows[-1] - rows[0] >= len(rows):
        return None
    side = "lower" if counts[0] == 1 else "upper"
    if not np.array_equal(counts, rising if side == "lower" else rising[::-1]):
        return None
    # Each row's numbers stand together: at the left, or for an upper triangle at the right.
    columns, ends = grid.cell_columns[filled], np.cumsum(counts)
    first, last = columns[ends - counts], columns[ends - 1]
    aligned = not first.any() or (side == "upper" and (last == last[0]).all())
    return side if aligned and np.array_equal(last - first + 1, counts) else None


def _triangle(grid: Grid, side: str) -> tuple[Floats, int, bool]:
    """The numbers in order, the number of points, and whether the diagonal is among them."""
    shape = triangle_side(grid)
    values = grid.values[grid.kinds == NUMBER] if shape else grid.values
    if shape is None:
        grid.require_numbers()
    elif shape != side and len(values) > 1:
        raise InputError(
            f"its rows have the shape of the {shape} triangle, not the {side}; "
            f"pass --format {shape}-distance"
        )
    if shape is None and len(grid) > 2 and grid.is_hollow:
        raise InputError("it is a full square matrix, not a triangle; pass --format distance")
    size = points_of_triangle(len(values))
    if size is None:
        steps = np.diff(grid.lengths) != (1 if side == "lower" else -1)
        hint = ""
        if 0 < steps.sum() <= max(2, len(grid) // 4) and len(grid) > 2:
            hint = f"; the rows lose their step at {grid.place(int(steps.argmax()) + 1)}"
        raise InputError(
            f"a triangle of distances has n(n − 1)/2 numbers, and this has {len(values):,}{hint}"
        )
    lengths = np.arange(1, size) if side == "lower" else np.arange(size - 1, 0, -1)
    diagonal = np.cumsum(lengths) - (1 if side == "lower" else lengths)
    # Zeros in those places could be distances only if all the points were one.
    if size > 2 and not values[diagonal].any() and values.any():
        return values, size - 1, True
    return values, size, False


def _condensed(values: Floats, size: int, grid: Grid, side: str) -> Distances:
    return Distances(values, size, (f"{side} triangle", *grid.notes))
