"""`cuppers quasiperiodic` finds the times, the gaps and the channels of a file."""

import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from cuppers.analysis import quasiperiodicity
from cuppers.cli import main

PERIODS = [10, 10 * math.sqrt(2)]
SAMPLES = np.arange(600)


def level(times):
    return sum(np.sin(2 * np.pi * times / period) for period in PERIODS)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments, file="series.csv"):
    arguments = ["quasiperiodic", *map(str, (file, *arguments))]
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def write(rows=SAMPLES, **columns):
    pd.DataFrame(columns).iloc[rows].to_csv("series.csv", index=False)


def assert_torus(ended):
    found = json.loads(ended.stdout)
    assert sorted(found["periods"]) == pytest.approx(PERIODS, rel=0.01)
    assert (found["channels"], found["bar"] is not None) == (1, True)
    return found


def test_the_command_reports_what_the_library_finds():
    np.savetxt("series.csv", level(SAMPLES))
    expected, found = quasiperiodicity(level(SAMPLES)), assert_torus(run("--json"))
    assert (found["score"], found["window"], found["time"]) == (
        expected.score,
        expected.window,
        None,
    )
    assert f"{expected.window} samples with delay {expected.delay}" in run().stdout


@pytest.mark.parametrize("options", [[], ["--columns", "level"], ["--time", "day"]])
def test_absent_rows_are_gaps_and_do_not_shift_the_phase(options):
    write(np.r_[:203, 240:600], day=np.round(7 + SAMPLES / 24, 3), level=level(SAMPLES))
    ended = run("--json", *options)
    assert "'day' is the time" in ended.stderr
    assert "37 steps absent" in ended.stderr
    assert assert_torus(ended)["time"] == pytest.approx({"start": 7, "step": 1 / 24}, rel=1e-4)


def test_dates_are_read_as_hours():
    dates = pd.date_range("2010-01-01", periods=600, freq="30min")
    write(np.r_[:203, 240:600], when=dates, level=level(SAMPLES))
    found = assert_torus(run("--json"))
    assert (found["samples"], found["time"]["step"]) == (600, pytest.approx(0.5))


@pytest.mark.parametrize("layout", ["%Y-%m-%d %H:%M", "%Y/%m/%d %H:%M"])
def test_dates_may_stand_anywhere(layout):
    dates = pd.date_range("2010-01-01", periods=600, freq="30min").strftime(layout)
    write(np.r_[:203, 240:600], level=level(SAMPLES), when=dates)
    assert assert_torus(run("--json"))["samples"] == 600


@pytest.mark.parametrize("layout", ["%d/%m/%Y", "%b %d, %Y"])
def test_weekdays_score_the_same_however_their_dates_are_spelled(layout):
    days = pd.date_range("2024-01-01", periods=600)
    rows, tones = days.day_of_week < 5, np.sin(SAMPLES / 2) + np.sin(SAMPLES / math.sqrt(8))
    write(rows, when=days.strftime(layout), level=tones)
    expected = quasiperiodicity(np.where(rows, tones, np.nan)[: SAMPLES[rows][-1] + 1])
    assert json.loads(run("--json").stdout)["score"] == pytest.approx(expected.score)


def test_a_day_and_a_month_that_could_swap_need_their_order():
    times = pd.date_range("2024-01-01", periods=600, freq="20min")
    write(when=times.strftime("%d/%m/%Y %H:%M"), level=level(SAMPLES))
    assert "--date-order dmy or --date-order mdy" in run().stderr
    assert assert_torus(run("--json", "--date-order", "dmy"))["samples"] == 600
    assert assert_torus(run("--json", "--no-time"))["time"] is None


def test_a_column_named_time_may_stand_anywhere():
    write(level=level(SAMPLES), time=SAMPLES)
    assert assert_torus(run("--json"))["time"]["step"] == 1
    assert json.loads(run("--json", "--no-time").stdout)["channels"] == 2


def test_uneven_times_are_interpolated():
    times = np.random.default_rng(0).uniform(0.2, 1.0, 600).cumsum()
    write(t=times, level=level(times))
    ended = run("--json")
    found = json.loads(ended.stdout)
    assert "interpolated" in ended.stderr
    periods = np.sort(found["periods"]) * found["time"]["step"]
    assert periods == pytest.approx(PERIODS, rel=0.01)


def test_empty_cells_and_a_marked_value_are_gaps():
    values = level(SAMPLES)
    values[100:110], values[300:320] = np.nan, -999
    write(t=SAMPLES, level=values)
    ended = run("--json", "--missing", -999)
    assert "30 missing values" in ended.stderr
    assert_torus(ended)


def test_blocks_may_overlap():
    write(t=SAMPLES, level=level(SAMPLES))
    blocks = json.loads(run("--json", "--block", 400, "--step", 150).stdout)["blocks"]
    assert [(block["start"], block["stop"]) for block in blocks] == [(0, 400), (150, 550)]
    assert "a product in 2 of 2 blocks" in run("--block", 300).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--block 601", "longer than the signal"),
        ("--step 5", "pass --block"),
        ("--time absent", "--time: there is no column"),
        ("--time level", "times must rise"),
        ("--time 1 --no-time", "--no-time"),
        ("--columns t", "no column but the time"),
        ("--window 400 --delay 2", "needs 799 samples"),
    ],
)
def test_a_bad_request_ends_in_one_error(arguments, message):
    write(t=SAMPLES, level=level(SAMPLES))
    ended = run(*arguments.split())
    assert (ended.exit_code, ended.stdout) == (2, "")
    assert message in ended.stderr.splitlines()[-1]


def test_a_leap_in_time_is_refused_before_it_is_filled():
    Path("series.csv").write_text("".join(f"{t},{t % 3}\n" for t in (*range(99), 10**15)))
    assert "nearly all gaps" in run().stderr


def test_the_tides_have_a_product_in_most_months(data):
    found = json.loads(run("--block", 730, "--json", file=data / "real" / "HNL2010.asc").stdout)
    assert (len(found["blocks"]), found["channels"]) == (12, 1)
    assert sum(block["bar"] is not None for block in found["blocks"]) >= 8
