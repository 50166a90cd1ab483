"""Lattices: their reduction, nearest images and checks."""

import itertools

import numpy as np
import pytest

from cuppers import InputError
from cuppers._impl.filtrations import periods


def scrambled(vectors, random, steps=8):
    """Another basis of the same lattice."""
    vectors = np.array(vectors, dtype=float)
    for _ in range(steps * (len(vectors) > 1)):
        i, j = random.permutation(len(vectors))[:2]
        vectors[i] += random.integers(-3, 4) * vectors[j]
    return vectors


@pytest.mark.parametrize(("count", "dimension"), [(1, 2), (2, 2), (2, 3), (3, 3), (4, 4)])
def test_nearest_images_and_the_shortest_vector_are_those_of_a_search(count, dimension):
    random = np.random.default_rng(count)
    shifts = np.array(list(itertools.product(range(-5, 6), repeat=count)))
    for _ in range(8):
        vectors = np.eye(count, dimension) + random.uniform(-0.35, 0.35, (count, dimension))
        period = periods.as_period(scrambled(vectors, random), dimension)
        steps, images = random.uniform(-1, 1, (30, dimension)), shifts @ vectors
        least = np.linalg.norm(steps[:, None] + images, axis=2).min(axis=1)
        assert np.linalg.norm(periods.wrapped(steps, period), axis=1) == pytest.approx(least)
        shortest = np.sort(np.linalg.norm(images, axis=1))[1]
        assert periods.lattice_of(period).shortest == pytest.approx(shortest)


def test_windings_and_the_cell_are_in_the_users_basis():
    vectors = np.array([[1.0, 0], [7, 1]])
    period = periods.as_period(vectors, 2)
    walk = np.linspace(0, 1, 100, endpoint=False)[:, None] * ([2, -1] @ vectors)
    inside = periods.in_box(walk + 0.003, period)
    assert periods.winding(inside, period).tolist() == [2, -1]
    assert (np.floor(inside @ np.linalg.inv(vectors)) == 0).all()


@pytest.mark.parametrize(
    ("period", "message"),
    [
        ([[1, 2], [2, 4]], "singular"),
        ([[0.1, 0.2], [0.3, 0.6000000000000001]], "singular"),
        ([[1, 0], [0, 0]], "singular.*leave out"),
        ([[1, 0], [0, np.inf]], "infinite"),
        ([[1, 0], [0, np.nan]], "number"),
        ([[1, 0, 0]], "2 coordinates"),
        ([[1, 0], [0, 1], [1, 1]], "1 to 2"),
        ([[1, 0], 1], "matrix"),
    ],
)
def test_what_is_no_lattice_is_refused(period, message):
    with pytest.raises(InputError, match=message):
        periods.as_period(period, 2)
