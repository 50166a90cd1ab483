"""From a table, in a file or in Python, to a signal: which columns are time, and which channels."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.content import Column, Series
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.wording import counted, listed, option, quoted
from cuppers._impl.tabular.columns import is_named_as_labels
from cuppers._impl.tabular.frames import frame_grid
from cuppers.analysis.signals import dates
from cuppers.analysis.signals.clock import calendar_fields, looks_like_time, on_grid, ticks
from cuppers.analysis.signals.spectrum import find_lines
from cuppers.analysis.signals.windows import FEWEST_SAMPLES, as_series
from cuppers.errors import InputError

_TIME_NAME = re.compile(r"(t|(?i:time|timestamp|date|datetime))([ _]?[(\[/].*|_s|_ms)?")
_PART_NAMES = {
    "year": "year|yr",
    "month": "month",
    "day": "day|doy|day_?of_?(year|month)",
    "hour": "hour|hr",
    "minute": "minute",
    "second": "seconds?",
}
_CALENDAR_NAME = re.compile(r"year|yr|month|week|day|doy|hour|hr|minute|weekday|day_?of_?\w+", re.I)
_FLAG_NAME = re.compile(r"(.*[ _.])?(flags?|qc|quality|status)([ _.].*)?", re.I)
_DIGITS = 10
_PARTS = "the columns of the year, month, day, hour, minute and second, in that order"

TimeColumns = str | int | Sequence[str | int] | bool | None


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
    part: str | None = None  # "date", or one of `dates.PARTS`


def table_of(signal: Any) -> Series:
    """An array, or a table or a column of pandas, whose dates may be its index."""
    if not hasattr(signal, "isna") or not hasattr(signal, "index"):
        return Series(as_series(signal))
    frame = signal.to_frame() if signal.ndim == 1 else signal
    others, numbers = [], []
    index = frame.index.to_timestamp() if hasattr(frame.index, "to_timestamp") else frame.index
    if (cells := _times_in(index)) is not None:
        others.append(Column("index", 0, cells))
    elif index.dtype.kind in "iuf" and _TIME_NAME.fullmatch(str(index.name)):
        others.append(Column(index.name, 0, index.to_numpy(float)))
    grid = frame_grid(frame, has_index=False)
    for number, (name, column) in enumerate(frame.items(), 1):
        if (cells := _times_in(column)) is not None:
            others.append(Column(str(name), number, cells))
        elif grid.width > 1 and is_named_as_labels(grid, number - 1):
            others.append(Column(str(name), number, grid.values[:, number - 1]))
        else:
            numbers.append(number)
    kept = frame.iloc[:, [number - 1 for number in numbers]]
    # A count of nanoseconds loses nothing that matters as a float.
    kept = kept.apply(lambda column: column * 1.0 if column.dtype.kind in "iu" else column)
    names = tuple(name if isinstance(name, str) else "" for name in kept.columns)
    return Series(as_series(kept), names, numbers=tuple(numbers), others=tuple(others))


def _times_in(column: Any) -> NDArray[Any] | None:
    if column.dtype.kind in "Mm":
        return np.asarray(column.to_numpy(f"{column.dtype.kind}8[us]"))
    if dates.is_date_or_time(str(next(iter(column.dropna()), ""))):
        return np.where(column.isna(), "", column.to_numpy(object)).astype(str)
    return None


def signal_of(
    table: Series, time: TimeColumns, missing: float | None, date_order: str | None = None
) -> Signal:
    """`time` names or numbers the columns of times. If it is `False`, every column is a channel."""
    if date_order is not None and date_order not in dates.ORDERS:
        raise InputError(f"{option('date_order')} is {', '.join(dates.ORDERS)}, not {date_order!r}")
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
    if time is None:
        found = _recognised(columns, calendar, date_order)
    else:
        found = _requested(time, columns, date_order)
    timing = found.columns if found else []
    if not (channels := _other_than(timing, given)):
        raise InputError(f"it has no column but the time, in {_titles(timing)}")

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


def _named(time: object, columns: Sequence[Column]) -> Column:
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
    forwards = calendar_fields([column.cells for column in numeric])
    backwards = calendar_fields([column.cells[::-1] for column in numeric])
    named = [index for index, column in enumerate(numeric) if _CALENDAR_NAME.fullmatch(column.name)]
    return [numeric[index] for index in dict.fromkeys([*forwards, *backwards, *named])]


def _read(column: Column, order: str | None) -> _Time | None:
    """A column of dates or times of day as hours, or one of numbers as it is."""
    try:
        hours = dates.hours_of(column.cells, order)
        if hours is None and column.cells.dtype.kind == "U":
            hours = dates.time_of_day(column.cells)
            return None if hours is None else _Time(hours, [column], "hours", "hour")
    except InputError as error:
        raise InputError(f"{_titles([column])}: {error.message}") from None
    if hours is not None:
        return _Time(hours, [column], "hours", "date")
    parts = (part for part, name in _PART_NAMES.items() if re.fullmatch(name, column.name, re.I))
    part = next(parts, "hour" if column.name.lower() == "time" else None)
    return _Time(column.cells, [column], None, part)


def _together(times: Sequence[_Time]) -> _Time | None:
    """The time that the parts of a date tell together. The first column of each part counts."""
    parts = {time.part: time for time in reversed(times) if time.part is not None}
    if "date" in parts:
        parts = {part: time for part, time in parts.items() if part not in dates.PARTS[:3]}
    if len(parts) < 2:
        return None
    hours = dates.assembled({part: time.values for part, time in parts.items()})
    columns = sorted((time.columns[0] for time in parts.values()), key=lambda c: c.number)
    return None if hours is None else _Time(hours, columns, "hours")


def _requested(request: Any, columns: list[Column], order: str | None) -> _Time:
    if isinstance(request, str) and all(column.name != request for column in columns):
        request = [name.strip() for name in request.split(",")]
    times, parts = [], iter(dates.PARTS)
    for name in request if arguments.is_several(request) and len(request) else [request]:
        if (time := _read(column := _named(name, columns), order)) is None:
            raise InputError(
                f"{option('time')}: {_titles([column])} holds neither numbers nor dates such as "
                "2024-01-31 13:00"
            )
        times.append(time if time.part else time._replace(part=next(parts, None)))
        if time.part:  # those after it go on from there
            parts = iter(dates.PARTS[dates.PARTS.index(time.part.replace("date", "day")) + 1 :])
    if len(times) == 1 and (times[0].unit is None or looks_like_time(times[0].values)):
        return times[0]
    if len(times) == 1:  # a date may have its time of day in other columns
        others = [_read(column, order) for column in _other_than(times[0].columns, columns)]
        return _together([*times, *filter(None, others)]) or times[0]
    if (found := _together(times)) is None or len(found.columns) < len(times):
        raise InputError(f"{option('time')}: these columns make no date; list {_PARTS}")
    return found


def _recognised(columns: list[Column], calendar: list[Column], order: str | None) -> _Time | None:
    """The first of the ways to tell the time that rises. Signs of a time but no way is an error."""
    times = list(filter(None, (_read(column, order) for column in columns)))
    claims = [time for time in times if time.unit or _TIME_NAME.fullmatch(time.columns[0].name)]
    ways = [*claims, *filter(None, [_together(times)]), *(time for time in times if time.part)]
    first = [time for time in times if time.columns[0] is columns[0] and ticks(time.values)]
    # Beside a calendar, steps of 1 may only count the rows.
    ways += [time for time in first if len(calendar) < 2 or (np.diff(time.values) != 1).any()]
    if found := next((time for time in ways if looks_like_time(time.values)), None):
        return found
    if len(claims) == 1 and np.median(np.diff(claims[0].values)):
        return claims[0]  # whose faults are pointed out later
    signs = [
        *calendar,
        *(time.columns[0] for time in times if time.unit or looks_like_time(time.values)),
        *(column for column in columns if _TIME_NAME.fullmatch(column.name)),
    ]
    if not (doubtful := _other_than(_other_than(signs, columns), columns)):
        return None
    raise InputError(
        f"{_titles(doubtful)} may tell the time, but it is not clear how. Pass "
        f"{option('time', doubtful[0].number or None)} if that is the column of times, or list "
        f"{_PARTS}. With {option('time', False)}, the rows are evenly spaced and every column of "
        "numbers is a channel, so leave out any calendar first"
    )


def _is_flag(column: Column) -> bool:
    """It is named as one, or holds a few whole codes that, unlike a square wave, keep no beat."""
    if _FLAG_NAME.fullmatch(column.name):
        return True
    if (column.cells % 1 > 0).any() or not 1 < len(_values(column)) <= _DIGITS:
        return False
    centred = column.cells[:, None] - np.nanmean(column.cells)
    return len(centred) < FEWEST_SAMPLES or not find_lines(centred)[0]


def _at_even_steps(time: _Time, data: Values) -> tuple[Values, Clock, str]:
    timed = ~np.isnan(time.values)
    if (untimed := np.flatnonzero(~timed & ~np.isnan(data).all(axis=1))).size:
        raise InputError(f"sample {untimed[0] + 1} has no time; give it one, or remove it")
    if not timed.any():
        raise InputError(f"{_titles(time.columns)} holds no times")
    times, data = time.values[timed], data[timed]
    if is_reversed := bool(times[-1] < times[0] and (np.diff(times) < 0).all()):
        times, data = times[::-1], data[::-1]
    times = times - times[0] if time.unit else times
    even, step, interpolated = on_grid(times, data)
    how = f"{_titles(time.columns)} {'is' if len(time.columns) == 1 else 'are'} the time, "
    how += f"in steps of {step:.6g} {time.unit or ''}".rstrip()
    if interpolated:
        how += " on average; the samples were interpolated to even steps"
    elif absent := len(even) - len(times):
        how += f", with {counted(absent, 'step')} absent"
    how += ", the latest first" * is_reversed
    return even, Clock(float(times[0]), step, time.unit), how
