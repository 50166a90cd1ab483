"""Dates in a table: as text, as numbers such as 20240131, or spread over several columns.

A field of the calendar is known by how it moves, since published records often have no header.
Left in, the hour and the day of the month are two tones, and make a torus of any signal.
"""

from __future__ import annotations

import itertools
import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.support.arrays import Values
from cuppers.analysis.signals.clock import looks_like_time, nearly_all

_YEAR_FIRST = re.compile(r"\d{4}[-/]\d\d[-/]\d\d")
_OTHER_DATE = re.compile(
    r"(\d\d?[-/. ](\d\d?|[a-z]{3,9})|[a-z]{3,9} \d\d?,?)[-/. ]\d\d(\d\d)?\b", re.I
)
_TIME_OF_DAY = re.compile(r"(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?")

# The least and the greatest value of each field. A "date" is in hours since 1970.
_RANGES = {
    "date": (-np.inf, np.inf),
    "year": (0, 9999),
    "month": (1, 12),
    "day": (1, 31),
    "day of the year": (0, 366),
    "hour": (0, 24),
    "hhmm": (0, 2400),
    "minute": (0, 60),
    "second": (0, 60),
}
_SECONDS = {
    "date": 3600,
    "day": 86400,
    "day of the year": 86400,
    "hour": 3600,
    "minute": 60,
    "second": 1,
}
_LAYOUTS = [
    (*day, *time)
    for day in (("date",), ("year", "month", "day"), ("year", "day of the year"))
    for time in (("hour", "minute", "second"), ("hhmm", "second"))
]
_CYCLES = (7, 12, 24, 31, 60, 365, 366)


def is_date_or_time(text: str) -> bool:
    """Whether it is written as one, even in a way that is not read here."""
    return any(pattern.match(text) for pattern in (_YEAR_FIRST, _OTHER_DATE, _TIME_OF_DAY))


def hours_of(cells: NDArray[Any]) -> Values | None:
    """Hours since 1970, if a column holds dates with the year first."""
    if cells.dtype.kind == "f":
        return _unpacked(cells)
    if cells.dtype.kind == "U":
        if not _YEAR_FIRST.match(next(filter(None, cells), "")):
            return None
        cells = np.char.replace(cells, "/", "-")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # NumPy warns as it converts a time zone to UTC
            dates = cells.astype("datetime64[us]")
    except ValueError:
        return None
    return np.asarray((dates - np.datetime64(0, "us")) / np.timedelta64(1, "h"))


def time_of_day(cells: NDArray[Any]) -> Values | None:
    """Hours, if a column holds times such as 13:30."""
    hours = np.full(len(cells), np.nan)
    for row, cell in enumerate(map(str, cells)):
        if found := _TIME_OF_DAY.fullmatch(cell):
            hours[row] = int(found[1]) + int(found[2]) / 60 + float(found[3] or 0) / 3600
        elif cell:
            return None
    return hours


def _unpacked(numbers: Values) -> Values | None:
    """Of numbers such as 20240131 or 202401311330."""
    digits = len(f"{numbers[0]:.0f}")
    if digits not in (8, 10, 12, 14) or (numbers % 1 != 0).any():
        return None
    year, rest = np.divmod(numbers, 10.0 ** (digits - 4))
    pairs = [rest // 10.0**place % 100 for place in range(digits - 6, -1, -2)]
    return _hours(dict(zip(_LAYOUTS[2], [year, *pairs], strict=False)))


def calendar_fields(columns: Sequence[Values]) -> list[int]:
    """Which columns move as the wheels of an odometer do, the slowest first.

    The slowest never falls, or counts round a cycle such as the months. Each other one falls only
    where a slower one turns.
    """
    steps = [np.nan_to_num(np.diff(column)) for column in columns]
    fields: list[int] = []
    for index in sorted(range(len(columns)), key=lambda index: np.count_nonzero(steps[index])):
        rises, falls = steps[index] > 0, steps[index] < 0
        turns = (steps[slower] != 0 for slower in fields)
        if rises.any() and (
            not falls.any()
            or _counts_round(columns[index])
            or any(
                nearly_all(turn[falls]) and not nearly_all(turn) and not turn[rises].all()
                for turn in turns
            )
        ):
            fields.append(index)
    return fields


def _counts_round(column: Values) -> bool:
    """Whether it goes up by equal steps, and starts again after a week, a day or the like."""
    column = column[~np.isnan(column)]
    steps = np.diff(column)
    if not ((steps > 0).any() and (steps < 0).any()):
        return False
    step, first, last = np.median(steps[steps > 0]), column.min(), column.max()
    if not (0 <= first <= max(step, 1) and last - first + step in _CYCLES):
        return False
    skips = np.count_nonzero(steps[steps != step])  # as it starts again, or where rows are absent
    return bool((steps == step).sum() > skips and np.median(steps[steps < 0]) < -step)


def calendar_hours(
    date: Values | None, fields: Mapping[int, Values]
) -> tuple[Values, tuple[int, ...]] | None:
    """The rising time that a date and some of these fields tell together, and which those are.

    Of the ways to read them, this takes the one that leaves the fewest samples absent.
    """
    known = [] if date is None else [date]
    keys = list(fields)[: len(_RANGES)]
    readings = []
    for count in range(2 - len(known), len(keys) + 1):
        for chosen in itertools.combinations(keys, count):
            values = [*known, *(fields[key] for key in chosen)]
            for names in _runs(len(values), bool(known)):
                hours = _hours(dict(zip(names, values, strict=True)))
                if hours is not None and looks_like_time(hours):
                    readings.append((hours, chosen))
    return min(readings, key=lambda reading: _misfit(reading[0]), default=None)


def _runs(length: int, has_date: bool) -> list[tuple[str, ...]]:
    """The fields that so many columns can be. The slowest may be absent, or constant."""
    runs = (layout[at : at + length] for layout in _LAYOUTS for at in range(len(layout)))
    return [
        run for run in dict.fromkeys(runs) if len(run) == length and (run[0] == "date") == has_date
    ]


def _misfit(hours: Values) -> tuple[int, int]:
    """How often the time fails to rise, and how many of its usual steps it spans."""
    steps = np.diff(hours[~np.isnan(hours)])
    return int((steps <= 0).sum()), int(np.rint(steps / np.median(steps)).sum())


def _hours(fields: dict[str, Values]) -> Values | None:
    """`None` if a value is out of its field's range."""
    for name, values in fields.items():
        if (values < _RANGES[name][0]).any() or (values > _RANGES[name][1]).any():
            return None
    hours = sum(fields[name] * _SECONDS[name] for name in fields if name in _SECONDS) / 3600
    if "hhmm" in fields:
        hours = hours + fields["hhmm"] // 100 + fields["hhmm"] % 100 / 60
    if "year" in fields or "month" in fields:
        month = fields.get("month", 1.0)
        is_leap = np.any((month == 2) & (fields.get("day", 1.0) == 29))
        months = 12 * (fields.get("year", 1972.0 if is_leap else 1970.0) - 1970) + month - 1
        starts = np.asarray(months).astype("datetime64[M]")
        hours = hours + (starts - np.datetime64(0, "h")) / np.timedelta64(1, "h")
    return np.asarray(hours)
