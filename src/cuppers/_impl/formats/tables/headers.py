"""The names of a written table's columns, which may be numbers."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from cuppers._impl.filtrations.meaning import meaning
from cuppers._impl.formats.options import Reading
from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import option, quoted
from cuppers._impl.tabular.cells import BLANK, NUMBER, WORD
from cuppers._impl.tabular.columns import INTEGER_LABEL
from cuppers._impl.tabular.grid import Floats, Grid, are_keys, are_whole, counts, sample
from cuppers.errors import InputError


def with_names(grid: Grid, reading: Reading, has_vertices: bool = False) -> Grid:
    """The rows below every header. Each of its `headers` then has a name for each column."""
    if not grid.has_margins or grid.cells is None:
        return grid
    written, bare = grid.headers, replace(grid, headers=())
    if not has_vertices and _gives_the_size(bare):
        bare = bare.with_rows(slice(1, None)).noting(f"{grid.place(0)} gives the size")
    has_names = any(len(names) >= max(1, grid.width - 1) for names in written)
    if reading.header is None and len(bare) > 1 and not has_names:
        top, body = bare.texts(0), bare.with_rows(slice(1, None))
        if _has_corner(bare, body) or (not has_vertices and _numbers_columns(bare, body, reading)):
            written, bare = (tuple(top),), body.noting(f"{bare.place(0)} is a header")
    # A longer line is a title, and `Rows:,5` is a detail.
    room = max(len(grid.cells(int(bare.rows[0]))), bare.width + (not bare.is_rectangle))
    headers = [_aligned(names, bare, reading, names is written[-1]) for names in written]
    headers = [h for h in headers if bare.width <= len(h) <= room and not h[0].endswith(":")]
    # A row of units, or of the names of groups, has fewer different cells.
    likeliest = max(headers, key=lambda names: len(set(names) - {"", "-"}), default=None)
    headers = [likeliest, *headers] if likeliest else []
    if likeliest and bare.is_rectangle and reading.columns is None:
        for name in filter(None, likeliest[bare.width :][:5]):
            warn(f"column {quoted(name)} is empty, and was left out")
    return replace(bare, headers=tuple(names[: bare.width] for names in headers))


def check_first_row(grid: Grid, reading: Reading) -> None:
    """Refuses as data a first row of numbers that may as well name the columns."""
    if reading.header is not None or grid.headers or not grid.has_margins or len(grid) < 2:
        return
    top = grid.values[0]
    if _is_an_axis(grid):
        raise may_be_header(grid)
    if not are_keys(top) or not all(map(str.isdecimal, grid.texts(0))) or _steps_evenly(grid):
        return
    is_alone = not any(are_whole(grid.values[row]) for row in sample(range(1, len(grid))))
    is_year = (grid.values[:2] >= 1800) & (grid.values[:2] <= 2100)
    stands_out = (is_alone and len(grid) > 2) or (is_year[0].all() and not is_year[1].any())
    if (top[0] == 0 and counts(top)) or (stands_out and grid.width > 1 and top.min() > 0):
        raise may_be_header(grid)


def may_be_header(grid: Grid) -> InputError:
    return InputError(
        f"{grid.place(0)}, {quoted(','.join(grid.texts(0)))}, may name the columns or be data; "
        f"pass {option('header', True)} or {option('header', False)}"
    )


def is_pairwise(matrix: Floats) -> bool:
    return meaning(matrix).kind in ("distances", "correlations")


def _gives_the_size(grid: Grid) -> bool:
    """`3 2 / 0 1 / …` above three rows, or PHYLIP's `3 / A / B 1 / C 5 2`."""
    rows = len(grid) - 1
    if rows < 3 or grid.values[0, 0] != rows or grid.lengths[0] == grid.width:
        return False
    fits = grid.inside[1:].all() or (grid.kinds[1:, 0] == WORD).all()
    return bool(fits) and grid.texts(0) in ([str(rows)], [str(rows), str(grid.width)])


def _has_corner(grid: Grid, body: Grid) -> bool:
    """`,2001,2002` or `id,0,1` above the labels of rows, or `subject,7,3` above 7 and 3."""
    if grid.kinds[0, 0] not in (BLANK, WORD) or not body.width or grid.lengths[0] < 2:
        return False
    corner, top, side = grid.text(0, 0), grid.values[0, 1 : grid.lengths[0]], body.values[:, 0]
    if np.array_equal(top, side) and are_keys(side) and not re.search(r"\d", corner):
        return True
    is_index = not corner or INTEGER_LABEL.fullmatch(corner) is not None
    return is_index and (_labels_rows(body) or (are_whole(side) and counts(top)))


def _numbers_columns(grid: Grid, body: Grid, reading: Reading) -> bool:
    """Whether the first row is the numbers that pandas or R gave to the columns."""
    top = grid.values[0, : grid.lengths[0]]
    numbered = np.flatnonzero(grid.kinds[0] == NUMBER).tolist()
    if len(numbered) < 2 or not are_keys(top[numbered]):
        return False
    side = body.values[:, 0]
    # `1 2 / 2 0.5 / 3 1.5 2.5`: R prints a triangle so.
    if counts(top) and np.array_equal(top + 1, side) and np.array_equal(body.lengths, side):
        return True
    if not body.is_rectangle:
        return False
    if len(top) == body.width - 1:  # R has no name for the column of labels
        return np.array_equal(top, side) or (counts(top) and _labels_rows(body) and len(body) > 2)
    if len(top) != body.width:
        return False
    if reading.format != "point-cloud" and is_pairwise(body.values):
        return True

    def integers(row: int) -> list[bool]:
        texts = grid.texts(row)
        return [texts[column].lstrip("-").isdecimal() for column in numbered]

    # `0,1 / 0.5,1.0`: pandas writes the decimal point of every number but these.
    if top[numbered[0]] != 0 or not counts(top[numbered]) or not all(integers(0)):
        return False
    is_alone = not any(any(integers(row)) for row in (1, *sample(range(1, len(grid)))))
    return is_alone and not _steps_evenly(grid)


def _is_an_axis(grid: Grid) -> bool:
    """`400.5,410.5,420.5 / 0.51,0.15,0.3`: wavelengths or times run one way, and are unlike data.

    It takes two of three signs: they are many, they alone step evenly, and each is far from all
    that stands below it.
    """
    if grid.width < 3 or len(grid) < 4 or not grid.is_rectangle or grid.kinds.any():
        return False
    with np.errstate(all="ignore"):
        steps = np.diff(grid.values[[0, 1, *sample(range(1, len(grid)))]])
        if not ((steps[0] > 0).all() or (steps[0] < 0).all()):
            return False
        is_even = [np.allclose(row, row[0], 1e-3, 0) for row in steps]
        top, body = grid.values[0], grid.values[1:]
        is_far = (np.abs(top - body.mean(axis=0)) > 5 * np.ptp(body, axis=0)).all()
    return sum([grid.width > 4, is_even[0] and not any(is_even[1:]), bool(is_far)]) > 1


def _steps_evenly(grid: Grid) -> bool:
    """Whether the first column is a time or an axis, which the first row continues."""
    with np.errstate(all="ignore"):
        steps = np.diff(grid.values[:10, 0])
        return len(steps) > 2 and steps[0] > 0 and np.allclose(steps, steps[0], rtol=0.01, atol=0)


def _labels_rows(grid: Grid) -> bool:
    """Whether the first column counts the rows, or is all text."""
    return counts(grid.values[:, 0]) or bool((grid.kinds[:, 0] == WORD).all())


def _aligned(
    names: tuple[str, ...], grid: Grid, reading: Reading, is_lowest: bool
) -> tuple[str, ...]:
    """R, and any header that is split at spaces, has no name for the column of row labels."""
    if len(names) != grid.width - 1:
        return names
    side = grid.values[:, 0]
    if _labels_rows(grid) or all(map(str.isdecimal, names)):
        return ("", *names)
    # A title may have that many words by chance.
    is_open = reading.columns is None and reading.format in (None, "point-cloud", "distance")
    if is_lowest and is_open and grid.is_rectangle and are_keys(np.abs(side)):
        raise InputError(
            "the header has one name fewer than the table has columns, so column 1 may label "
            f"the rows; pass {option('columns', '2-')} to leave it out, or "
            f"{option('columns', '1-')} to keep it"
        )
    return names
