"""Points and distances from a table: Ripser's five text formats."""

from __future__ import annotations

import math

import numpy as np

from cuppers._impl.filtrations.arrays import EXACT, check_integers
from cuppers._impl.formats.content import Distances, Floats, Points
from cuppers._impl.formats.options import Reading, as_format
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import counted, option
from cuppers._impl.tabular.cells import NUMBER, WORD, quantity
from cuppers._impl.tabular.grid import Grid, Mask
from cuppers.errors import InputError

# What the engine keeps for a vertex, edges aside.
_BYTES_A_VERTEX = 200
FIRST_VERTEX = Reading.declare(
    "first_vertex", "The number of the first vertex of a sparse matrix.", ("0", "1")
)


def exact(grid: Grid, cells: Mask | bool = True) -> Grid:
    """The grid, unless `cells` has integers that are too large for floats to tell apart."""
    least, most = (each.reduce(grid.values, None, initial=0) for each in (np.fmin, np.fmax))
    if grid.cells is not None and max(-least, most) >= EXACT:
        large = np.argwhere(cells & (np.abs(grid.values) > EXACT / 2) & np.isfinite(grid.values))
        texts = (quantity(grid.text(row, column))[0] for row, column in large.tolist())
        check_integers((int(t) for t in texts if t.lstrip("-+").isdecimal()), "its numbers")
    return grid


def point_cloud(grid: Grid, reading: Reading) -> Points:
    """One point a row."""
    matrix = exact(grid).matrix()
    grid.refuse(np.isinf(matrix), "is not finite, as a coordinate must be")
    return Points(matrix, grid.notes)


def full_matrix(grid: Grid, reading: Reading) -> Distances:
    """One row of the matrix a row. One triangle may be left empty."""
    if (side := triangle_side(grid)) and len(grid) > 1:
        return triangle(side, grid, reading)
    matrix = exact(grid).matrix()
    if len(grid) != grid.width:
        raise InputError(
            f"a matrix of pairs is square, but this has {counted(len(grid), 'row')} of "
            f"{counted(grid.width, 'number')}; {option('columns')} and {option('header', True)} "
            f"leave out labels, and {as_format('lower-distance')} or "
            f"{as_format('upper-distance')} reads a triangle"
        )
    return Distances(matrix, len(matrix), grid.notes)


def triangle(side: str, grid: Grid, reading: Reading) -> Distances:
    """d10; d20 d21; … if "lower", and d01 d02 …; d12 … if "upper", with or without the diagonal."""
    values, shape = exact(grid).values[grid.kinds == NUMBER], triangle_side(grid)
    if shape is None:
        grid.require_numbers()
        if len(grid) > 2 and grid.is_hollow:
            raise InputError(f"it is a full square, not a triangle; pass {as_format('distance')}")
    elif shape != side and len(values) > 1:
        raise InputError(
            f"its rows have the shape of the {shape} triangle, not the {side}; "
            f"pass {as_format(f'{shape}-distance')}"
        )
    if (size := points_of_triangle(len(values))) is None:
        steps, hint = np.diff(grid.lengths) != (1 if side == "lower" else -1), ""
        if 0 < steps.sum() <= max(2, len(grid) // 4) and len(grid) > 2:
            hint = f"; the rows lose their step at {grid.place(int(steps.argmax()) + 1)}"
        raise InputError(
            f"a triangle of distances has n(n − 1)/2 numbers, and this has {len(values):,}{hint}"
        )
    # Zeros in these places could be distances only if all the points were one.
    places = diagonal_places(side, size - 1)
    is_unit = reading.correlation and np.abs(values[places] - 1).max(initial=0) <= 1e-3
    if size > 2 and (is_unit or (not values[places].any() and values.any())):
        values, size = np.delete(values, places), size - 1
    values = from_lower(values, size) if side == "lower" else values
    return Distances(values, size, (f"{side} triangle", *grid.notes))


def sparse_triples(grid: Grid, reading: Reading) -> Distances:
    """`i j d` a row."""
    from scipy.sparse import coo_array

    matrix, other = grid.matrix(), f"For any labels, or no weights, pass {as_format('graph')}"
    if grid.width != 3:
        raise InputError(
            f"{grid.place(0)}: a sparse entry is i, j and their distance, "
            f"but the row has {counted(grid.width, 'number')}. {other}"
        )
    first, is_end = int(reading.first_vertex or 0), np.array([True, True, False])
    bad = ((matrix != np.floor(matrix)) | (matrix < first) | (matrix == np.inf)) & is_end
    grid.refuse(bad, f"is not the number of a vertex, an integer from {first}. {other}")
    size = int(exact(grid, ~is_end).values[:, :2].max()) + 1 - first
    require(
        _BYTES_A_VERTEX * min(size, 10**30),
        f"a matrix on {size:.4g} vertices",
        f"to use only the vertices that occur, pass {as_format('graph')}",
    )
    ends = matrix[:, :2].astype(np.int64) - first
    notes = [*grid.notes, counted(len(matrix), "entry", "entries")]
    if unnamed := size - len(np.unique(ends)):
        notes.append(f"{counted(unnamed, 'vertex', 'vertices')} in no entry, from {first} on")
    if unnamed == 1 and ends.min() == 1 and reading.first_vertex is None:
        raise InputError(
            f"every vertex but 0 is in an entry. If they count from 1, pass "
            f"{option('first_vertex', 1)}; if 0 is a lone vertex, pass {option('first_vertex', 0)}"
        )
    entries = coo_array((matrix[:, 2], (ends[:, 0], ends[:, 1])), shape=(size, size))
    return Distances(entries, size, tuple(notes), range(1, size + 1) if first else None)


def points_of_triangle(count: int) -> int | None:
    """The n with n(n − 1)/2 = count, if there is one."""
    size = (1 + math.isqrt(1 + 8 * count)) // 2
    return size if size * (size - 1) // 2 == count else None


def from_lower(values: Floats, size: int) -> Floats:
    """A lower triangle, in the order of `pdist`."""
    starts = np.cumsum(np.arange(size)) - np.arange(size)
    return np.concatenate([values[starts[column + 1 :] + column] for column in range(size)])


def triangle_side(grid: Grid) -> str | None:
    """ "lower" or "upper", if the numbers stand in the shape of that triangle."""
    if abs(len(grid) - grid.width) > 2 or (grid.kinds == WORD).any():
        return None
    filled = grid.kinds == NUMBER
    rows, columns = np.flatnonzero(filled.any(axis=1)), np.flatnonzero(filled.any(axis=0))
    if len(rows) < max(1, len(grid) - 1):
        return None
    box, at_left = filled[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1], columns[0] == 0
    lower = np.tri(len(box), dtype=bool)
    if at_left and np.array_equal(box, lower):
        return "lower"
    is_upper = np.array_equal(box, lower.T) or (at_left and np.array_equal(box, lower[::-1]))
    return "upper" if is_upper else None


def diagonal_places(side: str, rows: int) -> np.ndarray:
    lengths = np.arange(1, rows + 1) if side == "lower" else np.arange(rows, 0, -1)
    return np.asarray(np.cumsum(lengths) - (1 if side == "lower" else lengths))
