"""Meshes keep their own connectivity, whichever format holds them."""

import gzip
import struct

import gudhi
import meshio
import numpy as np
import pytest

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
TORI = {
    "OFF": "OFF\n16 32 0\n" + VERTICES + lines("3 {} {} {}", TRIANGLES),
    "OFF, quadrilaterals": "OFF16 16 0\n" + VERTICES + lines("4 {} {} {} {} # a", QUADS),
    "COFF": "COFF\n16 32 0\n"
    + lines("{} {} {} 1 1 1 1", POINTS)
    + lines("3 {} {} {} 255 0 0", TRIANGLES),
    "nOFF": "nOFF\n3 16 16 0\n" + VERTICES + lines("4 {} {} {} {}", QUADS),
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
def test_meshio_formats_are_told_by_content_and_refused_when_cut(content, tmp_path, kind, binary):
    path = tmp_path / f"torus.{kind}"
    meshio.write(path, meshio.Mesh(POINTS, [("triangle", TRIANGLES)]), binary=binary)
    data = path.read_bytes()
    assert betti(content(gzip.compress(data))) == [1, 2, 1]
    for length in range(10, len(data) - 40, len(data) // 25):
        with pytest.raises(InputError):
            content(data[:length], file=path.name)


@pytest.mark.parametrize("layout", ["ascii", "binary_little_endian", "binary_big_endian"])
@pytest.mark.parametrize("name", ["vertex_indices", "vertex_index"])
def test_a_ply_may_hold_more_than_geometry(content, layout, name):
    header = (
        f"ply\nformat {layout} 1.0\nelement vertex 16\n"
        + "".join(f"property double {axis}\n" for axis in "xyz")
        + f"element face 32\nproperty uchar flag\nproperty list uchar int {name}\n"
        "property list uchar float texcoord\nelement camera 1\nproperty float zoom\nend_header\n"
    )
    rows = [("3d", point) for point in POINTS.tolist()]
    rows += [("BB3iB2f", [7, 3, *face, 2, 0.5, 1]) for face in TRIANGLES.tolist()] + [("f", [2])]
    data = header.encode() + b"".join(
        " ".join(map(str, [*row, "\n"])).encode()
        if layout == "ascii"
        else struct.pack("<>"["big" in layout] + codes, *row)
        for codes, row in rows
    )
    mesh = content(data)
    assert betti(mesh) == [1, 2, 1]
    assert np.array_equal(mesh.points, POINTS)
    with pytest.raises(InputError, match="cut short"):
        content(data[:-30])


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("version", ["4.2", "5.1"])
def test_vtk_polygon_data(content, tmp_path, binary, version):
    cells = [("quad", QUADS[:8]), ("triangle", TRIANGLES[np.r_[8:16, 24:32]])]
    path = tmp_path / "torus.vtk"
    meshio.vtk.write(path, meshio.Mesh(POINTS, cells), fmt_version=version, binary=binary)
    data = path.read_bytes().split(b"CELL_TYPES")[0].replace(b"UNSTRUCTURED_GRID", b"POLYDATA")
    mesh = content(data.replace(b"CELLS", b"POLYGONS") + b"POINT_DATA 16\nNORMALS n float\n")
    assert betti(mesh) == [1, 2, 1]
    with pytest.raises(InputError, match="only POLYGONS"):
        content(data.replace(b"CELLS", b"TRIANGLE_STRIPS"))


def test_cells_that_meshio_skips_are_not_lost_in_silence(content, tmp_path):
    meshio.write(path := tmp_path / "a.vtk", meshio.Mesh(POINTS, [("quad", QUADS)]), binary=False)
    with pytest.raises(InputError):  # type 6 is a strip of triangles
        content(path.read_text().replace("CELL_TYPES 16\n9", "CELL_TYPES 16\n6"))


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
        ("v 0 0 0\nv 1 0 0\nf 1 2 3\n", "line 3: there is no vertex 3"),
        ("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 0 1 2\n", "line 4"),
        ("v 0 0 0\nv 1 0 0\nv 0 1 0\nf -1 -2 -4\n", "line 4"),
    ],
)
def test_a_broken_mesh_is_refused_with_its_line(content, text, message):
    with pytest.raises(InputError, match=message):
        content(text)
