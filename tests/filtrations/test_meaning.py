"""An array with one meaning gets it. One with two is refused, with the options that settle it."""

from math import inf

import numpy as np
import pandas as pd
import pytest
from samples import B, Q, bars
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

from cuppers import Cech, Cubical, Filtration, InputError, Rips, compare, dtm, load, persistence
from cuppers._impl.support.watch import Watch

D = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
LARGE = 2**53


def deaths(data, **options):
    return [death for _, death in bars(persistence(data, **options))[0][:-1]]


@pytest.mark.parametrize("form", [list, np.array, np.float32, pd.DataFrame])
def test_a_distance_matrix_is_distances_unless_a_metric_is_given(form):
    assert deaths(form(D)) == deaths(Rips(form(D))) == [1, 2]
    assert deaths(form(D), metric="euclidean") == pytest.approx([3**0.5, 12**0.5])


def test_distances_may_lack_edges_or_a_triangle_or_repeat_a_point():
    assert bars(persistence(np.where(Q > 4, inf, Q))) == [B[0], [(4, inf)]]
    assert bars(persistence(Q[np.ix_([0, 0, 1, 2, 3], [0, 0, 1, 2, 3])])) == B
    with pytest.warns(UserWarning, match="triangle is used"):
        assert bars(persistence(np.triu(Q))) == B


@pytest.mark.parametrize(
    "points",
    [
        [[0, 1], [1, 0]],
        [[0, 0, 0], [1, 0, 0], [0, 1, 0]],
        [[0, 0, 0], [3, 0, 0], [3, 4, 0]],
        np.ones((3, 3)),
        np.diag([1, 2, 3]),
        1000 + np.random.default_rng(0).random((5, 5)),
    ],
)
def test_other_squares_are_points(points):
    assert np.array_equal(Rips(points).points, points)


@pytest.mark.parametrize(
    ("square", "advice"),
    [
        ([[1, 0.8, 0.3], [0.8, 1, 0.5], [0.3, 0.5, 1]], "correlation=True"),
        ([[0, 0.8, -0.3], [0.8, 0, 0.5], [-0.3, 0.5, 0]], "correlation=True"),
        ([[0, 1, -1], [1, 0, 2], [-1, 2, 0]], "no edge, write inf"),
        ([[0, 1, 2], [3, 0, 4], [5, 6, 0]], "not symmetric"),
        ([[0, 1, 0], [1, 0, 5], [0, 5, 0]], 'zeros="absent"'),
        (Q + np.diag([0.5, 0, 0, 0]), 'metric="precomputed"'),
        (np.tri(4, k=-1), 'metric="precomputed"'),
    ],
)
def test_a_square_in_doubt_is_refused_until_it_is_called_points(square, advice):
    with pytest.raises(InputError, match=f'{advice}.*metric="euclidean"'):
        persistence(square)
    assert np.array_equal(Rips(square, metric="euclidean").points, square)


def test_correlations_may_have_a_zero_diagonal():
    rips = Rips([[0, 0.8, -0.3], [0.8, 0, 0.5], [-0.3, 0.5, 0]], correlation=True)
    assert deaths(rips) == pytest.approx([0.2, 0.5])


@pytest.mark.parametrize(
    "make",
    [
        lambda a, b: Rips(np.array([[a], [b]])),
        lambda a, b: Rips([[a, 0.5], [b, 0.5]]),
        lambda a, b: Rips(pd.DataFrame({"x": [a, b], "y": [0.5, 0.5]})),
        lambda a, b: Rips([[-a * 4096], [-a * 4096 + a - b]]),
        lambda a, b: Rips([a, b, b], metric="precomputed"),
        lambda a, b: Cech(np.array([[a], [b]], dtype=np.uint64)),
        lambda a, b: Cubical(np.array([a, b, a])),
        lambda a, b: Filtration([([0], a), ([1], a), ([0, 1], b)]),
        lambda a, b: Filtration.from_facets([[0, 1]], [a, b]),
        lambda a, b: Filtration.from_facets([[0, 1]], {0: a, 1: b}),
    ],
)
def test_integers_that_floats_would_merge_are_refused(make):
    with pytest.raises(InputError, match="too large for floating point"):
        make(LARGE, LARGE + 1)


def test_large_integers_are_taken_where_rounding_does_no_harm():
    assert deaths(np.array([[LARGE], [LARGE + 2]])) == [2]
    assert bars(persistence(Cubical(np.array([0, 2**63 - 1, 1]))))[0] == [(0, inf), (1, 2.0**63)]


def test_the_weights_follow_the_metric():
    points = [[0, 0], [1, 1], [3, 3]]
    rips = Rips(points, metric="cityblock", weights=dtm(points, 2, metric="cityblock"))
    expected = [(2.828, 4.828), (2.828, inf), (5.657, 8.243)]
    assert np.allclose(bars(persistence(rips))[0], expected, atol=1e-3)


@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "chebyshev", "cosine"])
def test_the_weights_of_points_are_those_of_their_distances(metric):
    points = np.random.default_rng(0).random((300, 7))
    matrix = squareform(pdist(points, metric))
    ordered = np.sort(matrix)
    near = sparse.coo_array(matrix * (matrix <= ordered[:, 4].max()))
    for found in (
        dtm(points, 5, metric=metric),
        dtm(matrix, 5),
        dtm(near, 5, metric="precomputed"),
    ):
        assert np.allclose(found, np.sqrt((ordered[:, :5] ** 2).mean(axis=1)))
    with pytest.raises(InputError, match="300 neighbours of row"):
        dtm(near, 300, metric="precomputed")


def test_the_search_for_weights_hears_ctrl_c_between_small_strips(monkeypatch):
    def report(self, stage, done):
        if done:
            assert done < 0.01
            raise KeyboardInterrupt  # a real signal is lost where the shell ignores it

    monkeypatch.setattr(Watch, "report", report)
    with pytest.raises(KeyboardInterrupt):
        dtm(np.random.default_rng(0).random((20000, 30)), 10)


def test_after_correlations_evaluate_takes_correlations():
    old = np.array([[1, 0.8, -0.3], [0.8, 1, 0.5], [-0.3, 0.5, 1]])
    new = np.array([[1, 0.9, -0.3], [0.9, 1, 0.25], [-0.3, 0.25, 1]])
    pieces = persistence(Rips(old, correlation=True)).ordinary(0)
    assert sorted(pieces.evaluate(new).tolist())[:2] == [[0, pytest.approx(0.1)], [0, 0.75]]
    with pytest.raises(InputError, match="1 on its diagonal"):
        pieces.evaluate(1 - new)


def test_one_space_cut_at_two_distances_is_not_told_apart(tmp_path):
    # A ring with a gap of 2, which only the longer cut closes.
    turns = np.arange(11) * np.pi / 6
    distances = squareform(pdist(2 * np.c_[np.cos(turns), np.sin(turns)]))

    def cut(at, **options):
        matrix = np.where(distances <= at, distances, np.inf)
        persistence(Rips(matrix, **options)).save(path := tmp_path / "a.json")
        return load(path)

    assert compare(cut(1.5), cut(5)).bound is None
    assert compare(cut(1.5, threshold=1.5), cut(5, threshold=5)).bound == 0
