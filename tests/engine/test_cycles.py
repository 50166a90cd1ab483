"""The cells, cycles and loops of bars on simplices."""

import numpy as np
import oracle
import pytest
import samples
from chains import Simplices
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import pdist, squareform

from cuppers import Cech, Filtration, InputError, NotComputedError, Rips, persistence, spaces


def check(result, pairs, p):
    cells = Simplices(pairs, p)
    barcodes = [(result.ordinary(), True), (result.cup(), False)]
    barcodes += [(result.steenrod(1), False)] if p == 2 else []
    for barcode, is_ordinary in barcodes:
        for bar in barcode:
            assert list(bar.birth_cell) == sorted(bar.birth_cell)
            assert len(bar.birth_cell) == bar.degree + 1
            assert cells.values[bar.birth_cell[::-1]] == bar.birth
            assert bar.birth_cell[::-1] in cells.chain(bar.cycle())
            death = np.inf if bar.death_cell is None else cells.values[bar.death_cell[::-1]]
            assert death == bar.death
            cells.check_cycle(bar, is_ordinary)
    for bar in result.cup():
        assert bar.death_cell in [factor.death_cell for factor in bar.factors]
    return cells


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize("name", samples.SPACES)
def test_on_complexes(name, p):
    pairs = samples.filtered(samples.SPACES[name], np.random.default_rng([len(name), p]))
    result = persistence(Filtration(pairs), coeff=p)
    cells = check(result, pairs, p)
    for bar in result.ordinary(1):
        cocycle, loop = cells.chain(bar.cocycle()), bar.loop().tolist()
        steps = list(zip(loop, loop[1:] + loop[:1], strict=True))
        assert all(cells.values[max(step), min(step)] <= bar.birth for step in steps)
        assert sum(cocycle.get((v, u), 0) - cocycle.get((u, v), 0) for u, v in steps) % p
        assert len(loop) == cells.fewest_edges(cocycle, bar.birth)


@pytest.mark.parametrize("p", [2, 5])
@pytest.mark.parametrize("name", samples.FLAG_SPACES)
def test_on_rips(name, p):
    matrix = samples.flag_matrix(samples.FLAG_SPACES[name], np.random.default_rng([len(name), p]))
    result = persistence(Rips(matrix, metric="precomputed"), coeff=p)
    assert len(result.ordinary(1))
    check(result, oracle.rips(matrix, 2), p)


def test_landmarks_and_repeated_points_keep_the_users_rows():
    rng = np.random.default_rng(0)
    points = samples.torus_points(60, rng)[rng.integers(60, size=90)]
    for landmarks in None, 22:
        result = persistence(Rips(points, landmarks=landmarks, threshold=1.6))
        kept = set(range(90) if landmarks is None else result.landmarks.tolist())
        assert all(kept.issuperset(bar.cycle()[:, :-1].flat) for bar in result.ordinary())
        for bar in result.ordinary():
            ends = [bar.birth_cell] + ([] if bar.death_cell is None else [bar.death_cell])
            values = [max(pdist(points[list(cell)]), default=0) for cell in ends]
            assert values == pytest.approx(list(bar)[: len(ends)])


def test_a_loop_is_as_short_as_any_path_between_two_sheets_of_the_cover():
    points = spaces.sample_torus(150, seed=0)
    for bar in persistence(points).ordinary(1)[:6]:
        u, v = np.nonzero(np.triu(squareform(pdist(points)) <= bar.birth * (1 + 1e-12), 1))
        odd = {(b, a) for a, b, _ in bar.cocycle(bar.birth).tolist()}
        flips = np.array([(a, b) in odd for a, b in zip(u, v, strict=True)]) * 150
        lengths = np.linalg.norm(points[u] - points[v], axis=1)
        # SciPy 1.11 follows only indices of 32 bits.
        ends = np.int32(np.r_[u, u + 150]), np.int32(np.r_[v + flips, v + 150 - flips])
        far = dijkstra(coo_array((np.tile(lengths, 2), ends), (300, 300)), directed=False)
        walk = points[bar.loop()]
        length = np.linalg.norm(walk - np.roll(walk, 1, axis=0), axis=1).sum()
        assert length == pytest.approx(far.diagonal(150).min())


@pytest.mark.parametrize("kind", [Rips, Cech])
def test_the_loop_of_a_circle_goes_round_once(kind):
    circle = spaces.sample_circle(40, seed=0)
    walk = circle[persistence(kind(circle)).ordinary(1)[0].loop()]
    turns = np.angle(np.roll(walk @ (1, 1j), 1) / (walk @ (1, 1j))).sum() / (2 * np.pi)
    assert abs(turns) == pytest.approx(1)


def test_the_product_of_a_sampled_torus_is_a_surface_that_can_be_drawn():
    bar = persistence(spaces.sample_torus(2000, seed=0)).cup()[0]
    cycle = bar.cycle()
    assert 500 < len(cycle) < 8000
    cells = Simplices([], 2)
    assert cells.boundary(cells.chain(cycle)) == {}
    assert len(cells.chain(cycle).keys() & cells.chain(bar.cocycle(bar.birth)).keys()) % 2


@pytest.mark.parametrize("name", ["torus", "RP2", "S1 x S2"])
def test_a_relative_bar_has_the_cells_that_open_and_close_it(name):
    pairs = samples.filtered(samples.SPACES[name], np.random.default_rng(1), cones=0)
    values, result = dict(pairs), persistence(Filtration(pairs), relative=True)
    for bar in [*result.ordinary(), *result.cup(), *result.steenrod(1)]:
        assert values.get(bar.birth_cell, -np.inf) == bar.birth
        assert values.get(bar.death_cell, np.inf) == bar.death
    with pytest.raises(NotComputedError, match="relative"):
        result.ordinary()[0].cycle()


def test_what_has_no_loop_says_why():
    result = persistence(spaces.sample_torus(300, seed=0))
    with pytest.raises(InputError, match="its factors may"):
        result.cup()[0].loop()
    with pytest.raises(InputError, match="must lie in it"):
        result.ordinary(1)[0].loop(at=0)
    with pytest.raises(InputError, match="periodic box"):
        result.ordinary(1)[0].winding()
