"""Linking numbers of curves and of voxels, against the Gauss integral and links that are known."""

import json
import math
import pickle
from itertools import product

import numpy as np
import pytest
from click.testing import CliRunner
from scipy import ndimage

from cuppers import Cubical, InputError, shape, spaces
from cuppers.analysis import links
from cuppers.analysis.linking.loops import Forest
from cuppers.analysis.linking.voxels import graph_of
from cuppers.cli import main

FLAT = np.array([[0, 0, 2], [4, 0, 2], [4, 4, 2], [0, 4, 2]])
UPRIGHT = np.array([[2, 2, 0], [6, 2, 0], [6, 2, 4], [2, 2, 4]])


def gauss(one, other):
    """The integral over two segments is the solid angle of a parallelogram, or of two triangles."""

    def solid_angle(a, b, c):
        a, b, c = (x / np.linalg.norm(x, axis=-1, keepdims=True) for x in (a, b, c))
        return 2 * np.arctan2((a * np.cross(b, c)).sum(-1), 1 + (a * b + b * c + c * a).sum(-1))

    a = np.asarray(one, float)[:, None] - other
    b, c, d = np.roll(a, -1, 0), np.roll(a, (-1, -1), (0, 1)), np.roll(a, -1, 1)
    total = (solid_angle(a, b, c) + solid_angle(a, c, d)).sum() / (4 * np.pi)
    assert total == pytest.approx(round(total), abs=1e-6)
    return abs(round(total))


def drawn(curves, size, labels=None):
    """Polygons as rings one voxel thick, which wrap round the box."""
    volume = np.zeros(np.broadcast_to(size, 3), int)
    for label, curve in zip(labels or [1] * len(curves), curves, strict=True):
        for a, b in zip(curve, np.roll(curve, -1, axis=0), strict=True):
            places = np.rint(np.linspace(a, b, 1 + 3 * math.ceil(np.abs(a - b).max()))).astype(int)
            volume[tuple((places % volume.shape).T)] = label
    return volume


def wound(times, n=200):
    """A circle, and a curve that winds round it."""
    t = np.linspace(0, 2 * np.pi, n, endpoint=False)
    far = 16 + 6 * np.cos(times * t)
    circle = np.c_[16 * np.cos(t), 16 * np.sin(t), 0 * t]
    return [circle + 24, np.c_[far * np.cos(t), far * np.sin(t), 6 * np.sin(times * t)] + 24]


def test_random_curves_have_the_linking_numbers_of_the_gauss_integral():
    rng = np.random.default_rng(0)
    curves = [rng.normal(size=(n, 3)) for n in (3, 4, 5, 10, 20, 40, 80, 190, 190)]
    expected = {(i, j): gauss(curves[i], curves[j]) for j in range(9) for i in range(j)}
    assert max(expected.values()) > 2 and 0 in expected.values()
    assert links(curves).pairs == {pair: n for pair, n in expected.items() if n}


def test_corners_above_edges_and_upright_edges_are_no_special_case():
    rng, numbers = np.random.default_rng(0), []
    for _ in range(200):
        one, other = rng.integers(0, 4, (2, 5, 3))
        try:
            numbers.append(links([one, other]).pairs.get((0, 1), 0))
        except InputError:
            along = np.linspace(0, 1, 61)[:, None, None]
            a, b = (x + along * (np.roll(x, 1, axis=0) - x) for x in (one, other))
            gaps = a.reshape(-1, 1, 3) - b.reshape(-1, 3)
            assert (gaps**2).sum(axis=2).min() < 0.01
        else:
            assert numbers[-1] == gauss(one, other + rng.normal(size=3) * 1e-5)
    assert 10 < np.count_nonzero(numbers) < len(numbers) - 10


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_the_least_gap_that_floats_hold_decides(scale):
    for x, expected in (
        (np.nextafter(4 * scale, 0), {(0, 1): 1}),
        (np.nextafter(4 * scale, np.inf), {}),
    ):
        moved = np.where(UPRIGHT * [1, 0, 0] == 2, x, UPRIGHT * float(scale))
        assert links([FLAT * scale, moved]).pairs == expected
    with pytest.raises(InputError, match="curves 0 and 1 meet"):
        links([FLAT * scale, (UPRIGHT + np.array([2, 0, 0])) * scale])


@pytest.mark.parametrize("times", range(5))
def test_rings_of_voxels_link_as_often_as_their_curves(times):
    expected = [times] * (times > 0)
    assert list(links(np.array(wound(times))).pairs.values()) == expected
    thin = drawn(wound(times), 48) > 0
    for mask in thin, ndimage.binary_dilation(thin) * 255:
        found = links(mask)
        assert list(found.pairs.values()) == expected and found.unexamined == ()
        assert np.array_equal(found.labels, ndimage.label(mask, np.ones((3, 3, 3)))[0])
        for pair, loops in found.loops.items():
            assert gauss(*loops) == times
            for piece, loop in zip(pair, loops, strict=True):
                assert (found.labels[tuple(loop.T)] == piece).all()
                assert np.abs(loop - np.roll(loop, 1, axis=0)).max() == 1


@pytest.mark.parametrize(
    ("name", "pairs"), [("hopf", {(1, 2): 1}), ("borromean", {}), ("unlinked", {})]
)
def test_named_links(name, pairs):
    assert links(~spaces.link_complement(name)).pairs == pairs


def test_rings_may_fill_the_volume_and_hold_together_by_corners():
    assert links(drawn([FLAT, UPRIGHT], (7, 5, 5))).pairs == {(1, 2): 1}
    flat, upright = (
        [[3, 0, 3], [6, 3, 3], [3, 6, 3], [0, 3, 3]],
        [[3, 3, 3], [6, 3, 6], [9, 3, 3], [6, 3, 0]],
    )
    diamonds = drawn([2 * np.array(flat), 2 * np.array(upright)], (19, 13, 13))
    assert links(diamonds).pairs == {(1, 2): 1}
    assert links(diamonds, corners=False).pairs == {}


def test_rings_that_touch_are_one_piece_unless_their_labels_differ():
    tight = drawn([FLAT // 2, UPRIGHT // 2], (4, 3, 3), [7, 300])
    assert links(Cubical(tight)).pairs == {(7, 300): 1}
    found = links(drawn([FLAT, UPRIGHT + np.array([1, 0, 0])], 8))
    assert (found.pairs, found.pieces, found.unexamined) == ({}, (1,), (1,))
    assert "Links within a piece were not examined" in repr(found)


def test_labels_that_pass_through_one_corner_are_refused():
    one = np.array([[3, 3, 3], [4, 4, 3], [4, 4, 6], [3, 3, 6]])
    other = np.array([[4, 3, 3], [3, 4, 3], [3, 4, 0], [4, 3, 0]])
    wide = [[3, 3, 3], [4, 4, 3], [6, 6, 3], [6, 6, 6], [1, 1, 6], [1, 1, 3]]
    under = [[4, 3, 3], [3, 4, 3], [1, 6, 3], [1, 6, 0], [6, 1, 0], [6, 1, 3]]
    assert links(drawn([one, other], 8, [1, 2])).pairs == {}  # these enclose nothing
    volume = drawn([np.array(wide), np.array(under)], 8, [1, 2])
    with pytest.raises(InputError, match=r"pass through each other.*corners=False"):
        links(volume)
    assert links(volume, corners=False).pairs == {}


def test_a_pair_has_the_divisor_over_all_its_loops():
    def stacked(*counts):
        volume = np.concatenate([drawn(wound(n), 48, [1, 2])[:, :, 16:32] for n in counts], axis=2)
        return links(volume)

    assert stacked(2, 4).pairs == {(1, 2): 2}
    found = stacked(3, 2)
    assert (found.pairs, found.unexamined) == ({(1, 2): 1}, (1, 2))
    assert gauss(*found.loops[1, 2]) == 2


@pytest.mark.parametrize("corners", [True, False])
@pytest.mark.parametrize("seed", range(12))
def test_noise_has_as_many_loops_as_its_homology_needs(seed, corners):
    mask = np.random.default_rng(seed).random((5, 5, 5)) < (0.3 if corners else 0.7)
    graph = graph_of(mask.astype("u1"), [seed % 2 == 1] * 3, corners)
    forest = Forest(graph, np.full(3, 5 * (seed % 2)))
    cells = "top" if corners else "vertices"
    betti = shape(Cubical(1 - mask, cells=cells, periodic=seed % 2 == 1), at=0).betti
    assert len(forest.roots) == betti[0]
    assert betti[1] <= sum(map(len, forest.closing.values())) <= betti[1] + 1


@pytest.mark.parametrize("seed", range(8))
def test_a_ring_is_linked_with_noise_that_winds_round_it(seed):
    rng = np.random.default_rng(seed)
    probe = drawn([np.array([[4, 4, 0], [4, 4, 8], [10, 4, 8], [10, 4, 0]])], (11, 9, 9)) > 0
    noise = (rng.random(probe.shape) < 0.22) & ~ndimage.binary_dilation(probe, np.ones((3, 3, 3)))
    noise[9:], noise[:, :, [0, 8]] = False, False
    # Unless they are linked, the angle round the straight side of the ring has a branch there.
    sheets = {}
    for start in map(tuple, np.argwhere(noise)):
        for voxel in (queue := [start] * (start not in sheets)):
            angle = sheets.setdefault(voxel, np.angle(complex(voxel[0] - 4, voxel[1] - 4)))
            for step in product((-1, 0, 1), repeat=3):
                near = tuple(np.add(voxel, step))
                if min(near) >= 0 and max(near) < 9 and noise[near]:
                    turn = complex(near[0] - 4, near[1] - 4) / complex(voxel[0] - 4, voxel[1] - 4)
                    if near not in sheets:
                        sheets[near] = angle + np.angle(turn)
                        queue.append(near)
                    elif abs(sheets[near] - angle - np.angle(turn)) > 1:
                        sheets["linked"] = True
    assert bool(links(noise + 2 * probe).pairs) == ("linked" in sheets)


def test_a_link_may_lie_across_the_walls_of_a_periodic_box():
    volume = drawn([FLAT, UPRIGHT], 9)
    for shift in product((0, 5, 7), repeat=3):
        found = links(np.roll(volume, shift, (0, 1, 2)), periodic=True)
        assert (found.pairs, found.wrapping) == ({(1, 2): 1}, ())
        assert gauss(*found.loops[1, 2]) == 1
    assert links(np.roll(volume, 5, 0), periodic=[False, True, True]).pairs == {}
    assert links(drawn([FLAT], 9), periodic=True).pairs == {}
    assert links(np.ones((4, 4, 4), bool), periodic=True).pairs == {}


def test_the_copies_of_a_chain_do_not_cancel():
    chain = drawn([FLAT * [2, 1, 1], UPRIGHT * [2, 1, 1] + np.array([2, 0, 0])], (12, 7, 7))
    assert links(chain, periodic=True).pairs == {(1, 2): 1}


def test_a_ring_may_be_linked_to_a_copy_of_itself():
    twisted = [
        [0, 0, 2],
        [6, 0, 2],
        [8, 2, 0],
        [14, 2, 0],
        [14, 2, 4],
        [8, 2, 4],
        [6, 4, 2],
        [0, 4, 2],
    ]
    found = links(drawn([np.array(twisted)], (12, 8, 8)), periodic=[True, False, False])
    assert found.pairs == {(1, 1): 1} and "1 and a copy of itself" in repr(found)
    assert gauss(*found.loops[1, 1]) == 1


def test_nets_that_interpenetrate_are_linked_though_their_rods_wrap():
    rods = (np.indices((6, 6, 6)) == 0).sum(axis=0) >= 2
    found = links(rods | np.roll(rods, 3, (0, 1, 2)), periodic=True)
    assert (found.pairs, found.wrapping) == ({(1, 2): 1}, (1, 2))
    assert links(rods, periodic=True).pairs == {}
    rod = drawn([FLAT], 7)
    rod[2, 2] = 1
    found = links(rod, periodic=True)
    assert found.pairs == {} and "Loops that wrap the box, as in piece 2" in repr(found)


@pytest.mark.parametrize(
    ("rings", "options", "message"),
    [
        (np.ones((5, 5), bool), {}, "three dimensions"),
        (np.full((4, 4, 4), 0.5), {}, "threshold a grey volume"),
        (np.full((4, 4, 4), np.nan), {}, "nan at index 0, 0, 0"),
        (np.array([FLAT, UPRIGHT]), {}, r"list\(rings\)"),
        ([FLAT, UPRIGHT[:, :2]], {}, "curve 1 must have"),
        ([FLAT, UPRIGHT * np.nan], {}, "curve 1 has nan"),
        ([FLAT, FLAT], {}, "meet"),
        ([FLAT], {"periodic": True}, "for a volume"),
        (np.ones((2, 5, 5), bool), {"periodic": True}, "3 voxels or more"),
        ("rings.npy", {}, "cuppers.read"),
    ],
)
def test_bad_input_is_refused_with_its_cause(rings, options, message):
    with pytest.raises(InputError, match=message):
        links(rings, **options)


def test_nothing_is_linked_in_nothing():
    assert links([]).pairs == links(np.zeros((4, 4, 4))).pairs == {}
    assert links(np.arange(27).reshape(3, 9, 1) == 5).pieces == (1,)


def test_the_command_prints_exports_and_draws_in_the_world(tmp_path, monkeypatch):
    pytest.importorskip("matplotlib")
    monkeypatch.chdir(tmp_path)
    np.save("rings.npy", np.roll(drawn([FLAT, UPRIGHT], 9), 5, 0))

    def run(*arguments):
        return CliRunner().invoke(main, ["links", "rings.npy", *arguments], catch_exceptions=False)

    assert run().stdout.startswith("rings.npy: no linked pair among")
    options = ["--periodic", "all", "--spacing", "10", "--export", "a.vtk", "--plot", "a.png"]
    for _ in range(2):
        (pair,) = json.loads(run("--json", *options).stdout)["pairs"]
    assert (pair["pieces"], pair["number"]) == ([1, 2], 1)
    corners = np.vstack(pair["loops"])
    assert np.array_equal(np.loadtxt("a.vtk", skiprows=5, max_rows=len(corners)), 10 * corners)
    (tmp_path / "mine.ply").write_text("mine")
    assert "--force" in run("--export", "mine.ply").stderr


def test_an_answer_pickles_whole():
    found = pickle.loads(pickle.dumps(links([FLAT, UPRIGHT])))
    assert found.pairs == {(0, 1): 1} and np.array_equal(found.loops[0, 1][1], UPRIGHT)
