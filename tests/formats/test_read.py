"""`cuppers.read`: from a file to the right barcode."""

import json
from math import inf, sqrt

import numpy as np
import pytest
import samples

import cuppers
from cuppers import InputError

Q = samples.csv(samples.Q)
B = [[0, 1], [0, 2], [0, 3], [0, inf], [4, 5]]
SQUARE = samples.csv(samples.U)
# The boundary of a triangle, standing on its first corner.
LOOP = "OFF\n3 3 0\n0 0 1\n1 0 2\n2 0 4\n2 0 1\n2 1 2\n2 0 2\n"


def bars(path, *arguments, degree=None, **options):
    result = cuppers.persistence(cuppers.read(path, *arguments, **options))
    return sorted(np.asarray(result.ordinary(degree)).tolist())


def betti(path, coeff=2, **options):
    result = cuppers.persistence(cuppers.read(path, **options), coeff=coeff)
    return [sum(bar.death == inf for bar in result.ordinary(q)) for q in range(result.maxdim + 1)]


@pytest.mark.parametrize(
    ("text", "format", "expected"),
    [
        (Q, None, B),
        ("1\n5,2\n4,6,3\n", None, B),
        ("2 3 3\n1 0 1\n0 1 1\n2 1 2\n0 3 4\n0 2 5\n1 3 6\n", "sparse", B),
        ("0 1 0\n1 2 2\n2 3 3\n0 3 4\n0 2 5\n1 3 6\n", "sparse", B[1:]),
        (Q.replace("1,0,2", "1,0.5,2"), "distance", [*B[1:4], [0.5, 1], B[4]]),
        ("-2,-1,3,2\n-1,-2,0,4\n3,0,-2,1\n2,4,1,-2", "distance", (np.array(B) - 2).tolist()),
        ("1\ninf,2\n4,Inf,3\n", None, [*B[:4], [4, inf]]),
        (".1\n.5,.2\n.4,.6,.3\n", None, [[0, 0.1], [0, 0.2], [0, 0.3], [0, inf], [0.4, 0.5]]),
        ("0.5,1.5\n", None, [[0, inf]]),
        ("2.5", "lower-distance", [[0, 2.5], [0, inf]]),
        ("0 1 1\n1 2 1\n0 2 2\n0 1 2 3.5\n0 1 9", "simplices", [[1, inf], [2, 3.5]]),
        ("1\n1 5 6 1\n1 6 7 1\n1 5 7 2\n2 5 6 7 3\n", None, [[1, inf], [2, 3]]),
    ],
)
def test_a_file_gives_its_barcode_bit_for_bit(file, text, format, expected):
    assert bars(file(text), format) == expected


@pytest.mark.parametrize(
    ("text", "deaths"), [("upper-distance", [1, 2, 3, inf]), ("lower-distance", [1, 2, 4, inf])]
)
def test_one_line_is_read_in_the_order_that_is_named(file, text, deaths):
    assert [death for _, death in bars(file("1,2,3,6,4,5"), text, degree=0)] == deaths


def test_half_a_matrix_is_read_with_a_warning(file):
    with pytest.warns(UserWarning):
        assert bars(file("0,0,0,0\n1,0,0,0\n5,2,0,0\n4,6,3,0\n")) == B


def test_rounding_noise_does_not_hide_a_distance_matrix(tmp_path):
    matrix = 1 - np.corrcoef(np.random.default_rng(0).normal(size=(30, 50)))
    np.savetxt(path := tmp_path / "noisy.txt", matrix)
    expected = cuppers.persistence(cuppers.Rips(matrix, metric="precomputed")).ordinary()
    assert bars(path) == sorted(np.asarray(expected).tolist())


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("0 1 1\n1 0 2\n", "sparse"),
        (Q.replace("0", "10"), "distance"),
        (Q.replace("1,0", "9,0"), "distance"),
        (Q.replace("1", "-1"), None),
        ("0 0 0\n1 0 1 1\n", None),
        ("0 0 0\n0 1 2\n1 0 1 1\n", None),
        ("0 0 0\n0 0 1\n", "simplex-tree"),
    ],
)
def test_data_that_is_no_filtration_is_refused_under_the_name_of_its_file(file, text, format):
    with pytest.raises(InputError, match=r"input\.txt"):
        cuppers.read(file(text), format)


def test_the_options_of_a_filtration_are_passed_on(file):
    path = file(SQUARE)
    assert bars(path, degree=1) == [[1, sqrt(2)]]
    assert bars(path, degree=1, metric="cityblock") == [[1, 2]]
    assert bars(path, degree=1, threshold=1.2) == [[1, inf]]
    assert bars(path, landmarks=2) == [[0, sqrt(2)], [0, inf]]
    assert bars(path, degree=1, filtration="cech") == [pytest.approx([0.5, sqrt(0.5)])]


@pytest.mark.parametrize(("axis", "expected"), [("z", [1, 4]), (3, [1, 4]), ("X", [0, 2])])
def test_a_mesh_is_filtered_by_a_coordinate(file, axis, expected):
    assert bars(file(LOOP), coordinate=axis) == [[birth, inf] for birth in expected]


@pytest.mark.parametrize(
    "values", ["1\n5\n2\n", "1 5 2", "vertex,value\n30,2\n10,1\n20,5\n", ",0\n10,1\n20,5\n30,2\n"]
)
def test_facets_are_filtered_by_a_file_of_values(file, values):
    path = file("[[30, 20], [20, 10]]")
    assert bars(path, vertex_values=file(values, "values.csv")) == [[1, inf], [2, 5]]


def test_named_vertices_take_values_by_name(file):
    path = file("[['a', 'b'], ['b', 'c']]")
    for values in (file("c 2\na 1\nb 5\n", "values.txt"), {"a": 1, "b": 5, "c": 2}):
        assert bars(path, vertex_values=values) == [[1, inf], [2, 5]]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ("1\n2\n", "2 values, and the complex has 3"),
        ("0 1\n1 1\n2 NA\n", "line 3"),
        ("1 1\n2 1\n3 1\n", "no vertex '3'"),
        ("0 1\n1 1\n", "vertex 2 has no value"),
        ("0 1\n1 1\n2 1\n1 5\n", "second value"),
    ],
)
def test_values_must_match_the_vertices(file, values, message):
    with pytest.raises(InputError, match=rf"values\.txt.*{message}"):
        cuppers.read(file(LOOP), vertex_values=file(values, "values.txt"))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (Q, {"metric": "cosine"}),
        (Q, {"filtration": "cech"}),
        (Q, {"name": "a"}),
        (SQUARE, {"coordinate": "x"}),
        (SQUARE, {"vertex_values": [1, 2, 3, 4]}),
        (SQUARE, {"landmarks": 2, "filtration": "cech"}),
        (SQUARE, {"metric": "cosine", "filtration": "cech"}),
        (SQUARE, {"superlevel": True}),
        (SQUARE, {"periodic": "all"}),
        (SQUARE, {"threshold": 1, "filtration": "cubical"}),
        (Q, {"period": 3}),
        (LOOP, {"transpose": True}),
        (LOOP, {"correlation": True}),
        (LOOP, {"threshold": 0}),
        (LOOP, {"filtration": "rips"}),
        (LOOP, {"columns": "1"}),
        (LOOP, {"header": False}),
        (LOOP, {"coordinate": "w"}),
        (LOOP, {"format": "distance"}),
        (LOOP, {"format": "csv"}),
        ("[[0, 1], [1, 2]]", {"coordinate": "x"}),
        ("[[0, 1], [1, 2]]", {"name": "a"}),
        ("0 0\n1 0\n0 1 1\n", {"landmarks": 1}),
    ],
)
def test_an_option_that_does_not_apply_is_never_ignored(file, text, options):
    with pytest.raises(InputError, match=rf"(?<![-/])\b{next(iter(options))}\b"):
        cuppers.read(file(text), **options)


SIZES = {
    "formats/alphacomplexdoc.off": "7 points in 3",
    "formats/full_square_distance_matrix.csv": "7 × 7",
    "formats/grid_5_5_5_in_0_1.off": "125 points in 3",
    "formats/lower_triangular_distance_matrix.csv": "5 × 5",
    "formats/random20.lower_distance_matrix": "20 × 20",
    "formats/random_50_16.bin": "50 × 50",
    "formats/random_point_cloud_50_16_.txt_distmat.txt": "50 × 50",
    "formats/sp_test.sparse_matrix": "6 × 6 sparse",
    "formats/sphere2D_80.off": "80 points in 2",
    "formats/test2.off": "mesh of 7 vertices and 6 facets",
    "formats/tore3D_300.off": "300 points in 3",
    "real/HNL2010.asc": "8,760 points in 2",
    "ripser/o3_1024.txt": "1,024 points in 9",
    "ripser/o3_4096.txt": "4,096 points in 9",
    "ripser/pointsCycloOctane.csv": "6,040 points in 24",
    "ripser/random16.lower_distance_matrix": "16 × 16",
    "ripser/rp2_600.lower_distance_matrix.csv": "600 × 600",
    "ripser/sphere_3_192.lower_distance_matrix": "192 × 192",
}


@pytest.mark.parametrize("name", SIZES)
def test_real_files_have_their_published_sizes(data, content, name):
    assert str(content((data / name).read_bytes(), name)).startswith(SIZES[name])


def test_three_formats_of_one_metric_agree(data):
    text, *others = (bars(path) for path in sorted(data.glob("ripser/projective_plane.*")))
    assert others == [text, text]


def test_real_complexes_have_their_published_betti_numbers(data):
    klein, rp2 = data / "formats/Klein_bottle_complex.fsc", data / "formats/rp2_simplices.txt"
    assert (betti(klein), betti(klein, 3)) == ([2, 2, 1], [2, 1, 0])
    with pytest.raises(InputError, match='format="simplices"'):
        cuppers.read(rp2)
    assert betti(rp2, format="simplices") == [1, 1, 1]
    for path in data.glob("sage/*.json"):
        assert betti(path) == json.loads(path.read_text())["fields"]["2"]["betti"]


def test_the_skull_has_genus_two_and_one_cup_bar(data):
    path = data / "real/skull_low_resolution.obj"
    assert betti(path, coordinate="z") == [1, 4, 1]
    assert len(cuppers.persistence(cuppers.read(path)).cup()) == 1
