"""Numbers that label the rows or columns of points or distances, though no header says so.

Each rule gives the table without them, or with a warning if they are in doubt; or else None.
"""

from __future__ import annotations

import re

import numpy as np

from cuppers._impl.formats.content import Floats
from cuppers._impl.formats.options import Reading, as_format
from cuppers._impl.formats.tables.cells import sample
from cuppers._impl.formats.tables.columns import leave_out_or_keep
from cuppers._impl.formats.tables.grid import Grid, are_labels, are_whole
from cuppers._impl.formats.tables.headers import counts
from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import option, quoted
from cuppers.errors import InputError

_TAG = re.compile(r"(.*[ _.])?(id|index|label|class|cluster|target|group)|unnamed: 0", re.I)
_OF_A_PAIR = re.compile(r"(.*[ _.])?(dist(ance)?|(dis)?similarity|corr(elation)?)", re.I)


def column_beside_a_matrix(grid: Grid, reading: Reading) -> Grid | None:
    """`7,0,1,2 / 3,1,0,4 / 9,2,4,0`: without its first column, it is a matrix of pairs."""
    rest = grid.values[:, 1:]
    is_counted = _counts_rows(grid) and rest.shape[1] == len(grid) and not rest.diagonal().any()
    if is_counted or _is_pairwise(rest, reading):
        note = f"column {grid.columns[0] + 1} labels the rows"
        return grid.with_columns(range(1, grid.width)).noting(note)
    return None


def row_above_a_matrix(grid: Grid, reading: Reading) -> Grid | None:
    """`7,3,9 / 0,1,2 / 1,0,4 / 2,4,0`: likewise without its first row."""
    if reading.header is None and not grid.headers and _is_pairwise(grid.values[1:], reading):
        return grid.without_first_row().noting(f"{grid.place(0)} is a header")
    return None


def pairs_in_long_form(grid: Grid, reading: Reading) -> Grid | None:
    """`1,5,2,5,0.5 / 1,5,3,6,2.5 / 2,5,3,6,1.5`: the labels of two things, then their distance."""
    half, labels = grid.width // 2, grid.values[:, :-1]
    if reading.format or grid.width < 4 or not are_whole(labels):
        return None
    starts, ends = ({*map(tuple, part[:1000].tolist())} for part in np.hsplit(labels, [half]))
    rows = min(len(grid), 1000)
    recur = starts & ends and len(starts | ends) <= rows and not are_whole(grid.values[:, -1])
    if recur or (grid.names and _OF_A_PAIR.fullmatch(grid.names[-1])):
        warn(
            "it seems to list pairs with a distance each, but its rows were read as points. For "
            f"the edges of a graph, give each end one column, and pass {as_format('graph')}"
        )
        return grid
    return None


def column_that_counts(grid: Grid, reading: Reading) -> Grid | None:
    """`1,0.5 / 2,1.5 / 3,0.2 / 4,2.5`: an index, or a coordinate."""
    if not _counts_rows(grid):
        return None
    if not grid.is_hollow and grid.text(len(grid) - 1, 0).isdecimal():
        number = grid.columns[0] + 1
        doubt = f"column {number} counts the rows, so it may be an index and no coordinate"
        if not (number > 1 or grid.headers or reading.format or are_whole(grid.values)):
            raise InputError(f"{doubt}; {leave_out_or_keep()}")
        warn(f"{doubt}; to leave it out, pass {option('columns', '2-' if number == 1 else None)}")
    return grid


def column_of_classes(grid: Grid, reading: Reading) -> Grid | None:
    """`x,label / 0.5,1 / 2.5,1 / 1.5,2`: integers beside fractions, by name or without repeats."""
    if not _may_be_points(grid, reading) or are_whole(grid.values):
        return None
    named = (at for at, name in enumerate(grid.names[: grid.width]) if _TAG.fullmatch(name))
    found = [quoted(grid.names[at]) for at in named if are_whole(grid.values[:, at])]
    could_be_keys = not grid.headers and len(grid) >= 8 and grid.text(0, 0).isdecimal()
    if could_be_keys and _are_keys(grid.values[:, 0]):
        found.append(f"{grid.columns[0] + 1}, of distinct integers,")
    if found:
        warn(
            f"column {found[0]} was read as a coordinate; if it only labels the rows, leave it out "
            f"with {option('columns')}"
        )
    return grid if found else None


def row_of_years(grid: Grid, reading: Reading) -> Grid | None:
    """`2001,2002 / 0.5,1.5 / 2.5,0.5`. A curve may well start at a point such as (1, 0)."""
    top, others = grid.values[0], sample(range(1, len(grid)))
    if reading.header is not None or grid.headers or not _may_be_points(grid, reading):
        return None
    if len(grid) < 3 or grid.width < 2 or top.min() < 2 or not _are_keys(top):
        return None
    if grid.text(0, 0).isdecimal() and not any(are_whole(grid.values[row]) for row in others):
        warn(f"{grid.place(0)} was read as data; if it is a header, pass {option('header', True)}")
    return grid


STRAY_LABELS = (
    column_beside_a_matrix,
    row_above_a_matrix,
    pairs_in_long_form,
    column_that_counts,
    column_of_classes,
    row_of_years,
)


def without_stray_labels(grid: Grid, reading: Reading) -> Grid:
    """The table as the first rule that applies leaves it."""
    for rule in STRAY_LABELS if grid.is_written and not grid.kinds.any() else ():
        if (found := rule(grid, reading)) is not None:
            return found
    return grid


def _counts_rows(grid: Grid) -> bool:
    return len(grid) >= 4 and grid.width > 1 and counts(grid.values[:, 0])


def _may_be_points(grid: Grid, reading: Reading) -> bool:
    return reading.format != "distance" and not reading.correlation and not grid.is_hollow


def _are_keys(values: Floats) -> bool:
    return are_labels(values) and len(np.unique(values)) == len(values)


def _is_pairwise(matrix: Floats, reading: Reading) -> bool:
    """Whether it is symmetric, with the diagonal of distances or of correlations."""
    if reading.format == "point-cloud" or not matrix.shape[0] == matrix.shape[1] > 2:
        return False
    are_distances = not matrix.diagonal().any() and (matrix > 0).sum() > matrix.size // 2
    are_correlations = np.allclose(matrix.diagonal(), 1) and not are_whole(matrix)
    return (are_distances or are_correlations) and np.allclose(matrix, matrix.T, rtol=1e-6, atol=0)
