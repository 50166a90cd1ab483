"""Grids against the oracle on small ones with ties, and against GUDHI on large ones."""

import json

import gudhi
import numpy as np
import oracle_grids
import pytest
import samples
from chains import Cubes
from scipy.ndimage import gaussian_filter

import cuppers
from cuppers import Cubical, persistence

SHAPES = [(5,), (4, 4), (3, 5), (1, 4), (2, 3), (3, 3, 2), (1, 3, 3), (2, 2, 2), (2, 1, 2, 1)]


def small_grid(seed, shapes=SHAPES):
    rng = np.random.default_rng(seed)
    shape = shapes[seed % len(shapes)]
    values = rng.integers(4, size=shape) * (rng.random(shape) < rng.choice([0.3, 1])) * 1.0
    if rng.random() < 0.3 and values.size > 1:
        values.flat[rng.integers(values.size)] = np.inf
    periodic = (rng.random(len(shape)) < (0.7 if len(shape) < 4 else 0.25)).tolist()
    return values, str(rng.choice(["top", "vertices"])), periodic, int(rng.choice([2, 2, 3, 5]))


def subdivided(values, cells, periodic):
    """A periodic axis that is too short has its entries repeated."""
    for axis, wraps in enumerate(periodic):
        if wraps and values.shape[axis] < 3:
            repeats = [3] if values.shape[axis] == 1 else [2, 1]
            values = values.repeat(repeats, axis=axis)
    return oracle_grids.cubical(values, cells, periodic)


@pytest.mark.filterwarnings("ignore:the relative products")
@pytest.mark.parametrize("seed", range(54))
def test_every_module_agrees_with_the_oracle(seed):
    values, cells, periodic, p = small_grid(seed)
    grid, pairs = (
        Cubical(values, cells=cells, periodic=periodic),
        subdivided(values, cells, periodic),
    )
    relative = seed % 4 == 0
    maxdim = 1 if values.ndim == 4 else values.ndim
    result = persistence(grid, coeff=p, relative=relative, maxdim=maxdim)
    assert samples.answers(result) == samples.expected(pairs, maxdim, p, relative)


@pytest.mark.parametrize("seed", range(45))
def test_cells_cycles_cocycles_and_loops_are_what_they_claim(seed):
    values, cells, periodic, p = small_grid(seed + 100, [*SHAPES, (6, 6), (4, 3, 3)])
    result = persistence(Cubical(values, cells=cells, periodic=periodic), coeff=p)
    cubes = Cubes(values, cells, periodic, p)
    for barcode, is_ordinary in (result.ordinary(), True), (result.cup(), False):
        assert np.array_equal(barcode.evaluate(values), np.asarray(barcode))
        for bar in barcode:
            assert values[bar.birth_cell] == bar.birth
            assert (np.inf if bar.death_cell is None else values[bar.death_cell]) == bar.death
            cubes.check_cocycle(bar)
            cubes.check_cycle(bar, is_ordinary)
    for bar in result.ordinary(1):
        assert len(bar.loop()) == cubes.fewest_edges(cubes.chain(bar.cocycle()), bar.birth)


@pytest.mark.parametrize("shape", [(150, 131), (23, 19, 27), (7, 8, 6, 7), (4, 3, 4, 3, 4)])
@pytest.mark.parametrize("cells", ["top", "vertices"])
@pytest.mark.parametrize("kind", ["noise", "smooth", "ties"])
def test_large_grids_agree_with_gudhi(shape, cells, kind):
    rng = np.random.default_rng([len(shape), len(cells), len(kind)])
    values = rng.normal(size=shape)
    values = {"noise": values, "smooth": gaussian_filter(values, 1.5), "ties": values.round()}[kind]
    for periodic in (
        [False] * len(shape),
        [True] * len(shape),
        (rng.random(len(shape)) < 0.5).tolist(),
    ):
        given = {"top_dimensional_cells" if cells == "top" else "vertices": values}
        peer = gudhi.PeriodicCubicalComplex(**given, periodic_dimensions=periodic)
        peer.compute_persistence(3)
        expected = [
            samples.ends(peer.persistence_intervals_in_dimension(q).reshape(-1, 2))
            for q in range(len(shape) + 1)
        ]
        grid = Cubical(values, cells=cells, periodic=periodic)
        assert samples.bars(persistence(grid, coeff=3, products=False)) == expected


@pytest.mark.parametrize("p", [2, 3])
def test_a_periodic_box_has_the_ring_of_a_torus(p):
    values = np.random.default_rng(p).random((9, 7, 8))
    result = persistence(Cubical(values, periodic=True), coeff=p)
    assert [result.cup(2, 2).rank(1), result.cup(3, 3).rank(1)] == [3, 1]
    ring = result.ring(1)
    x, y, z = ring.elements(1)
    assert x * y * z and x * y == -(y * x) and not x * x and x * (y * z) == (x * y) * z
    windings = [bar.winding(1) for bar in result.ordinary(1)[:3]]
    assert all(np.abs(winding).sum() == 1 for winding in windings)


def test_the_crystal_has_its_known_products(data):
    known = json.loads((data / "images" / "EMD-3001.answers.json").read_text())
    cell = cuppers.read(data / "images" / "EMD-3001.map").values[:12, :40, :72]
    result = persistence(Cubical(cell, periodic=True, superlevel=True))
    assert [len(bars) for bars in result.diagrams] == known["ordinary_counts"]
    for key, bars in known["cup"].items():
        expected = sorted((birth, np.inf if death is None else death) for birth, death in bars)
        assert samples.ends(result.cup(*map(int, key.split(",")))) == expected


def test_the_conventions_of_images():
    inf, diagonal = np.inf, [[1, 8, 9], [7, 2, 6], [9, 5, 0]]
    assert samples.bars(persistence(Cubical(diagonal)))[0] == [(0, inf), (1, 2)]
    vertices = persistence(Cubical(diagonal, cells="vertices"))
    assert samples.bars(vertices)[0] == [(0, inf), (1, 7), (2, 5)]
    row = Cubical(np.uint8([[200, 0, 90, 10, 255]]), superlevel=True)
    assert samples.bars(persistence(row))[0] == [(-255, inf), (-200, 0), (-90, -10)]
    (hole,) = persistence(Cubical([[0, 0, 0, 0], [0, 7, 0, 0], [0, 0, 0, 0]])).ordinary(1)
    assert (*hole, hole.death_cell) == (0, 7, (1, 1))
    torus = persistence(Cubical([[0, 0, 0], [1, 2, 2], [1, 2, 2]], periodic=True))
    assert samples.bars(torus)[1] == [(0, inf), (1, inf)]
    assert samples.ends(torus.cup()) == [(2, inf)]


def test_a_masked_entry_never_arrives():
    ring = np.ma.masked_equal([[1, 1, 1], [1, 9, 1], [1, 1, 2]], 9)
    assert samples.bars(persistence(Cubical(ring)))[1] == [(1, np.inf)]
    assert samples.bars(persistence(Cubical(ring, superlevel=True)))[1] == [(-1, np.inf)]


@pytest.mark.parametrize("periodic", [False, True, (True, False)])
def test_from_mask_is_the_signed_distance(periodic):
    mask, spacing = np.random.default_rng(0).random((9, 12)) < 0.08, np.array([2, 0.5])
    steps = np.abs(
        np.indices(mask.shape).reshape(2, -1, 1) - np.indices(mask.shape).reshape(2, 1, -1)
    ).T
    steps = np.where(periodic, np.minimum(steps, mask.shape - steps), steps)
    far, inside = np.linalg.norm(steps * spacing, axis=2), mask.ravel()
    expected = np.where(inside, -far[:, ~inside].min(axis=1), far[:, inside].min(axis=1))
    found = Cubical.from_mask(mask, spacing=spacing, periodic=periodic).values
    assert found.ravel() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([[1, np.nan]], {}, r"\(0, 1\).* is nan|row 0, column 1 is nan"),
        ([1, -np.inf], {}, "before any time"),
        ([1, np.inf], {"superlevel": True}, "before any time"),
        (np.zeros((0, 3)), {}, "no entries"),
        ([[1, 2]], {"periodic": (0, 1)}, "True, False"),
        ([[1, 2]], {"cells": "edges"}, '"top" or "vertices"'),
        ([1j], {}, "complex"),
    ],
)
def test_bad_grids_are_refused(values, options, message):
    with pytest.raises(cuppers.InputError, match=message):
        Cubical(values, **options)


def test_a_shape_too_large_is_refused_before_it_is_copied():
    with pytest.raises(cuppers.TooLargeError, match="9,000 × 9,000 × 9,000"):
        Cubical(np.broadcast_to(0.0, (9000,) * 3))
