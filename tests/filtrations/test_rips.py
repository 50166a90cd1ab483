"""Distances and points as users bring them, with the inputs on which other tools have failed."""

from math import inf, nan

import numpy as np
import pandas as pd
import pytest
import samples
from samples import B, Q
from samples import U as SQUARE
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

from cuppers import InputError, Rips, persistence
from cuppers._impl.filtrations import metrics


def bars(data, maxdim=1, metric="precomputed", coeff=2, **options):
    result = persistence(Rips(data, metric=metric, **options), maxdim=maxdim, coeff=coeff)
    return list(map(samples.ends, result.diagrams))


def changed(entries, symmetric=True):
    matrix = Q.copy()
    for (u, v), value in entries.items():
        matrix[u, v] = value
        if symmetric:
            matrix[v, u] = value
    return matrix


def stored(matrix, order=slice(None), shape=(4, 4)):
    """Every entry off the diagonal as a COO triple, zeros too."""
    u, v = np.nonzero(~np.eye(4, dtype=bool))
    return sparse.coo_array((matrix[u, v][order], (u[order], v[order])), shape=shape)


@pytest.mark.parametrize("seed", range(5))
def test_sparse_entries_come_in_any_order(seed):
    assert bars(stored(Q, np.random.default_rng(seed).permutation(12))) == B


@pytest.mark.parametrize("kind", ["coo", "csr", "csc", "lil", "dok"])
@pytest.mark.parametrize("half", [np.triu, np.tril, np.copy])
def test_every_sparse_class_and_either_triangle_is_read(kind, half):
    assert bars(sparse.coo_array(half(Q)).asformat(kind)) == B
    assert bars(sparse.coo_matrix(half(Q)).asformat(kind)) == B


def test_padding_is_no_edge():
    ring = changed({(0, 2): 0, (1, 3): 0})
    for padded in (sparse.bsr_array(ring, blocksize=(2, 2)), sparse.dia_array(ring)):
        assert bars(padded) == [B[0], [(4, inf)]]
        with pytest.raises(InputError, match="padded with zeros"):
            bars(padded, zeros="edge")


def test_an_entry_stored_twice_is_one_edge_or_an_error():
    assert bars(stored(Q, [*range(12), 0, 0, 5])) == B
    with pytest.raises(InputError, match=r"row 0, column 1 is 1\.0, but row 1, column 0 is 9\.0"):
        bars(stored(changed({(1, 0): 9}, symmetric=False)))


def test_a_stored_zero_is_an_edge():
    assert bars(stored(changed({(0, 1): 0}))) == [B[0][1:], B[1]]


@pytest.mark.parametrize("form", [np.copy, lambda m: stored(m) + sparse.diags_array(m.diagonal())])
def test_the_diagonal_holds_vertex_values(form):
    assert bars(form(changed({(1, 1): 0.5}))) == [[*B[0][1:], (0.5, 1)], B[1]]
    with pytest.raises(InputError, match=r"row 0, column 1 is negative, -1\.0"):
        bars(form(changed({(0, 1): -1})))
    with pytest.raises(InputError, match="similarity"):
        bars(form(Q + 10 * np.eye(4)))


def test_huge_entries_do_not_make_vertex_values_look_like_noise():
    assert bars([[0.5, 1e30], [1e30, 0.25]]) == [[(0.25, inf), (0.5, 1e30)], []]


def test_values_may_be_negative():
    assert bars(Q - 2) == [[(b - 2, d - 2) for b, d in degree] for degree in B]


def test_a_vertex_beyond_the_threshold_is_absent():
    matrix = changed({(0, 0): 3.5, (0, 1): 3.5})
    assert bars(matrix, threshold=3) == [[(0, 2), (0, 3), (0, inf)], []]


@pytest.mark.parametrize("half", [np.triu, np.tril])
def test_half_a_dense_matrix_is_read_with_a_warning(half):
    with pytest.warns(UserWarning, match="triangle is used"):
        assert bars(half(Q)) == B


@pytest.mark.parametrize("far", [6, 1e15, inf])
def test_asymmetry_is_an_error_however_large_other_entries_are(far):
    matrix = changed({(1, 3): far})
    matrix[1, 0] = 1.001
    with pytest.raises(InputError, match=r"row 0, column 1 is 1\.0, but row 1, column 0 is 1\.001"):
        bars(matrix)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_rounding_noise_is_accepted_and_adds_no_bar(dtype):
    series = np.random.default_rng(0).normal(size=(40, 9))
    series[7] = 3 * series[3]
    noisy = 1 - np.corrcoef(series, dtype=dtype)
    assert noisy.diagonal().any() and (noisy != noisy.T).any()
    found, expected = bars(noisy), bars(series, metric="correlation")
    assert {birth for birth, _ in found[0]} == {0}
    assert np.allclose(found[1], expected[1], atol=1e-5)


@pytest.mark.parametrize("value", [nan, -inf])
@pytest.mark.parametrize("form", [np.copy, stored, lambda m: m[np.triu_indices(4, 1)]])
def test_what_is_no_distance_is_named(value, form):
    with pytest.raises(InputError, match=r"row 1, column 3 is (NaN|-inf)"):
        bars(form(changed({(1, 3): value})))


def test_values_come_back_bit_for_bit_and_the_threshold_is_inclusive():
    assert bars(Q / 10)[1] == [(0.4, 0.5)]
    assert bars(Q / 10, threshold=0.4)[1] == [(0.4, inf)]
    assert bars(Q / 10, threshold=np.nextafter(0.4, 0))[1] == []


def test_an_infinite_distance_is_no_edge():
    assert bars(changed({(0, 2): inf, (1, 3): inf}))[1] == [(4, inf)]


def test_repeated_points_are_one_and_the_summary_tells_of_the_threshold():
    result = persistence(Rips(SQUARE + SQUARE[:2], threshold=1.2))
    assert samples.ends(result.ordinary(1)) == [(1, inf)]
    assert len(result.ordinary(0)) == 4
    assert "cut off by the threshold" in repr(result)


def test_tiny_input_has_the_obvious_bars():
    assert bars([[1.0, 2.0]], metric="euclidean") == bars([[0.0]]) == [[(0, inf)], []]
    assert bars([[0], [2]], 2, "euclidean") == [[(0, 2), (0, inf)], [], []]
    assert bars([[1, 1]] * 300, metric="euclidean") == [[(0, inf)], []]
    assert bars(Q, threshold=0.5) == [[(0, inf)] * 4, []]
    assert persistence([[1.0]]).diagrams[1].shape == (0, 2)


def test_many_vertices_and_a_high_maxdim_do_not_overflow():
    assert bars(stored(Q, shape=(2000, 2000)), 6) == [B[0] + [(0, inf)] * 1996, B[1]] + [[]] * 5


def test_the_cocycle_of_sparse_input_is_nonzero_on_its_loop():
    (bar,) = persistence(Rips(stored(Q), metric="precomputed"), coeff=3).ordinary(1)
    values = {(u, v): c for v, u, c in bar.cocycle().tolist()}
    assert len(values) == len(bar.cocycle())
    assert (sum(values.get(e, 0) for e in [(0, 1), (1, 2), (2, 3)]) - values.get((0, 3), 0)) % 3


@pytest.mark.parametrize("coeff", [1, 4, 65537, 32771, 0, -3, 2.0, "2", True, None])
def test_coeff_must_be_a_small_prime(coeff):
    with pytest.raises(InputError, match="coeff must be a prime"):
        bars(Q, coeff=coeff)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([], {}, "no points"),
        (np.empty((0, 3)), {}, "no points"),
        (np.empty((0, 0)), {"metric": "precomputed"}, "no points"),
        ([[0, 1], [2, nan]], {}, "NaN at row 1, column 1"),
        ([[0, 1], [inf, 0]], {}, "inf at row 1, column 0"),
        ([[0, 1], [1e200, 0]], {}, "rescale"),
        ([[0, 1e-200], [0, 0]], {}, "rescale"),
        ([[1, 1e-200], [1, 0]], {}, "rescale"),
        ([[0, 1], [2, 3], [4]], {}, "row 2 has length 1"),
        ([[0, 1], [1]], {"metric": "precomputed"}, "row 1 has length 1"),
        ([[0, 1], [2, "x"]], {}, "'x' at row 1, column 1"),
        ([[0, 1], [None, 2]], {}, "None at row 1, column 0"),
        (pd.DataFrame({"x": [1, pd.NA], "y": [2, 3]}, dtype="Int64"), {}, "row 1, column 0"),
        (np.ma.masked_equal(SQUARE, 1), {}, "row 1, column 0 is masked"),
        ([[1j, 0]], {}, "complex"),
        ([0, 1, 10], {}, "reshape"),
        ("points.csv", {}, "cuppers.read"),
        (stored(Q), {}, "precomputed"),
        (SQUARE, {"metric": "precomputed"}, "must be square"),
        ([1, 2, 3, 4], {"metric": "precomputed"}, "3 points have 3, and 4 have 6"),
        (SQUARE, {"metric": "manhatan"}, "manhatan"),
        (SQUARE, {"metric": "cosine"}, "NaN between rows 0 and 1"),
        (SQUARE, {"threshold": nan}, "threshold"),
        (SQUARE, {"threshold": -1}, "keeps nothing"),
        (SQUARE, {"landmarks": 0}, "landmarks"),
        (SQUARE, {"landmarks": 2.5}, "landmarks"),
    ],
)
def test_bad_input_is_refused_with_its_cause(data, options, message):
    with pytest.raises(InputError, match=message):
        Rips(data, **options)


def test_any_numeric_array_is_taken_and_left_alone():
    points = np.random.default_rng(0).integers(0, 100, size=(30, 3))
    expected = bars(pdist(points))
    frozen = points.astype(float)
    frozen.flags.writeable = False
    forms = [points.astype(t) for t in ("u1", "i1", "f2", "f4", ">f8", np.longdouble, object)]
    forms += [frozen, np.asfortranarray(points), np.repeat(points, 2, axis=1)[::-1, ::2]]
    for form in [*forms, points.tolist(), pd.DataFrame(points)]:
        before = np.array(form)
        assert bars(form, metric="euclidean") == expected
        assert np.array_equal(form, before)
    assert bars(Q.astype("u1")) == bars(pd.DataFrame(Q)) == bars(Q.astype(">f4")) == B


@pytest.mark.parametrize("form", [np.copy, squareform, lambda m: stored(m).tocsr()])
def test_a_filtration_keeps_its_own_copy(form):
    data = form(Q)
    rips = Rips(data, metric="precomputed")
    data *= 2
    assert list(map(samples.ends, persistence(rips).diagrams)) == B


def test_only_a_few_long_rows_look_transposed():
    assert Rips(np.random.default_rng(0).random((100, 768))).points.shape == (100, 768)
    with pytest.warns(UserWarning, match="transposed") as caught:
        Rips(np.random.default_rng(0).random((3, 200)))
    assert caught[0].filename == __file__


@pytest.mark.parametrize("threshold_at", [None, 0.1])
@pytest.mark.parametrize("in_strips", [False, True])
@pytest.mark.parametrize(
    "metric",
    [
        "cityblock",
        "chebyshev",
        "sqeuclidean",
        "cosine",
        "seuclidean",
        "mahalanobis",
        lambda a, b: abs(a - b).sum(),
    ],
)
def test_any_metric_gives_the_bars_of_its_distances(metric, in_strips, threshold_at, monkeypatch):
    points = np.random.default_rng(0).normal(size=(70, 3)) * [1, 2, 5]
    condensed = pdist(points, metric)
    threshold = threshold_at and np.sort(condensed)[int(threshold_at * len(condensed))]
    if in_strips:
        monkeypatch.setattr(metrics, "_WORK", 1)
    assert bars(points, metric=metric, threshold=threshold) == bars(condensed, threshold=threshold)


def test_the_covering_radius_is_that_of_the_landmarks_taken():
    result = persistence(Rips([[0], [1], [10]], landmarks=2))
    assert (result.landmarks.tolist(), result.covering_radius) == ([0, 2], 1)
    assert result.vertices.tolist() == [0, 1, 2]
    assert persistence(Rips([[0], [0], [0]], landmarks=9)).landmarks.tolist() == [0, 1, 2]


@pytest.mark.parametrize("metric", ["euclidean", "cityblock"])
def test_landmarks_are_ripsers_from_points_or_distances(metric):
    from ripser.ripser import get_greedy_perm

    points = samples.torus_points(200, np.random.default_rng(0))
    square = squareform(pdist(points, metric))
    rows, radii, _ = get_greedy_perm(square, 50, distance_matrix=True)
    forms = [(points, metric), (square, "precomputed"), (sparse.coo_array(square), "precomputed")]
    for data, name in forms:
        result = persistence(Rips(data, metric=name, landmarks=50))
        assert result.landmarks.tolist() == rows.tolist()
        assert result.covering_radius == radii[-1]
        assert list(map(samples.ends, result.diagrams)) == bars(square[np.ix_(rows, rows)])


@pytest.mark.parametrize("maxdim", [1, 2])
def test_a_lune_of_many_components_has_a_sphere_for_each_but_one(maxdim):
    """Two hubs are joined to the vertices of some paths, and only then to each other."""
    n, rng = 9000, np.random.default_rng(0)
    leaves = 2 + rng.permutation(n)
    joined = np.flatnonzero(rng.random(n - 1) < 0.5)
    u = np.concatenate([np.zeros(n, int), np.ones(n, int), leaves[joined], [0]])
    v = np.concatenate([leaves, leaves, leaves[joined + 1], [1]])
    graph = sparse.coo_array((np.r_[np.ones(len(u) - 1), 2], (u, v)), shape=(n + 2, n + 2))
    assert bars(graph, maxdim)[1:] == [[(1, 2)] * (n - len(joined) - 1), []][:maxdim]


def test_a_volume_that_is_passed_as_points_is_sent_to_cubical():
    with pytest.raises(InputError, match="a volume goes to Cubical"):
        persistence(np.zeros((4, 5, 6)))
