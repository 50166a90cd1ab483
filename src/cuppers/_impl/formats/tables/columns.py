"""Which columns of a table hold its data: those that the user picks, or all but labels and text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from cuppers._impl.formats.options import Reading, as_format
from cuppers._impl.formats.tables.cells import BLANK, NUMBER, WORD
from cuppers._impl.formats.tables.grid import Grid, are_whole
from cuppers._impl.formats.tables.headers import INDEX_NAME, labels_rows, without_numeric_header
from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import counted, listed, option, quoted
from cuppers.errors import InputError

_TOTAL = re.compile(r"((grand )?totals?|sum|mean|average):?", re.I)
_DECORATED_NUMBER = re.compile(
    r"[-+($€£]*(\d[\d,]*[.,]\d+\s*\D{0,6}|\d+\s*[%$€£°])|[$€£]\s*\d+"
    r"|\[\s*-?\d[-\d.e]*([,\s]+[-\d.e]+)+\s*\]"
)


def with_names(grid: Grid, reading: Reading) -> Grid:
    """The rows below every header. Each of its `headers` then has a name for each column."""
    if not grid.is_written:
        return grid
    grid = without_numeric_header(grid, reading)
    assert grid.cells is not None
    # A longer line is a title. A triangle without its diagonal has a name more than columns.
    room = max(len(grid.cells(int(grid.rows[0]))), grid.width + (not grid.is_rectangle))
    headers = [_aligned(names, grid, reading) for names in grid.headers]
    headers = [names for names in headers if grid.width <= len(names) <= room]
    if len(headers) > 1 and not headers[0][0] and all(headers[1]):
        side = grid.values[:, 0]
        if (side > np.floor(side)).any():  # a row of units, with none for the first column's data
            headers.insert(0, headers.pop(1))
    return replace(grid, headers=tuple(headers))


def data_columns(grid: Grid, reading: Reading) -> Grid:
    """The columns that hold the data, of a table `with_names`."""
    if reading.columns is not None:
        columns = _chosen(reading.columns, grid)
        grid = grid.noting(f"{counted(len(columns), 'column')} of {grid.width}")
    elif grid.is_written:
        columns, notes = _without_labels(grid)
        grid = grid.noting(*notes)
        if (
            grid.names
            and reading.format in (None, "distance", "graph")
            and len(columns) == grid.width - 1
        ):
            columns = _in_order_of_rows(grid, columns)
    else:
        return grid
    if not (found := grid.with_columns(columns)).width:
        raise InputError("the columns that were picked are empty")
    return replace(found, headers=tuple(tuple(n[at] for at in columns) for n in grid.headers[:1]))


def leave_out_or_keep() -> str:
    """What to do about a first column that may label the rows."""
    return (
        f"pass {option('columns', '2-')} to leave it out, or {option('columns', '1-')} to keep it"
    )


def _aligned(names: tuple[str, ...], grid: Grid, reading: Reading) -> tuple[str, ...]:
    """R, and any header that is split at spaces, has no name for the column of row labels."""
    if len(names) != grid.width - 1:
        return names
    if labels_rows(grid):
        return ("", *names)
    # A title may have that many words by chance.
    side = grid.values[:, 0]
    could_label = grid.is_rectangle and are_whole(side) and len(np.unique(side)) == len(side)
    if could_label and reading.columns is None and names is grid.names:
        raise InputError(
            "the header has one name fewer than the table has columns, so column 1 may label the "
            f"rows; {leave_out_or_keep()}"
        )
    return names


def _without_labels(grid: Grid) -> tuple[list[int], list[str]]:
    """The columns that are no index, text or empty, and notes on those that are."""
    names, first = grid.names, 0

    def title(column: int) -> str:
        return quoted(names[column]) if names and names[column] else str(column + 1)

    # A table gains an index each time that it is read without one and saved again.
    while names and first < grid.width - 1 and _is_index(grid, first):
        first += 1
    notes = [f"column {title(column)} labels the rows" for column in range(first)]
    wanted, empty = np.arange(grid.width) >= first, np.zeros(grid.width, dtype=bool)
    if not grid.is_numbers:
        numbers, words = ((grid.kinds == kind).sum(axis=0) for kind in (NUMBER, WORD))
        is_text, empty = (numbers == 0) & (words > 0), (grid.kinds == BLANK).all(axis=0)
        if text := np.flatnonzero(wanted & is_text).tolist():
            _check_text(grid, text)
            shown = ", ".join(map(title, text[:5])) + (", …" if len(text) > 5 else "")
            notes.append(f"text in {'column' if len(text) == 1 else 'columns'} {shown} left out")
        if is_text[0] and _TOTAL.fullmatch(last := grid.text(len(grid) - 1, 0)):
            warn(f"{grid.place(len(grid) - 1)}, labelled {quoted(last)}, was read as data")
        wanted &= ~is_text & ~empty
        _check_pairs(grid, np.flatnonzero(is_text).tolist(), int(wanted.sum()))
        grid.refuse(
            (grid.kinds == WORD) & wanted & (words > numbers),
            f"is not a number, though its column has some; {_leave_it_out()}",
        )
    if names and grid.is_rectangle:
        for column in [*np.flatnonzero(empty), *range(grid.width, len(names))][:5]:
            if names[column]:
                warn(f"column {title(column)} is empty, and was left out")
    if not wanted.any():
        raise InputError("no column holds numbers, other than the labels of the rows")
    return np.flatnonzero(wanted).tolist(), notes


def _leave_it_out() -> str:
    return f"to leave it out, pass {option('columns')}"


def _is_index(grid: Grid, column: int) -> bool:
    """`,x,y` or `id,x,y`: a column that is named as an index, and holds integers or text."""
    name, side = grid.names[column], grid.values[grid.inside[:, column], column]
    if not INDEX_NAME.fullmatch(name):
        return False
    if np.isnan(side).any():
        return bool((grid.kinds[:, column] == WORD).any())
    return not (name or column) or are_whole(side)


def _check_text(grid: Grid, text: list[int]) -> None:
    """A column of `1.5 mm`, `12%` or `[1, 2]` holds data."""
    for column in text:
        cells = (grid.kinds == WORD) & (np.arange(grid.width) == column)
        ends = np.flatnonzero(cells[:, column])[[0, -1]].tolist()
        if any(_DECORATED_NUMBER.fullmatch(grid.text(row, column)) for row in ends):
            grid.refuse(cells, f"is not a plain number; correct it or, {_leave_it_out()}")


def _check_pairs(grid: Grid, text: list[int], others: int) -> None:
    """`a,b,0.5 / b,c,1`: two columns of the same names make edges, and not points."""
    rows = [grid.texts(row) + [""] * grid.width for row in range(min(len(grid), 1000))]
    columns = [[row[column] for row in rows] for column in text[:4]]
    for starts, ends in zip(columns, columns[(len(columns) + 1) // 2 :], strict=False):
        if starts != ends and (set(starts) & set(ends)) - {""}:
            advice = (
                f"For the edges of a graph, pass {as_format('graph')}; for points, pick their "
                f"coordinates with {option('columns')}"
            )
            if len(text) == 2 and others < 2:
                raise InputError(
                    f"it lists pairs of names{' with a value each' * others}. {advice}"
                )
            warn(f"it seems to list pairs of names, but its rows were read as points. {advice}")
            return


def _in_order_of_rows(grid: Grid, columns: list[int]) -> list[int]:
    """A matrix that names its rows as it does its columns may have had either sorted."""
    by_name = {grid.names[column]: column for column in columns}
    if not grid.is_rectangle or not len(grid) == len(by_name) == len(columns):
        return columns
    (side,) = set(range(grid.width)) - set(columns)
    labels = [grid.text(row, side) for row in range(len(grid))]
    return [by_name[label] for label in labels] if set(labels) == by_name.keys() else columns


def _chosen(request: str | Sequence[str | int], grid: Grid) -> list[int]:
    """The positions of the columns that the user names, or numbers from 1."""
    items: Sequence[str | int]
    if isinstance(request, str):
        items = [request] if any(request in names for names in grid.headers) else request.split(",")
    else:
        items = list(request) if isinstance(request, Iterable) else [request]
    columns = [column for item in items for column in _positions(item, grid)]
    if not columns or len(set(columns)) < len(columns):
        raise InputError(f"{option('columns')} names {'a column twice' if columns else 'none'}")
    return columns


def _positions(item: str | int, grid: Grid) -> Sequence[int]:
    text = str(item).strip()
    # A number means a position, even where the names are numbers too.
    if span := re.fullmatch(r"(\d{1,9})(-(\d{0,9}))?", text):
        first = int(span[1])
        last = int(span[3] or grid.width) if span[2] else first
        if 1 <= first <= last <= grid.width:
            return range(first - 1, last)
    for fold in (str.strip, str.casefold):
        for names in grid.headers if isinstance(item, str) and not (span and len(text) < 2) else ():
            found = [index for index, name in enumerate(names) if fold(name) == fold(text)]
            if len(found) > 1:
                raise InputError(f"several columns are named {quoted(text)}; pick one by number")
            if found and found[0] >= grid.width:
                raise InputError(f"column {quoted(text)} is empty")
            if found:
                return found
    known = f", named {listed(grid.names)}" if grid.names else ", without names"
    raise InputError(
        f"{option('columns')}: there is no column {quoted(text)}; the table has "
        f"{counted(grid.width, 'column')}, numbered from 1{known}"
    )
