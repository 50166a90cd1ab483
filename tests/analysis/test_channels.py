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
LAYOUTS = {
    "seconds and a calendar": [1800 * ROWS, WHEN.year, WHEN.month, WHEN.day, HOUR],
    "the year first": [WHEN.year, WHEN.month, WHEN.day, WHEN.hour, WHEN.minute, 0 * ROWS],
    "the year last": [WHEN.minute, WHEN.hour, WHEN.day, WHEN.month, WHEN.year % 100],
    "a count of the rows": [np.arange(len(ROWS)), WHEN.year, WHEN.month, WHEN.day, HOUR],
    "a logger's": [WHEN.year, WHEN.day_of_year, 100 * WHEN.hour + WHEN.minute],
    "more than is needed": [
        WHEN.year,
        WHEN.month,
        WHEN.day,
        WHEN.day_of_year,
        WHEN.day_of_week,
        HOUR,
    ],
    "packed": [WHEN.strftime("%Y%m%d%H%M").astype(int)],
    "a packed date": [WHEN.strftime("%Y%m%d").astype(int), WHEN.hour, WHEN.minute],
    "a date and a time": [WHEN.strftime("%Y/%m/%d"), WHEN.strftime("%H:%M")],
    "a date and an hour": [WHEN.date, HOUR],
    "pandas' dates": [WHEN.tz_localize("UTC"), WHEN.hour],
    "two rounded times": [np.round(ROWS / 48, 3), np.round(ROWS / 7, 1)],
}


def frame(columns):
    return pd.DataFrame(dict(enumerate([*columns, LEVEL, FLAG])))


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
    said = CliRunner().invoke(main, ["quasiperiodic", str(file)]).stdout
    assert "not quasi-periodic: the score is below 0.1" in said
    with pytest.warns(UserWarning, match="taken for the time"):
        assert quasiperiodicity(table.to_numpy()).bar is None


def test_a_calendar_that_runs_backwards_is_no_channel():
    with pytest.warns(UserWarning, match="evenly spaced"):
        found = signal_of(table_of(frame(LAYOUTS["the year first"])[::-1]), None, None)
    assert np.array_equal(found.channels[::-1, 0], LEVEL)


def test_an_hour_of_the_day_alone_is_no_channel():
    with pytest.warns(UserWarning, match="evenly spaced"):
        assert signal_of(table_of(frame([WHEN.hour])), None, None).channels.shape[1] == 1


def test_waves_of_whole_numbers_are_channels():
    tone = np.sin(np.arange(len(LEVEL)) / 7)
    waves = np.c_[LEVEL, tone > 0, np.rint(3 + 3 * tone), np.rint(90 * LEVEL), ROWS % 47]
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
