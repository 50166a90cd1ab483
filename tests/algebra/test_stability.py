"""The stability theorems, and the bounds that are drawn from them."""

import math

import brute_cech
import numpy as np
import oracle
import pytest
from scipy.spatial.distance import cdist, pdist, squareform

import cuppers
from cuppers import Cech, Rips, compare, persistence

CUP = "2-cup, degree 2"
# A value and the distance that bounds it are each rounded.
ROUNDING = 1e-14


def perturbed(points, seed):
    """Each point moved a little, and some of them twice over. Also the row that each came from."""
    random = np.random.default_rng(seed)
    rows = random.permutation(np.r_[np.arange(len(points)), random.integers(len(points), size=9)])
    moves = random.uniform(-1, 1, (len(rows), points.shape[1])) * [0.001, 0.01, 0.03][seed % 3]
    return points[rows] + moves, rows


def hausdorff(x, y):
    distances = cdist(x, y)
    return max(distances.min(axis=0).max(), distances.min(axis=1).max())


def half_distortion(x, y):
    """At least the Gromov–Hausdorff distance of two clouds whose rows correspond."""
    return np.abs(pdist(x) - pdist(y)).max() / 2


def has_products(*results):
    return all(any(bar.death < math.inf for bar in result.cup()) for result in results)


@pytest.mark.parametrize("seed", range(12))
def test_rips_modules_move_at_most_twice_the_gromov_hausdorff_distance(seed):
    x = cuppers.spaces.sample_flat_torus(150, seed=seed)
    y, rows = perturbed(x, seed)
    options = {"coeff": [2, 3][seed % 2], "maxdim": 1 + (seed > 8)}
    a, b = (persistence(Rips(each), **options) for each in (x, y))
    assert has_products(a, b)
    comparison = compare(a, b, steenrod=a.coeff == 2)
    assert comparison.distances[CUP] == cuppers.bottleneck(a.cup(degree=2), b.cup(degree=2)) > 0
    assert max(comparison.distances.values()) <= 2 * half_distortion(x[rows], y) + ROUNDING
    assert comparison.bound_on == "gromov-hausdorff"
    assert 0 < comparison.bound <= half_distortion(x[rows], y) + ROUNDING


@pytest.mark.parametrize("seed", range(12))
def test_cech_modules_move_at_most_the_hausdorff_distance(seed):
    x = [
        cuppers.spaces.sample_torus(500, seed=seed),
        cuppers.spaces.sample_flat_torus(150, seed=seed),
        brute_cech.hexagonal_torus(),
        np.hstack([brute_cech.pentagon_torus()] * 2),
    ][seed % 4]
    y, _ = perturbed(x, seed)
    a, b = (persistence(Cech(each), maxdim=2, coeff=[2, 3][seed > 5]) for each in (x, y))
    assert has_products(a, b)
    comparison = compare(a, b, steenrod=a.coeff == 2)
    assert comparison.distances[CUP] > 0
    assert max(comparison.distances.values()) <= hausdorff(x, y) + ROUNDING
    assert comparison.bound_on == "hausdorff"
    assert 0 < comparison.bound <= hausdorff(x, y) + ROUNDING


@pytest.mark.parametrize("kind", [Rips, Cech])
def test_the_bound_is_attained_by_two_pairs_of_points(kind):
    a, b = (persistence(kind([[-half], [half]])) for half in (10, 11))
    assert compare(a, b).bound == 1


@pytest.mark.parametrize("kind", [Rips, Cech])
@pytest.mark.parametrize("thresholds", [(0.7, None), (0.9, 0.3), (0.5, 0.5)])
def test_thresholds_do_not_set_a_cloud_apart_from_itself(kind, thresholds):
    x = cuppers.spaces.sample_flat_torus(150, seed=0)
    comparison = compare(*(persistence(kind(x, threshold=t)) for t in thresholds))
    assert comparison.clipped_at == min(t for t in thresholds if t)
    assert set(comparison.distances.values()) == {comparison.bound} == {0}


def test_landmarks_do_not_set_a_cloud_apart_from_itself_but_leave_a_bound_for_others():
    x = cuppers.spaces.sample_flat_torus(400, seed=0)
    a, b, far = (persistence(Rips(y, landmarks=n)) for y, n in ((x, 60), (x, 150), (x * 9, 300)))
    same, scaled = compare(a, b), compare(b, far)
    assert same.distances[CUP] > 0 == same.bound
    assert 0 < scaled.bound <= half_distortion(x, x * 9)


def test_filtrations_of_one_complex_differ_by_at_least_the_distance():
    torus = [(i, (i + step) % 7, (i + 3) % 7) for i in range(7) for step in (1, 2)]
    f, g = np.random.default_rng(0).random((2, 7))
    a, b = (persistence(cuppers.Filtration.from_facets(torus, values)) for values in (f, g))
    comparison = compare(a, b)
    assert comparison.distances[CUP] == abs(f.max() - g.max())
    assert (comparison.bound_on, bool(comparison.assumes)) == ("supremum", True)
    assert comparison.bound <= np.abs(f - g).max()


def test_modules_above_a_complex_are_empty_and_those_not_computed_are_left_out():
    circle, sphere = (
        persistence(cuppers.Filtration((s, 0) for s in oracle.closure([range(n)])[:-1]))
        for n in (3, 4)
    )
    comparison = compare(circle, sphere, steenrod=True)
    assert comparison.distances["ordinary, degree 2"] == math.inf
    assert "one complex" in comparison.no_bound_because
    x = brute_cech.hexagonal_torus()
    low, high = (persistence(x, maxdim=maxdim) for maxdim in (1, 2))
    assert list(compare(high, low).distances) == list(compare(low, low).distances)
    assert "ordinary, degree 2" in set(compare(high, high).distances) - set(
        compare(low, low).distances
    )


def test_there_is_no_bound_where_no_theorem_holds():
    x = brute_cech.pentagon_torus()
    plain, apart = persistence(x), squareform(pdist(x))
    apart[0, 1:] = apart[1:, 0] = math.inf
    relative = persistence(Rips(x, threshold=1.7), relative=True)
    assert "kinds" in compare(plain, persistence(Cech(x))).no_bound_because
    assert "fields" in compare(plain, persistence(x, coeff=3)).no_bound_because
    assert "relative" in compare(relative, relative).no_bound_because
    assert "relative" in compare(plain, relative).no_bound_because
    assert (
        "infinite"
        in compare(plain, persistence(Rips(apart, metric="precomputed"))).no_bound_because
    )
    assert (
        "triangle"
        in compare(plain, persistence(Rips(x, metric="cosine", landmarks=9))).no_bound_because
    )
    assert compare(plain, persistence(Rips(pdist(x), metric="precomputed"))).assumes
