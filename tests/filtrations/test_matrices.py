"""Distances and metrics that could be misread in silence, or refused though they are ordinary."""

from math import inf

import numpy as np
import pytest
from samples import B, Q, U, bars
from scipy import sparse
from scipy.spatial import distance
from scipy.spatial.distance import pdist, squareform

from cuppers import InputError, Rips, TooLargeError, persistence
from cuppers._impl.filtrations import matrices, metrics

C = np.array([[1, 0.9, 0.5, 0.6], [0.9, 1, 0.8, 0.4], [0.5, 0.8, 1, 0.7], [0.6, 0.4, 0.7, 1]])


def bars_of(data, metric="precomputed", **options):
    return bars(persistence(Rips(data, metric=metric, **options)))


def test_landmarks_are_measured_by_the_scales_of_the_whole_cloud():
    line = [[0.0], [1], [2], [10]]
    ((merge, _), _) = bars_of(line, distance.seuclidean, landmarks=2)
    assert merge == (0, pytest.approx(10 / np.std(line, ddof=1)))


@pytest.mark.parametrize("options", [{"landmarks": 9}, {"threshold": 1.5}, {}])
@pytest.mark.parametrize("name", ["seuclidean", "mahalanobis"])
def test_a_metric_with_scales_is_the_same_as_a_function(name, options, monkeypatch):
    monkeypatch.setattr(metrics, "_WORK", 1)  # in strips, each with other scales of its own
    points = np.random.default_rng(0).normal(size=(40, 3)) * [1, 2, 5]

    def namesake(u, v, **scales):
        return getattr(distance, name)(u, v, **scales)

    namesake.__name__ = name
    expected = np.concatenate(bars_of(squareform(pdist(points, name)), **options)[0])
    for metric in (name, getattr(distance, name), namesake):
        assert np.allclose(np.concatenate(bars_of(points, metric, **options)[0]), expected)


@pytest.mark.parametrize(
    ("alias", "name"), [("manhattan", "cityblock"), ("L1", "cityblock"), ("l2", "euclidean")]
)
def test_the_names_of_scikit_learn_are_known(alias, name):
    assert bars_of(U, alias) == bars_of(pdist(U, name))
    assert repr(Rips(U, metric=alias)) == repr(Rips(U, metric=name))


@pytest.mark.parametrize("dtype", [np.float32, np.float16])
@pytest.mark.parametrize("side", [0.1, 0.3, 0.7])
def test_a_threshold_is_compared_in_the_precision_of_the_data(side, dtype):
    condensed = np.array([side, 1, side, side, 1, side], dtype)
    square, points = squareform(condensed), (side * np.array(U)).astype(dtype)
    stored = float(dtype(side))
    expected = [[(0, stored)] * 3 + [(0, inf)], [(stored, inf)]]
    forms = [condensed, square, [square[u, :u] for u in range(4)]]
    for data in forms + ([sparse.csr_array(square)] if dtype == np.float32 else []):
        assert bars_of(data, threshold=side) == expected
        assert bars_of(data, threshold=float(np.nextafter(dtype(side), dtype(0))))[1] == []
    for metric in ("euclidean", "cityblock"):
        assert bars_of(points, metric, threshold=side) == expected
    assert persistence(Rips(points, threshold=side)).threshold == side


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("root", [lambda c: np.sqrt(2 * (1 - c)), np.arccos])
def test_a_root_of_rounding_on_the_diagonal_gives_no_births(root, seed):
    rng = np.random.default_rng(seed)
    series = rng.normal(size=(40, 9))
    series[20:] = series[:20] + rng.normal(size=(20, 9)) * np.geomspace(1e-5, 1e-2, 20)[:, None]
    noisy = root(np.corrcoef(series, dtype=np.float32))
    assert noisy.diagonal().max() > 1e-4
    assert {birth for birth, _ in bars_of(noisy)[0]} == {0}


@pytest.mark.parametrize("unit", [1, 300])
def test_in_float64_such_a_diagonal_has_two_meanings(unit):
    matrix = unit * (Q + np.diag([0, 2**-11, 0, 0]))
    with pytest.raises(InputError, match=r'diagonal="zero".*diagonal="values"'):
        bars_of(matrix)
    assert (unit * 2**-11, unit) in bars_of(matrix, diagonal="values")[0]
    assert bars_of(matrix, diagonal="zero") == bars_of(unit * Q)
    assert bars_of(unit * (Q + np.diag([0, 2**-22, 0, 0]))) == bars_of(unit * Q)


@pytest.mark.parametrize("form", [np.array, squareform])
def test_a_zero_between_rows_that_differ_has_two_meanings(form):
    matrix = form([[0, 1, 0], [1, 0, 5], [0, 5, 0]])
    with pytest.raises(InputError, match=r'row 0, column 2 is 0.*zeros="absent".*zeros="edge"'):
        bars_of(matrix)
    assert bars_of(matrix, zeros="absent")[0] == [(0, 1), (0, 5), (0, inf)]
    assert bars_of(matrix, zeros="edge")[0] == [(0, 1), (0, inf)]


def test_one_false_zero_is_found_among_repeated_points():
    matrix = squareform(pdist(np.random.default_rng(0).random((150, 2)).repeat(2, axis=0)))
    matrix[5, 8] = matrix[8, 5] = 0
    with pytest.raises(InputError, match="rows differ"):
        bars_of(matrix)


def test_repeated_or_rounded_points_are_taken():
    points = np.random.default_rng(0).random((200, 2))[np.r_[:200, :30]]
    for lengths in (pdist(points), pdist(points).round(2), pdist(points, "sqeuclidean")):
        assert len(bars_of(lengths)[0]) <= 200


@pytest.mark.parametrize("rounding", [0, 0.001])
def test_correlations_are_named_whether_given_as_distances_or_points(rounding):
    matrix = C.copy()
    matrix[1, 0] += rounding
    with pytest.raises(InputError, match=r"correlations.*1 - C"):
        Rips(matrix, metric="precomputed")
    with pytest.raises(InputError, match=r'correlation=True.*metric="euclidean"'):
        Rips(matrix)
    assert np.allclose(bars_of(matrix, None, correlation=True)[1], [(0.4, 0.5)])
    assert bars_of(1 - C)[1] == [(0.4, 0.5)]


def test_the_corners_of_a_simplex_are_no_correlations():
    assert len(bars_of(np.eye(4), None)[0]) == 4


@pytest.mark.parametrize("diagonal", [0, 1])
def test_a_ragged_triangle_is_read_with_or_without_its_diagonal(diagonal):
    lower = [row[: u + diagonal] for u, row in enumerate(Q.tolist())]
    upper = [row[u + 1 - diagonal :] for u, row in enumerate(Q)]
    assert bars_of(lower) == bars_of(upper) == bars_of(np.array(lower, dtype=object)) == B


def test_a_triangle_that_may_lack_its_empty_row_is_refused():
    with pytest.raises(InputError, match="one empty row"):
        bars_of([[1], [5, 2], [4, 6, 3]])
    with pytest.raises(InputError, match="row 2 of the distances: 'x' at index 1"):
        bars_of([[], [1], [5, "x"]])


@pytest.mark.parametrize("make", [sparse.coo_array, sparse.csr_matrix])
@pytest.mark.parametrize("order", [1, -1])
def test_edges_need_no_shape(make, order):
    edges = make(([1, 2, 3, 4], ([0, 1, 2, 0], [1, 2, 3, 3])[::order]))
    assert sorted(edges.shape) == [3, 4]
    assert bars_of(edges) == [B[0], [(4, inf)]]


def test_sparse_points_are_not_taken_for_edges():
    with pytest.raises(InputError, match="must be square"):
        bars_of(sparse.csr_array([[1.0, 2], [3, 4], [5, 6]]))


@pytest.mark.parametrize("metric", ["euclidean", "precomputed"])
def test_a_copy_that_fails_is_too_large(metric, monkeypatch):
    class Unfit:
        def __array__(self, dtype=None, copy=None):
            raise MemoryError

    with pytest.raises(TooLargeError, match="copying the input"):
        Rips(Unfit(), metric=metric)
    monkeypatch.setattr(matrices, "_condense", Unfit.__array__)
    with pytest.raises(TooLargeError, match="copying the input"):
        Rips(Q, metric="precomputed")
