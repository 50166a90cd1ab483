"""Circular coordinates, and the map of new rows."""

import pickle
import sys
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from scipy.spatial.distance import cdist

from cuppers import InputError, spaces
from cuppers.analysis import circular_coordinates, torus_test

sys.path.append(str(Path(__file__).resolve().parents[2] / "benchmarks"))
from torus_trials import angle_error, grid_cells_with_angles

matplotlib.use("Agg")


def circles(count, rows, seed=0):
    rng = np.random.default_rng(seed)
    angles = rng.uniform(0, 2 * np.pi, (rows, count))
    points = np.hstack([np.cos(angles), np.sin(angles)])
    return points + rng.normal(0, 0.05, points.shape), angles


@pytest.mark.parametrize(("count", "error"), [(1, 0.08), (2, 0.1)])
def test_the_angles_of_circles_and_of_held_out_rows(count, error):
    points, true = circles(count, 6000)
    found = circular_coordinates(points[:5000], count)
    assert found.angles.shape == (5000, count) and len(found.bars) == count
    assert found.angles.min() >= 0 and found.angles.max() < 2 * np.pi
    held_out = pickle.loads(pickle.dumps(found)).transform(points[5000:])
    assert angle_error(np.vstack([found.angles, held_out]), true) < error
    assert np.allclose(np.exp(1j * found.transform(points[:50])), np.exp(1j * found.angles[:50]))


@pytest.mark.parametrize("metric", ["precomputed", "cosine"])
def test_new_rows_under_other_metrics(metric):
    points, true = circles(1, 700)
    rows = cdist(points, points[:600]) if metric == "precomputed" else points
    found = circular_coordinates(rows[:600], metric=metric)
    assert angle_error(np.vstack([found.angles, found.transform(rows[600:])]), true) < 0.15


@pytest.mark.parametrize(("count", "landmarks"), [(1, 15), (2, 80)])
def test_few_landmarks_still_give_the_angles(count, landmarks):
    points, true = circles(count, 2000)
    found = circular_coordinates(points, count, landmarks=landmarks)
    assert len(found.landmarks) == landmarks and angle_error(found.angles, true) < 0.2
    with pytest.raises(InputError, match="lost on 4 landmarks"):
        circular_coordinates(points, count, landmarks=4)


def test_a_klein_bottle_has_one_loop_that_lifts():
    u, v = np.random.default_rng(0).uniform(0, 2 * np.pi, (2, 4000))
    radius = 2 + np.cos(v)
    tube = np.sin(v) * [np.cos(u / 2), np.sin(u / 2)]
    points = np.column_stack([radius * np.cos(u), radius * np.sin(u), *tube])
    assert angle_error(circular_coordinates(points).angles, u[:, None]) < 0.15


def test_position_is_decoded_from_held_out_rows_of_grid_cells():
    rates, true = grid_cells_with_angles(np.random.default_rng(0), 8000)
    test = torus_test(rates[:6000], n_null=0)
    assert angle_error(test.coordinates(rates[6000:]), true[6000:]) < 0.3
    figure = test.plot().figure
    assert [ax.get_title() for ax in figure.axes[:2]] == ["angle 1", "angle 2"]
    matplotlib.pyplot.close(figure)


def test_data_without_the_loops_are_refused():
    with pytest.raises(InputError, match="no loop"):
        circular_coordinates(np.linspace((0, 0), (1, 2), 50))
    with pytest.raises(InputError, match="no loop could be confirmed, and n is 1"):
        circular_coordinates(spaces.sample_sphere(2000, seed=0))
    with pytest.raises(InputError, match="no loop could be confirmed, and n is 3"):
        circular_coordinates(np.random.default_rng(0).random((200, 2)), 3)
    with pytest.raises(InputError, match="1 loop could be confirmed, and n is 2"):
        circular_coordinates(circles(1, 1000)[0], 2)
    with pytest.raises(InputError, match="of which none can be lifted"):
        circular_coordinates(spaces.sample_real_projective_space(2000, seed=0))
    with pytest.raises(InputError, match="2 columns"):
        circular_coordinates(circles(1, 200)[0]).transform([[1, 2, 3]])


def test_denoising_makes_no_product_of_cyclooctane(data):
    test = torus_test(np.loadtxt(data / "ripser" / "pointsCycloOctane.csv", delimiter=","))
    assert test.bar is None and test.pvalue == 1
