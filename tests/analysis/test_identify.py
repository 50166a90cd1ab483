"""`identify`, on spaces whose ring is known. benchmarks/identify_trials.py has many more."""

import json
import pickle
import sys
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy.io import loadmat
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.distance import pdist, squareform
from threadpoolctl import threadpool_limits

from cuppers import InputError, Rips, persistence, shape, spaces
from cuppers.analysis import circular_coordinates, identify, torus_test
from cuppers.cli import main

sys.path.append(str(Path(__file__).resolve().parents[2] / "benchmarks"))
import identify_trials as trials
from torus_trials import angle_error

matplotlib.use("Agg")

RING = spaces.sample_circle(500, noise=0.05, seed=0)


def counts(found):
    return (*found.betti, found.products, found.triple_products)


def flat(*angles):
    return np.column_stack([f(angle) for angle in angles for f in (np.cos, np.sin)])


def command(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.parametrize(
    ("space", "condition"),
    [
        ("figure-of-eight", "broad-cells"),
        ("tube", "200-columns"),
        ("sphere", "broad-cells"),
        ("sphere-with-loops", "outliers"),
        ("round-torus", "outliers"),
        ("klein-bottle", "200-columns"),
        ("projective-plane", "outliers"),
        ("3-torus", "200-columns"),
        ("so3", "200-columns"),
        ("curved-sheet", "outliers"),
    ],
)
def test_a_noisy_space_gets_its_ring_and_name(space, condition):
    found = identify(trials.sample(space, condition, 0, rows=(3000, 3000)))
    assert (found.name, counts(found)) == trials.SPACES[space][1:]


@pytest.mark.parametrize("kind", trials.SHAPELESS)
def test_data_with_no_shape_have_no_class(kind):
    for seed in range(2):
        assert counts(identify(trials.sample(kind, "", seed, rows=(100, 1500)))) == (1, 0, 0, 0, 0)


def test_the_gaps_in_a_wandering_path_are_no_loops():
    path = gaussian_filter1d(np.random.default_rng(0).standard_normal((2500, 2)), 30, axis=0)
    found = identify(path)
    assert (found.order, found.betti) == ("time", (1, 0, 0))
    assert identify(path, order="none").betti[1] > 0
    with pytest.raises(InputError, match=r'no loop could be confirmed.*order="none"'):
        circular_coordinates(path)


def test_the_turns_of_a_spiral_do_not_close():
    turn, height = np.random.default_rng(0).uniform([4.7, 0], [14.1, 21], (2000, 2)).T
    assert identify(np.column_stack([turn[:, None] * flat(turn), height])).betti == (1, 0, 0)


def test_a_tube_that_noise_has_filled_is_not_called_a_circle():
    found = identify(trials.sample("klein-bottle", "broad-cells", 0, rows=(3000, 3000)))
    assert found.name in (None, "klein bottle")


@pytest.mark.parametrize(
    ("points", "name", "order"),
    [
        (flat(np.linspace(0, 2 * np.pi, 12, endpoint=False)), "circle", "none"),
        (flat(np.linspace(0, 2 * np.pi, 1000)), "circle", "none"),
        (flat(np.linspace(0, 10, 1000)), "circle", "none"),
        (flat(*np.mgrid[:30, :30].reshape(2, -1) * 2 * np.pi / 30), "torus", "none"),
        (flat(np.random.default_rng(0).normal(0, 0.3, 2000).cumsum()), "circle", "time"),
        (flat(np.arange(2500) / 5, np.arange(2500) / 5 * 0.618034), "torus", "time"),
    ],
    ids=["polygon", "linspace", "a lap and a half", "meshgrid", "random walk", "two tones"],
)
def test_sorted_samples_and_recordings_both_work(points, name, order):
    found = identify(points)
    assert (found.name, found.order) == (name, order)


def test_a_loop_that_a_recording_passes_once_is_not_confirmed():
    lap = flat(np.linspace(0, 2 * np.pi, 600))
    assert identify(lap, order="time").betti == (1, 0, 0)
    grid = flat(*np.mgrid[:30, :30].reshape(2, -1) * 2 * np.pi / 30)
    assert torus_test(grid, order="time", n_null=0).bar is None
    assert torus_test(grid, n_null=0).surface == "torus"


def test_a_small_torus_is_found_by_its_product():
    assert identify(spaces.sample_torus(300, noise=0.05, seed=0)).name == "torus"


@pytest.mark.parametrize("rows", [500, 2000])
def test_projective_3_space_is_no_surface(rows):
    points = spaces.sample_real_projective_space(rows, 3, seed=0)
    assert torus_test(points, n_null=0).surface is None
    assert identify(points).name in (None, "projective 3-space")


def test_several_pieces_have_no_name_even_if_their_rows_are_stacked():
    found = identify(np.vstack([RING, RING + 20]))
    assert (found.name, found.betti, found.order) == (None, (2, 2, 0), "none")
    blobs = np.random.default_rng(0).normal(20 * np.arange(5).repeat(200)[:, None], 1, (1000, 3))
    assert identify(blobs).betti == (5, 0, 0)


def test_no_holes_says_how_large_a_hole_it_could_have_missed():
    square = np.random.default_rng(0).random((2000, 2))
    found = identify(square)
    assert found.name == "no holes" and 0.05 < found.resolution < 0.4
    outside = np.linalg.norm(square - 0.5, axis=1) > found.resolution / 2
    assert identify(square[outside]).name == "circle"


def test_units_order_repeats_and_constant_columns_change_nothing():
    expected = identify(RING)
    shuffled = np.random.default_rng(0).permutation(np.repeat(RING, 3, axis=0))
    assert np.allclose(identify(shuffled * 2.0**100).bars, expected.bars)
    assert identify(np.pad(RING, [(0, 0), (0, 30)], constant_values=7)).name == "circle"


def test_the_threads_change_nothing():
    data = trials.sample("circle", "broad-cells", 0, rows=(1000, 1000))
    with threadpool_limits(1):
        expected = identify(data).coordinates()
    with threadpool_limits(4):
        assert np.array_equal(identify(data).coordinates(), expected)


def test_coordinates_place_new_rows_of_counts_after_pickling():
    rng = np.random.default_rng(0)
    true = rng.uniform(0, 2 * np.pi, (2500, 1))
    spikes = trials.CONDITIONS["narrow-cells"](rng, flat(true[:, 0]), 1)
    found = pickle.loads(pickle.dumps(identify(spikes[:2000])))
    assert (
        angle_error(np.vstack([found.coordinates(), found.coordinates(spikes[2000:])]), true) < 0.1
    )


def test_correlations_and_absent_edges_keep_their_meaning(tmp_path):
    angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    correlations = np.cos(angles[:, None] - angles)
    assert identify(Rips(correlations, correlation=True)).name == "circle"
    np.save(file := tmp_path / "c.npy", correlations)
    assert command("identify", file, "--correlation").stdout.startswith("A circle")
    distances = squareform(pdist(flat(angles)))
    np.save(file, np.where(distances < 0.5, distances, 0))
    assert command("identify", file, "--zeros", "absent").stdout.startswith("A circle")


def test_a_distance_matrix_needs_no_option():
    distances = squareform(pdist(RING))
    assert identify(distances).name == "circle"
    true = np.arctan2(RING[:, 1:], RING[:, :1])
    assert angle_error(circular_coordinates(distances).angles, true) < 0.1


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (RING[:5], {}, "5 distinct points"),
        (np.ones((500, 3)), {}, "1 distinct point"),
        (np.vstack([RING, [np.nan, 0]]), {}, "NaN at row 500"),
        (RING, {"order": "sorted"}, '"time", "none"'),
    ],
)
def test_bad_input_is_named(data, options, message):
    with pytest.raises(InputError, match=message):
        identify(data, **options)


def test_too_few_rows_are_not_said_to_have_no_holes():
    found = identify(np.random.default_rng(0).random((30, 2)))
    assert found.name is None
    with pytest.raises(InputError, match="no loop"):
        found.coordinates()


def test_the_picture_has_each_angle_and_the_confirmed_bars():
    ax = identify(spaces.sample_flat_torus(2000, seed=0)).plot()
    assert [each.get_title() for each in ax.figure.axes[:2]] == ["angle 1", "angle 2"]
    assert [text.get_text() for text in ax.texts].count("confirmed") == 4
    matplotlib.pyplot.close(ax.figure)


def test_the_command_gives_the_answer_a_picture_and_the_angles(tmp_path):
    np.save(file := tmp_path / "ring.npy", RING)
    outputs = "--plot", tmp_path / "a.png", "--coordinates", tmp_path / "a.csv"
    answer = json.loads(command("identify", file, "--json", *outputs).stdout)
    assert (answer["name"], answer["betti"], answer["order"]) == ("circle", [1, 1, 0], "none")
    found = np.loadtxt(tmp_path / "a.csv", skiprows=1)[:, None]
    assert angle_error(found, np.arctan2(RING[:, 1:], RING[:, :1])) < 0.1
    assert command("identify", file, *outputs).stdout.startswith("A circle")
    (tmp_path / "a.csv").write_text("mine")
    assert command("identify", file, *outputs).exit_code == 2


def test_a_torus_test_records_the_seed_that_it_drew(tmp_path):
    def jitter(data, rng):
        return data + rng.normal(0, 0.05, data.shape)

    grid = flat(*np.mgrid[:9, :9].reshape(2, -1) * 2 * np.pi / 9)
    first = torus_test(grid, null=jitter, n_null=2)
    again = torus_test(grid, null=jitter, n_null=2, seed=first.seed)
    assert first.null_scores.tolist() == again.null_scores.tolist() != [1, 1]
    np.save(file := tmp_path / "grid.npy", grid)
    assert isinstance(
        json.loads(command("torus", file, "--n-null", 1, "--json").stdout)["seed"], int
    )


def test_a_network_that_adds_modulo_59_has_a_torus(data):
    assert identify(np.load(data / "learned" / "modular_addition.npy")).name == "torus"


def test_patches_of_images_have_five_loops_and_no_product(data):
    found = identify(loadmat(data / "learned" / "nk15c30Dct.mat")["nk15c30Dct"])
    assert counts(found) == (1, 5, 0, 0, 0)


def test_cyclooctane_is_a_sphere_joined_to_a_klein_bottle_and_has_no_product(data):
    found = identify(np.loadtxt(data / "ripser" / "pointsCycloOctane.csv", delimiter=","))
    assert counts(found) == (1, 1, 2, 0, 0)


def test_the_orthogonal_group_is_two_projective_3_spaces(data):
    assert counts(identify(np.loadtxt(data / "ripser" / "o3_4096.txt"))) == (2, 2, 2, 2, 2)


@pytest.mark.parametrize("metric", [None, "cityblock"])
def test_new_rows_are_matched_by_the_names_of_their_columns(metric):
    frame = pd.DataFrame(RING, columns=["a", "b"])
    found = identify(frame.assign(label=1), metric=metric)
    expected = found.coordinates(RING)
    assert found.coordinates(frame.assign(time=0.5)[["time", "b", "a"]]) == pytest.approx(expected)
    assert found.coordinates(Rips(RING)) == pytest.approx(expected)
    with pytest.raises(InputError, match="lack columns that the data had: 'b'"):
        found.coordinates(frame.rename(columns={"b": "c"}))


@pytest.mark.parametrize("function", [identify, shape])
def test_a_result_in_place_of_its_data_is_explained(function):
    with pytest.raises(InputError, match="pass the data that you gave to"):
        function(persistence(RING[:10]))
