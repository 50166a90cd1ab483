"""`analysis.pores`, against geometry, the products of a Čech filtration, and published crystals."""

import json
import pickle

import numpy as np
import pytest

import cuppers
from cuppers.analysis import pores
from cuppers.errors import InputError

ase = pytest.importorskip("ase")


def balls(points, cell, radii):
    return cuppers.Cech(points, period=cell, radii=np.broadcast_to(radii, len(points)))


def random_crystal(seed):
    random = np.random.default_rng(seed)
    cell = 7 * np.eye(3) + random.uniform(-2, 2, (3, 3))
    return random.random((12, 3)) @ cell, cell, random.uniform(0.1, 1.9, 12)


@pytest.mark.parametrize(("probe", "channels"), [(1, [3]), (1.9, [2]), (3.4, [1]), (3.6, [])])
def test_one_ball_in_a_box(probe, channels):
    """The windows are the box's faces, whose diagonals are 5, √73 and √80."""
    found = pores(balls([[1, 1, 3]], [3, 4, 8], 1), probe=probe)
    assert found.largest_cavity == pytest.approx(89**0.5 - 2)
    assert found.limiting_diameter == pytest.approx(80**0.5 - 2)
    assert found.cavity_centre == pytest.approx([2.5, 3, 7])
    assert found.channels == channels and found.nets is None


def test_rock_salt_of_unequal_balls():
    """The cavity lies between four large balls, and misses the small ones."""
    cell = 4 * (1 - np.eye(3))
    found = pores(balls([[0, 0, 0], [4, 0, 0]], cell, [2.5, 0.2]), probe=0)
    assert found.largest_cavity == pytest.approx(2 * (12**0.5 - 2.5))


@pytest.mark.parametrize("seed", range(6))
def test_the_diameters_are_where_the_lasting_products_are_born_at_zero(seed):
    points, cell, radii = random_crystal(seed)
    found = pores(balls(points, cell, radii))
    for diameter, k in (found.largest_cavity, 3), (found.limiting_diameter, 2):
        result = cuppers.persistence(balls(points, cell, radii + diameter / 2), maxdim=2, coeff=101)
        bars = np.asarray(result.cup(k, degree=k))
        assert bars[np.isinf(bars[:, 1]), 0].max() ** 2 < 1e-4


@pytest.mark.parametrize("seed", range(3))
def test_the_cavity_touches_the_atoms_and_another_cell_changes_nothing(seed):
    points, cell, radii = random_crystal(seed)
    found = pores(balls(points, cell, radii))
    copies = points + (np.array(list(np.ndindex(5, 5, 5))) - 2)[:, None] @ cell
    for centre, diameter in [
        (found.cavity_centre, found.largest_cavity),
        (found.bottleneck_centre, found.limiting_diameter),
    ]:
        gaps = np.linalg.norm(copies - centre, axis=2) - radii
        assert 2 * gaps.min() == pytest.approx(diameter, abs=1e-4)
    doubled = np.array([[2, 0, 0], [3, 1, 0], [-1, 4, 1]]) @ cell
    other = pores(balls(np.vstack([points, points + cell[0]]) + 40, doubled, np.tile(radii, 2)))
    assert other.largest_cavity == pytest.approx(found.largest_cavity, abs=1e-4)
    assert other.limiting_diameter == pytest.approx(found.limiting_diameter, abs=1e-4)


def test_a_double_helix_is_a_channel():
    """One tube, carved from a solid, that closes only after it has crossed the cell twice."""
    angles = np.linspace(-2 * np.pi, 4 * np.pi, 300)
    helix = np.column_stack(
        [5 + 2.8 * np.cos(angles), 5 + 2.8 * np.sin(angles), 8 * angles / np.pi]
    )
    helix = np.vstack([helix, helix - [0, 0, 8]])
    solid = np.array(list(np.ndindex(11, 11, 8)), float)
    solid = solid[np.linalg.norm(solid[:, None] - helix, axis=2).min(axis=1) > 1.7]
    found = pores(balls(solid, [11, 11, 8], 0.9), probe=0.5)
    assert found.channels == [1] and found.limiting_diameter > 1.5


def test_a_solid_has_no_room():
    found = pores(balls([[0, 0, 0], [1, 1, 1]], 2, [1.9, 0.1]))
    assert (found.largest_cavity, found.limiting_diameter, found.channels) == (0, 0, [])


def test_nets_are_counted_across_the_lattice():
    """A cubic net of carbon; its copy at the body's centre is the same net, shifted by the cell."""
    places = [np.zeros(3), *1.5 * np.eye(3), *3 * np.eye(3)]
    centred = 2.25 * (1 - 2 * np.eye(3))
    for cell, nets in (4.5 * np.eye(3), 1), (centred, 2), (np.diag([4.5, 4.5, 9]), 0):
        assert pores(ase.Atoms("C7", places, cell=cell, pbc=True)).nets == nets


@pytest.mark.parametrize(
    ("radii", "radius"),
    [("vdw", 2.1), ("covalent", 1.11), ({"si": 1}, 1), ("vdw, Si=0.5", 0.5), ([0.25], 0.25)],
)
def test_radii_come_from_a_table_or_a_mapping(radii, radius):
    silicon = ase.Atoms("Si", cell=[6, 6, 6], pbc=True)
    assert pores(silicon, radii).largest_cavity == pytest.approx(6 * 3**0.5 - 2 * radius)


def test_ase_atoms_bring_their_cell_to_every_filtration():
    pair = ase.Atoms("HFe", [[1, 0, 0], [9, 0, 0]], cell=[10, 10, 12], pbc=[True, True, False])
    assert cuppers.Cech(pair, radii="vdw").radii.tolist() == [1.09, 2]
    assert cuppers.Cech(pair, period="none").period is None
    assert np.asarray(cuppers.persistence(pair).ordinary(0))[1, 1] == pytest.approx(1)
    assert cuppers.Rips(pair).period == (10, 10, np.inf)
    assert "threshold 3.33333" in repr(cuppers.Rips(pair))
    assert cuppers.dtm(pair, 2) == pytest.approx([2**0.5] * 2)


@pytest.mark.parametrize(
    ("symbol", "pbc", "options", "message"),
    [
        ("C", [True, True, False], {}, "all three"),
        ("X", True, {}, "no radius for 'X'"),
        ("Cf", True, {"radii": "covalent"}, "no radius for 'Cf'"),
        ("C", True, {"radii": "O=1.5"}, "no radius for 'C'"),
        ("C", True, {"radii": "C=-1"}, "0 or more"),
        ("C", True, {"radii": "C=1,7"}, "such as Si=2.1"),
        ("C", True, {"probe": -1}, "0 or more"),
        ("C", True, {"probe": np.nan}, "probe"),
        ("C", True, {"threshold": 1}, "does not apply"),
    ],
)
def test_bad_input_is_refused(symbol, pbc, options, message):
    with pytest.raises(InputError, match=message):
        pores(ase.Atoms(symbol, cell=[6, 6, 6], pbc=pbc), **options)


def test_the_picture_has_the_channel_where_the_probe_can_be():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    from cuppers.analysis.porosity import free_space, picture

    found = pickle.loads(pickle.dumps(pores(balls([[0, 0, 0]], [8, 8, 3], 3), probe=1.5)))
    legend = found.plot(figure.add_subplot(projection="3d")).get_legend()
    assert legend.get_texts()[0].get_text() == "1-D channel"
    crystal = free_space.Crystal(np.zeros((1, 3)), np.array([3.0]), np.diag([8.0, 8, 3]))
    [(_, faces)] = picture.channel_surfaces(crystal, 1.5, np.array([1, 1, 1]))
    walls = faces[(abs(faces[..., 2] - 1.5) < 1.3).all(axis=1)].reshape(-1, 3)
    nearest = np.linalg.norm(walls - np.round(walls / [8, 8, 3]) * [8, 8, 3], axis=1)
    assert nearest == pytest.approx(4.5, abs=0.05)


def test_published_crystals(data):
    for name, answer in json.loads((data / "crystals" / "answers.json").read_text()).items():
        found = pores(data / "crystals" / f"{name}.cif")
        for key in "largest_cavity", "limiting_diameter":
            assert getattr(found, key) == pytest.approx(answer[key], abs=0.002), name
        assert (found.channels, found.nets) == (
            answer.get("channels", found.channels),
            answer["nets"],
        )


def test_atoms_without_radii_are_not_taken_for_points(tmp_path):
    silicon = ase.Atoms("Si", cell=[6, 6, 6], pbc=True)
    silicon.write(path := tmp_path / "silicon.xyz")
    for filtration in cuppers.Cech(silicon), cuppers.read(path), *cuppers.frames(path):
        with pytest.raises(InputError, match="has no radii"):
            pores(filtration)
    assert pores(cuppers.Cech([[0, 0, 0]], period=6)).largest_cavity == pytest.approx(6 * 3**0.5)


@pytest.mark.parametrize("seed", range(5))
def test_the_exported_wall_is_closed_and_surrounds_the_largest_cavity(seed, tmp_path):
    found = pores(balls(*random_crystal(seed)))
    found.export(tmp_path / "wall.vtk")
    lines = (tmp_path / "wall.vtk").read_text().splitlines()
    count = int(lines[4].split()[1])
    points = np.loadtxt(lines[5 : 5 + count])
    faces = np.loadtxt(lines[6 + count :][: int(lines[5 + count].split()[1])], int)[:, 1:]
    edges = np.sort(faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2))
    assert not (np.unique(edges, return_counts=True, axis=0)[1] % 2).any()
    # A ray from inside a closed surface crosses it an odd number of times.
    weights = [1, 0.3, 0.7] @ np.linalg.inv(points[faces] - found.cavity_centre)
    assert (weights > 0).all(axis=1).sum() % 2 == 1


def test_a_solid_has_no_wall_to_export(tmp_path):
    with pytest.raises(InputError, match="no cavity"):
        pores(balls([[0, 0, 0]], 2, 1.9)).export(tmp_path / "wall.vtk")
