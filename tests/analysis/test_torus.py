"""The torus test, on spaces whose surface is known. benchmarks/torus_trials.py has many more."""

import importlib.util
import json
import math
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from distributed import Client, LocalCluster
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist, squareform

import cuppers
from cuppers import spaces
from cuppers.analysis import torus_test
from cuppers.analysis.coordinates.angles import lifted
from cuppers.cli import main

ROOT = Path(__file__).resolve().parents[2]
_spec = importlib.util.spec_from_file_location("trials", ROOT / "benchmarks" / "torus_trials.py")
trials = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(trials)


def flat(angles):
    return np.hstack([np.cos(angles), np.sin(angles)])


ANGLES = np.random.default_rng(0).uniform(0, 2 * np.pi, (600, 2))
# The Rips complex of this grid is a torus once the squares' diagonals have arrived.
GRID = flat(np.mgrid[:9, :9].reshape(2, -1).T * 2 * np.pi / 9)


def jitter(data, rng):
    data += rng.normal(0, 0.05, data.shape)
    return data


def command(*arguments):
    return CliRunner().invoke(main, ["torus", *map(str, arguments)], catch_exceptions=False)


@pytest.mark.parametrize("family", [name for name in trials.FAMILIES if "hard" not in name])
def test_each_family_gets_its_surface(family):
    sample, surface = trials.FAMILIES[family]
    for seed in range(2):
        test = torus_test(sample(np.random.default_rng(seed)), n_null=0)
        assert test.surface == surface
        assert (test.bar is None) == (surface is None)


def test_a_torus_beats_every_shuffle():
    test = torus_test(flat(ANGLES[:300]), n_null=19, seed=0)
    assert (test.pvalue, test.surface) == (1 / 20, "torus")
    assert [loop.degree for loop in test.bar.factors] == [1, 1]
    assert str(test).startswith("A torus (p = 0.05)")


def test_ten_thousand_points_with_a_fifth_outliers_are_a_torus():
    points = spaces.sample_torus(10_000, noise=0.15, seed=0)
    points[:2000] = np.random.default_rng(0).uniform([-3, -3, -1], [3, 3, 1], (2000, 3))
    assert not cuppers.persistence(cuppers.Rips(points, landmarks=400)).cup()
    assert torus_test(points, n_null=0).surface == "torus"


def test_the_scales_are_those_of_the_grid():
    side, test = 2 * math.sin(math.pi / 9), torus_test(GRID, n_null=0)
    assert tuple(test.bar) == pytest.approx((side * math.sqrt(2), math.sqrt(3)))
    assert math.isnan(test.pvalue)


def test_without_a_product_the_pvalue_is_one_and_there_are_no_coordinates():
    test = torus_test(spaces.sample_sphere_with_loops(400, seed=0))
    assert (test.bar, test.pvalue, test.surface, test.score) == (None, 1, None, 1)
    with pytest.raises(cuppers.InputError, match="no product"):
        test.coordinates()


def test_other_spaces_with_products_are_no_surface():
    loop = np.pad(3 * spaces.sample_circle(150, seed=0) + [6, 0], [(0, 0), (0, 1)])
    for points in (
        spaces.sample_flat_torus(3000, 3, seed=0),
        np.vstack([spaces.sample_torus(1000, seed=0), loop]),
        np.vstack([flat(ANGLES), flat(ANGLES) + 3]),
    ):
        test = torus_test(points, n_null=0)
        assert test.bar is not None
        assert test.surface is None


@pytest.mark.parametrize("scale", [2.0**-300, 2.0**300])
def test_the_unit_the_order_and_repeats_change_nothing(scale):
    points = flat(ANGLES[:300])
    changed = np.random.default_rng(0).permutation(np.repeat(points, 3, axis=0)) * scale
    assert torus_test(changed, n_null=0).score == pytest.approx(torus_test(points, n_null=0).score)


def test_coordinates_recover_the_angles_of_an_uneven_noisy_sample():
    rng = np.random.default_rng(0)
    angles = rng.vonmises(0, 0.7, (3000, 2))
    points = flat(angles) @ np.linalg.qr(rng.normal(size=(300, 4)))[0].T
    found = torus_test(points + rng.normal(0, 0.1, points.shape), n_null=0).coordinates()
    assert found.shape == (3000, 2)
    assert ((found >= 0) & (found < 2 * np.pi)).all()
    assert trials.angle_error(found, angles) < 0.2


def test_a_klein_bottle_has_no_coordinates():
    test = torus_test(spaces.sample_klein_bottle(600, seed=0), n_null=0)
    with pytest.raises(cuppers.InputError, match="Klein bottle"):
        test.coordinates()


def test_a_class_of_order_two_does_not_lift():
    points = np.vstack([plane := spaces.sample_real_projective_space(300, seed=0), plane + 3])
    with pytest.raises(cuppers.InputError, match="do not lift"):
        torus_test(points, n_null=0).coordinates()


def test_a_class_of_order_47_does_not_lift():
    space = spaces.moore_space(47)
    result = cuppers.persistence(space, coeff=47)
    graph = np.zeros((len(space.vertices),) * 2, dtype=bool)
    for simplex, _ in space:
        if len(simplex) == 2:
            graph[simplex] = graph[simplex[::-1]] = True
    with pytest.raises(cuppers.InputError, match="torsion"):
        lifted(result.ordinary(1)[0].cocycle(), graph)


def geodesic():
    gaps = np.abs(ANGLES[:, None] - ANGLES)
    return np.linalg.norm(np.minimum(gaps, 2 * np.pi - gaps), axis=2)


@pytest.mark.parametrize(
    "distances",
    [
        geodesic,
        lambda: np.where(geodesic() < 1.2, geodesic(), np.inf),
        lambda: KDTree(flat(ANGLES)).sparse_distance_matrix(KDTree(flat(ANGLES)), 1).tocoo(),
    ],
    ids=["geodesic", "with inf", "sparse"],
)
def test_distances_give_the_torus_and_its_angles(distances):
    test = torus_test(distances(), metric="precomputed", n_null=2, seed=0)
    assert (test.surface, test.pvalue) == ("torus", 1 / 3)
    assert trials.angle_error(test.coordinates(), ANGLES) < 0.2


def test_euclidean_distances_give_the_scales_of_the_points():
    expected = tuple(torus_test(GRID, n_null=0).bar)
    for data in (pdist(GRID), squareform(pdist(GRID))):
        test = torus_test(cuppers.Rips(data, metric="precomputed"), n_null=0)
        assert tuple(test.bar) == pytest.approx(expected)


def test_shifts_keep_a_torus_that_each_channel_makes_by_itself():
    # Each column is a function of one angle, so a shift only turns its circle into an ellipse.
    steps = np.arange(1200)[:, None] * 2 * np.pi / 1200
    phases = np.arange(12) * np.pi / 12
    channels = np.hstack([np.cos(29 * steps + phases), np.cos(41 * steps + phases)])
    assert (torus_test(channels, null="shift", n_null=2, seed=0).null_scores > 1).all()
    assert (torus_test(channels, null="shuffle", n_null=2, seed=0).null_scores == 1).all()


def test_a_null_that_keeps_the_torus_gives_a_pvalue_of_one():
    test = torus_test(GRID, null=lambda data, rng: data, n_null=19)
    assert test.pvalue == 1
    assert str(test).startswith("No torus found")


def test_a_seed_gives_the_same_nulls_whatever_the_workers(tmp_path):
    def scores(seed=1, **workers):
        null = lambda data, rng: data + rng.normal(0, 0.05, data.shape)  # noqa: E731
        return torus_test(GRID, null=null, n_null=7, seed=seed, **workers).null_scores.tolist()

    expected = scores()
    assert len({*expected, *scores(seed=2)}) == 14
    assert scores(n_jobs=2) == expected
    np.save(file := tmp_path / "grid.npy", GRID)
    options = {"processes": False, "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, host="127.0.0.1", **options) as cluster:
        with Client(cluster, set_as_default=False) as client:
            assert scores(client=client) == expected
        shared = command(file, "--seed", 1, "--json", "--scheduler", cluster.scheduler_address)
    assert shared.stdout == command(file, "--seed", 1, "--json").stdout


def test_a_null_may_change_its_copy_of_the_data():
    data = GRID.copy()
    torus_test(data, null=jitter, n_null=2)
    assert np.array_equal(data, GRID)


def test_the_answer_pickles():
    test = torus_test(GRID, n_null=0)
    assert np.array_equal(pickle.loads(pickle.dumps(test)).coordinates(), test.coordinates())


def test_no_extra_is_needed():
    code = (
        "import sys; sys.modules.update(dict.fromkeys(['joblib', 'distributed', 'matplotlib',"
        "'sklearn', 'dask'])); from cuppers.cli import main; main()"
    )
    arguments = ["torus", ROOT / "examples" / "torus.csv", "--n-null", "1"]
    done = subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, text=True)
    assert "surface  torus" in done.stdout


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (GRID[:5], {}, "13 distinct points"),
        (np.ones((200, 30)), {}, "13 distinct points"),
        (GRID * np.nan, {}, "NaN"),
        (GRID, {"null": "phase"}, '"shuffle", "shift" or a function'),
        (GRID, {"null": lambda data: data}, r"null\(data, rng\)"),
        (GRID, {"null": lambda data, rng: None}, "what the null returned"),
        (GRID, {"n_null": -1}, "n_null"),
        (GRID, {"n_null": 10**12}, "n_null"),
        (GRID, {"seed": 0.5}, "seed"),
        (GRID, {"n_jobs": 0}, "n_jobs"),
        (pdist(GRID), {"metric": "precomputed", "null": "shift"}, "no channels"),
        (pdist(GRID) + np.inf, {"metric": "precomputed"}, "missing"),
        (cuppers.Rips(GRID, threshold=1), {}, "no threshold"),
    ],
)
def test_bad_input_is_named(data, options, message):
    with pytest.raises(cuppers.InputError, match=message):
        torus_test(data, **options)


def test_the_command_gives_the_answer_and_the_angles(tmp_path):
    np.savetxt(file := tmp_path / "d.csv", squareform(pdist(GRID)), delimiter=",")
    done = command(file, "--n-null", 19, "--seed", 0, "--json", "--coordinates", tmp_path / "a.csv")
    answer = json.loads(done.stdout)
    assert (answer["surface"], answer["pvalue"], len(answer["loops"])) == ("torus", 0.05, 2)
    found = np.loadtxt(tmp_path / "a.csv", delimiter=",", skiprows=1)
    assert trials.angle_error(found, np.arctan2(GRID[:, 2:], GRID[:, :2])) < 0.2
    assert command(file, "--coordinates", file).exit_code == 2


def test_the_command_answers_no_and_writes_no_angles(tmp_path):
    done = command(ROOT / "examples" / "sphere_with_loops.csv", "--coordinates", tmp_path / "a.csv")
    assert done.stdout.startswith("No torus found")
    assert (done.exit_code, list(tmp_path.iterdir())) == (2, [])


def test_grid_cells_that_fire_sparsely_are_a_torus():
    counts = trials.FAMILIES["grid-cells"][0](np.random.default_rng(2004))
    assert counts.mean() < 0.4
    assert torus_test(counts, n_null=0).surface == "torus"
