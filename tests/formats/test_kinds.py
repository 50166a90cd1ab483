"""Graphs, correlations, molecules and containers; and tables that were once misread in silence."""

import files
import numpy as np
import pandas as pd
import pytest
import samples
import scipy.io
from files import POINTS, written
from samples import B

import cuppers
from cuppers import InputError
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.series import read_series

C = "1,.9,.5,.6\n.9,1,.8,.4\n.5,.8,1,.7\n.6,.4,.7,1\n"


def bars(path, **options):
    return samples.bars(cuppers.persistence(cuppers.read(path, **options)))


def test_a_row_that_starts_with_a_mark_is_data(file):
    path = file("color,x,y\n#ff0000,0,0\n#00ff00,1,0\nred,1,1.5\nblue,0,1.5\n")
    assert cuppers.read(path).points.tolist() == [[0, 0], [1, 0], [1, 1.5], [0, 1.5]]


def test_a_row_that_was_commented_out_is_counted(content):
    found = content("x,y\n0.5,1\n#1.5,2\n2.5,3\n4.5,1\n")
    assert len(found.data) == 3 and "1 row commented out" in str(found)


def test_a_quoted_cell_may_hold_a_line_break(content):
    found = content('name,x,y\n"two\nlines",0.5,1\nb,1.5,2\nc,2.5,0\n')
    assert found.data.tolist() == [[0.5, 1], [1.5, 2], [2.5, 0]]


@pytest.mark.parametrize(
    "text",
    [
        C,
        C.replace("1", "0"),
        "1\n.9,1\n.5,.8,1\n.6,.4,.7,1\n",
        ".9\n.5,.8\n.6,.4,.7\n",
        ".9,.5,.6\n.8,.4\n.7\n",
        ",a,b,c,d\n" + "".join(f"{n},{row}\n" for n, row in zip("abcd", C.split(), strict=True)),
    ],
)
def test_correlations(file, text):
    assert bars(file(text), correlation=True)[1] == [pytest.approx((0.4, 0.5))]


@pytest.mark.parametrize("text", [C, C.replace("\n.9", "\n.901")])
def test_correlations_are_not_taken_for_points(file, text):
    with pytest.raises(InputError, match="correlation=True"):
        cuppers.read(file(text))


@pytest.mark.parametrize("name", files.GRAPHS)
def test_a_graph_has_any_labels(file, name):
    result = cuppers.persistence(cuppers.read(file(files.GRAPHS[name]), "graph"))
    assert samples.bars(result) == B
    labels = {"named": list("abcd"), "adjacency": list("abcd"), "scattered": [101, 205, 309, 413]}
    assert result.vertices.tolist() == labels.get(name, result.vertices.tolist()[:4])
    assert result.ordinary(1)[0].birth_cell == (0, 3)


def test_a_graph_without_weights_is_its_clique_complex(file):
    assert bars(file("1 2\n2 3\n1 3\n3 4\n"), format="graph") == [[(0, np.inf)], []]
    assert bars(file("a b\nb c\nc d\nd a\ne\n"), format="graph") == [
        [(0, np.inf)] * 2,
        [(0, np.inf)],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a b 1\nb a 2\n", "another weight"),
        ("a b 1\nb c\nc d 2\n", "line 2"),
        ("0 1 -2\n", "negative"),
        ("from,to,km\na,b,about 1\nb,c,2\nc,a,3\n", "line 2"),
        ("a,b,about 1\nb,c,2\nc,a,3\n", "line 1"),
    ],
)
def test_a_broken_graph_is_refused(file, text, message):
    with pytest.raises(InputError, match=message):
        cuppers.read(file(text), "graph")


def test_points_may_be_columns(file):
    points = cuppers.read(file("0.5,1.5,1.5,0.5,1\n0,0,1,1,3\n"), transpose=True).points
    assert points.tolist() == [[0.5, 0], [1.5, 0], [1.5, 1], [0.5, 1], [1, 3]]


def test_phylips_lower_triangle(file):
    assert bars(file("4\nA\nB 1\nC 5 2\nD 4 6 3\n")) == B


def test_a_file_of_float32_is_taken_as_its_array_is(file):
    path = file(written(np.save, np.float32([[0, 2], [2.0000005, 0]])), "a.npy")
    assert bars(path)[0] == [pytest.approx((0, 2)), (0, np.inf)]


@pytest.mark.parametrize("name", files.CONTAINERS_OF_POINTS)
def test_containers_of_points(file, name):
    assert (
        cuppers.read(file(files.CONTAINERS_OF_POINTS[name], name)).points.tolist()
        == POINTS.tolist()
    )


@pytest.mark.parametrize("name", files.CONTAINERS_OF_DISTANCES)
def test_containers_of_distances(file, name):
    assert bars(file(files.CONTAINERS_OF_DISTANCES[name], name)) == B


def test_one_of_several_arrays_is_chosen_by_name(file):
    for data, name in (
        (files.hdf5(points=POINTS, other=samples.Q), "group/points"),
        (written(scipy.io.savemat, {"points": POINTS, "other": samples.Q}), "points"),
    ):
        with pytest.raises(InputError, match="choose with name from"):
            cuppers.read(file(data))
        assert cuppers.read(file(data), name=name).points.tolist() == POINTS.tolist()


def test_sound_is_a_series_with_a_rate(file):
    series = read_series(file(files.WAV, "a.wav"), Reading())
    assert series.rate == 8000 and series.data[:3, 0].tolist() == [0, 841, 909]


def test_outliers_are_delayed_under_any_metric(file):
    path = file(samples.csv(POINTS))
    assert bars(path, dtm=2)[0][-1] == pytest.approx((2**0.5, np.inf))
    assert bars(path, dtm=2, metric="cityblock")[0][-1] == pytest.approx((2**0.5, np.inf))
    assert bars(file(samples.csv(samples.Q)), dtm=1) == B


def test_a_file_on_which_its_library_crashes_is_refused(file):
    data = bytearray(files.CONTAINERS_OF_POINTS["a.mat"])
    data[data.index(b"points") + 8] = 200  # the type of the values, which SciPy does not check
    with pytest.raises(InputError, match="damaged"):
        cuppers.read(file(bytes(data)))


@pytest.mark.parametrize(
    "text",
    [
        "source,target\nrust,#python\n#python,#numpy\n#numpy,go\ngo,rust\n",
        "# four tags\nrust #python 1\n#python #numpy 1\n# a remark\n#numpy go 1\ngo rust 1\n",
    ],
)
def test_a_vertex_may_start_with_a_mark(file, text):
    assert cuppers.read(file(text), "graph").vertices.tolist() == [
        "#numpy",
        "#python",
        "go",
        "rust",
    ]


def test_colours_are_no_comments_even_among_numbers(content):
    text = "color,x,y\n#ff0000,0,0\n#00ff00,1,0\n000000,1,1.5\n111111,0,1.5\n"
    assert content(text, columns="x,y").data.tolist() == [[0, 0], [1, 0], [1, 1.5], [0, 1.5]]


def test_a_matrix_may_have_its_labels_last_and_its_columns_in_another_order(file):
    frame = pd.DataFrame(samples.Q, list("abcd"), list("abcd")).reset_index(names="who")
    assert bars(file(frame.iloc[:, ::-1].to_csv(index=False))) == B
