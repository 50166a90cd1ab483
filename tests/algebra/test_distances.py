import math

import gudhi
import numpy as np
import pytest
from gudhi.wasserstein import wasserstein_distance
from scipy.optimize import linear_sum_assignment

import cuppers
from cuppers import bottleneck, wasserstein

inf = math.inf


def random_bars(random, count, levels=None):
    births = random.random(count)
    bars = np.column_stack([births, births + random.random(count)])
    return bars if levels is None else np.round(bars * levels)


def random_pair(seed, most):
    """Every other pair is full of ties, and every third has infinite bars of both kinds."""
    random = np.random.default_rng(seed)
    pair = [random_bars(random, random.integers(4, most), [None, 5][seed % 2]) for _ in "ab"]
    if seed % 3 == 0:
        for bars in pair:
            bars[:2, 1], bars[2, 0] = inf, -inf
    return pair


def test_bottleneck_equals_gudhis():
    for seed in range(200):
        a, b = random_pair(seed, 80)
        assert bottleneck(a, b) == pytest.approx(gudhi.bottleneck_distance(a, b, 0), abs=1e-12)
        assert bottleneck(a, b) == bottleneck(b, a)


@pytest.mark.parametrize("order", [1, 2, 3.5])
@pytest.mark.parametrize("internal_p", [1, 2, 2.5, inf])
def test_wasserstein_equals_gudhis(order, internal_p):
    for seed in range(18):
        a, b = random_pair(seed, [10, 200][seed > 9])
        expected = wasserstein_distance(a, b, order=order, internal_p=internal_p)
        found = wasserstein(a, b, order=order, internal_p=internal_p)
        assert found == pytest.approx(expected, abs=1e-9)


def test_long_bars_far_from_each_other_are_matched_as_an_assignment():
    random = np.random.default_rng(0)
    a, b = random_bars(random, 400) + np.array([0, 50]), random_bars(random, 400) * 2 + [0, 53]
    costs = np.abs(a[:, None] - b).max(axis=2)
    assert wasserstein(a, b) == pytest.approx(costs[linear_sum_assignment(costs)].sum(), abs=1e-9)


@pytest.mark.parametrize("shift", [0, 2**-30, 2**-4, 8])
@pytest.mark.parametrize("levels", [4, 2**20])
def test_thousands_of_long_bars_are_as_far_apart_as_they_were_shifted(shift, levels):
    random = np.random.default_rng(0)
    bars = random_bars(random, 5000, levels) / levels + [0, 100]
    assert bottleneck(bars, random.permutation(bars) + shift) == shift


def test_bottleneck_equals_gudhis_on_a_thousand_bars():
    random = np.random.default_rng(0)
    a, b = random_bars(random, 1000), random_bars(random, 900)
    assert bottleneck(a, b) == pytest.approx(gudhi.bottleneck_distance(a, b), abs=1e-12)


@pytest.mark.parametrize("distance", [bottleneck, wasserstein])
def test_infinite_and_empty_barcodes(distance):
    assert distance([[0, inf]], [[3, inf]]) == 3
    assert distance([[0, inf]], []) == inf
    assert distance([[-inf, 1]], [[-inf, 5]]) == 4
    assert distance([[-inf, 1]], [[1, inf]]) == inf
    assert distance([[-inf, inf]], [[-inf, inf]]) == 0
    assert distance([[-inf, inf]], []) == distance([[-inf, inf]], [[0, inf]]) == inf
    assert distance([[1, 4]], [[1, 4]]) == 0
    assert distance([[1, 4]], []) == distance(np.empty((0, 2)), [(1, 4), (2, 2)]) == 1.5
    assert distance([], []) == 0
    assert type(distance([[0, inf]], [[3, inf]])) is float


def test_wasserstein_tends_to_bottleneck_as_the_order_grows():
    a, b = random_pair(2, 50)
    limit = bottleneck(a, b)
    assert wasserstein(a, b, order=inf) == limit
    assert limit <= wasserstein(a, b, order=1e4) <= limit * 100**1e-4


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_powers_neither_overflow_nor_vanish(scale):
    a, b = random_pair(2, 50)
    scaled = wasserstein(a * scale, b * scale, order=3, internal_p=3) / scale
    assert scaled == pytest.approx(wasserstein(a, b, order=3, internal_p=3), rel=1e-12)


def test_a_long_bar_that_stays_does_not_drown_the_short_ones():
    a, b = random_pair(2, 150)
    long = [[0, 1e30]]
    found = wasserstein(np.vstack([a, long]), np.vstack([long, b]), order=4)
    assert found == pytest.approx(wasserstein_distance(a, b, order=4), rel=1e-9)


def test_barcodes_are_matched_degree_by_degree():
    def barcode(*simplices):
        return cuppers.persistence(cuppers.Filtration(simplices)).ordinary()

    pieces = barcode(([0], 0), ([1], 1), ([0, 1], 5))
    rim = [([0], 0), ([1], 0), ([2], 0), ([0, 1], 0), ([1, 2], 0), ([0, 2], 1)]
    loop = barcode(*rim, ([0, 1, 2], 5))
    assert (bottleneck(pieces, loop), wasserstein(pieces, loop)) == (2, 4)
    assert wasserstein(pieces, loop, order=2) == pytest.approx(math.sqrt(8))
    assert bottleneck(list(pieces), loop) == 2
    assert bottleneck(pieces, np.asarray(loop)) == 0
    assert bottleneck(loop[1:], []) == 2


def test_any_layout_is_taken_and_left_unchanged():
    a = np.array([[0, 9, 4], [1, 9, 7]], dtype=np.uint8)[::-1, ::2]
    a.flags.writeable = False
    assert bottleneck(a, np.asfortranarray([[0, 5], [1, 7]], dtype=np.float32)) == 1


@pytest.mark.parametrize(
    ("bars", "message"),
    [
        ([[0, 1], [2, math.nan]], "row 1 has NaN"),
        ([[3, 1]], "row 0 dies before"),
        ([[inf, inf]], "infinity"),
        ([0, 1], "shape"),
        ([[0, 1, 2]], "shape"),
        ([[0, 1], [2]], "ragged"),
        ([[0, None]], "not a number"),
        (None, "array"),
        (cuppers.persistence([[0], [1]]), "whole result"),
    ],
)
def test_what_is_no_barcode_is_refused(bars, message):
    with pytest.raises(cuppers.InputError, match=f"second barcode.*{message}"):
        bottleneck([[0, inf]], bars)


@pytest.mark.parametrize("name", ["order", "internal_p"])
@pytest.mark.parametrize("value", [0.5, -1, math.nan, "2", None])
def test_an_exponent_below_one_is_refused(name, value):
    with pytest.raises(cuppers.InputError, match=name):
        wasserstein([], [], **{name: value})


@pytest.mark.parametrize("order", [1, 2, 3.5])
@pytest.mark.parametrize("internal_p", [1, 2, np.inf])
def test_bars_that_are_born_together_agree_with_gudhi(order, internal_p):
    rng = np.random.default_rng(0)
    a, b = (np.column_stack([np.ones(n), 1 + rng.exponential(size=n).round(1)]) for n in (60, 45))
    expected = wasserstein_distance(a, b, order=order, internal_p=internal_p)
    assert cuppers.wasserstein(a, b, order=order, internal_p=internal_p) == pytest.approx(expected)
