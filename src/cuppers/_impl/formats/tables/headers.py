"""A first row that has numbers, and is a header all the same."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from cuppers._impl.formats.content import Floats
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.tables.cells import BLANK, NUMBER, WORD, sample
from cuppers._impl.formats.tables.grid import Grid, are_whole
from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import option, quoted

INDEX_NAME = re.compile(
    r"|#|unnamed: 0(\.\d+)*|\.\.\.\d|level_\d|index|idx"
    r"|row|row\.?names?|n[or]\.?|(.*[ _.])?id|name",
    re.I,
)
_INTEGER = re.compile(r"[-+]?\d+")


def counts(values: Floats) -> bool:
    """Whether these are 0, 1, 2, … or 1, 2, 3, …"""
    starts = len(values) > 0 and values[0] in (0, 1)
    return starts and np.array_equal(values, values[0] + np.arange(len(values)))


def labels_rows(grid: Grid) -> bool:
    """Whether the first column counts the rows, or is all text."""
    return counts(grid.values[:, 0]) or bool((grid.kinds[:, 0] == WORD).all())


class _Top:
    """The first row of a table, beside its `body` and the body's first column, `side`."""

    def __init__(self, grid: Grid, reading: Reading) -> None:
        self.grid, self.body, self.texts = grid, grid.without_first_row(), grid.texts(0)
        self.row, self.side = grid.values[0, : len(self.texts)], self.body.values[:, 0]
        self.has_corner = INDEX_NAME.fullmatch(self.texts[0]) is not None
        self.is_mirrored = np.array_equal(self.row[1:], self.side) and are_whole(self.side)
        self.is_named = grid.kinds[0, 0] == WORD and len(self.row) > 3
        # Where the row has numbers, if it is as wide as the body and they are integers that count.
        numbered = np.flatnonzero(grid.kinds[0] == NUMBER)
        may_be_matrix = grid.is_hollow and reading.format != "point-cloud"
        fits = self.body.is_rectangle and len(self.row) == self.body.width and not may_be_matrix
        fits = fits and counts(self.row[numbered]) and not self.has_corner
        self.numbered = numbered if fits and all(self.integers(0, numbered)) else numbered[:0]

    def integers(self, row: int, columns: np.ndarray) -> list[bool]:
        texts = self.grid.texts(row)
        return [_INTEGER.fullmatch(texts[column]) is not None for column in columns]


def empty_corner(top: _Top) -> bool:
    """`,2001,2002 / a,0.5,1 / b,2,3`: the corner is empty, above the labels of the rows."""
    return top.grid.kinds[0, 0] == BLANK and labels_rows(top.body)


def index_and_numbers(top: _Top) -> bool:
    """`id,0,1 / 7,0.5,1 / 3,2,3`: pandas' numbered columns, beside an index."""
    has_index = labels_rows(top.body) or are_whole(top.side)
    return top.has_corner and has_index and counts(top.row[1:])


def named_corner(top: _Top) -> bool:
    """`subject,7,3,9 / 7,0,1,2 / 3,1,0,4 / 9,2,4,0`: the same labels above and beside."""
    return top.is_named and top.is_mirrored and not re.search(r"\d", top.texts[0])


def no_corner(top: _Top) -> bool:
    """`1 2 3 / 1 0 5 2 / 2 5 0 4 / 3 2 4 0`: R names every column but that of the labels."""
    if top.has_corner or not top.body.is_rectangle or len(top.row) != top.body.width - 1:
        return False
    numbered = counts(top.row) and labels_rows(top.body) and len(top.body) > 2
    return len(top.row) > 1 and (numbered or np.array_equal(top.row, top.side))


def triangle_of_r(top: _Top) -> bool:
    """`1 2 / 2 0.5 / 3 1.5 2.5`: as R prints a `dist`."""
    steps = np.array_equal(top.row + 1, top.side) and np.array_equal(top.body.lengths, top.side)
    return len(top.row) > 1 and steps and counts(top.row)


def numbers_above_distances(top: _Top) -> bool:
    """`0,1,2 / 0,5,2 / 5,0,4 / 2,4,0`: without the row, it is square with a zero diagonal."""
    return len(top.numbered) > 1 and top.body.is_hollow


def mirrored_labels(top: _Top) -> bool:
    """`,7,3 / 7,0,1 / 3,1,0`: so would a matrix look whose first cell is lost or damaged."""
    distinct = top.is_mirrored and len(np.unique(top.side)) == len(top.side)
    return distinct and (top.has_corner or top.is_named)


def numbers_above_fractions(top: _Top) -> bool:
    """`0,1 / 0.5,1.0 / 2.5,3.0`: pandas' numbered columns, in a table with no other integers."""
    others = (1, *sample(range(1, len(top.grid))))
    return len(top.numbered) > 1 and not any(any(top.integers(at, top.numbered)) for at in others)


CERTAIN = (
    empty_corner,
    index_and_numbers,
    named_corner,
    no_corner,
    triangle_of_r,
    numbers_above_distances,
)
LIKELY = (mirrored_labels, numbers_above_fractions)  # these get a warning


def without_numeric_header(grid: Grid, reading: Reading) -> Grid:
    """The rows below a line that gives the size, and below one that numbers the columns."""
    if _gives_the_size(grid):
        grid = grid.without_first_row().noting(f"{grid.place(0)} gives the size")
    if reading.header is not None or len(grid) < 2 or len(grid.names) >= max(1, grid.width - 1):
        return grid
    top = _Top(grid, reading)
    row = f"{grid.place(0)} ({quoted(','.join(top.texts))})"
    if len(top.row) < 2 or not any(rule(top) for rule in CERTAIN):
        if len(top.row) < 2 or not any(rule(top) for rule in LIKELY):
            if _may_be_from_pandas(top, reading):
                warn(f"{row} was read as data; if it is a header, pass {option('header', True)}")
            return grid
        warn(f"{row} was read as labels; if it is data, pass {option('header', False)}")
    names = ("", *top.texts) if triangle_of_r(top) else tuple(top.texts)
    return replace(top.body, headers=(names,)).noting(f"{grid.place(0)} is a header")


def _gives_the_size(grid: Grid) -> bool:
    """`3 2 / 0 1 / …` above three rows, or PHYLIP's `3 / A / B 1 / C 5 2`."""
    rows = len(grid) - 1
    if rows < 3 or grid.values[0, 0] != rows or grid.lengths[0] == grid.width:
        return False
    fits = grid.inside[1:].all() or (grid.kinds[1:, 0] == WORD).all()
    return bool(fits) and grid.texts(0) in ([str(rows)], [str(rows), str(grid.width)])


def _may_be_from_pandas(top: _Top, reading: Reading) -> bool:
    """`0,1,2,3` above integers, or `0` above one column: it is as likely to be data."""
    if not len(top.numbered) or top.row[0] != 0:
        return False
    if top.grid.width == 1:
        is_sorted = are_whole(top.side) and (top.side[1:] >= top.side[:-1]).all()
        return not is_sorted and reading.format in (None, "point-cloud")
    return len(top.numbered) > (1 if reading.format == "point-cloud" else 3)
