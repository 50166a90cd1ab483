"""Repeated points are merged on every path, and the answers are those of the whole complex."""

import numpy as np
import oracle
import pytest
import samples
from cochains import Checker
from forcing import force
from scipy.spatial.distance import pdist, squareform

from cuppers import Rips, persistence

RING = np.array([[0, 0], [1, 0], [2, 0], [2, 1], [2, 2], [1, 2], [0, 2], [0, 1]], dtype=float)
POINTS = RING[[3, 0, 3, 1, 2, 4, 0, 5, 6, 3, 7]]

FILTRATIONS = {
    "points": lambda: Rips(POINTS, threshold=2.1),
    "box": lambda: Rips(POINTS, threshold=2.1, period=9),
    "matrix": lambda: Rips(pdist(POINTS), metric="precomputed", threshold=2.1),
}


@pytest.mark.parametrize("name", FILTRATIONS)
@pytest.mark.parametrize("relative", [False, True])
@pytest.mark.parametrize("search", [False, True])
@pytest.mark.filterwarnings("ignore:the relative products are trivial")
def test_cocycles_name_every_copy_and_loops_the_first(monkeypatch, name, relative, search):
    force(monkeypatch, search=search)
    result = persistence(FILTRATIONS[name](), coeff=3, relative=relative)
    assert result._made._core.complex.sizes[0] == len(RING)
    Checker(oracle.rips(squareform(pdist(POINTS)), 3, 2.1), 3, relative).check_result(result)
    if not relative:
        assert list(map(tuple, result.ordinary(1))) == [(1, 2)]
        assert sorted(result.ordinary(1)[0].loop(at=1)) == [0, 1, 3, 4, 5, 7, 8, 10]


def test_rows_that_are_no_distance_apart_but_differ_are_not_merged():
    matrix = np.array(samples.Q)
    matrix[0, 1] = matrix[1, 0] = 0
    (loop,) = persistence(Rips(matrix, metric="precomputed", zeros="edge")).ordinary(1)
    assert tuple(loop) == (4, 5)


def test_a_cluster_too_small_to_measure_is_one_point():
    points = np.vstack([np.random.default_rng(0).random((9000, 2)) * 1e-162, [[1, 1]]])
    assert list(map(tuple, persistence(points).ordinary())) == [(0, np.inf), (0, np.sqrt(2))]
