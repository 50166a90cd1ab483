"""Two incommensurate tones fill a torus, and nothing else that oscillates does."""

import math
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cuppers
from cuppers.analysis import quasiperiodicity, quasiperiodicity_blocks, sliding_window

GOLDEN = (1 + math.sqrt(5)) / 2
# Two circles of radii 1 and 1/2 have a product until √3/2, which is 0.63 on the score's scale.
# Sampling delays its birth by less than half of that.
TORUS = 0.3


def tone(period, n=2000):
    return np.sin(2 * np.pi * np.arange(n) / period)


def two_tones(n=2000):
    return tone(20, n) + tone(20 * GOLDEN, n)


def noise(n=2000, seed=0):
    return np.random.default_rng(seed).standard_normal(n)


def test_a_window_lists_samples_a_delay_apart():
    assert sliding_window(range(6), 3, 2).tolist() == [[0, 2, 4], [1, 3, 5]]
    assert sliding_window([[0, 5], [1, 6], [2, 7]], 2).tolist() == [[0, 5, 1, 6], [1, 6, 2, 7]]


def test_windows_are_the_callers_to_change():
    series = np.arange(4.0)
    sliding_window(series, 1)[:] = 9
    assert series.tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize("function", [sliding_window, quasiperiodicity])
def test_a_short_series_is_told_how_many_samples_it_needs(function):
    with pytest.raises(cuppers.InputError, match="needs 7 samples"):
        function([1, 2, 3, 4, 5], window=3, delay=3)


def test_the_search_skips_delays_that_do_not_fit():
    found = quasiperiodicity(tone(12, 60) + tone(12 / GOLDEN, 60), window=25)
    assert (found.window, found.delay) == (25, 1)


def test_two_equal_tones_have_a_product_of_two_loops_that_dies_at_one():
    found = quasiperiodicity(two_tones())
    assert sorted(found.periods) == pytest.approx([20, 20 * GOLDEN], rel=1e-3)
    assert found.bar.death == pytest.approx(1, abs=0.05)
    assert found.score == found.bar.death - found.bar.birth > TORUS
    assert set(found.bar.factors) == set(found.persistence.ordinary(1)[:2])
    assert found.points.shape == (len(found.times), 4)


@pytest.mark.parametrize("unit", [1e-200, -3.0, 1e200])
def test_the_score_has_no_unit(unit):
    series = two_tones() + 0.3 * noise()
    assert quasiperiodicity(unit * (series + 50)).score == pytest.approx(
        quasiperiodicity(series).score
    )


@pytest.mark.parametrize(
    "series",
    [
        pytest.param(two_tones(250), id="short"),
        pytest.param(two_tones(100_000), id="long"),
        pytest.param(tone(20) + tone(20.7), id="close"),
        pytest.param(tone(5 * GOLDEN, 8000) + tone(900, 8000), id="far apart"),
        pytest.param(tone(1000, 20_000) + tone(1000 * GOLDEN, 20_000), id="finely sampled"),
        pytest.param(tone(4) + tone(4 * GOLDEN), id="coarsely sampled"),
        pytest.param(tone(20) + 0.15 * tone(20 * GOLDEN), id="weak second tone"),
        pytest.param(tone(20) * (1 + 0.8 * tone(70 * GOLDEN)), id="modulated"),
        pytest.param(np.sign(tone(50.3)) + np.sign(tone(50.3 * GOLDEN)), id="square waves"),
        pytest.param(two_tones() + noise(), id="noisy"),
        pytest.param(two_tones() + 40 * np.exp(np.linspace(-4, 0, 2000)), id="trend"),
        pytest.param(two_tones() + 0.1 * noise().cumsum(), id="drift"),
        pytest.param(np.where(noise() > 0.8, np.nan, two_tones()), id="scattered gaps"),
        pytest.param(np.ma.masked_where(tone(1500) < -0.5, two_tones()), id="a long masked gap"),
        pytest.param(pd.Series(two_tones(), dtype="Float64").mask(noise() > 2), id="pandas"),
        pytest.param(np.c_[tone(20), 1e6 * tone(20 * GOLDEN), np.ones(2000)], id="channels"),
        pytest.param(
            np.c_[tone(20), tone(20 * GOLDEN)] @ noise(80).reshape(2, 40), id="many channels"
        ),
    ],
)
def test_two_tones_make_a_torus(series):
    assert quasiperiodicity(series).score > TORUS


@pytest.mark.parametrize(
    "series",
    [
        pytest.param(np.full(500, 0.1), id="constant"),
        pytest.param(np.arange(500) / 7, id="line"),
        pytest.param(tone(23.4), id="one tone"),
        pytest.param(tone(23.4) * np.exp(np.linspace(0, -3, 2000)), id="dying tone"),
        pytest.param(np.where(tone(61.1) > 0.6, np.nan, tone(23.4)), id="regular gaps"),
        pytest.param(tone(50) + tone(10), id="fifth harmonic"),
        pytest.param(tone(30) + tone(40), id="three to four"),
        pytest.param(np.arange(2000) % 47.3, id="sawtooth"),
        pytest.param(np.r_[tone(20, 1000), tone(20 * GOLDEN, 1000)], id="one switch"),
        pytest.param(np.where(tone(500) > 0, tone(20), tone(20 * GOLDEN)), id="many switches"),
        pytest.param(noise(), id="white noise"),
        pytest.param(noise().cumsum(), id="random walk"),
    ],
)
def test_what_has_no_two_tones_at_once_has_no_product(series):
    found = quasiperiodicity(series)
    assert (found.score, found.bar) == (0, None)


def test_two_of_three_tones_that_beat_are_not_taken_for_one_that_is_switched():
    assert quasiperiodicity(tone(19) + tone(19 * 2**0.5) + tone(19 / 5**0.5)).score >= 0.1


def test_seeded_trials_separate_two_tones_from_every_other_kind():
    trials = runpy.run_path(Path(__file__).parents[2] / "benchmarks" / "quasiperiodic_trials.py")
    scores = {
        kind: [quasiperiodicity(trials["draw"](kind, 2024, i)).score for i in range(12)]
        for kind in trials["KINDS"]
    }
    positives = scores.pop("two tones")
    assert trials["auc"](positives, np.concatenate(list(scores.values()))) >= 0.95


def test_the_tides_have_a_product_in_most_months(data):
    level = np.loadtxt(data / "real" / "HNL2010.asc")[:, 1]
    hours = 24 * np.cumsum([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
    assert sum(quasiperiodicity(month).bar is not None for month in np.split(level, hours)) >= 8


def test_what_is_given_is_kept():
    found = quasiperiodicity(two_tones(), window=12, delay=5, components=6, landmarks=300)
    assert (found.window, found.delay, found.components) == (12, 5, 6)
    assert len(found.persistence.landmarks) == 300
    assert quasiperiodicity(two_tones(), delay=3).score > TORUS
    assert quasiperiodicity(two_tones(), window=10).score > TORUS


def test_a_first_column_of_times_is_no_channel():
    with pytest.warns(UserWarning, match="is the time"):
        found = quasiperiodicity(np.c_[np.round(np.arange(2000) / 24, 2), tone(23.4)])
    assert found.bar is None


def test_blocks_show_where_the_second_tone_sounds():
    series = np.r_[tone(20, 600), np.full(600, np.nan), two_tones(700)]
    with pytest.warns(UserWarning, match="block from sample 600 is left out"):
        blocks = quasiperiodicity_blocks(series, 600)
    assert [(b.start, b.stop, b.score > TORUS) for b in blocks] == [(0, 600, 0), (1200, 1800, 1)]
    assert blocks[1].times.min() >= 1200


@pytest.mark.parametrize(
    ("series", "options", "message"),
    [
        ([], {}, "shape"),
        ("tides.csv", {}, "must be an array"),
        (np.zeros((40, 2, 2)), {}, "shape"),
        (np.zeros((2, 500)), {}, "transpose"),
        (tone(5, 20), {}, "has 20 samples"),
        (np.full(100, np.nan), {}, "0 samples outside its gaps"),
        (np.where(np.arange(2000) % 4, np.nan, tone(50)), {}, "too many gaps"),
        (np.r_[tone(5, 50), np.inf], {}, "infinite at index 50"),
        (tone(5, 50), {"window": 2.5}, "window must be a whole number"),
        (tone(5, 50), {"delay": 0}, "delay must be a whole number"),
        (tone(5, 50), {"window": 50}, "too few windows"),
        (tone(5, 50), {"delay": 40}, "needs 161 samples"),
    ],
)
def test_bad_input_is_named(series, options, message):
    with pytest.raises(cuppers.InputError, match=message):
        quasiperiodicity(series, **options)
