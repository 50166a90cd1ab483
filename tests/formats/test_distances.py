"""Distance matrices in all their layouts. Q is the matrix of four points used throughout."""

import io
import struct
import zipfile

import numpy as np
import pandas as pd
import pytest
from samples import Q
from scipy import sparse
from scipy.spatial.distance import squareform

from cuppers import InputError
from cuppers._impl.formats.content import Distances, Points

NAMED = pd.DataFrame(Q, index=list("abcd"), columns=list("abcd"))


def written(write, *arguments, **keywords):
    write(file := io.BytesIO(), *arguments, **keywords)
    return file.getvalue()


def square(found):
    assert isinstance(found, Distances)
    if sparse.issparse(found.data):
        return np.maximum(found.data.toarray(), found.data.toarray().T)
    return squareform(found.data) if found.data.ndim == 1 else found.data


LAYOUTS = {
    "full": ("0,1,5,4\n1,0,2,6\n5,2,0,3\n4,6,3,0", {}),
    "labelled": (NAMED.to_csv(), {}),
    "labelled, columns in another order": (NAMED[list("cadb")].to_csv(), {}),
    "labelled at the right": (NAMED.assign(**{"": NAMED.index}).to_csv(index=False), {}),
    "printed": (NAMED.to_string(), {}),
    "numbered by pandas": (pd.DataFrame(Q).to_csv(), {}),
    "numbered above": (pd.DataFrame(Q.astype(int)).to_csv(index=False), {}),
    "numbered beside": (pd.DataFrame(Q).to_csv(header=False), {}),
    "numbered by R": ("1 2 3 4\n1 0 1 5 4\n2 1 0 2 6\n3 5 2 0 3\n4 4 6 3 0", {}),
    "PHYLIP": ("4\n" + NAMED.to_csv(sep=" ", header=False), {}),
    "lower": ("1\n5,2\n4,6,3", {}),
    "lower, blank first line": ("\n1,\n5,2,\n4,6,3,\n", {}),
    "lower, with diagonal": ("0\n1 0\n5 2 0\n4 6 3 0", {}),
    "lower, from a sheet": (",a,b,c,d\na,,,,\nb,1,,,\nc,5,2,,\nd,4,6,3,\n", {}),
    "lower, NA above": ("0 NA NA NA\n1 0 NA NA\n5 2 0 NA\n4 6 3 0", {}),
    "lower, printed by R": ("  1 2 3\n2 1\n3 5 2\n4 4 6 3", {}),
    "lower, one line": ("1,5,2,4,6,3", {"format": "lower-distance"}),
    "lower, wrapped": ("1,5,2,4,\n6,3", {"format": "lower-distance"}),
    "lower, by name": ("1,5,2,4,6,3", {"file": "Q.LOWER_DISTANCE_MATRIX.csv"}),
    "upper": ("1 5 4\n2 6\n3", {}),
    "upper, with diagonal": ("0 1 5 4\n0 2 6\n0 3\n0", {}),
    "upper, from a sheet": (",1,5,4\n,,2,6\n,,,3\n,,,\n", {}),
    "upper, labelled": (NAMED.where(np.triu(Q + 1) > 0).to_csv(), {}),
    "upper, one column": ("1\n5\n4\n2\n6\n3", {"format": "upper-distance"}),
    "sparse": ("2 3 3\n0 1 1\n1 0 1\n2 1 2\n0 3 4\n0 2 5\n1 3 6", {"format": "sparse"}),
    "nested": (str(Q.astype(int).tolist()), {}),
    "float32": (np.array([1, 5, 2, 4, 6, 3], "<f4").tobytes(), {"format": "binary"}),
    "DIPHA": (struct.pack("<3q", 8067171840, 7, 4) + Q.tobytes(), {}),
    "npy": (written(np.save, np.asfortranarray(Q.astype(">i2"))), {}),
    "npy, condensed": (written(np.save, squareform(Q)), {"format": "upper-distance"}),
    "npz": (written(np.savez_compressed, Q), {}),
    "npz, by name": (written(np.savez, a=Q[:2], b=Q), {"name": "b"}),
    **{
        f"npz, {layout}": (written(sparse.save_npz, sparse.coo_array(Q).asformat(layout)), {})
        for layout in ("coo", "csr", "csc", "bsr", "dia")
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_matrix_is_the_same_in_every_layout(content, layout):
    data, options = LAYOUTS[layout]
    assert np.array_equal(square(content(data, **options)), Q)


@pytest.mark.parametrize(
    ("data", "flag"),
    [
        ("1,2,3,6,4,5", "--format lower-distance .* --format upper-distance"),
        ("1.5\n2.5\n3.5", "--format upper-distance"),
        ("0 1 0.5\n1 2 0.25\n", "--format sparse"),
        ("0 1 2\n1 2 3\n", "--format facets"),
        ("0 1 2 0.5\n1 2 3 0.25\n", "--format simplices"),
        ("1 .2 .3\n.2 1 .4\n.3 .4 1", "similarities.*--format distance"),
        (written(np.save, [[1, 2, 1], [2, 5, 2], [1, 2, 1.0]]), "--filtration cubical"),
        (np.array([1, 5, 2, 4, 6, 3], "<f4").tobytes(), "--format binary"),
        (written(np.savez, a=Q, b=Q), "--name from 'a', 'b'"),
    ],
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(content, data, flag):
    with pytest.raises(InputError, match=flag):
        content(data)


@pytest.mark.parametrize(
    "text",
    ["0 0\n1 0\n1 1\n0 1", "0.5 1 2\n3 4.5 5\n6 7 8.5", "x,y,z\n0,1,2\n3,4,5\n6,7,9\n1,2,3"],
)
def test_a_rectangle_that_fits_nothing_else_is_points(content, text):
    assert isinstance(content(text), Points)


def test_numbers_as_names_label_a_matrix(content):
    found = content(pd.DataFrame(Q, index=[7, 3, 9, 20], columns=[7, 3, 9, 20]).to_csv())
    assert np.array_equal(found.data, Q)


def test_a_sparse_file_keeps_zeros_repeats_and_skipped_vertices(content):
    found = content("0 1 0\n0 1 0\n1 4 2", format="sparse")
    assert found.data.shape == (5, 5)
    assert found.data.data.tolist() == [0, 0, 2]


def with_member(archive, name, array):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(archive)) as old, zipfile.ZipFile(file, "w") as new:
        for member in old.namelist():
            new.writestr(member, written(np.save, array) if member == name else old.read(member))
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "format", "message"),
    [
        ("0 1 5\n9 0 2\n5 2 0", None, "line 1, column 2 has 1, and line 2, column 1 has 9"),
        (",1.5,5\n1.5,0,2\n5,2,0", None, "line 1, column 1"),
        (NAMED[:3].to_csv(), None, "3 rows of 4 numbers; is it cut short"),
        (NAMED[list("abc")].to_csv(), None, "4 rows of 3"),
        ("about 0,1,5\n1,0,2\n5,2,0", None, "line 1, column 1"),
        ("0,1,5,4\n1,0,2,6\n5,2,0\n4,6,3,0", None, "line 3, column 4"),
        ("1.5\n5,2\n4,6,3\n1,2,3\n1,2,3,4,5\n1,2,3,4,5,6\n1,2,3,4,5,6,7", None, "line 4"),
        ("1\n5,2\n4,,3", "lower-distance", "line 3, column 2"),
        ("1\n5,2\n4,6,3", "upper-distance", "--format lower-distance"),
        ("1,2,3,4", "lower-distance", "this has 4"),
        ("0 1 2\n1 0 3", "distance", "2 rows of 3"),
        ("0 -1 2", "sparse", "line 1, column 2"),
        ("0 1.5 2", "sparse", "line 1, column 2"),
        (b"\0" * 8, "binary", "8 bytes"),
        (LAYOUTS["DIPHA"][0][:-8], None, "claims 4 points"),
        (LAYOUTS["npy"][0][:-1], None, "claims an array"),
        (written(np.save, np.array([{}], dtype=object)), None, "not plain numbers"),
        (written(np.save, Q * 1j), None, "not real numbers"),
        (written(np.save, np.zeros((2, 2, 2))), "distance", "an image"),
        (LAYOUTS["npz, csr"][0][:-30], None, "damaged"),
        (with_member(LAYOUTS["npz, csr"][0], "indices.npy", np.full(12, 99)), None, "damaged"),
        (with_member(LAYOUTS["npz, csr"][0], "indptr.npy", [0, 99, 0, 0, 0]), None, "damaged"),
    ],
)
def test_a_broken_matrix_is_refused_with_the_place(content, data, format, message):
    with pytest.raises(InputError, match=message):
        content(data, format=format)


@pytest.mark.parametrize(
    ("data", "name"),
    [
        ("0\n0\n0\n1 0 1\n1 1 2\n", "PHAT"),
        ("dim 0\n0 0 0\ndim 1\n0 1 1\n1 2 1\n", "flagser"),
        ('*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2 1\n', "Pajek"),
        (struct.pack("<3q", 8067171840, 2, 0), "persistence diagram"),
        (b"ARROW1\0\0", "Arrow"),
        (b"\x80\x04\x95\0\0", "pickle"),
        ('{"format": "cuppers", "version": 1}', "saved result"),
    ],
)
def test_a_known_format_that_is_not_read_is_refused_by_name(content, data, name):
    with pytest.raises(InputError, match=name):
        content(data)


def test_a_damaged_first_cell_does_not_turn_a_matrix_into_labels(content):
    with pytest.raises(InputError, match="line 1, column 1"):
        content("about 0,1.5,5.5,4.5\n1.5,0,2.5,6.5\n5.5,2.5,0,3.5\n4.5,6.5,3.5,0\n")
    with pytest.raises(InputError, match="line 1, column 1"):
        content("about 0,1,5,4\n1,0,2,6\n5,2,0,3\n4,6,3,0\n")
