"""Samplers are seeded, lie on their spaces, are uniform, and have their spaces' products."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import cuppers
from cuppers import spaces

SAMPLERS = [getattr(spaces, name) for name in spaces.__all__ if name.startswith("sample_")]


@pytest.mark.parametrize("sample", SAMPLERS)
def test_a_seed_fixes_the_points(sample):
    points = sample(50, seed=1)
    assert points.dtype == np.float64
    assert len(points) == 50
    assert len(sample(1, seed=1)) == 1
    assert np.array_equal(points, sample(50, seed=np.random.default_rng(1)))
    assert not np.array_equal(points, sample(50, seed=2))


@pytest.mark.parametrize("sample", SAMPLERS)
def test_noise_perturbs_the_clean_cloud_by_its_standard_deviation(sample):
    moved = sample(4000, noise=0.1, seed=0) - sample(4000, seed=0)
    assert moved.std() == pytest.approx(0.1, rel=0.05)


def test_points_satisfy_the_equations_of_their_spaces():
    assert np.allclose(np.linalg.norm(spaces.sample_sphere(99, 4, seed=0), axis=1), 1)
    flat = spaces.sample_flat_torus(99, 3, seed=0)
    assert np.allclose(np.hypot(flat[:, ::2], flat[:, 1::2]), np.ones((99, 3)))
    x, y, z = spaces.sample_torus(99, radii=(5, 2), seed=0).T
    assert np.allclose(np.hypot(np.hypot(x, y) - 5, z), 2)
    x, y, z, w = spaces.sample_klein_bottle(99, seed=0).T
    assert np.allclose((np.hypot(x, y) - 2) ** 2 + z**2 + w**2, 1)
    assert np.allclose(y * (z**2 - w**2), 2 * x * z * w)
    x, y, z = spaces.sample_surface(999, 3, seed=0).T
    assert np.allclose(np.min([np.hypot(np.hypot(x - c, y) - 2, z) for c in (-4, 0, 4)], 0), 1)


def test_perpendicular_lines_are_the_farthest_points_of_the_projective_plane():
    assert pdist(spaces.sample_real_projective_space(300, seed=0)).max() == pytest.approx(2**0.5)


def test_the_torus_is_sampled_by_area():
    x, y, _ = spaces.sample_torus(40_000, seed=0).T
    assert np.mean(np.hypot(x, y) > 2) == pytest.approx(1 / 2 + 1 / (2 * np.pi), abs=0.01)


@pytest.mark.parametrize(
    ("sample", "n", "scale", "loops", "products"),
    [
        (spaces.sample_circle, 100, 1, 1, 0),
        (spaces.sample_sphere, 200, 1, 0, 0),
        (spaces.sample_sphere_with_loops, 500, 1, 2, 0),
        (spaces.sample_torus, 900, 1.3, 2, 1),
        (spaces.sample_flat_torus, 500, 1.3, 2, 1),
        (spaces.sample_klein_bottle, 900, 1.3, 2, 1),
        (spaces.sample_real_projective_space, 300, 0.8, 1, 1),
        (spaces.sample_surface, 1500, 1.3, 4, 1),
    ],
)
def test_a_sample_has_the_loops_and_products_of_its_space(sample, n, scale, loops, products):
    result = cuppers.persistence(cuppers.Rips(sample(n, seed=0), threshold=scale))
    assert result.ordinary(1).rank(0.9 * scale, scale) == loops
    assert result.cup().rank(0.9 * scale, scale) == products


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"n": 0}, "1 or more"),
        ({"n": 2.5}, "must be a whole number"),
        ({"n": 9, "noise": -1}, "standard deviation"),
        ({"n": 9, "noise": np.nan}, "noise must be a number"),
        ({"n": 9, "seed": "x"}, "seed"),
        ({"n": 9, "radii": (1, 2)}, r"radii\[0\] > radii\[1\]"),
        ({"n": 9, "radii": 3}, "two numbers"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(cuppers.InputError, match=cause):
        spaces.sample_torus(**arguments)


@pytest.mark.parametrize("sample", [spaces.sample_surface, spaces.sample_sphere_with_loops])
def test_an_endless_row_of_handles_or_loops_is_refused(sample):
    with pytest.raises(cuppers.InputError, match="at most a million"):
        sample(9, 10**30)


@pytest.mark.parametrize("n", [10**13, 10**400])
def test_a_sample_that_cannot_fit_is_refused(n):
    with pytest.raises(cuppers.TooLargeError, match="ask for fewer"):
        spaces.sample_torus(n)
