"""Meshes keep their own connectivity, whichever format holds them."""

import gzip

import gudhi
import meshio
import numpy as np
import pytest
from meshes import LAYOUTS, PLY_TYPES, SEEDS, ply

from cuppers import InputError
from cuppers._impl.formats.content import Points

SIDE = 4
ANGLES = 2 * np.pi * np.indices((SIDE, SIDE)).reshape(2, -1) / SIDE
REACH = 2 + np.cos(ANGLES[1])
POINTS = np.column_stack([REACH * np.cos(ANGLES[0]), REACH * np.sin(ANGLES[0]), np.sin(ANGLES[1])])
QUADS = np.array(
    [
        [(i + a) % SIDE * SIDE + (j + b) % SIDE for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))]
        for i in range(SIDE)
        for j in range(SIDE)
    ],
    dtype=np.int32,
)
TRIANGLES = np.concatenate([QUADS[:, :3], QUADS[:, [0, 2, 3]]])
CORNERS = "0 0 0\n1 0 0\n0 1 0\n"


def lines(template, rows):
    return "".join(template.format(*row) + "\n" for row in rows.tolist())


def betti(mesh):
    tree = gudhi.SimplexTree()
    for facet in mesh.facets:
        tree.insert(facet)
    tree.compute_persistence(persistence_dim_max=True)
    return tree.betti_numbers()


VERTICES, OBJ_VERTICES = lines("{} {} {}", POINTS), lines("v {} {} {}", POINTS)
FACES = lines("4 {} {} {} {}", QUADS)
TORI = {
    "OFF": "OFF\n16 32 0\n" + VERTICES + lines("3 {} {} {}", TRIANGLES),
    "OFF, quadrilaterals": "OFF16 16 0\n" + VERTICES + lines("4 {} {} {} {} # a", QUADS),
    "COFF": "COFF\n16 32 0\n"
    + lines("{} {} {} 1 1 1 1", POINTS)
    + lines("3 {} {} {} 255 0 0", TRIANGLES),
    "nOFF": "nOFF\n3 16 16 0\n" + VERTICES + FACES,
    "OBJ": "o torus\n" + OBJ_VERTICES + lines("f {}/1/2 {}//3 {}/4", TRIANGLES + 1),
    "OBJ, negative": OBJ_VERTICES + lines("f {} {} \\\n {} {}", QUADS - 16),
}


@pytest.mark.parametrize("kind", TORI)
def test_a_torus_is_a_torus(content, kind):
    mesh = content(TORI[kind])
    assert betti(mesh) == [1, 2, 1]
    assert np.array_equal(mesh.points, POINTS)


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("kind", ["ply", "stl", "vtk", "vtu"])
def test_what_meshio_writes_is_told_by_content_and_refused_when_cut(
    content, tmp_path, kind, binary
):
    path = tmp_path / f"torus.{kind}"
    meshio.write(path, meshio.Mesh(POINTS, [("triangle", TRIANGLES)]), binary=binary)
    data = path.read_bytes()
    assert betti(content(gzip.compress(data))) == [1, 2, 1]
    for length in range(10, len(data) - 40, len(data) // 25):
        with pytest.raises(InputError):
            content(data[:length], file=path.name)


def test_stl_as_other_programs_write_it(content):
    text = SEEDS["ascii.stl"].decode()
    loose = text.upper().replace("\n", " \r\n\r\n").replace("R L", "R  L").replace(" 0 ", " -0 ", 9)
    assert betti(content(loose)) == [1, 0, 1]
    with pytest.raises(InputError, match="cut short"):
        content(text[: text.rindex("facet normal")])


@pytest.mark.parametrize("name", SEEDS)
def test_the_seeds_of_the_fuzzer_are_sound(content, name):
    assert betti(content(SEEDS[name])) == [1, 0, 1]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("name", ["vertex_indices", "vertex_index"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_ply_is_read_by_name_in_any_order(content, layout, name, order):
    vertex = ["double x", "ushort intensity", "double z", "double y"]
    face = ["uchar flag", f"list uchar int {name}", "list uchar float texcoord"]
    elements = [
        ("vertex", vertex, [[x, 40000, z, y] for x, y, z in POINTS.tolist()]),
        ("camera", ["float zoom"], [[2]]),
        ("face", face, [[7, corners, [0.5, 1]] for corners in TRIANGLES.tolist()]),
    ]
    mesh = content(data := ply(layout, *elements[::order]))
    assert betti(mesh) == [1, 2, 1]
    assert np.array_equal(mesh.points, POINTS)
    with pytest.raises(InputError, match="cut short"):
        content(data[:-30])
    with pytest.raises(InputError, match="holds more"):
        content(data + b"1 2 3\n")


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("kind", PLY_TYPES)
def test_every_type_of_ply_keeps_its_whole_range(content, layout, kind):
    dtype = np.dtype(PLY_TYPES[kind])
    limits = np.finfo(dtype) if dtype.kind == "f" else np.iinfo(dtype)
    rows = np.array([[limits.min, limits.max, 1]], dtype).tolist()
    assert (
        content(ply(layout, ("vertex", [f"{kind} {a}" for a in "xyz"], rows))).data.tolist() == rows
    )


@pytest.mark.parametrize("layout", LAYOUTS)
def test_long_faces_strips_and_edges_of_ply(content, layout):
    vertices = ("vertex", ["float x", "list uchar int tags", "float y"], [[0, [1], 0]] * 255)
    disc = ("face", ["list uchar uchar vertex_indices"], [[range(255)], [[]]])
    assert len(content(ply(layout, vertices, disc)).facets) == 253
    strips = ("tristrips", ["list int int vertex_indices"], [[[0, 1, 2, 3, -1, 4, 5, 6]]])
    edges = ("edge", ["int vertex1", "int vertex2", "uchar red"], [[3, 4, 9]])
    facets = content(ply(layout, vertices, strips, edges)).facets
    assert facets[:4] == [(0, 1, 2), (1, 2, 3), (4, 5, 6), (3, 4)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("float x", "real x", "line 4"),
        ("element vertex", "element point", "no vertices"),
        ("3 0 1 2", "3 0 1 4", "no vertex 4"),
        ("3 0 1 2", "3 0 1 -1", "no vertex -1"),
        ("3 0 1 2", "3 0 1 1.5", "whole number"),
        ("vertex 4", "vertex 4000000000000", "cut short"),
        ("face 4", "face 4000000000000", "cut short"),
    ],
)
def test_a_broken_ply_is_refused_with_its_cause(content, old, new, message):
    with pytest.raises(InputError, match=message):
        content(SEEDS["ascii.ply"].decode().replace(old, new))


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("version", ["4.2", "5.1"])
def test_vtk_polygon_data(content, tmp_path, binary, version):
    cells = [("quad", QUADS[:8]), ("triangle", TRIANGLES[np.r_[8:16, 24:32]])]
    path = tmp_path / "torus.vtk"
    meshio.vtk.write(path, meshio.Mesh(POINTS, cells), fmt_version=version, binary=binary)
    data = path.read_bytes().split(b"CELL_TYPES")[0].replace(b"UNSTRUCTURED_GRID", b"POLYDATA")
    mesh = content(data.replace(b"CELLS", b"POLYGONS") + b"POINT_DATA 16\nNORMALS n float\n")
    assert betti(mesh) == [1, 2, 1]
    cloud = content(data.replace(b"CELLS", b"VERTICES"))
    assert isinstance(cloud, Points) and np.array_equal(cloud.data, POINTS)


def vtk(dataset, cells):
    head = f"# vtk DataFile Version 4.2\nPOINTS 9 float\nASCII\nDATASET {dataset}\n"
    fields = "FIELD FieldData 1\nTIME 1 1 double\n0.5\n"
    points = f"POINTS 4 float\n{CORNERS}1 1 0\nMETADATA\nINFORMATION 0\n\n"
    return f"{head}{fields}{points}{cells}POINT_DATA 4\nNORMALS n float\n{CORNERS}0 0 1\n"


@pytest.mark.parametrize(
    ("kind", "facets"),
    [
        (4, [(0, 1), (1, 2), (2, 3)]),
        (6, [(0, 1, 2), (1, 2, 3)]),
        (8, [(0, 1, 3), (0, 3, 2)]),
        (9, [(0, 1, 2), (0, 2, 3)]),
        (10, [(0, 1, 2, 3)]),
    ],
)
def test_a_vtk_cell_is_what_its_type_says(content, kind, facets):
    cells = f"CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n{kind}\n"
    assert content(vtk("UNSTRUCTURED_GRID", cells)).facets == facets


def test_vtk_polygon_data_may_mix_its_cells(content):
    cells = "VERTICES 1 2\n1 3\nLINES 1 4\n3 1 3 2\nPOLYGONS 1 4\n3 0 1 2\n"
    for end in "\n", "\r", "\r\n":
        assert betti(content(vtk("POLYDATA", cells).replace("\n", end))) == [1, 1, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (vtk("UNSTRUCTURED_GRID", "CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n14\n"), "type 14"),
        (vtk("POLYDATA", "POLYGONS 1 4\n3 0 1 4\n"), "no vertex 4"),
        (vtk("POLYDATA", "POLYGONS 1 4\n3 0 1 2\n3 1 2 3\n"), "counts"),
        (vtk("POLYDATA", "POLYGONS 2 4\n3 0 1 2\n"), "counts"),
        (vtk("STRUCTURED_GRID", ""), "an UNSTRUCTURED_GRID or POLYDATA"),
        ('<?xml version="1.0"?>\n<VTKFile type="PolyData"></VTKFile>', r"\.vtp"),
    ],
)
def test_vtk_that_is_not_read_is_refused_by_name(content, text, message):
    with pytest.raises(InputError, match=message):
        content(text)


def test_cells_that_meshio_skips_are_not_lost_in_silence(content, tmp_path):
    meshio.write(path := tmp_path / "a.vtu", meshio.Mesh(POINTS, [("quad", QUADS)]), binary=False)
    with pytest.raises(InputError):  # type 6 is a strip of triangles
        content(path.read_text().replace('"ascii">\n9\n9', '"ascii">\n6\n9'))


def test_homogeneous_coordinates_are_divided(content):
    assert content("4OFF\n2 0 0\n0 0 2 2\n3 6 9 3\n").data.tolist() == [[0, 0, 1], [1, 2, 3]]
    assert content("4nOFF\n2\n1 0 0\n3 6 3\n").data.tolist() == [[1, 2]]
    assert betti(content("4OFF\n16 16 0\n" + lines("{} {} {} 1", POINTS) + FACES)) == [1, 2, 1]


def test_columns_that_plain_off_does_not_explain_are_no_coordinates(content):
    with pytest.raises(InputError, match=r"COFF or NOFF.*nOFF"):
        content("OFF\n2 0 0\n0 0 0 255 0 0\n1 0 0 0 255 0\n")
    mesh = content("OFF\n16 16 0\n" + lines("{} {} {} 9 9 9", POINTS) + FACES)
    assert np.array_equal(mesh.points, POINTS)


def test_four_corners_are_a_tetrahedron_beyond_three_dimensions(content):
    mesh = content("nOFF\n4\n4 1 0\n0 0 0 0\n1 0 0 0\n0 1 0 0\n0 0 1 0\n4 0 1 2 3\n")
    assert mesh.facets == [(0, 1, 2, 3)]


def test_a_diagonal_never_lands_on_another_edge(content):
    # A square, and an arc that joins two of its opposite corners: a loop.
    mesh = content("v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\nl 1 3\n")
    assert betti(mesh) == [1, 1, 0]


def test_a_vertex_in_no_face_is_a_component(content):
    assert betti(content(f"OFF\n4 1 0\n{CORNERS}5 5 5\n3 0 1 2\n")) == [2, 0, 0]


def test_a_mesh_gives_points_if_it_has_no_faces_or_is_asked_to(content):
    for found in (content("OFF\n16 0 0\n" + VERTICES), content(TORI["OBJ"], format="point-cloud")):
        assert isinstance(found, Points)
        assert np.array_equal(found.data, POINTS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"OFF\n4 0 0\n{CORNERS}", "claims 4 vertices"),
        (f"OFF\n2 0 0\n{CORNERS}", "claims 2 vertices"),
        (f"OFF\n3 1 0\n{CORNERS}3 0 1 3\n", "line 6: there is no vertex 3"),
        (f"OFF\n3 1 0\n{CORNERS}3 0 1\n", "line 6"),
        ("OFF\n2 0 0\n0 0 0\n1 nan 0\n", "line 4"),
        ("OFF\n2 0 0\n0 0 0\n1 0\n", "line 4"),
        ("4OFF\n2 0 0\n0 0 0 1\n1 0 0 0\n", "line 4: 4OFF divides"),
        ("v 0 0 0\nv 1 0 0\nf 1 2 3\n", "line 3: there is no vertex 3"),
        ("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 0 1 2\n", "line 4"),
        ("v 0 0 0\nv 1 0 0\nv 0 1 0\nf -1 -2 -4\n", "line 4"),
    ],
)
def test_a_broken_mesh_is_refused_with_its_line(content, text, message):
    with pytest.raises(InputError, match=message):
        content(text)
