"""Rips on any lattice, against distances that are found by trying many images."""

import itertools
import pickle

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import cuppers

SKEW = np.array([[1.0, 0.1, 0], [0.55, 0.9, 0.1], [-0.4, 0.5, 1.3]])
LATTICES = {
    "skew": SKEW,
    "slab": SKEW[:2],
    "wire": SKEW[1:2],
    "box out of order": np.array([[0, 0, -1.2], [0.9, 0, 0]]),
}
lattices = pytest.mark.parametrize("lattice", LATTICES.values(), ids=LATTICES)


def cloud(count):
    return np.random.default_rng(count).uniform(-0.3, 0.9, (count, 3))


def distances(points, lattice):
    shifts = np.array(list(itertools.product(range(-2, 3), repeat=len(lattice)))) @ lattice
    nearest = np.full((len(points),) * 2, np.inf)
    for shift in shifts:
        np.minimum(nearest, cdist(points, points + shift), out=nearest)
    return np.minimum(nearest, nearest.T)


def assert_same_bars(one, other):
    one, other = cuppers.persistence(one), cuppers.persistence(other)
    for mine, theirs in (one.ordinary(0), other.ordinary(0)), (one.ordinary(1), other.ordinary(1)):
        assert cuppers.bottleneck(mine, theirs) < 1e-12
    assert cuppers.bottleneck(one.cup(), other.cup()) < 1e-12


@lattices
@pytest.mark.parametrize(
    ("count", "options"),
    [
        (60, {}),
        (80, {"landmarks": 30}),
        (600, {"threshold": 0.2}),
        (40, {"weights": cloud(40)[:, 0]}),
    ],
)
def test_distances_are_to_the_nearest_image(lattice, count, options):
    points = cloud(count)
    matrix = cuppers.Rips(distances(points, lattice), metric="precomputed", **options)
    assert_same_bars(cuppers.Rips(points, period=lattice, **options), matrix)


def test_another_basis_changes_no_bar():
    other = np.array([[1, 7, 0], [0, 1, 0], [-3, -9, 1]]) @ SKEW
    assert_same_bars(cuppers.Rips(cloud(60), period=SKEW), cuppers.Rips(cloud(60), period=other))


@lattices
@pytest.mark.parametrize("k", [3, 50])
def test_dtm_counts_each_point_once(lattice, k):
    nearest = np.sort(distances(cloud(60), lattice), axis=1)[:, :k]
    expected = np.sqrt((nearest**2).mean(axis=1))
    assert cuppers.dtm(cloud(60), k, period=lattice) == pytest.approx(expected)


@lattices
def test_evaluate_gives_the_bars_again(lattice):
    bars = cuppers.persistence(cuppers.Rips(cloud(50), period=lattice)).ordinary(1)
    moved = cloud(50) + np.random.default_rng(0).integers(-5, 5, (50, len(lattice))) @ lattice
    assert bars.evaluate(moved) == pytest.approx(np.asarray(bars))


def test_a_winding_counts_the_users_vectors(tmp_path):
    lattice = np.array([[4.0, 0], [6, 5]])
    points = np.linspace(0, 1, 12, endpoint=False)[:, None] * (lattice[1] - lattice[0])
    filtration = pickle.loads(pickle.dumps(cuppers.Rips(points, period=lattice, threshold=1)))
    result = cuppers.persistence(filtration)
    [bar] = result.ordinary(1)
    assert bar.birth == pytest.approx(29**0.5 / 12)
    assert bar.winding().tolist() in ([-1, 1], [1, -1])
    result.save(tmp_path / "a.json")
    assert "can die from 1.333 on" in str(cuppers.load(tmp_path / "a.json"))
