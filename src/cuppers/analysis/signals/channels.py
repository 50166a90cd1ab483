"""From a table, in a file or in Python, to a signal: which columns are time, and which channels."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from cuppers._impl.formats.content import Column, Series
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import counted, listed, option, quoted
from cuppers.analysis.signals import dates
from cuppers.analysis.signals.clock import looks_like_time, on_grid
from cuppers.analysis.signals.spectrum import find_lines
from cuppers.analysis.signals.windows import FEWEST_SAMPLES, as_series
from cuppers.errors import InputError

_TIME_NAME = re.compile(r"(t|(?i:time|timestamp|date|datetime))([ _]?[(\[/].*|_s|_ms)?")
_CALENDAR_NAME = re.compile(r"year|month|week|day|doy|hour|minute|weekday|day_?of_?\w+", re.I)
_FLAG_NAME = re.compile(r"(.*[ _.])?(flags?|qc|quality|status)([ _.].*)?", re.I)
_DIGITS = 10


class Clock(NamedTuple):
    """The time of the first sample, and from each to the next. Dates count hours from the first."""

    start: float
    step: float
    unit: str | None


@dataclass(frozen=True)
class Signal:
    """`channels` at even steps, and `how` they were found.

    It is `guessed` if numbers were left out for how they move, and not for their name.
    """

    channels: Values
    clock: Clock | None = None
    how: str = ""
    guessed: bool = False


class _Time(NamedTuple):
    values: Values
    columns: list[Column]
    unit: str | None = None


def table_of(signal: Any) -> Series:
    """An array, or a table or a column of pandas, whose dates may be its index."""
    if not hasattr(signal, "isna") or not hasattr(signal, "index"):
        return Series(as_series(signal))
    frame = signal.to_frame() if signal.ndim == 1 else signal
    others, numbers = [], []
    if frame.index.dtype.kind == "M":
        others.append(Column("index", 0, frame.index.to_numpy("datetime64[us]")))
    for number, (name, cells) in enumerate(frame.items(), 1):
        if cells.dtype.kind == "M":
            others.append(Column(str(name), number, cells.to_numpy("datetime64[us]")))
        elif dates.is_date_or_time(str(next(iter(cells.dropna()), ""))):
            texts = np.where(cells.isna(), "", cells.to_numpy(object)).astype(str)
            others.append(Column(str(name), number, texts))
        else:
            numbers.append(number)
    kept = frame.iloc[:, [number - 1 for number in numbers]]
    names = tuple(name if isinstance(name, str) else "" for name in kept.columns)
    return Series(as_series(kept), names, numbers=tuple(numbers), others=tuple(others))


def signal_of(table: Series, time: str | int | bool | None, missing: float | None) -> Signal:
    """`time` names or numbers the column of times. If it is `False`, every column is a channel."""
    mark = np.nan if missing is None else arguments.real(missing, option("missing"))
    given, others = ([_marked(c, mark) for c in some] for some in (table.columns, table.others))
    clock = None if table.rate is None else Clock(0.0, 1 / table.rate, "seconds")
    notes = []
    if (table.data == mark).any():
        gaps = sum(int(np.isnan(column.cells).sum()) for column in given)
        notes.append(f"{counted(gaps, 'missing value')} with those marked {mark:g}")
    if time is False or (time is None and (clock or len(given) + len(others) == 1)):
        return Signal(np.column_stack([column.cells for column in given]), clock, "".join(notes))

    columns = sorted([*given, *others], key=lambda column: column.number)
    calendar = _calendar(columns)
    found = _time(columns, calendar, None if time is None else _requested(time, columns))
    timing = found.columns if found else []
    if not (channels := _other_than(timing, given)):
        raise InputError(f"it has no column but the time, in {_titles(timing)}")
    if found is None:
        _doubt_dates(columns, calendar)

    for why, idle in (
        ("constant", [column for column in channels if len(_values(column)) < 2]),
        ("time or calendar", calendar),
        ("flags", [column for column in channels if _is_flag(column)]),
    ):
        if 0 < len(rest := _other_than(idle, channels)) < len(channels):
            notes.append(f"{_titles(_other_than(rest, channels))} left out as {why}")
            channels = rest
    data = np.column_stack([column.cells for column in channels])
    if found is not None:
        data, clock, how = _at_even_steps(found, data)
        notes.insert(0, how)
    guessed = any(
        len(_values(column)) > 1 and not _says_what_it_is(column)
        for column in _other_than(channels + timing * (time is not None), given)
    )
    return Signal(data, clock, "; ".join([*notes, counted(len(channels), "channel")]), guessed)


def _is_numbers(column: Column) -> bool:
    return column.cells.dtype.kind == "f"


def _marked(column: Column, mark: float) -> Column:
    if not _is_numbers(column):
        return column
    return column._replace(cells=np.where(column.cells == mark, np.nan, column.cells))


def _values(column: Column) -> Values:
    return np.unique(column.cells[~np.isnan(column.cells)])


def _other_than(unwanted: Sequence[Column], columns: Sequence[Column]) -> list[Column]:
    numbers = {column.number for column in unwanted}
    return [column for column in columns if column.number not in numbers]


def _titles(columns: Sequence[Column]) -> str:
    titles = [quoted(column.name) if column.name else str(column.number) for column in columns]
    return f"column{'s' * (len(titles) > 1)} {', '.join(titles[:8])}{', …' * (len(titles) > 8)}"


def _says_what_it_is(column: Column) -> bool:
    return any(name.fullmatch(column.name) for name in (_TIME_NAME, _CALENDAR_NAME, _FLAG_NAME))


def _requested(time: object, columns: Sequence[Column]) -> Column:
    if not isinstance(time, str):
        time = str(arguments.whole(time, f"{option('time')}, unless a name or False,", 1))
    for matches in (
        [column for column in columns if str(column.number) == time],
        [column for column in columns if column.name == time],
        [column for column in columns if column.name.casefold() == time.casefold()],
    ):
        if matches:
            return matches[0]
    names = [column.name for column in columns if column.name]
    raise InputError(
        f"{option('time')}: there is no column {quoted(time)}; they are numbered from 1 to "
        f"{columns[-1].number}" + (f", and named {listed(names)}" if names else "")
    )


def _calendar(columns: Sequence[Column]) -> list[Column]:
    """The columns that tell a time or a part of one, the slowest first, in either order of rows."""
    numeric = list(filter(_is_numbers, columns))
    forwards = dates.calendar_fields([column.cells for column in numeric])
    backwards = dates.calendar_fields([column.cells[::-1] for column in numeric])
    named = [index for index, column in enumerate(numeric) if _CALENDAR_NAME.fullmatch(column.name)]
    return [numeric[index] for index in dict.fromkeys([*forwards, *backwards, *named])]


def _time(columns: list[Column], calendar: list[Column], request: Column | None) -> _Time | None:
    """The first of the ways to tell the time that rises; or else the one that claims to be it."""
    claimed = [request] if request else [c for c in columns if _TIME_NAME.fullmatch(c.name)]
    dated = [
        _Time(hours, [column], "hours")
        for column in columns
        if (hours := dates.hours_of(column.cells)) is not None
    ]
    undated = _other_than([time.columns[0] for time in dated], columns)
    plain = [_Time(column.cells, [column]) for column in undated if _is_numbers(column)]
    claims = [time for time in dated + plain if not _other_than(claimed, time.columns)]
    first = [time for time in plain if time.columns[0] is columns[0]]
    spread = _spread(dated[:1], undated, calendar)
    if request is not None:
        ways = claims + [time for time in spread if not _other_than(time.columns, claimed)]
    elif first and (np.diff(first[0].values) == 1).all():  # it may only count the rows
        ways = claims + dated + spread + first
    else:
        ways = claims + dated + first + spread
    if found := next((time for time in ways if looks_like_time(time.values)), None):
        return found
    if request is not None and not claims:
        raise InputError(
            f"{option('time')}: {_titles(claimed)} holds neither numbers nor dates such as "
            "2024-01-31 13:00"
        )
    # Dates that mostly repeat lack their time of day, and are no fault.
    return next((t for t in claims + dated if request or np.median(np.diff(t.values))), None)


def _spread(date: list[_Time], undated: list[Column], calendar: list[Column]) -> list[_Time]:
    """The time that several columns tell together, if they do."""
    fields = {
        column.number: column.cells
        for column in _other_than(_other_than(undated, calendar), calendar)
        if not looks_like_time(column.cells)
    }
    for column in undated:
        if not _is_numbers(column) and (hours := dates.time_of_day(column.cells)) is not None:
            fields[column.number] = hours
    found = dates.calendar_hours(date[0].values if date else None, fields)
    if found is None:
        return []
    hours, numbers = found
    used = [column for column in undated if column.number in numbers]
    return [_Time(hours, [*(date[0].columns if date else []), *used], "hours")]


def _doubt_dates(columns: Sequence[Column], calendar: Sequence[Column]) -> None:
    """Dates that were not understood leave absent rows unnoticed."""
    written = [c for c in columns if not _is_numbers(c) and dates.is_date_or_time(str(c.cells[0]))]
    if unread := written or [column for column in calendar if not looks_like_time(column.cells)]:
        warn(
            f"no rising time was read from {_titles(unread)}, so the rows are taken as evenly "
            "spaced; if some are absent, write the times as 2024-01-31 13:00, the earliest first"
        )


def _is_flag(column: Column) -> bool:
    """It is named as one, or holds a few whole codes that, unlike a square wave, keep no beat."""
    if _FLAG_NAME.fullmatch(column.name):
        return True
    if (column.cells % 1 > 0).any() or not 1 < len(_values(column)) <= _DIGITS:
        return False
    centred = column.cells[:, None] - np.nanmean(column.cells)
    lines = find_lines(centred)[1] if len(centred) >= FEWEST_SAMPLES else 0 * centred
    return bool(np.nanvar(centred - lines) > np.nanvar(lines))


def _at_even_steps(time: _Time, data: Values) -> tuple[Values, Clock, str]:
    timed = ~np.isnan(time.values)
    if (untimed := np.flatnonzero(~timed & ~np.isnan(data).all(axis=1))).size:
        raise InputError(f"sample {untimed[0] + 1} has no time; give it one, or remove it")
    if not timed.any():
        raise InputError(f"{_titles(time.columns)} holds no times")
    times = time.values[timed]
    times = times - times[0] if time.unit else times
    even, step, interpolated = on_grid(times, data[timed])
    how = f"{_titles(time.columns)} {'is' if len(time.columns) == 1 else 'are'} the time, "
    how += f"in steps of {step:.6g} {time.unit or ''}".rstrip()
    if interpolated:
        how += " on average; the samples were interpolated to even steps"
    elif absent := len(even) - len(times):
        how += f", with {counted(absent, 'step')} absent"
    return even, Clock(float(times[0]), step, time.unit), how
