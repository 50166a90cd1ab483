"""A flat image's bars are found without its core. They must be the core's, and in its order."""

import pickle

import gudhi
import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

import cuppers
from cuppers import Cubical, persistence

CELLS = ["top", "vertices"]


def by_the_core(values, cells, **options):
    """A third axis of length 1 changes no space, and is not taken for a plane."""
    return persistence(Cubical(values[:, :, None], cells=cells), **options)


def assert_same_bars(values, cells, **options):
    flat = persistence(Cubical(values, cells=cells), **options)
    solid = by_the_core(values, cells, **options)
    for q in range(flat.maxdim + 1):
        assert np.array_equal(flat.ordinary(q), solid.ordinary(q)), (values, cells, q)
    return flat


@pytest.mark.parametrize("cells", CELLS)
def test_small_images_with_ties_and_gaps_have_the_bars_of_the_core(cells):
    rng = np.random.default_rng(0)
    levels = [-np.finfo(float).max, 0.0, -0.0, 1.0, 2.0, 2.5, np.finfo(float).max, np.inf]
    for trial in range(400):
        chosen = rng.choice(levels[1:6] + levels[7:] if trial % 8 else levels, rng.integers(1, 7))
        values = rng.choice(chosen, rng.integers(1, 12, 2))
        options = {"maxdim": trial % 3, "min_length": (trial % 5 == 0 and 1) or 0}
        assert_same_bars(values, cells, **options)


def spiral(rng):
    rows, columns = np.indices((150, 170)) - 75.5
    radius = np.hypot(rows, columns)
    return np.sin(radius / 2 + np.arctan2(rows, columns)) + radius / 50


IMAGES = {
    "noise": lambda rng: rng.normal(size=(70, 90)),
    "smooth": lambda rng: gaussian_filter(rng.normal(size=(200, 150)), 6),
    "terraces": lambda rng: gaussian_filter(rng.normal(size=(150, 200)), 5).round(2),
    "dust": lambda rng: (rng.random((150, 150)) < 0.02) * rng.integers(-3, 4, (150, 150)),
    "spiral": spiral,
    "strip": lambda rng: rng.integers(5, size=(2, 3000)),
}


@pytest.mark.parametrize("cells", CELLS)
@pytest.mark.parametrize("name", IMAGES)
def test_images_with_long_paths_have_gudhis_bars(name, cells):
    values = IMAGES[name](np.random.default_rng(0)).astype(float)
    result = assert_same_bars(values, cells)
    grid = gudhi.CubicalComplex(**{"top_dimensional_cells" if cells == "top" else cells: values})
    grid.compute_persistence(2)
    for q in range(2):
        theirs = grid.persistence_intervals_in_dimension(q).tolist()
        assert sorted(np.asarray(result.ordinary(q)).tolist()) == sorted(theirs)


@pytest.mark.parametrize(
    "values",
    [
        np.random.default_rng(0).normal(size=(12, 12)).round(),  # both 0.0 and -0.0
        np.array([[-1e20, 3, -1e20, 1, -1e20, 2, -1e20]]),  # three deaths, and one rounded length
        np.array([[-1e20, 1, -1e20, 3, -1e20, 2, -1e20]]),
    ],
)
def test_the_cells_that_are_found_later_hold_the_ends_of_each_bar(values, tmp_path):
    result = persistence(Cubical(values))
    result.save(tmp_path / "a.json")
    copy = pickle.loads(pickle.dumps(persistence(Cubical(values))))
    for each in result, cuppers.load(tmp_path / "a.json"), copy:
        assert np.array_equal(each.ordinary().evaluate(values), each.ordinary())
    assert all(len(bar.cycle()) for bar in copy.ordinary())
