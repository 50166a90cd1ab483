"""A grid in the world: its affine, its distances and its cages."""

import json
import pickle
from itertools import product

import numpy as np
import pytest
from chains import Cubes
from PIL import Image

import cuppers
from cuppers import Cubical, InputError, persistence

HEXAGONAL = [[1, -0.5, 3], [0, 3**0.5 / 2, 4], [0, 0, 1]]


@pytest.mark.parametrize("seed", range(24))
def test_distances_are_those_of_the_world_under_any_shear(seed):
    rng = np.random.default_rng(seed)
    shape = [(9, 13), (7, 5, 6), (12, 1, 9)][seed % 3]
    affine = np.eye(len(shape) + 1)
    affine[:-1] += rng.normal(size=affine[:-1].shape) * rng.choice([0.1, 0.5])
    mask = rng.random(shape) < rng.choice([0.03, 0.5, 0.97])
    mask.flat[:2] = True, False
    periodic = rng.random(len(shape)) < 0.5
    places, inside = np.argwhere(np.ones(shape)), mask.ravel()
    shifts = np.array(list(product(*(range(-4 * w, 4 * w + 1) for w in periodic)))) * shape
    expected = []
    for place, is_inside in zip(places, inside, strict=True):
        steps = (places[inside != is_inside] - place + shifts[:, None]) @ affine[:-1, :-1].T
        expected.append((-1 if is_inside else 1) * (steps**2).sum(axis=2).min() ** 0.5)
    found = Cubical.from_mask(mask, affine=affine, periodic=periodic)
    assert found.values.ravel() == pytest.approx(expected, rel=1e-11)
    assert found.affine.tolist() == affine.tolist()


def test_a_rotation_in_float32_changes_no_bar():
    rng = np.random.default_rng(0)
    mask, affine = rng.random((8, 8, 8)) < 0.2, np.eye(4, dtype=np.float32)
    affine[:3, :3] = 2 * np.linalg.qr(rng.normal(size=(3, 3)))[0]
    turned = persistence(Cubical.from_mask(mask, affine=affine)).ordinary()
    upright = persistence(Cubical.from_mask(mask, spacing=2)).ordinary()
    assert np.sort(turned, axis=0) == pytest.approx(np.sort(upright, axis=0), rel=1e-6)


def test_the_six_neighbours_in_a_hexagonal_grid_are_equally_far():
    values = Cubical.from_mask(np.pad([[1]], 2), affine=HEXAGONAL).values
    assert (values == 1).sum() == 6


def test_an_affine_is_saved_as_version_3_and_pickled(tmp_path):
    grid = Cubical(np.pad([[1]], 1), affine=HEXAGONAL)
    assert pickle.loads(pickle.dumps(grid)).affine.tolist() == HEXAGONAL
    persistence(grid).save(path := tmp_path / "a.json")
    saved = json.loads(path.read_text())
    assert saved["version"] == 3 and saved["filtration"]["affine"] == HEXAGONAL
    assert repr(cuppers.load(path)) == repr(persistence(grid))
    saved["filtration"]["affine"][0] = [0.0, 0.0, 0.0]
    path.write_text(json.dumps(saved))
    with pytest.raises(InputError, match="affine"):
        cuppers.load(path)


@pytest.mark.parametrize(
    "affine",
    [np.eye(4), np.eye(2), np.ones((3, 3)), np.diag([1, 0, 1]), np.diag([1, np.nan, 1]), "a"],
)
def test_a_bad_affine_is_refused(affine):
    for make in Cubical, Cubical.from_mask:
        with pytest.raises(InputError, match="affine"):
            make(np.eye(2), affine=affine)


@pytest.mark.parametrize("mode", ["RGB", "P", "LA"])
def test_the_colours_of_a_pillow_image_are_not_taken_for_values(mode):
    grey = Image.fromarray(np.uint8([[0, 255, 0]]))
    assert Cubical(grey).values.tolist() == [[0, 255, 0]]
    for make in Cubical, Cubical.from_mask:
        with pytest.raises(InputError, match="holds colours"):
            make(grey.convert(mode))


def test_integers_that_would_become_equal_are_refused():
    with pytest.raises(InputError, match="too large"):
        Cubical(np.array([[2**53, 2**53 + 1]]))


def test_a_loop_is_shortest_in_the_world():
    """On a torus of two vertices by three, a class that is nonzero on both circles."""
    for steps, edges in ([1.0, 1.0], 2), ([5.0, 1.0], 3):
        grid = Cubical(np.zeros((2, 3)), periodic=True, affine=np.diag([*steps, 1]))
        bars = persistence(grid).ordinary(1)
        both = bars[0]._alone()._replace(terms=[(0, 1), (1, 1)])
        assert len(bars._owner._engine("loops").loop(both, 1).vertices) == edges


@pytest.mark.parametrize("cells", ["top", "vertices"])
@pytest.mark.parametrize(
    ("shape", "periodic"),
    [
        ((9,), [False]),
        ((7, 8), [False, False]),
        ((6, 6), [True, True]),
        ((1, 9), [True, False]),
        ((6, 6, 6), [False] * 3),
        ((5, 2, 7), [True, True, False]),
    ],
)
def test_a_cage_bounds_the_empty_region_of_the_death_cell(shape, periodic, cells):
    rng = np.random.default_rng(1)
    values = rng.random(shape) + 2 * (rng.random(shape) < 0.1)
    cubes, top = Cubes(values, cells, periodic, 3), len(shape)
    result = persistence(Cubical(values, cells=cells, periodic=periodic), coeff=3)
    voids = [bar for bar in result.ordinary(top - 1) if bar.death < np.inf]
    assert voids
    for bar, share in product(voids[:4], (0, 0.5, 0.9)):
        t = bar.birth + share * bar.length
        absent = [c for c in cubes.below(top, np.inf) if cubes.values[c] > t]
        region = [next(c for c in absent if cubes.values[c] == bar.death)]
        for cube in region:  # which grows on the way
            gaps = {face for face, _ in cubes.faces(cube) if cubes.values[face] > t}
            region += [c for c in absent if c not in region and gaps & dict(cubes.faces(c)).keys()]
        cage = bar.cage(None if share == 0.5 else t)
        assert cubes.chain(cage) == cubes.boundary(dict.fromkeys(region, 1))


def test_only_a_void_has_a_cage():
    result = persistence(Cubical(np.pad([[[1, 0, 2]]], 1), periodic=True))
    (void,) = (bar for bar in result.ordinary(2) if bar.death == 1)
    with pytest.raises(InputError, match="must lie in it"):
        void.cage(1)
    square = persistence([[0, 0], [1, 0], [1, 1], [0, 1]])
    for bar in result.ordinary(2)[0], result.ordinary(1)[0], result.cup()[0], *square.ordinary(1):
        with pytest.raises(InputError, match="only a void"):
            bar.cage()
