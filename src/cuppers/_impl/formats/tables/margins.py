"""What surrounds the numbers of a table: column names, row labels, and columns not wanted."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from cuppers._impl.formats.content import Floats
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.tables.cells import BLANK, NUMBER, WORD, sample
from cuppers._impl.formats.tables.grid import Grid, trimmed
from cuppers._impl.support.errors import InputError, warn
from cuppers._impl.support.wording import counted, listed, quoted

_INDEX_NAME = re.compile(
    r"|#|unnamed: 0(\.\d+)*|\.\.\.\d|level_\d|index|idx"
    r"|row|row\.?names?|n[or]\.?|(.*[ _.])?id|name",
    re.I,
)
_TOTAL = re.compile(r"((grand )?totals?|sum|mean|average):?", re.I)
_INTEGER = re.compile(r"[-+]?\d+")
_DECORATED_NUMBER = re.compile(
    r"[-+($€£]*(\d[\d,]*[.,]\d+\s*\D{0,6}|\d+\s*[%$€£°])|[$€£]\s*\d+"
    r"|\[\s*-?\d[-\d.e]*([,\s]+[-\d.e]+)+\s*\]"
)
_FEWEST_COUNTED = 4


def without_margins(grid: Grid, reading: Reading) -> Grid:
    """The columns that hold the data. Afterwards `headers` is their names, or is empty."""
    if grid.cells is not None:
        grid = _without_counts(grid)
        if reading.header is None:
            grid = _with_numeric_header(grid, reading.format == "point-cloud")
    headers = [_aligned(names, grid, reading) for names in grid.headers]
    headers = [names for names in headers if grid.width <= len(names) <= _room_for_names(grid)]
    names = _names(grid, headers)
    if reading.columns is not None:
        columns = _chosen(reading.columns, headers, grid.width)
        grid = grid.noting(f"{counted(len(columns), 'column')} of {grid.width}")
    elif grid.cells is None:
        return grid
    else:
        columns, notes = _data_columns(grid, names)
        grid = replace(grid, notes=(*grid.notes, *notes))
        if names and reading.format in (None, "distance") and columns[0] == 1:
            columns = _in_order_of_rows(grid, names, columns)
    if columns != list(range(grid.width)):
        grid = grid.with_columns(columns)
    if not grid.width:
        raise InputError("the columns that were picked are empty")
    return replace(grid, headers=(tuple(names[column] for column in columns),) if names else ())


def _names(grid: Grid, headers: Sequence[tuple[str, ...]]) -> tuple[str, ...] | None:
    """The nearest header, unless it is a row of units with none for the first column's data."""
    if len(headers) > 1 and not headers[0][0] and all(headers[1]):
        side = grid.column(0)
        if (side > np.floor(side)).any():
            return headers[1]
    return headers[0] if headers else None


def has_index(grid: Grid) -> bool:
    """Whether a header's empty corner shows that the first column labels the rows."""
    if grid.headers:
        return grid.headers[0][0] == "" and len(grid.headers[0]) == grid.width
    return grid.cells is not None and grid.kinds[0] == BLANK


def counts_rows(grid: Grid) -> bool:
    """Whether the first column is 0, 1, 2, … or 1, 2, 3, … beside other columns."""
    return len(grid) >= _FEWEST_COUNTED and grid.width > 1 and _counts(grid.column(0), len(grid))


def _counts(values: Floats, length: int) -> bool:
    return any(np.array_equal(values, np.arange(first, first + length)) for first in (0, 1))


def _texts(grid: Grid, row: int) -> list[str]:
    assert grid.cells is not None
    return trimmed(grid.cells(int(grid.lines[row])))


def _room_for_names(grid: Grid) -> int:
    """A longer line is a title. A triangle without its diagonal has a name more than columns."""
    assert grid.cells is not None
    return max(len(grid.cells(int(grid.lines[0]))), grid.width + (not grid.is_rectangle))


def _without_counts(grid: Grid) -> Grid:
    """Drop a first line that only gives the numbers of rows and columns."""
    rows, width = len(grid) - 1, grid.width
    if (
        rows > 2
        and grid.lengths[0] < width
        and (grid.lengths[1:] == width).all()
        and _texts(grid, 0) in ([str(rows)], [str(rows), str(width)])
    ):
        return grid.without_first_row().noting(f"{grid.place(0)} gives the size")
    return grid


def _with_numeric_header(grid: Grid, are_points: bool) -> Grid:
    """Take the first row as a header if it numbers the columns, as pandas does by default."""
    if len(grid) < 2 or grid.lengths[0] < 2:
        return grid
    if grid.headers and len(grid.headers[0]) >= grid.width - 1 > 0:
        return grid
    top, body, texts = grid.row(0), grid.without_first_row(), _texts(grid, 0)
    side = body.column(0)
    labelled = _counts(side, len(body)) or (body.kinds[body.starts] == WORD).all()
    mirrored = np.array_equal(top[1:], side)
    named = grid.kinds[0] == WORD and len(top) > 3 and mirrored
    if named or grid.kinds[0] == BLANK or _INDEX_NAME.fullmatch(texts[0]):
        whole = (side == np.floor(side)).all()
        found = (labelled and not texts[0]) or (
            (labelled or whole) and _counts(top[1:], len(top) - 1)
        )
        found = found or (named and whole and not re.search(r"\d", texts[0]))
        if not found and whole and mirrored and len(set(side)) == len(side):
            # So would a symmetric matrix look whose first cell is lost or damaged.
            warn(f"{grid.place(0)} and column 1 were read as labels; if not, pass --no-header")
            found = True
    elif not body.is_rectangle:  # as R prints a triangle
        found = _counts(top, len(body)) and np.array_equal(top + 1, side)
        found = found and np.array_equal(body.lengths, side)
        texts.insert(0, "")
    elif len(top) == body.width - 1:  # R leaves out the corner
        found = np.array_equal(top, side) or (labelled and _counts(top, len(top)) and len(body) > 2)
    else:
        found = len(top) == body.width and _numbers_the_columns(grid, body, are_points)
    if not found:
        return grid
    return replace(body, headers=(tuple(texts),)).noting(f"{grid.place(0)} is a header")


def _numbers_the_columns(grid: Grid, body: Grid, are_points: bool) -> bool:
    """Whether a first row such as 0,1,2 is a header. It could be a point, so this warns."""
    numbered = np.flatnonzero(grid.kinds[: grid.width] == NUMBER).tolist()

    def integers(row: int) -> list[bool]:
        texts = _texts(grid, row)
        return [_INTEGER.fullmatch(texts[column]) is not None for column in numbered]

    if len(numbered) < 2 or not _counts(grid.row(0)[numbered], len(numbered)):
        return False
    if not all(integers(0)) or (grid.is_hollow):
        return False
    if body.is_hollow:
        return True
    row = f"{grid.place(0)} ({quoted(','.join(_texts(grid, 0)))})"
    if not any(any(integers(other)) for other in (1, *sample(range(1, len(grid))))):
        warn(f"{row} was read as a header; if it is data, pass --no-header")
        return True
    if grid.values[0] == 0 and len(numbered) > (1 if are_points else 3):
        warn(f"{row} was read as data; if it is a header, pass --header")
    return False


def _aligned(names: tuple[str, ...], grid: Grid, reading: Reading) -> tuple[str, ...]:
    """R, and any header that is split at spaces, has no name for the column of row labels."""
    if len(names) != grid.width - 1 or not names:
        return names
    side = grid.column(0)
    if (grid.kinds[grid.starts] == WORD).all() or _counts(side, len(grid)):
        return ("", *names)
    # A title may have that many words by chance.
    could_label = (side == np.floor(side)).all() and len(np.unique(side)) == len(side)
    if could_label and grid.is_rectangle and reading.columns is None and names is grid.headers[0]:
        raise InputError(
            "the header has one name fewer than the table has columns, so column 1 may label the "
            "rows; pass --columns 2- to leave it out, or --columns 1- to keep it"
        )
    return names


def _data_columns(grid: Grid, names: tuple[str, ...] | None) -> tuple[list[int], list[str]]:
    """The columns that are not labels, text or empty, and notes on those that are."""
    width, notes = grid.width, []
    wanted = np.ones(width, dtype=bool)

    def title(column: int) -> str:
        return quoted(names[column]) if names and names[column] else str(column + 1)

    # A table gains an index each time that it is read without one and saved again.
    for column in range(width - 1) if names else ():
        if not names or not _is_index(grid, names[column], column):
            break
        wanted[column] = False
        notes.append(f"column {title(column)} labels the rows")
    if grid.kinds.any():
        numbers, words, blanks = (
            np.bincount(grid.cell_columns[grid.kinds == kind], minlength=width)
            for kind in (NUMBER, WORD, BLANK)
        )
        text = np.flatnonzero(wanted & (numbers == 0) & (words > 0))
        for column in text.tolist():
            _refuse_decorated(grid, column)
        if len(text):
            shown = ", ".join(map(title, text[:5].tolist())) + (", …" if len(text) > 5 else "")
            notes.append(f"text in {'column' if len(text) == 1 else 'columns'} {shown} left out")
        wanted[text] = False
        if wanted.sum() == 1:
            _refuse_named_edges(grid, np.flatnonzero((numbers == 0) & (words > 0)).tolist())
        if 0 in text and _TOTAL.fullmatch(last := grid.text(len(grid) - 1, 0)):
            warn(f"{grid.place(len(grid) - 1)}, labelled {quoted(last)}, was read as data")
        if len(mixed := np.flatnonzero(wanted & (words > numbers))):
            grid.refuse(
                (grid.cell_columns == mixed[0]) & (grid.kinds == WORD),
                "is not a number, though its column has some; to leave it out, use --columns",
            )
        wanted &= blanks < len(grid)
        empty = np.flatnonzero(blanks == len(grid)).tolist()
    else:
        empty = []
    if names and grid.is_rectangle:
        for column in [*empty, *range(width, len(names))][:5]:
            if names[column]:
                warn(f"column {title(column)} is empty, and was left out")
    if not wanted.any():
        raise InputError("no column holds numbers, other than the labels of the rows")
    return np.flatnonzero(wanted).tolist(), notes


def _in_order_of_rows(grid: Grid, names: tuple[str, ...], columns: list[int]) -> list[int]:
    """A matrix that names its rows as it does its columns may have had either sorted."""
    by_name = {names[column]: column for column in columns}
    if not grid.is_rectangle or len(grid) != len(by_name) or len(by_name) != len(columns):
        return columns
    labels = [grid.text(row, 0) for row in range(len(grid))]
    return [by_name[label] for label in labels] if set(labels) == by_name.keys() else columns


def _is_index(grid: Grid, name: str, column: int) -> bool:
    if not _INDEX_NAME.fullmatch(name):
        return False
    side = grid.column(column)
    if np.isnan(side).any():
        return bool((grid.kinds[grid.starts[grid.lengths > column] + column] == WORD).any())
    return not (name or column) or bool((side == np.floor(side)).all())


def _refuse_named_edges(grid: Grid, text: list[int]) -> None:
    """Two columns of the same names beside one of numbers are no points on a line."""
    if len(text) == 2:
        rows = range(min(len(grid), 1000))
        starts, ends = ([grid.text(row, column) for row in rows] for column in text)
        if starts != ends and (set(starts) & set(ends)) - {""}:
            raise InputError(
                "it lists pairs of names with a value each. For distances, number the vertices "
                "from 0 and pass --format sparse; to use the values alone, pick them with --columns"
            )


def _refuse_decorated(grid: Grid, column: int) -> None:
    """A column of "1.5 mm", "12%" or "[1, 2]" holds data, and must not be dropped as text."""
    cells = (grid.cell_columns == column) & (grid.kinds == WORD)
    ends = np.flatnonzero(cells)[[0, -1]].tolist()
    if any(_DECORATED_NUMBER.fullmatch(grid.text(*grid.locate(cell))) for cell in ends):
        grid.refuse(cells, "is not a plain number; correct it, or leave it out with --columns")


def _chosen(
    request: str | Sequence[str | int], headers: Sequence[tuple[str, ...]], width: int
) -> list[int]:
    """The positions of the columns that the user names, or numbers from 1."""
    items: Sequence[str | int]
    if isinstance(request, str):
        items = [request] if any(request in names for names in headers) else request.split(",")
    else:
        items = list(request) if isinstance(request, Iterable) else [request]
    columns = [column for item in items for column in _positions(item, headers, width)]
    if not columns:
        raise InputError("--columns names no column")
    if len(set(columns)) < len(columns):
        raise InputError("--columns names a column twice")
    return columns


def _positions(item: str | int, headers: Sequence[tuple[str, ...]], width: int) -> Sequence[int]:
    text = str(item).strip()
    span = re.fullmatch(r"(\d{1,9})(-(\d{0,9}))?", text)
    numbered = None
    if span:
        first = int(span[1])
        last = int(span[3] or width) if span[2] else first
        numbered = range(first - 1, last) if 1 <= first <= last <= width else None
    if numbered:  # a number always means a position, even where the names are numbers too
        return numbered
    for fold in (str.strip, str.casefold):
        for names in headers if isinstance(item, str) and not (span and len(text) < 2) else ():
            found = [index for index, name in enumerate(names) if fold(name) == fold(text)]
            if len(found) > 1:
                raise InputError(f"several columns are named {quoted(text)}; pick one by number")
            if found and found[0] >= width:
                raise InputError(f"column {quoted(text)} is empty")
            if found:
                return found
    known = f", named {listed(headers[0])}" if headers else ", without names"
    raise InputError(
        f"--columns: there is no column {quoted(text)}; the table has "
        f"{counted(width, 'column')}, numbered from 1{known}"
    )
