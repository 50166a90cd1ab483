"""Files of atoms, as ASE and gemmi write them, and as people and other programs do."""

import gzip

import files
import numpy as np
import pytest

import cuppers
from cuppers.errors import InputError

ase = pytest.importorskip("ase")
ase_io = pytest.importorskip("ase.io")
gemmi = pytest.importorskip("gemmi")

CELL = np.array([[7.0, 0, 0], [1.5, 8, 0], [-1, 2, 9]])
PLACES = np.random.default_rng(0).uniform(0.05, 0.95, (6, 3)) @ CELL
CRYSTAL = ase.Atoms("Si2O4", PLACES, cell=CELL, pbc=True)
# Each name of a file, with ASE's name for its format and the options of its writer.
WRITERS = {
    "a.xyz": ("extxyz", {}),
    "a.cif": ("cif", {}),
    "a.pdb": ("proteindatabank", {}),
    "POSCAR": ("vasp", {}),
    "quartz.txt": ("vasp", {"direct": True}),
    "a.gro": ("gromacs", {}),
    "a.data": ("lammps-data", {"masses": True, "specorder": ["Si", "O"]}),
    "a.sdf": ("sdf", {}),
    "a.traj": ("traj", {}),
    "a.xsf": ("xsf", {}),
    "a.gen": ("gen", {}),
    "XDATCAR": ("vasp-xdatcar", {}),
    "geometry.in": ("aims", {}),
}
PAIR = '2\nLattice="10 0 0 0 10 0 0 0 10" pbc="T T T"\nC 1 0 0\nC 9 0 0\n'


@pytest.fixture
def atoms(content):
    """The atoms in some text, as a file of this name."""
    return lambda *given, **options: content(*given, **options).structure.atoms


def written(folder, name):
    format, options = WRITERS[name]
    ase_io.write(folder / name, CRYSTAL, format=format, **options)
    return (folder / name).read_bytes()


def cif(symmetry, rows, columns="", cell=(10, 10, 10, 90, 90, 90)):
    tags = [f"length_{axis}" for axis in "abc"] + ["angle_alpha", "angle_beta", "angle_gamma"]
    lines = ["data_a", *(f"_cell_{tag} {value}" for tag, value in zip(tags, cell, strict=True))]
    names = ["label", "fract_x", "fract_y", "fract_z", *columns.split()]
    lines += [symmetry, "loop_", *(f"_atom_site_{name}" for name in names), rows, ""]
    return "\n".join(lines).replace(" / ", "\n")


def dump(rows, columns="id type x y z", bounds="pp pp pp\n0 10\n0 10\n0 10"):
    head = f"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n{len(rows)}\nITEM: BOX BOUNDS {bounds}\n"
    return f"{head}ITEM: ATOMS {columns}\n" + "".join(f"{row}\n" for row in rows)


def deaths(filtration):
    bars = np.asarray(cuppers.persistence(filtration).ordinary(0))
    return bars[np.isfinite(bars[:, 1]), 1].tolist()


@pytest.mark.filterwarnings("ignore:FHI-aims")
@pytest.mark.parametrize("name", WRITERS)
def test_what_ase_writes_is_read(content, tmp_path, name):
    found = content(written(tmp_path, name), name).crystal()
    assert found.kinds.tolist() == ["Si", "Si", "O", "O", "O", "O"]
    assert found.positions == pytest.approx(PLACES, abs=0.006)
    assert found.cell is None if name == "a.sdf" else found.cell == pytest.approx(CELL, abs=0.002)


@pytest.mark.parametrize("name", list(WRITERS)[:8])
def test_windows_line_ends_and_a_byte_order_mark_change_nothing(atoms, tmp_path, name):
    data = written(tmp_path, name)
    changed = b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n") + b"\r\n"
    assert (atoms(changed, name).positions == atoms(data, name).positions).all()


@pytest.mark.parametrize("name", [*list(WRITERS)[:-1], "a.lammpstrj"])
def test_a_file_that_is_cut_short_never_gives_part_of_its_atoms(content, tmp_path, name):
    rows = [f"{k} 1 {x:.5f} {y:.5f} {z:.5f}" for k, (x, y, z) in enumerate(PLACES, 1)]
    data = written(tmp_path, name) if name in WRITERS else dump(rows).encode()
    whole = content(data, name).data
    for size in range(len(data) - 1, max(len(data) - 250, 50), -3):
        if name == "a.cif" and data[:size].rstrip().endswith(b"1.0000"):
            continue  # a CIF file has no count, so one that ends between rows is a sound file
        try:
            found = content(data[:size], name).data
        except InputError:
            continue
        assert found.shape == whole.shape and found == pytest.approx(whole), data[:size]


@pytest.mark.parametrize("name", files.MOLECULES)
def test_molecules_that_are_written_by_hand(file, name):
    points = cuppers.read(file(files.MOLECULES[name], name), period="none").points
    assert points == pytest.approx(np.pad(files.POINTS, [(0, 0), (0, 1)]))


@pytest.mark.parametrize(
    ("text", "name"), [(PAIR, "a.xyz"), (cif("", "C1 .1 0 0 / C2 .9 0 0"), "a.cif")]
)
def test_a_crystal_is_periodic_cech_unless_a_period_is_named(file, text, name):
    path = file(text, name)
    assert isinstance(cuppers.read(path), cuppers.Cech)
    assert deaths(cuppers.read(path)) == pytest.approx([1])
    assert deaths(cuppers.read(path, period="cell")) == pytest.approx([2])
    assert deaths(cuppers.read(path, period="none")) == pytest.approx([8])
    assert deaths(cuppers.read(path, period=11)) == pytest.approx([3])


def test_rips_stops_below_a_third_of_a_files_own_cell(file):
    ring = '6\nLattice="6 0 0 0 9 0 0 0 9"\n' + "".join(f"C {x} 0 0\n" for x in range(6))
    result = cuppers.persistence(cuppers.read(file(ring, "a.xyz"), period="cell"))
    assert np.asarray(result.ordinary(1)).tolist() == [[1, np.inf]]
    assert "can die from 2 on" in str(result)
    beyond = cuppers.read(file(ring, "a.xyz"), period="cell", threshold=3)
    assert np.asarray(cuppers.persistence(beyond).ordinary(1)).tolist() == [[1, 2]]


def test_another_metric_needs_the_cell_to_be_set_aside(file):
    with pytest.raises(InputError, match='period="none"'):
        cuppers.read(file(PAIR, "a.xyz"), metric="cityblock")


def test_a_molecule_has_no_cell(file):
    with pytest.raises(InputError, match="no periodic cell"):
        cuppers.read(file(files.MOLECULES["a.xyz"], "a.xyz"), period="cell")


@pytest.mark.parametrize(
    "flags", ['pbc="false true true"', "pbc=[F,T,T]", "pbc={F T T}", 'pbc = "F T T"', 'PBC="F T T"']
)
def test_extended_xyz_has_many_spellings_of_pbc(file, flags):
    path = file(PAIR.replace('pbc="T T T"', flags), "a.xyz")
    assert cuppers.read(path, period="cell").period == (np.inf, 10, 10)


def test_extended_xyz_has_nested_arrays_and_keys_in_any_case(atoms):
    nested = PAIR.replace('"10 0 0 0 10 0 0 0 10"', "[[10,0,0], [1,10,0], [0,0,10]]")
    assert atoms(nested).cell.tolist() == [[10, 0, 0], [1, 10, 0], [0, 0, 10]]
    lower = "2\nproperties=species:S:1:q:R:1:pos:R:3\nC 7 1 0 0\nC 0 2 0 0\n"
    assert atoms(lower).positions.tolist() == [[1, 0, 0], [2, 0, 0]]


def test_a_comment_in_xyz_is_only_a_comment(atoms):
    assert atoms("1\nBob's = best \"try\nC 1 2 3\n", "a.xyz").positions.tolist() == [[1, 2, 3]]


@pytest.mark.parametrize(
    ("names", "kinds"),
    [
        ("SI o Cl1 D CA", "Si O Cl H Ca"),
        ("OW HW1 CA CL Na Wat", "O H CA Cl Na Wat"),
        ("14 8 8", "Si O O"),
        ("1 2 2", "1 2 2"),
    ],
)
def test_a_label_becomes_an_element_only_where_that_is_no_guess(atoms, names, kinds):
    rows = [f"{name} {k}.5 0 0" for k, name in enumerate(names.split())]
    assert atoms("\n".join([str(len(rows)), "", *rows]), "a.xyz").kinds.tolist() == kinds.split()


@pytest.mark.parametrize(
    ("symmetry", "others"),
    [
        ("_symmetry_space_group_name_H-M 'P 1 1 2' / _symmetry_Int_Tables_number 3", [(9, 8, 3)]),
        ("loop_ / _symmetry_equiv_pos_as_xyz / x,y,z / -x,-y,z", [(9, 8, 3)]),
        ("loop_ / _space_group_symop_operation_xyz / 'X, Y, Z' / -x, -y, z", [(9, 8, 3)]),
        ("_space_group_name_Hall 'P 2'", [(9, 8, 3)]),
        ("_space_group_IT_number 2", [(9, 8, 7)]),
        ("_space_group_name_H-M_alt P 1 21/n 1", [(4, 7, 2), (6, 3, 8), (9, 8, 7)]),
        (
            "_space_group_name_H-M_alt 'P b n m'",
            [(1, 2, 2), (4, 7, 2), (4, 7, 3), (6, 3, 7), (6, 3, 8), (9, 8, 7), (9, 8, 8)],
        ),
    ],
)
def test_a_cif_file_is_filled_in_its_own_setting(atoms, symmetry, others):
    found = atoms(cif(symmetry, "C1 .1 .2 .3(2)"), "a.cif").positions.round(9).tolist()
    assert found[0] == [1, 2, 3] and sorted(map(tuple, found[1:])) == others


def test_a_group_with_two_origins_needs_to_say_which(atoms):
    with pytest.raises(InputError, match="two origins"):
        atoms(cif("_space_group_name_H-M_alt 'F d -3 m'", "C1 0 0 0"), "a.cif")
    for origin, count in (":1", 8), (":2", 16):
        text = cif(f"_space_group_name_H-M_alt 'F d -3 m {origin}'", "C1 0 0 0")
        assert len(atoms(text, "a.cif").kinds) == count


def test_atoms_that_symmetry_repeats_count_once(atoms):
    rows = "Mg1 0.333 0.667 0.25 / Mg2 0.667 0.333 0.75"
    text = cif("_space_group_IT_number 194", rows, cell=(30, 30, 9, 90, 90, 120))
    assert len(atoms(text, "a.cif").kinds) == 2
    assert len(atoms(cif("", "C1 0 0 0 / C2 1 0 0"), "a.cif").kinds) == 1


def test_partly_occupied_sites(atoms):
    shared = cif("", "Al1 0 0 0 0.4 / Si1 0 0 0 0.6 / O1 .2 0 0 0.9 / O2 .4 0 0 .", "occupancy")
    assert atoms(shared, "a.cif").kinds.tolist() == ["Si", "O", "O"]
    guest = shared + "Na1 .5 .5 .5 0.25\n"
    with pytest.raises(InputError, match="--occupancy"):
        atoms(guest, "a.cif")
    assert len(atoms(guest, "a.cif", occupancy=0).kinds) == 4
    assert len(atoms(guest, "a.cif", occupancy=0.51).kinds) == 3
    rows = "C1 0 0 0 1 . / F1 .1 0 0 0.3 1 / F2 0 .1 0 0.7 2"
    found = atoms(cif("", rows, "occupancy disorder_group"), "a.cif")
    assert found.positions.tolist() == [[0, 0, 0], [0, 1, 0]]


def test_a_faulty_citation_does_not_spoil_a_cif_file(atoms):
    for faulty in "_citation_author_name 'O’Keeffe',", "loop_ / _citation_id / _citation_year / 1":
        assert len(atoms(cif(faulty, "C1 0 0 0"), "a.cif").kinds) == 1


@pytest.mark.parametrize("between", ["END", "ENDMDL", "ENDMDL\nMODEL 2"])
def test_the_frames_of_a_pdb_file_are_not_mixed(atoms, between):
    text = f"ATOM 1 C ALA A 1 0.0 0.0 0.0\n{between}\nATOM 1 C ALA A 1 0.1 0.0 0.0\nEND\n"
    with pytest.warns(UserWarning, match="2 frames"):
        assert atoms(text, "a.pdb").positions.tolist() == [[0, 0, 0]]
    for frame in 1, -1:
        assert atoms(text, "a.pdb", frame=frame).positions.tolist() == [[0.1, 0, 0]]
    with pytest.raises(InputError, match="holds 2 frames"):
        atoms(text, "a.pdb", frame=2)


ENTRY = """\
CRYST1   10.000   10.000   10.000  90.00  90.00  90.00 P 1 21 1      2
ATOM      1  CA  GLY A   1       1.000   2.000   3.000  1.00  0.00
ATOM      2  OG ASER A   2       2.000   2.000   3.000  0.50  0.00
ATOM      3  OG BSER A   2       2.500   2.000   3.000  0.50  0.00
HETATM    4 CA    CA A   3       4.000   1.000   1.000  1.00  0.00
END
"""


@pytest.mark.parametrize("name", ["a.pdb", "written.pdb", "a.cif"])
def test_an_entry_is_a_molecule_until_its_cell_is_asked_for(file, atoms, name):
    entry = gemmi.read_pdb_string(ENTRY)
    texts = {
        "written.pdb": entry.make_pdb_string(),
        "a.cif": entry.make_mmcif_document().as_string(),
    }
    text = texts.get(name, ENTRY)
    assert atoms(text, name).kinds.tolist() == ["C", "O", "Ca"]
    molecule = cuppers.read(file(text, name))
    assert molecule.period is None and molecule.points[:, 0].tolist() == [1, 2, 4]
    crystal = cuppers.read(file(text, name), period="cell", select="C")
    assert crystal.points == pytest.approx(np.array([[1, 2, 3], [9, 7, 7]]))


def test_gro_is_in_nanometres_and_has_a_force_fields_names(atoms):
    names = [("ALA", "CA"), ("SOL", "OW"), ("SOL", "MW"), ("NA", "NA"), ("CA", "CA")]
    rows = [f"    1{a:5}{b:>5}    1{k:8.3f}   0.000   0.000" for k, (a, b) in enumerate(names)]
    found = atoms("\n".join(["water", "5", *rows, "5 6 7", ""]), "a.gro")
    assert found.kinds.tolist() == ["C", "O", "MW", "Na", "Ca"]
    assert found.positions[1, 0] == 10 and found.cell.diagonal().tolist() == [50, 60, 70]


def test_lammps_types_are_elements_only_by_their_names_or_masses(atoms, tmp_path):
    assert atoms(dump(["2 2 1 1 1", "1 1 2 2 2"])).kinds.tolist() == ["1", "2"]
    assert atoms(dump(["1 1 Si 1 1 1"], "id type element x y z")).kinds.tolist() == ["Si"]
    assert atoms(dump(["2 Ow 1 1 1", "1 Hw 2 2 2"], "id element x y z")).kinds.tolist() == [
        "H",
        "O",
    ]
    weighed = dump(["1 1 28.09 1 1 1", "2 2 14.027 2 2 2"], "id type mass x y z")
    assert atoms(weighed).kinds.tolist() == ["Si", "2"]
    ase_io.write(tmp_path / "a", CRYSTAL, format="lammps-data", specorder=["Si", "O"])
    assert atoms((tmp_path / "a").read_text()).kinds.tolist() == list("112222")


def test_a_dump_has_its_own_corner_tilt_sides_and_units(atoms):
    text = dump(["1 1 0.5 0.5 0.5"], "id type xs ys zs", "xy xz yz pp pp ff\n1 13 2\n0 8 0\n0 6 0")
    assert atoms(text).positions.tolist() == [[7, 4, 3]]
    assert atoms(text).cell.tolist() == [[10, 0, 0], [2, 8, 0]]
    assert atoms("ITEM: UNITS\nnano\n" + text).positions[0] == pytest.approx([70, 40, 30])


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("6\n\nSi 4.71 2.5", "a.xyz", "cut short"),
        ("TITL a\nCELL 1.0 5 5 5 90 90 90\nSFAC C\nC 1 0 0 0 1\n", "a.res", "cut short"),
        ("999999999\n\nC 0 0 0\n", "a.xyz", "cut short"),
        ("1\n\nC 0 0 0\nC 1 0 0\n", "a.xyz", "line 4"),
        ("2\n\nC 0 0 0\nC 1 nan 0\n", "a.xyz", "atom 2"),
        ("2\n\nC 0 0 0\nC 1 0\n", "a.xyz", "damaged"),
        (PAIR.replace("0 0 10", "0 10"), "a.xyz", "damaged"),
        (PAIR.replace("T T T", "T T maybe"), "a.xyz", "pbc"),
        (cif("", "C1 0 ? 0"), "a.cif", "not a number"),
        (cif("", "C1 0 0 0 / C2 0 0"), "a.cif", "cut short"),
        (cif("", "C1 0 0 0", cell=(5, 5, 5, 120, 120, 120)), "a.cif", "no cell has"),
        (cif("_space_group_IT_number 194", "C1 0 0 0"), "a.cif", "lacks the symmetry"),
        (cif("_space_group_name_H-M_alt Q7", "C1 0 0 0"), "a.cif", "not known"),
        (cif("_space_group_name_Hall Q7", "C1 0 0 0"), "a.cif", "not known"),
        (cif("_symmetry_equiv_pos_as_xyz x,x,z", "C1 0 0 0"), "a.cif", "no symmetry operator"),
        (cif("_atom_site_occupancy 1", "C1 0 0 0 / C2 .5 0 0"), "a.cif", "unequal"),
        (ENTRY.replace("2.500", "2.5x0"), "a.pdb", "damaged"),
        (ENTRY.replace("  90.00 P 1 21 1      2", ""), "a.pdb", "damaged"),
        (ENTRY.replace("HETATM", " HETATM"), "a.pdb", "line 5 must start"),
        ("HEADER    A\n" + ENTRY.removesuffix("END\n"), "a.pdb", "cut short"),
    ],
)
def test_a_damaged_file_is_refused(content, text, name, message):
    with pytest.raises(InputError, match=message):
        content(text, name)


def test_select_keeps_some_elements(file, tmp_path):
    path = file(gzip.compress(written(tmp_path, "a.xyz")), "a.xyz.gz")
    for select in "o", "O, Al", ["O"]:
        assert cuppers.read(path, select=select).points == pytest.approx(PLACES[2:])
    for select in "Al", "O,Sii", "":
        with pytest.raises(InputError, match="which are 'O', 'Si'"):
            cuppers.read(path, select=select)


@pytest.mark.filterwarnings("ignore:crystal system", "ignore:scaled_positions")
def test_published_crystals_are_those_that_ase_reads(atoms, data):
    for name in "SOD", "CHA_SI", "IRMOF-9":
        path = data / "crystals" / f"{name}.cif"
        theirs = ase_io.read(path)
        ours = atoms(path.read_bytes(), path.name)
        assert ours.kinds.tolist() == theirs.get_chemical_symbols()
        steps = (ours.positions[:, None] - theirs.positions) @ np.linalg.inv(ours.cell)
        assert abs(steps - steps.round()).max(axis=2).min(axis=0).max() < 1e-3
