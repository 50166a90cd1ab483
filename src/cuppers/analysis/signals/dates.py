"""Dates and times of day, as hours. pandas reads them, with one order for a whole column."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.support.arrays import Values
from cuppers._impl.support.wording import option, quoted
from cuppers.errors import InputError

ORDERS = ("dmy", "mdy", "ymd")
# What the columns of a calendar are, in the order in which a caller lists them.
PARTS = ("year", "month", "day", "hour", "minute", "second")

_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_GAP = r"(?:[-/., ] ?)"
_DATE = re.compile(
    rf"^{_WEEKDAY}((?:\d{{1,4}}|{_MONTH}){_GAP}(?:\d\d?|{_MONTH}){_GAP}\d{{1,4}})(?:,?[T ]+(.*))?$",
    re.I,
)
_ISO = re.compile(r"\d{4}(-\d\d($|-)|\d{4}T)")
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d")


def is_date_or_time(text: str) -> bool:
    """Whether it is written as one, be it valid or not."""
    return any(pattern.match(text.strip()) for pattern in (_DATE, _ISO, _TIME_OF_DAY))


def hours_of(cells: NDArray[Any], order: str | None) -> Values | None:
    """Hours since 1970, if a column holds dates: NumPy's, text, or numbers such as 20240131."""
    if cells.dtype.kind in "Mm":
        return np.asarray((cells - np.zeros((), cells.dtype)) / np.timedelta64(1, "h"))
    if cells.dtype.kind == "f":
        return _unpacked(cells)
    cells = np.char.strip(cells)
    first = next(filter(None, cells.tolist()), "")
    if _ISO.match(first) and not np.isnan((hours := _parsed(cells, "ISO8601"))[cells != ""]).any():
        return hours
    return _written(cells, order) if _DATE.match(first) else None


def time_of_day(cells: NDArray[Any]) -> Values | None:
    """Hours, if a column holds times such as 13:30 or 1:30 PM."""
    cells = np.char.strip(cells)
    if not _TIME_OF_DAY.match(next(filter(None, cells.tolist()), "")):
        return None
    return _valid(_clock_hours(cells), cells, "time of day")


def assembled(parts: Mapping[str, Values]) -> Values | None:
    """The hours that some `PARTS` tell together. A "date" in hours may replace the first three.

    Without a month, the day is that of the year. `None` if they make no valid date.
    """
    import pandas as pd

    day, hour = parts.get("day", np.ones(1)), parts.get("hour", np.zeros(1))
    if "date" in parts:
        start = parts["date"]
    else:
        month = parts.get("month", np.ones(1))
        year = parts.get("year", np.array([1972 if ((month == 2) & (day == 29)).any() else 1970]))
        year = year + np.select([year < 69, year < 100], [2000, 1900])  # as in strptime
        year, month = np.broadcast_arrays(year, month)
        firsts = pd.to_datetime(
            pd.DataFrame({"year": year, "month": month, "day": 1}), errors="coerce"
        )
        if (firsts.isna() != np.isnan(year + month)).any():
            return None
        start = _hours(firsts) + 24 * (day - 1)
    has_day = "date" in parts or "day" in parts
    if has_day and (hour > 24).any() and not ((hour % 100 >= 60) | (hour > 2400)).any():
        hour = hour // 100 + hour % 100 / 60  # as loggers write 13:30
    minute, second = (parts.get(part, np.zeros(1)) for part in PARTS[-2:])
    if (has_day and (hour > 24).any()) or (minute > 60).any() or (second > 61).any():
        return None  # that column counts the whole time
    return np.asarray(start + hour + minute / 60 + second / 3600)


def _written(cells: NDArray[Any], order: str | None) -> Values:
    import pandas as pd

    fields = pd.Series(cells).str.extract(_DATE).fillna("")
    # Months keep three letters, and fields are parted by one space.
    days = fields[0].str.replace(r"([A-Za-z]{3})[A-Za-z]*|" + _GAP, _tidied, regex=True)
    times = fields[1].to_numpy(str)
    time = np.where(times == "", 0, _clock_hours(times))
    words = next(filter(None, days)).split()
    readings = {
        each: _parsed(days, layout) + time
        for each in (ORDERS if order is None else [order])
        if (layout := _layout(words, each))
    }
    misses = {each: np.isnan(hours).sum() for each, hours in readings.items()}
    best = [each for each in readings if misses[each] == min(misses.values())]
    what = "date" if order is None else f"date with {option('date_order', order)}"
    hours = _valid(readings[best[0]] if best else np.full(len(cells), np.nan), cells, what)
    turns = {each: _turns(readings[each]) for each in best}
    fitting = [each for each in best if turns[each] == min(turns.values())]
    hours = readings[fitting[0]]
    for other in fitting[1:]:
        if (differ := np.abs(readings[other] - hours) > 0).any():
            choices = " or ".join(option("date_order", each) for each in fitting)
            raise InputError(
                f"the date {quoted(str(cells[differ.argmax()]))} does not show which number is the "
                f"day, and nor do the others; give the order of day, month and year with {choices}"
            )
    return hours


def _turns(hours: Values) -> int:
    """How many steps go against the others. In the right order, none do."""
    steps = np.diff(hours[~np.isnan(hours)])
    return int(min((steps > 0).sum(), (steps < 0).sum()))


def _tidied(match: re.Match[str]) -> str:
    return match[1] or " "


def _layout(words: list[str], order: str) -> str | None:
    """The format of `strptime` for a date with these three words, if they can be in this order."""
    word = dict(zip(order, words, strict=True))
    if not (word["d"] + word["y"]).isdigit() or len(word["d"]) > 2:
        return None
    month, year = "%m" if word["m"].isdigit() else "%b", "%Y" if len(word["y"]) > 2 else "%y"
    return " ".join({"d": "%d", "m": month, "y": year}[letter] for letter in order)


def _clock_hours(times: NDArray[Any]) -> Values:
    """NaN for what is no time of day. 24:00 is the end of the day."""
    is_end = np.char.startswith(times, "24:00")
    times = np.where(is_end, np.char.replace(times, "24:", "00:", 1), times)
    hours = _parsed(np.char.add("1970-01-01 ", times), "mixed") + 24 * is_end
    return np.where(times == "", np.nan, hours)


def _unpacked(numbers: Values) -> Values | None:
    digits = len(f"{numbers[0]:.0f}")
    if digits not in (8, 10, 12, 14) or not ((numbers % 1 == 0) & (abs(numbers) < 1e14)).all():
        return None
    # Padded, since `strptime` would also take a field of one digit.
    hours = _parsed((numbers.astype(np.int64) * 10 ** (14 - digits)).astype(str), "%Y%m%d%H%M%S")
    return None if np.isnan(hours).any() else hours


def _parsed(texts: Any, layout: str) -> Values:
    import pandas as pd

    return _hours(pd.to_datetime(pd.Series(texts), format=layout, errors="coerce", utc=True))


def _hours(dates: Any) -> Values:
    moments = dates.to_numpy("datetime64[us]")
    return np.asarray((moments - np.datetime64(0, "us")) / np.timedelta64(1, "h"))


def _valid(hours: Values, cells: NDArray[Any], what: str) -> Values:
    if (bad := np.isnan(hours) & (cells != "")).any():
        raise InputError(
            f"sample {bad.argmax() + 1} has {quoted(str(cells[bad.argmax()]))}, which is no {what} "
            f"in the form of the others; mend it, or pass {option('time', False)} to take the rows "
            "as evenly spaced"
        )
    return hours
