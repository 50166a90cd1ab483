"""Čech filtrations with radii and lattices, down to one point in the cell."""

import itertools
import math
import pickle
from collections import Counter

import gudhi
import numpy as np
import oracle_periodic
import pytest
from filtrations.test_lattices import scrambled
from samples import ends as bars
from scipy.sparse.csgraph import dijkstra

import cuppers
from cuppers import Cech, InputError, persistence
from cuppers._impl.filtrations.core import Wanted
from cuppers._impl.support.watch import Watch

inf, root = math.inf, math.sqrt
FCC = np.array([[0, 1, 1], [1, 0, 1], [1, 1, 0]])
BCC = np.array([[-1, 1, 1], [1, -1, 1], [1, 1, -1]])
HEXAGONAL = np.array([[2, 0, 0], [1, root(3), 0], [0, 0, 3]])


def crystal(seed, count, dimension, vectors=None):
    """Points, radii of which some hide others, and a skew cell."""
    random = np.random.default_rng(seed)
    cell = (np.eye(dimension) + random.uniform(-0.3, 0.3, (dimension, dimension)))[:vectors]
    radii = random.uniform(0, 1.2, count) / count ** (1 / dimension) * (seed % 3 > 0)
    return random.uniform(-1, 2, (count, dimension)), radii, cell


def modules(result):
    found = [result.ordinary(q) for q in range(result.maxdim + 1)]
    found += [result.cup(2), result.cup(3)] if result.maxdim > 1 else [result.cup()]
    return found + ([result.steenrod(1)] if result.coeff == 2 else [])


def assert_same(one, other, copies=1):
    for a, b in zip(modules(one), modules(other), strict=True):
        assert cuppers.bottleneck(np.tile(a, (copies, 1)), b) < 1e-9


def lasting(result):
    return [[b.birth for b in each if b.death == inf] for each in modules(result)]


def supercell(points, radii, cell, counts):
    shifts = np.array(list(itertools.product(*map(range, counts))))
    moved = (points + (shifts @ cell)[:, None]).reshape(-1, np.shape(points)[1])
    return Cech(moved, radii=np.tile(radii, len(shifts)), period=np.diag(counts) @ cell)


def test_one_atom_in_a_cube_has_the_ring_of_a_torus():
    result = persistence(Cech([[0, 0, 0]], period=1), maxdim=3)
    edge, face, whole = 1 / 2, root(2) / 2, root(3) / 2
    assert [bars(each) for each in result.diagrams] == [
        [(0, inf)], [(edge, inf)] * 3, [(face, inf)] * 3, [(whole, inf)],
    ]  # fmt: skip
    assert bars(result.cup(2, 2)) == [(face, inf)] * 3
    assert bars(result.cup(3)) == [(whole, inf)]
    assert (result.cup_length(1), result.threshold) == (3, None)


@pytest.mark.parametrize("coeff", [2, 3])
def test_one_point_of_the_hexagonal_lattice(coeff):
    result = persistence(Cech([[5, 7]], period=HEXAGONAL[:2, :2]), maxdim=2, coeff=coeff)
    full = 2 / root(3)
    assert sorted(np.ravel(result.ordinary(1))) == pytest.approx([1, 1, 1, full, inf, inf])
    assert np.ravel(result.cup()) == pytest.approx([full, inf])


def test_two_balls_of_unequal_radii():
    result = persistence(Cech([[0, 0], [4, 0]], radii=[1, 2]))
    assert bars(result.ordinary()) == [(-2, inf), (-1, root(1.640625))]


def test_hidden_balls_change_nothing_and_repeats_stay_vertices():
    points, radii = [[0, 0], [0, 0], [3, 0], [0, 0], [1, 0]], [1, 2, 1, 2, 0.5]
    pieces = persistence(Cech(points, radii=radii)).ordinary(0)
    assert bars(pieces) == [(-2, inf), (-1, 0)]
    assert sorted(pieces[0].cocycle()[:, 0]) == [1, 2, 3]
    assert bars(persistence(Cech([[1, 1]] * 2, radii=[1, 2])).ordinary()) == [(-2, inf)]
    twice = persistence(Cech([[0, 0], [0.3, 0.3], [0, -0.6]], period=0.3))
    assert twice.ordinary() == persistence(Cech([[0, 0]], period=0.3)).ordinary()


@pytest.mark.parametrize(
    ("seed", "count", "dimension"),
    [(0, 1, 1), (1, 4, 1), (2, 1, 2), (3, 2, 2), (4, 5, 2), (5, 40, 2), (6, 1, 3)],
)
def test_every_module_is_the_oracles(seed, count, dimension):
    points, radii, cell = crystal(seed, count, dimension)
    folded = oracle_periodic.triangulate(points, cell, radii)
    expected = cuppers.Filtration(oracle_periodic.simplicial(folded))
    cech = Cech(points, radii=radii, period=scrambled(cell, np.random.default_rng(seed), 3))
    for options in {"coeff": 2}, {"coeff": 3}, {"coeff": 2, "relative": True}:
        ours, theirs = (persistence(f, maxdim=dimension, **options) for f in (cech, expected))
        assert_same(ours, theirs)
        if dimension > 1 and not ours.relative:
            assert cuppers.bottleneck(ours.massey(), theirs.massey()) < 1e-9


@pytest.mark.parametrize("dimension", [1, 2, 3, 4])
@pytest.mark.parametrize("kind", ["generic", "grid", "flat", "listed"])
def test_weighted_bars_are_gudhis(kind, dimension):
    random = np.random.default_rng(dimension)
    count = 25 if kind == "listed" else 120
    points, radii = random.random((count, dimension)) * 3, random.random(count)
    if kind == "grid":
        points = np.unique(points.round(), axis=0)
        radii = random.integers(4, size=len(points)) / 2
    ours = {
        "flat": np.insert(points, 1, 7.0, axis=1),
        "listed": np.hstack([points, 1e-30 * random.random((len(points), 7))]),
    }.get(kind, points)
    alpha = gudhi.AlphaComplex(points=points, weights=radii**2, precision="exact")
    (tree := alpha.create_simplex_tree()).compute_persistence(2, persistence_dim_max=True)
    result = persistence(Cech(ours, radii=radii), maxdim=2)
    for q, found in enumerate(result.diagrams):
        powers = tree.persistence_intervals_in_dimension(q).reshape(-1, 2)
        assert cuppers.bottleneck(found * abs(found), powers) < 1e-13


@pytest.mark.parametrize(
    ("cell", "points", "loops", "voids", "whole"),
    [
        # The values are half the shortest vectors, and the radii of the faces and of the holes.
        (FCC, [[0, 0, 0]], root(1 / 2), root(2 / 3), 1),
        (BCC, [[0, 0, 0]], root(3) / 2, root(9 / 8), root(5) / 2),
        (np.eye(3), [[0, 0, 0]], 1 / 2, root(1 / 2), root(3) / 2),
        (2 * np.eye(3), [[0, 0, 0], *FCC], root(1 / 2), root(2 / 3), 1),
        (2 * np.eye(3), [[0, 0, 0], [1, 1, 1]], root(3) / 2, root(9 / 8), root(5) / 2),
    ],
)
def test_cubic_crystals_have_no_bar_from_rounding_in_any_basis(cell, points, loops, voids, whole):
    random = np.random.default_rng(0)
    plain = persistence(Cech(points, period=cell), maxdim=3)
    assert lasting(plain)[:4] == [[0], [loops] * 3, [pytest.approx(voids, 1e-15)] * 3, [whole]]
    assert min(bar.length for bar in plain.ordinary()) > 0.04
    for counts in (1, 1, 1), (1, 2, 3), (4, 4, 4):
        larger = supercell(np.array(points), np.zeros(len(points)), cell, counts)
        moved = larger.points + random.integers(-9, 9, larger.points.shape) @ larger.period + 0.25
        cech = Cech(random.permutation(moved), period=scrambled(larger.period, random))
        result = persistence(cech, maxdim=3, coeff=5)
        assert lasting(result) == lasting(plain)[:-1]
        assert set(np.ravel(result.ordinary())) <= {*np.ravel(plain.ordinary()), loops, whole}


def test_small_degenerate_crystals_of_any_size_have_the_bars_of_jittered_ones():
    for seed in range(100):
        random, unit = np.random.default_rng(seed), [1, 0.1, 1 / 3, 1e-60, 7e80][seed % 5]
        dimension, count = random.integers(1, 4), random.integers(1, 14)
        cell = random.integers(-3, 4, (random.integers(1, dimension + 1), dimension))
        if np.linalg.matrix_rank(cell) < len(cell):
            continue
        points = random.integers(-4, 5, (count, dimension)) / 2
        radii = random.integers(4, size=count) / 2 * (seed % 2)
        exact = Cech(points * unit, period=cell * unit, radii=radii * unit)
        points, cell = (each + 1e-9 * random.normal(size=each.shape) for each in (points, cell))
        both = exact, Cech(points, period=cell, radii=radii)
        one, other = (persistence(each, maxdim=dimension, coeff=3).diagrams for each in both)
        for q, (a, b) in enumerate(zip(one, other, strict=True)):
            assert np.isinf(a).sum() == math.comb(len(cell), q)
            assert cuppers.bottleneck(a / unit, b) < 2e-3  # the root of a jitter, near the value 0


def test_sums_with_lattice_vectors_are_exact():
    """Three times 0.1 is no float, so rounded copies would make the cubes unequal."""
    result = persistence(Cech([[0.7, -12.3, 1e-9]], period=0.1), maxdim=3)
    assert len(result.ordinary()) == 8


@pytest.mark.parametrize("turned", [False, True])
def test_a_hexagonal_crystal_keeps_its_lasting_bars_in_supercells(turned):
    cell = HEXAGONAL @ np.linalg.qr(crystal(0, 3, 3)[0])[0] if turned else HEXAGONAL
    points, radii = np.array([[0, 0, 0], [1 / 3, 1 / 3, 1 / 2]]) @ cell, np.array([0.9, 0.6])
    small, large = (
        persistence(supercell(points, radii, cell, counts), maxdim=3, coeff=7)
        for counts in ((1, 1, 1), (5, 4, 3))
    )
    assert lasting(large) == [pytest.approx(births, abs=1e-7) for births in lasting(small)]


@pytest.mark.parametrize("seed", range(12))
def test_no_bar_depends_on_the_basis_or_the_origin(seed):
    """In turn a full cell, a droplet and a thin slab, which need different copies."""
    dimension, random = 2 + seed % 2, np.random.default_rng(seed)
    points, radii, cell = crystal(seed, 400, dimension, [None, 1, 2][seed // 4])
    points = points * [1, 0.1, np.eye(dimension)[0] * 0.9 + 0.02, 1][seed % 4]
    one = persistence(Cech(points, radii=radii / 3, period=cell), maxdim=dimension)
    cech = Cech(points + random.random(dimension), radii=radii / 3, period=scrambled(cell, random))
    assert_same(one, persistence(cech, maxdim=dimension))
    ranks = [math.comb(len(cell), q) for q in range(dimension + 1)]
    assert list(map(len, lasting(one)[: dimension + 1])) == ranks


@pytest.mark.parametrize(("dimension", "vectors"), [(2, 1), (3, 1), (3, 2)])
def test_a_rod_or_a_slab_is_a_crystal_whose_copies_are_far_apart(dimension, vectors):
    points, radii, cell = crystal(4, 30, dimension)
    cell[vectors:] *= 100
    rod, far = (
        persistence(Cech(points, radii=radii, period=period, threshold=20), maxdim=dimension)
        for period in (cell[:vectors], cell)
    )
    assert_same(rod, far)


def test_a_flat_crystal_in_space_has_the_bars_of_its_plane():
    points = np.random.default_rng(0).integers(50, size=(60, 2))
    cell, tilt = np.array([[50, 0], [20, 40]]), np.array([[1, 2, 2], [2, 1, -2]])
    expected = persistence(Cech(3 * points, period=3 * cell), maxdim=2).ordinary()
    for embedding in tilt, 3 * np.eye(2, 3):
        cech = Cech(points @ embedding, period=cell @ embedding)
        assert persistence(cech, maxdim=2).ordinary() == expected


def test_a_box_of_four_dimensions_has_no_limit_and_one_of_seven_keeps_a_quarter():
    assert persistence(Cech(np.zeros((1, 4)), period=1), maxdim=3).cup_length(1) == 4
    points, radii, _ = crystal(1, 60, 2)
    padded = np.pad(points, [(0, 0), (0, 5)])
    high = persistence(Cech(padded, radii=radii, period=[1, 1, 1, 1, 1, inf, 2]))
    assert high.threshold == pytest.approx(root(1 / 16 - radii.max() ** 2))
    assert_same(high, persistence(Cech(points, radii=radii, period=1, threshold=high.threshold)))


def cells_of(rows, degree):
    """Wide rows as a chain: ascending corners, moved so that the first has no shift."""
    shifts = rows[:, degree + 1 : -1].reshape(len(rows), degree + 1, -1)[:, ::-1]
    return [
        (list(zip(row[degree::-1], own, strict=True)), row[-1])
        for row, own in zip(rows.tolist(), shifts, strict=True)
    ]


def summed(cells, p):
    total = Counter()
    for corners, coefficient in cells:
        total[tuple((v, *(s - corners[0][1]).tolist()) for v, s in corners)] += coefficient
    return {cell: c % p for cell, c in total.items() if c % p}


def boundary(cells):
    return [(c[:i] + c[i + 1 :], x * (-1) ** i) for c, x in cells for i in range(len(c))]


@pytest.mark.parametrize(
    ("seed", "count", "dimension"), [(0, 1, 2), (1, 1, 3), (2, 3, 3), (4, 20, 3)]
)
def test_cycles_are_closed_and_their_cocycles_are_one_on_them(seed, count, dimension):
    points, radii, cell = crystal(seed, count, dimension)
    cell = scrambled(cell, np.random.default_rng(seed), 3)
    result = persistence(Cech(points, radii=radii, period=cell), maxdim=dimension, coeff=5)
    for bar in (*result.cup(1)[:25], *result.cup()):
        cycle = cells_of(bar.cycle(shifts=True), bar.degree)
        cocycle = summed(cells_of(bar.cocycle(shifts=True), bar.degree), 5)
        assert not summed(boundary(cycle), 5)
        assert sum(c * cocycle.get(cell, 0) for cell, c in summed(cycle, 5).items()) % 5 == 1
        assert bar.cycle().shape == (len(cycle), bar.degree + 2)
        assert bar.cycle()[:, -1].tolist() == [c for _, c in cycle]


def test_the_loops_of_one_atom_wind_along_the_shortest_vectors_of_the_users_basis():
    cell = np.array([[2, 0], [10, 3]])
    loops = persistence(Cech([[7.5, -3]], period=cell), coeff=3).ordinary(1)
    assert [bar.loop().tolist() for bar in loops] == [[0], [0]]
    assert [bar.winding().tolist() for bar in loops] == [[1, 0], [5, -1]]
    rod = persistence(Cech([[0, 0, 0], [0.2, 0.5, 0]], period=[inf, 1, inf]))
    assert rod.ordinary(1)[0].winding().tolist() == [0, 1, 0]


@pytest.mark.parametrize("coeff", [2, 3])
@pytest.mark.parametrize(("dimension", "vectors"), [(2, 2), (3, 2), (3, 3)])
def test_a_loop_is_as_short_as_a_search_of_the_covering_graph_finds(dimension, vectors, coeff):
    points, _, cell = crystal(0, 100, dimension, vectors)
    points = points / 3
    cech = Cech(points, period=cell)
    core = cech._core(Wanted(1), Watch(""))
    ends, shifts = core.corners(1)
    lengths = np.linalg.norm(np.diff(points[ends] + shifts @ cell, axis=1)[:, 0], axis=1)
    cells = [list(zip(*each, strict=True)) for each in zip(ends.tolist(), shifts, strict=True)]
    cells = [sorted(each, key=lambda corner: corner[0]) for each in cells]
    for bar in persistence(cech, coeff=coeff).ordinary(1)[: vectors + 2]:
        at = min(bar.birth + bar.length / 2, bar.birth + 0.3)
        cocycle = summed(cells_of(bar.cocycle(at, shifts=True), 1), coeff)
        cover = np.full((100, coeff, 100, coeff), inf)
        for corners, length, value in zip(cells, lengths, core.complex.values(1), strict=True):
            ((u, _), (v, _)), (edge,) = corners, summed([(corners, 1)], coeff)
            for sheet in range(coeff) if value <= at else ():
                arc = u, sheet, v, (sheet + cocycle.get(edge, 0)) % coeff
                cover[arc] = min(cover[arc], length)
        far = dijkstra(cover.reshape(100 * coeff, -1), directed=False).reshape(cover.shape)
        rows = bar._loop(at).edges
        corners = points[rows[:, :2]] + rows[:, 2:-1].reshape(len(rows), 2, -1) @ cell
        length = np.linalg.norm(corners[:, 0] - corners[:, 1], axis=1).sum()
        assert length == pytest.approx(far[range(100), 0, range(100), 1:].min())


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("is_periodic", [False, True])
def test_a_cage_is_a_closed_wall_that_is_there_and_that_holds_the_void(dimension, is_periodic):
    points, radii, cell = crystal(1, 150, dimension)
    cech = Cech(points, radii=radii / 2, period=cell if is_periodic else None)
    result = persistence(cech, maxdim=dimension - 1, coeff=5)
    voids = [bar for bar in result.ordinary(dimension - 1) if bar.death < inf][:8]
    for bar, share in itertools.product(voids, [0, 0.5, 0.99]):
        at = bar.birth + share * bar.length
        rows = bar.cage(at, shifts=True)
        cage = cells_of(rows, dimension - 1)
        cocycle = summed(cells_of(bar.cocycle(at, shifts=True), bar.degree), 5)
        if dimension > 1:
            assert not summed(boundary(cage), 5)
            assert sum(c * cocycle.get(cell, 0) for cell, c in summed(cage, 5).items()) % 5
        shifts = rows[:, dimension:-1].reshape(len(rows), dimension, -1)
        corners = points[rows[:, :dimension]] + shifts @ cell[: shifts.shape[2]]
        for own, vertices in zip(corners, rows[:, :dimension], strict=True):
            wall = persistence(Cech(own, radii=radii[vertices] / 2), maxdim=dimension - 1)
            assert sorted(np.ravel(wall.ordinary()))[-2] <= at + 1e-9
        if share > 0.9:  # the walls fit together in space
            edges = [np.delete(own, i, 0) for own in corners.round(9) for i in range(dimension)]
            assert all(n % 2 == 0 for n in Counter(map(np.ndarray.tobytes, edges)).values())


def test_the_cage_of_an_octahedral_hole_across_the_cells_edge_is_an_octahedron():
    copper = supercell(np.zeros((1, 3)), [0], FCC, (3, 3, 3))
    for bar in persistence(copper, maxdim=2).ordinary(2)[3:29]:
        rows = bar.cage(shifts=True)
        corners = copper.points[rows[:, :3]] + rows[:, 3:-1].reshape(-1, 3, 3) @ copper.period
        assert len(rows) == 8
        assert np.linalg.norm(corners - corners.mean(axis=(0, 1)), axis=2) == pytest.approx(1)


def test_a_crystal_is_a_torus_over_the_integers():
    assert cuppers.shape(Cech([[0, 0]], period=HEXAGONAL[:2, :2]), at=2).name == "torus"
    solid = cuppers.shape(Cech([[0, 0, 0]], period=FCC, radii=2), at=-0.5, maxdim=3)
    assert (solid.betti, solid.dimension, solid.orientable) == ((1, 3, 3, 1), 3, True)


def test_compare_bounds_the_distance_in_one_lattice_and_not_with_radii():
    points, radii, cell = crystal(1, 9, 2)
    plain = persistence(Cech(points, period=cell))
    moved = persistence(Cech(points + np.eye(9, 2) / 50, period=[[1, 1], [0, 1]] @ cell))
    assert 0 < cuppers.compare(plain, moved).bound <= 1 / 50
    for other in Cech(points, period=cell, radii=radii), Cech(points, period=cell * [[1], [2]]):
        assert cuppers.compare(plain, persistence(other)).bound is None


def test_a_crystal_is_saved_pickled_and_exported(tmp_path):
    points, radii, cell = crystal(1, 2, 3)
    result = persistence(Cech(points, radii=radii, period=cell), maxdim=2)
    result.save(path := tmp_path / "crystal.json", steenrod=True)
    assert '"version": 3' in path.read_text()
    for copy in cuppers.load(path), pickle.loads(pickle.dumps(result)):
        assert modules(copy) == modules(result)
        assert "2 points with radii, cell " in repr(copy)
    assert np.array_equal(copy.cup()[0].cycle(shifts=True), result.cup()[0].cycle(shifts=True))

    (loop, _) = persistence(Cech([[0.5, 0.5]], period=[2, 3])).ordinary(1)
    cuppers.export(loop, path := tmp_path / "loop.vtk")
    ends = np.loadtxt(path.read_text().split("double\n")[1].splitlines()[:2])
    assert np.ptp(ends, axis=0).tolist() == [2, 0, 0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"radii": [1, -1]}, "point 1 is -1.0, which is negative"),
        ({"radii": [np.nan, 1]}, "point 0 is nan"),
        ({"radii": [1, 2, 3]}, "each of 2 points"),
        ({"radii": "vdw"}, "need atoms"),
        ({"radii": 1, "threshold": -2}, "first ball is at -1"),
        ({"period": [[1, 1], [2, 2]]}, "singular"),
        ({"period": 1e-20}, "too far"),
    ],
)
def test_bad_radii_and_lattices_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        Cech([[0, 0], [1, 2]], **options)
