"""Periodic boxes, weighted points and the distance to measure."""

import gudhi
import numpy as np
import pytest
import samples
from gudhi.dtm_rips_complex import DTMRipsComplex
from gudhi.point_cloud.dtm import DistanceToMeasure
from scipy.spatial.distance import pdist, squareform

import cuppers
from cuppers import Cech, InputError, Rips, dtm, persistence

inf = np.inf


def nearest_images(points, period):
    steps = np.abs(points[:, None] - points[None]) % period
    return np.linalg.norm(np.minimum(steps, period - steps), axis=2)


def assert_close(found, expected):
    for one, other in zip(found, expected, strict=True):
        assert cuppers.bottleneck(np.reshape(one, (-1, 2)), np.reshape(other, (-1, 2))) < 1e-9


@pytest.mark.parametrize("period", [(1, 1), (1, inf, 0.7), (1, 1.3, 0.8), (2, 1, inf, 1, 1)])
@pytest.mark.parametrize(
    "options", [{}, {"threshold": 0.22}, {"threshold": 0.7}, {"landmarks": 60}], ids=str
)
def test_periodic_rips_is_that_of_the_nearest_images(period, options):
    count = 1500 if options.get("threshold") == 0.22 else 150
    points = np.random.default_rng(len(period)).random((count, len(period))) * 3 - 1
    found = persistence(Rips(points, period=period, **options))
    matrix = nearest_images(points, np.array(period))
    expected = persistence(Rips(matrix, metric="precomputed", **options))
    assert_close([*found.diagrams, found.cup()], [*expected.diagrams, expected.cup()])


@pytest.mark.parametrize(("dimension", "count"), [(1, 12), (2, 60), (2, 300), (3, 400), (4, 40)])
def test_periodic_cech_is_that_of_the_least_balls_of_the_nearest_images(dimension, count):
    points = np.random.default_rng(count).random((count, dimension))
    limit = 0.24 if count < 100 else 0.11 + 0.02 * (dimension - 2)
    tree = gudhi.RipsComplex(
        distance_matrix=nearest_images(points, np.ones(dimension)), max_edge_length=2 * limit
    ).create_simplex_tree(2)
    pairs = []
    for simplex, _ in tree.get_simplices():
        steps = points[simplex] - points[simplex[0]]
        sides = np.sort(pdist(steps - steps.round()))
        radius = sides.max(initial=0) / 2
        if len(sides) == 3 and sides[2] ** 2 < sides[0] ** 2 + sides[1] ** 2:
            radius = sides.prod() / np.sqrt(sides.sum() * (sides.sum() - 2 * sides).prod())
        pairs += [(simplex, radius)] * bool(radius <= limit)
    found = persistence(Cech(points, period=1, threshold=limit))
    expected = persistence(cuppers.Filtration(pairs), maxdim=1)
    assert_close([*found.diagrams, found.cup()], [*expected.diagrams, expected.cup()])


@pytest.mark.parametrize("kind", [Rips, Cech])
def test_a_loop_winds_as_its_particles_do(kind):
    t = np.linspace(0, 1, 200, endpoint=False)
    helix = np.column_stack([2 * t, -t + 0.3, 0.5 + 0 * t])
    result = persistence(kind(helix, period=1, threshold=0.03))
    assert result.ordinary(1)[0].winding().tolist() == [2, -1, 0]
    square = persistence(kind(np.array(samples.U) / 10 - 0.05, period=1, threshold=0.2))
    assert square.ordinary(1)[0].winding().tolist() == [0, 0]


def test_a_full_periodic_square_is_a_torus():
    points = np.random.default_rng(0).random((500, 2))
    assert cuppers.shape(Cech(points, period=1), at=0.2).name == "torus"
    assert cuppers.shape(Rips(points, period=1), at=0.25).name == "torus"


@pytest.mark.parametrize("threshold", [inf, 1.4])
@pytest.mark.parametrize("k", [1, 6])
def test_weights_agree_with_gudhi(k, threshold):
    points = samples.torus_points(70, np.random.default_rng(k)) * 0.6
    weights = dtm(points, k)
    assert weights == pytest.approx(DistanceToMeasure(k).fit_transform(points))
    tree = DTMRipsComplex(points=points, k=k, max_filtration=threshold).create_simplex_tree(2)
    expected = persistence(tree, maxdim=1)
    for data, metric in (points, "euclidean"), (squareform(pdist(points)), "precomputed"):
        found = persistence(Rips(data, metric=metric, weights=weights, threshold=threshold))
        assert_close([*found.diagrams, found.cup()], [*expected.diagrams, expected.cup()])


def test_compare_claims_no_bound_that_does_not_hold():
    plain, weighted = (persistence(Rips(samples.U, weights=w)) for w in (None, [0, 0, 1, 0]))
    assert cuppers.compare(plain, weighted).bound is None
    boxed, free = (persistence(Cech(samples.U, period=p, threshold=0.29)) for p in (1.2, None))
    assert cuppers.compare(boxed, free).bound is None


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Rips(samples.U, period=[1, 2, 3]), "2 coordinates"),
        (lambda: Rips(samples.U, period=0), "positive"),
        (lambda: Rips(samples.U, period=1, metric="cosine"), "Euclidean"),
        (lambda: Cech(np.eye(9, 7), period=4, threshold=1), "a quarter"),
        (lambda: Rips(samples.U, weights=[1, 2]), "each of 4 points"),
        (lambda: Rips(samples.U, weights=[1, 2, np.nan, 0]), "index 2 is nan"),
        (lambda: dtm(samples.U, 5), "5 neighbours of 4 points"),
    ],
)
def test_bad_options_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
