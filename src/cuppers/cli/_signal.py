"""A file as a signal: its channels at even steps, and the time of each sample if it has one."""

from __future__ import annotations

import re
import warnings
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from cuppers._impl.formats.content import Floats, Series
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.series import series
from cuppers._impl.formats.source import Source, blaming, open_source
from cuppers._impl.formats.tables.grid import Grid
from cuppers._impl.formats.tables.table import open_grid
from cuppers._impl.support.errors import InputError, held_warnings, warn
from cuppers._impl.support.wording import counted, quoted
from cuppers.analysis.signals.clock import looks_like_time, on_grid
from cuppers.cli._reading import say_how_read

_TIME_NAME = re.compile(r"(t|(?i:time|timestamp|date|datetime))([ _]?[(\[/].*|_s|_ms)?")
_ISO_DATE = re.compile(r"\d{4}[-/]\d\d[-/]\d\d")
_OTHER_DATE = re.compile(
    r"(\d\d?[-/. ](\d\d?|[a-z]{3,9})|[a-z]{3,9} \d\d?,?)[-/. ]\d\d(\d\d)?\b", re.I
)


@dataclass(frozen=True)
class Clock:
    """The column that held the times. Dates count hours from the first row."""

    column: str
    start: float
    step: float


def read_signal(
    path: str, reading: Reading, time: str | None, no_time: bool, missing: float | None
) -> tuple[Floats, Clock | None]:
    """The channels of a file, and its clock. Says on standard error what it made of them."""
    with blaming(path):
        source = open_source(path)
        table = series(source, reading)
        if missing is not None:
            table = replace(table, data=np.where(table.data == missing, np.nan, table.data))
        say_how_read(path, table)
        found = None if no_time else _time_column(source, reading, time, table)
        if found is None:
            if not no_time:
                _doubt_dates(source, reading)
            if table.data.shape[1] > 1:
                say_how_read(path, "every column is a channel")
            return table.data, None
        name, times = found
        if missing is not None:
            times = np.where(times == missing, np.nan, times)
        timed = ~np.isnan(times)
        data = table.data[:, [not np.array_equal(c, times, equal_nan=True) for c in table.data.T]]
        if not data.size:
            raise InputError(f"it has no column but the time, {name}; pick others with --columns")
        if (untimed := np.flatnonzero(~timed & ~np.isnan(data).all(axis=1))).size:
            raise InputError(f"sample {untimed[0] + 1} has no time; give it one, or pass --no-time")
        if not timed.any():
            raise InputError(f"column {name} holds no times")
        data, step, interpolated = on_grid(times[timed], data[timed])
    how = f"column {name} is the time, in steps of {step:.6g}"
    if interpolated:
        how += " on average; the samples were interpolated to even steps"
    elif absent := len(data) - int(timed.sum()):
        how += f", with {counted(absent, 'step')} absent"
    say_how_read(path, f"{how}; {counted(data.shape[1], 'channel')}")
    return data, Clock(name, float(times[timed][0]), step)


def _time_column(
    source: Source, reading: Reading, request: str | None, table: Series
) -> tuple[str, Floats] | None:
    """The name and values of the column that is asked for, named as a time, or first and rising."""
    if request is None and table.data.shape[1] > 1:
        request = next(filter(_TIME_NAME.fullmatch, table.names or ()), None)
    with held_warnings():  # they were issued when the table was read
        grid = open_grid(source, reading)
        if request is None and isinstance(grid, Grid) and grid.width < 2:
            return None
        if isinstance(grid, Grid) and (dates := _dates(grid, request, len(table.data))):
            return dates
        try:
            column = series(source, replace(reading, columns=request or "1"))
        except InputError as error:
            if request is None:
                return None
            raise InputError(str(error).replace("--columns", "--time")) from None
    if column.data.shape != (len(table.data), 1):
        if request is None:
            return None
        raise InputError("--time must name one column, with a time in every row")
    times, name = column.data[:, 0], column.names[0] if column.names else ""
    if request is None and not (_TIME_NAME.fullmatch(name) or looks_like_time(times)):
        return None
    return quoted(name) if name else request or "1", times


def _first_cells(grid: Grid) -> list[tuple[str, str]]:
    """Each column's name, which may be empty, and its first cell."""
    if grid.cells is None:
        return []
    names = grid.headers[0] if grid.headers else ()
    return [
        (names[column] if column < len(names) else "", grid.text(0, column))
        for column in range(grid.width)
    ]


def _dates(grid: Grid, request: str | None, samples: int) -> tuple[str, Floats] | None:
    """In hours, the first column that may be the one wanted and holds dates, the year first."""
    for column, (name, first) in enumerate(_first_cells(grid) if len(grid) == samples else ()):
        if request not in (None, str(column + 1), name) or not _ISO_DATE.match(first):
            continue
        with suppress(ValueError), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # NumPy warns as it converts a time zone to UTC
            texts = [grid.text(row, column).replace("/", "-") for row in range(samples)]
            dates = np.array(texts, dtype="datetime64[us]")
            hours = (dates - dates[0]) / np.timedelta64(1, "h")
            if (np.diff(hours) != 0).mean() > 0.5:  # or else the time of day is in another column
                title = quoted(name) if name else column + 1
                return f"{title}, as hours from its first date,", hours
    return None


def _doubt_dates(source: Source, reading: Reading) -> None:
    """Dates that were not understood leave absent rows unnoticed."""
    with held_warnings():
        grid = open_grid(source, reading)
    for _, first in _first_cells(grid) if isinstance(grid, Grid) else ():
        if _ISO_DATE.match(first) or _OTHER_DATE.match(first):
            warn(
                f"dates such as {quoted(first)} were not read, so the rows are taken as evenly "
                "spaced; if some are absent, write the times as 2024-01-31 13:00, in one column"
            )
            return
