"""Times, calendars and flags are no channels, in files and in Python alike."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import cuppers
from cuppers.analysis import quasiperiodicity
from cuppers.analysis.signals.channels import signal_of, table_of
from cuppers.cli import main

# Every half hour, over a new year and a leap day, but for 37 absent rows.
ROWS = np.r_[:203, 240:3600]
WHEN = pd.date_range("2023-12-25", periods=3600, freq="30min")[ROWS]
LEVEL = np.random.default_rng(0).standard_normal(len(ROWS))
FLAG = np.random.default_rng(1).choice([0, 1, 4], len(ROWS), p=[0.8, 0.1, 0.1])
HOUR = WHEN.hour + WHEN.minute / 60
CALENDAR = [WHEN.year, WHEN.month, WHEN.day, WHEN.hour, WHEN.minute]
NAMES = ["year", "month", "day", "hour", "minute"]
SPELLINGS = [
    "%Y-%m-%dT%H:%M:%SZ",
    "%Y/%m/%d %H:%M",
    "%d/%m/%Y %H:%M",
    "%m/%d/%Y %I:%M %p",
    "%d.%m.%y %H:%M:%S",
    "%d-%b-%y %H:%M",
    "%B %d, %Y %H:%M",
    "%a, %d %b %Y %H:%M:%S +0100",
]
LAYOUTS = {
    "seconds and a calendar": [1800 * ROWS, WHEN.year, WHEN.month, WHEN.day, HOUR],
    "a calendar": dict(zip(NAMES, CALENDAR, strict=True)),
    "the year last": dict(zip(NAMES[::-1], [*CALENDAR[:0:-1], WHEN.year % 100], strict=True)),
    "a count of the rows": {"n": np.arange(len(ROWS)), **dict(zip(NAMES, CALENDAR, strict=True))},
    "a logger's": {
        "Year": WHEN.year,
        "DOY": WHEN.day_of_year,
        "Time": 100 * WHEN.hour + WHEN.minute,
    },
    "packed": [WHEN.strftime("%Y%m%d%H%M").astype(int)],
    "a packed date": {"x": WHEN.strftime("%Y%m%d").astype(int), "hour": HOUR},
    "a date and a time": [WHEN.strftime("%d/%m/%Y"), WHEN.strftime("%H:%M")],
    "a date and an hour": {"date": WHEN.date, "hour": HOUR},
    "midnight left out": [WHEN.strftime("%d/%m/%Y %H:%M").str.removesuffix(" 00:00")],
    "pandas' dates": [WHEN.tz_localize("UTC"), WHEN.hour],
    "pandas' durations": [WHEN - WHEN[0]],
    "nanoseconds": {"time": 1_700_000_000_000_000_000 + 1_000_001 * ROWS},
    "two rounded times": [np.round(ROWS / 48, 3), np.round(ROWS / 7, 1)],
    **{spelling: [WHEN.strftime(spelling)] for spelling in SPELLINGS},
}


def frame(columns):
    named = columns if isinstance(columns, dict) else dict(enumerate(columns))
    return pd.DataFrame({**named, 100: LEVEL, 101: FLAG})


@pytest.mark.parametrize("layout", LAYOUTS)
def test_only_the_level_is_a_channel_and_absent_rows_are_gaps(layout):
    channels = signal_of(table_of(frame(LAYOUTS[layout])), None, None).channels
    assert channels.shape == (3600, 1)
    assert np.array_equal(channels[ROWS, 0], LEVEL)


@pytest.mark.parametrize(
    "header", [False, ["seconds", "year", "month", "day", "hour", "level", "flag"]]
)
def test_a_tide_gauge_of_white_noise_is_no_torus(header, tmp_path):
    table = frame(LAYOUTS["seconds and a calendar"])
    table.to_csv(file := tmp_path / "gauge.dtf", sep=" ", header=header, index=False)
    found = json.loads(CliRunner().invoke(main, ["quasiperiodic", str(file), "--json"]).stdout)
    assert (found["channels"], found["bar"], found["quasiperiodic"]) == (1, None, False)
    assert found["time"]["step"] == 1800
    said = CliRunner().invoke(main, ["quasiperiodic", str(file)]).stdout
    assert "not quasi-periodic: the score is below 0.1" in said
    with pytest.warns(UserWarning, match="is the time"):
        assert quasiperiodicity(table.to_numpy()).bar is None


@pytest.mark.parametrize("layout", ["a calendar", "%d/%m/%Y %H:%M", "seconds and a calendar"])
def test_the_latest_row_may_come_first(layout):
    channels = signal_of(table_of(frame(LAYOUTS[layout])[::-1]), None, None).channels
    assert channels.shape == (3600, 1) and np.array_equal(channels[ROWS, 0], LEVEL)


@pytest.mark.parametrize(
    ("columns", "time"),
    [
        (CALENDAR, "1,2,3,4,5"),
        ([np.arange(len(ROWS)), *CALENDAR[::-1]], [6, 5, 4, 3, 2]),
        ([WHEN.date, HOUR], (1, 2)),
    ],
)
def test_the_columns_of_a_calendar_with_no_names_must_be_listed(columns, time):
    table = table_of(frame(columns))
    with pytest.raises(cuppers.InputError, match="may tell the time"):
        signal_of(table, None, None)
    channels = signal_of(table, time, None).channels
    assert channels.shape == (3600, 1) and np.array_equal(channels[ROWS, 0], LEVEL)


@pytest.mark.parametrize("column", [WHEN.hour, WHEN.date])
def test_a_part_of_the_time_alone_is_refused(column):
    with pytest.raises(cuppers.InputError, match="time=False"):
        signal_of(table_of(frame([column])), None, None)


def test_a_column_that_rises_unevenly_has_two_meanings():
    k = np.arange(600)
    signal = np.c_[k + np.sin(k) / 2, np.sin(k / 2)]
    with pytest.raises(cuppers.InputError, match=r"time=1.*time=False"):
        quasiperiodicity(signal)
    assert np.array_equal(signal_of(table_of(signal), False, None).channels, signal)
    assert signal_of(table_of(signal), 1, None).channels.shape[1] == 1
    timed = pd.DataFrame({"t": k, "distance": signal[:, 0], "level": signal[:, 1]})
    assert np.array_equal(signal_of(table_of(timed), None, None).channels, signal)


def test_one_order_holds_for_a_whole_column_of_dates():
    days = pd.date_range("2024-01-01", periods=12).strftime("%d/%m/%Y").tolist()
    table = table_of(pd.Series(LEVEL[:12], days))
    with pytest.raises(cuppers.InputError, match=r"'02/01/2024'.*date_order=\"dmy\" or"):
        signal_of(table, None, None)
    assert signal_of(table, None, None, "dmy").clock.step == 24
    assert signal_of(table, None, None, "mdy").clock.step == pytest.approx(24 * 30.5, rel=0.01)
    mixed = pd.Series(LEVEL[:15], [*days, "13/01/2024", "14/01/2024", "01/15/2024"])
    with pytest.raises(cuppers.InputError, match="sample 15 has '01/15/2024'"):
        signal_of(table_of(mixed), None, None)


def test_waves_of_whole_numbers_are_channels():
    tone = np.sin(np.arange(len(LEVEL)) / 7)
    waves = np.c_[LEVEL, tone > 0, np.rint(3 + 3 * tone), np.rint(90 * LEVEL), ROWS % 47]
    waves = np.c_[waves, np.random.default_rng(2).poisson(1 + tone / 2)]
    assert np.array_equal(signal_of(table_of(waves), None, None).channels, waves)


def test_the_index_of_a_column_gives_its_periods_in_hours():
    level = pd.Series(np.sin(ROWS / 3) + np.sin(ROWS / 3 / math.sqrt(2)), WHEN)
    found = quasiperiodicity(level)
    hours = np.sort(found.periods) * found.time_step
    assert hours == pytest.approx([3 * math.pi, 3 * math.pi * math.sqrt(2)], rel=1e-3)
    assert found.is_quasiperiodic


def test_the_time_can_be_named_or_denied():
    table = table_of(pd.DataFrame({"level": LEVEL, "x": ROWS}))
    assert [len(signal_of(table, time, None).channels) for time in ("x", 2)] == [3600, 3600]
    assert signal_of(table, False, None).channels.shape == (len(ROWS), 2)
    with pytest.raises(cuppers.InputError, match=r"^time: there is no column 'y'"):
        signal_of(table, "y", None)
