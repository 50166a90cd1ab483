import itertools
import math
import pickle

import brute_cech
import gudhi
import numpy as np
import oracle
import pytest
from samples import ends as bars

import cuppers
from cuppers._impl.filtrations.core import Wanted
from cuppers._impl.support.watch import Watch

TILT = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
pytestmark = pytest.mark.filterwarnings("ignore:the array looks transposed")


def grid(side, dimension):
    return np.array(list(itertools.product(range(side), repeat=dimension)), dtype=float)


def polygon(count):
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.cos(angles), np.sin(angles)])


def noise(count, dimension, seed=0):
    return np.random.default_rng(seed).normal(size=(count, dimension))


def on_sphere(points):
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def listed(points, top, threshold=None):
    complex_ = cuppers.Cech(points, threshold=threshold)._core(Wanted(top), Watch("")).complex
    return {
        tuple(sorted(simplex)): value
        for q in range(len(complex_.sizes))
        for simplex, value in zip(complex_.simplices(q).tolist(), complex_.values(q), strict=True)
    }


def small_cloud(seed, most):
    """In turn generic, on a lattice, on a rounded lattice, flat, nearly flat and cospherical."""
    random = np.random.default_rng(seed)
    count, dimension = random.integers(1, most + 1), random.integers(1, 6)
    shape = count, dimension
    return [
        random.normal(size=shape),
        random.integers(3, size=shape) * 1.0,
        random.integers(4, size=shape) * 0.1 + 1000,
        random.integers(-3, 4, (count, 2)) @ random.integers(-3, 4, (2, dimension)) * 1.0,
        random.normal(size=(count, 2)) @ random.normal(size=(2, dimension)),
        on_sphere(random.normal(size=shape)),
    ][seed % 6]


def assert_alpha_barcode(points, maxdim):
    tree = gudhi.AlphaComplex(points=points, precision="exact").create_simplex_tree()
    tree.compute_persistence(2, persistence_dim_max=True)
    result = cuppers.persistence(cuppers.Cech(points), maxdim=maxdim)
    for q in range(maxdim + 1):
        theirs = np.sqrt(tree.persistence_intervals_in_dimension(q).reshape(-1, 2))
        ours = np.asarray(result.ordinary(q))
        # GUDHI rounds twice, so a bar as short as that rounding may be in just one of the two.
        ours, theirs = (each[each[:, 1] > each[:, 0] * (1 + 1e-14)] for each in (ours, theirs))
        assert ours.shape == theirs.shape
        np.testing.assert_allclose(np.sort(ours, axis=0), np.sort(theirs, axis=0), rtol=1e-15)
        scale = np.max(theirs[np.isfinite(theirs)], initial=0)
        assert cuppers.bottleneck(ours, theirs) <= 1e-15 * scale


CLOUDS = {
    "line": noise(200, 1),
    "plane": noise(500, 2),
    "space": noise(400, 3),
    "four dimensions": noise(150, 4),
    "five dimensions": noise(50, 5),
    "seven dimensions": noise(12, 7),
    "square grid": grid(9, 2),
    "cubic grid": grid(5, 3),
    "rounded grid": grid(5, 3) / 10,
    "tilted grid": grid(4, 3) @ TILT,
    "grid of four dimensions": grid(3, 4),
    "repeats": np.random.default_rng(0).integers(4, size=(300, 3)) * 1.0,
    "polygon": polygon(60),
    "tilted polygon": polygon(40) @ TILT[:2],
    "sphere": on_sphere(noise(200, 3)),
    "integer sphere": (cube := grid(19, 3) - 9)[(cube**2).sum(axis=1) == 81],
    "level plane": np.column_stack([noise(200, 2), np.full(200, 0.3)]),
    "exactly tilted plane": grid(8, 2) @ [[1, 2, 3], [-2, 1, 1]],
    "tilted plane": noise(200, 2) @ TILT[:2],
    "exactly tilted line": np.arange(30)[:, None] ** 2 * [1.0, 2.0, -3.0],
    "tilted line": noise(60, 1) * TILT[0],
    "far from the origin": noise(200, 3) + 1e12,
    "two scales": np.vstack([noise(100, 3) * 1e-12, noise(100, 3, seed=1) * 1e6]),
    "flat torus": cuppers.spaces.sample_flat_torus(100, seed=0),
}


@pytest.mark.parametrize("name", CLOUDS)
def test_the_ordinary_barcode_is_that_of_gudhis_alpha_complex(name):
    assert_alpha_barcode(CLOUDS[name], min(3, CLOUDS[name].shape[1]))


def test_small_degenerate_clouds_have_gudhis_barcode():
    for seed in range(150):
        assert_alpha_barcode(small_cloud(seed, 24), 3)


@pytest.mark.parametrize("name", CLOUDS)
def test_no_point_is_lost_and_no_face_is_later_than_its_coface(name):
    points = CLOUDS[name]
    values = listed(points, 3)
    for simplex, value in values.items():
        faces = itertools.combinations(simplex, len(simplex) - 1)
        assert all(values[face] <= value for face in faces if face)
    components = cuppers.persistence(cuppers.Cech(points), maxdim=0).ordinary(0)
    assert len(components) == len(np.unique(points, axis=0))
    assert np.isinf(np.asarray(components)).sum() == 1


@pytest.mark.parametrize("name", CLOUDS)
def test_the_order_of_rows_and_columns_changes_no_bit(name):
    random = np.random.default_rng(0)
    shuffled = random.permutation(random.permutation(CLOUDS[name]), axis=1)
    one, other = (cuppers.persistence(cuppers.Cech(x), maxdim=2) for x in (CLOUDS[name], shuffled))
    assert one.ordinary() == other.ordinary()
    assert one.cup() == other.cup()


@pytest.mark.parametrize("kind", ["generic", "integer", "nearly cubic", "many scales"])
def test_values_are_the_floats_nearest_to_the_true_radii(kind):
    for dimension in range(1, 9):
        points = noise(7, dimension, seed=dimension)
        points = {
            "generic": points,
            "integer": np.round(2 * points),
            "nearly cubic": (points > 0) + 1e-8 * points,
            "many scales": points * 10.0 ** np.array([-300, -300, -300, -20, 0, 140, 140])[:, None],
        }[kind]
        assert listed(points, 4).items() <= dict(brute_cech.cech(points, 4)).items()


def test_the_smallest_clouds():
    def barcode(*points):
        return [bars(d) for d in cuppers.persistence(cuppers.Cech(points), maxdim=2).diagrams]

    always = (0, math.inf)
    assert barcode([1, 2, 3]) == [[always], [], []]
    assert barcode([0.0, 1], [-0.0, 1], [0.0, 1]) == [[always], [], []]
    assert barcode([0, 0], [3, 4]) == [[(0, 2.5), always], [], []]
    assert barcode([0, 0], [3, 0], [0, 4]) == [[(0, 1.5), (0, 2), always], [], []]
    assert barcode([-3, 0], [3, 0], [0, 4]) == [[(0, 2.5), (0, 2.5), always], [(3, 3.125)], []]
    edge, face, whole = math.sqrt(2), math.sqrt(8 / 3), math.sqrt(3)
    assert barcode([1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]) == [
        [(0, edge)] * 3 + [always],
        [(edge, face)] * 3,
        [(face, whole)],
    ]


def test_a_grid_has_a_bar_for_each_square_and_cube_and_none_from_rounding():
    result = cuppers.persistence(cuppers.Cech(grid(6, 3)), maxdim=2)
    square, cube = math.sqrt(2) / 2, math.sqrt(3) / 2
    assert bars(result.ordinary(1)) == [(0.5, square)] * (3 * 5 * 36 - 215)
    assert bars(result.ordinary(2)) == [(square, cube)] * 125
    uneven = cuppers.persistence(cuppers.Cech(grid(6, 3) * [0.1, 0.17, 1 / 3]), maxdim=2)
    assert [len(uneven.ordinary(q)) for q in (1, 2)] == [3 * 5 * 36 - 215, 125]


def test_points_of_one_sphere_enclose_one_void_which_dies_at_its_radius():
    (void,) = cuppers.persistence(cuppers.Cech(CLOUDS["integer sphere"]), maxdim=2).ordinary(2)
    assert void.death == 9


@pytest.mark.parametrize("power", [-400, 400])
def test_scaling_by_a_power_of_two_scales_the_bars_exactly(power):
    points = np.vstack([noise(50, 3), grid(3, 3)])
    plain, scaled = (
        np.asarray(cuppers.persistence(cuppers.Cech(x), maxdim=2).ordinary())
        for x in (points, np.ldexp(points, power))
    )
    assert np.array_equal(np.ldexp(plain, power), scaled)


def test_a_plane_of_a_large_space_is_triangulated_as_a_plane():
    points = np.random.default_rng(0).integers(1000, size=(2000, 2))
    # Its rows are orthogonal, and each has length 4.
    embedding = np.array([[1] * 16, [1, -1] * 8])
    inside = cuppers.persistence(cuppers.Cech(points @ embedding + 7))
    assert inside.ordinary() == cuppers.persistence(cuppers.Cech(4 * points)).ordinary()


@pytest.mark.parametrize("threshold", [None, 0.7])
def test_the_whole_complex_has_the_barcodes_of_the_delaunay_one(threshold):
    points = np.vstack([brute_cech.ring_torus()] * 2)[:60]
    # So little height changes no float, but the points now span nine dimensions.
    lifted = np.hstack([points, 1e-40 * np.vstack([noise(48, 6)] * 2)[:60]])
    assert len(listed(lifted, 3)) > math.comb(48, 4) > 50 * len(listed(points, 3))
    low, high = (
        cuppers.persistence(cuppers.Cech(x, threshold=threshold), maxdim=2)
        for x in (points, lifted)
    )
    assert low.ordinary() == high.ordinary()
    assert low.cup() == high.cup()


def jittered(points, seed):
    return points + 0.01 * noise(*points.shape, seed)


WITH_PRODUCTS = {
    "hexagonal torus": (brute_cech.hexagonal_torus(), None, False),
    "jittered hexagonal torus": (jittered(brute_cech.hexagonal_torus(), 0), None, False),
    "relative hexagonal torus": (jittered(brute_cech.hexagonal_torus(), 1), 1.35, True),
    "pentagon torus": (brute_cech.pentagon_torus(), 1.02, False),
    "relative pentagon torus": (jittered(brute_cech.pentagon_torus(), 2), 0.9, True),
    "ring torus": (brute_cech.ring_torus(), 1.0, False),
    "relative ring torus": (jittered(brute_cech.ring_torus(), 3), 0.95, True),
}


def assert_oracles_barcodes(points, threshold, relative, coeff, step):
    """The oracle needs few distinct values, so both sides round up to multiples of `step`."""

    def rounded(values):
        return np.ceil(np.asarray(values) / step) if step else np.asarray(values)

    filtration = brute_cech.cech(points, 2, math.inf if threshold is None else threshold)
    expected = oracle.answers([(s, rounded(t)) for s, t in filtration], coeff, relative)
    cech = cuppers.Cech(points, threshold=threshold)
    result = cuppers.persistence(cech, coeff=coeff, relative=relative)
    for barcode, wanted in (
        (result.ordinary(0), expected["ordinary"].get(0, [])),
        (result.ordinary(1), expected["ordinary"].get(1, [])),
        (result.cup(), expected["cup"].get((2, 2), [])),
        (result.partition(1, 1), expected["partition"].get((1, 1), [])),
    ):
        assert [bar for bar in bars(rounded(barcode)) if bar[0] < bar[1]] == wanted
    return expected


@pytest.mark.parametrize("coeff", [2, 3])
@pytest.mark.parametrize("name", WITH_PRODUCTS)
def test_products_are_the_oracles_on_the_whole_cech_complex(name, coeff):
    assert assert_oracles_barcodes(*WITH_PRODUCTS[name], coeff, step=0.03)["cup"][2, 2]


@pytest.mark.filterwarnings("ignore:the relative products are trivial")
@pytest.mark.parametrize("relative", [False, True])
def test_small_clouds_have_the_oracles_barcodes_bit_for_bit(relative):
    for seed in range(30):
        threshold = [None, 0.9, 0.0, 1.5, 0.15][seed % 5]
        assert_oracles_barcodes(small_cloud(seed, 7), threshold, relative, 3, step=None)


@pytest.mark.parametrize("relative", [False, True])
def test_delaunay_products_in_four_dimensions_are_those_of_the_whole_complex(relative):
    points, threshold = jittered(brute_cech.pentagon_torus(), 0), 0.92 if relative else 1.05
    whole = cuppers.Filtration(brute_cech.cech(points, 3, threshold))
    ours, expected = (
        cuppers.persistence(each, maxdim=2, relative=relative)
        for each in (cuppers.Cech(points, threshold=threshold), whole)
    )
    assert len(expected.cup()) == 1
    assert (ours.ordinary(), ours.cup()) == (expected.ordinary(), expected.cup())


def test_a_sampled_torus_has_one_long_product_which_ends_as_its_tube_fills():
    result = cuppers.persistence(cuppers.Cech(cuppers.spaces.sample_torus(3000, seed=0)))
    (bar,) = [bar for bar in result.cup() if bar.length > 0.1]
    assert bar.birth < 0.5
    assert 0.95 < bar.death < 1.01


def test_the_threshold_is_an_inclusive_radius_and_only_cuts_bars_off():
    for points in (noise(200, 3), noise(40, 9)):
        whole = np.asarray(cuppers.persistence(cuppers.Cech(points)).ordinary(1))
        birth = np.median(whole[: len(whole) // 2 * 2 - 1, 0])
        for threshold in (birth, math.nextafter(birth, 0)):
            expected = whole[whole[:, 0] <= threshold]
            expected[expected > threshold] = math.inf
            cut = cuppers.persistence(cuppers.Cech(points, threshold=threshold))
            assert bars(cut.ordinary(1)) == bars(expected)


def test_a_threshold_spares_skew_lines_their_quadratic_triangulation():
    along, zero = np.arange(20_000.0), np.zeros(20_000)
    points = np.vstack([np.c_[along, zero, zero], np.c_[zero, along, zero + 9]])
    result = cuppers.persistence(cuppers.Cech(points, threshold=0.5))
    assert bars(result.ordinary()) == [(0, 0.5)] * 39_998 + [(0, math.inf)] * 2


def test_cocycles_name_the_users_rows_where_points_repeat():
    points = np.array([[0, 0], [0, 0], [2, 0], [2, 0], [2, 2], [0, 2]])
    (loop,) = cuppers.persistence(cuppers.Cech(points), coeff=3).ordinary(1)
    ((u, v, coefficient),) = loop.cocycle()
    assert np.linalg.norm(points[u] - points[v]) == 2
    assert coefficient in (1, 2)


def test_it_keeps_its_own_points_and_pickles():
    points = brute_cech.ring_torus()
    cech = cuppers.Cech(points)
    result = cuppers.persistence(cech)
    points[:] = 0
    assert cuppers.persistence(pickle.loads(pickle.dumps(cech))).cup() == result.cup()
    copy = pickle.loads(pickle.dumps(result))
    assert np.array_equal(copy.cup()[0].cocycle(), result.cup()[0].cocycle())


@pytest.mark.parametrize(
    ("count", "threshold", "maxdim"), [(50_000, None, 1), (50_000, 3, 1), (70, None, 30)]
)
def test_a_complex_that_cannot_fit_is_refused_with_a_remedy(count, threshold, maxdim):
    with pytest.raises(cuppers.TooLargeError, match=r"threshold.*maxdim"):
        cuppers.persistence(cuppers.Cech(noise(count, 10), threshold=threshold), maxdim=maxdim)


def test_a_triangulation_that_cannot_fit_is_foreseen_from_a_sample():
    ring = np.pad(polygon(200_000), [(0, 0), (0, 1)])
    linked = np.vstack([ring, ring[:, [0, 2, 1]] + [1, 0, 0]])

    class Small(Watch):
        def room(self):
            return 2**32

    with pytest.raises(cuppers.TooLargeError), Small("") as watch:
        cuppers.Cech(linked)._core(Wanted(2), watch)


@pytest.mark.parametrize(
    ("points", "threshold", "message"),
    [
        ([[0, 1], [math.nan, 2]], None, "row 1, column 0"),
        (np.empty((0, 3)), None, "no points"),
        ([[0, 1]], -1, "radius"),
        ([[0, 1]], math.nan, "threshold"),
    ],
)
def test_bad_input_is_refused(points, threshold, message):
    with pytest.raises(cuppers.InputError, match=message):
        cuppers.Cech(points, threshold=threshold)


def test_a_triangulation_can_be_interrupted():
    class Impatient(Watch):
        interval = 0

        def report(self, stage, done):
            if stage == "triangulating":
                raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cuppers.Cech(noise(5000, 5))._core(Wanted(2), Impatient(""))
