"""Parquet, single-cell files, and the corners of MATLAB, Matrix Market and Excel files."""

import gzip
import io
import multiprocessing
import os
import struct

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
from files import written
from scipy import sparse

import cuppers
from cuppers import InputError
from cuppers._impl.formats import isolation
from cuppers._impl.formats.binary import containers, hdf5
from cuppers._impl.formats.binary.sparse import matrix_market
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import open_source, source_of

# Four cells by three genes.
COUNTS = np.array([[0, 3, 1], [4, 0, 2], [0, 0, 5], [7, 1, 0]])
POINTS = [[0.1, 1], [1 / 3, 2], [2.5, 7]]


def direct(reader, data, **options):
    """Without the child process, which takes a second to start."""
    return reader(source_of(data, "-"), Reading(**options))


def market(field, *lines):
    return "\n".join([f"%%MatrixMarket matrix coordinate {field} symmetric", *lines]).encode()


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return written(book.save)


def test_parquet_follows_the_rules_of_any_table(file):
    frame = pd.DataFrame(POINTS, [7, 3, 9], ["x", "y"]).assign(label=[1, 9, 4], kind=list("aab"))
    path = file(frame.to_parquet(), "a.parquet")
    assert cuppers.read(path).points.tolist() == POINTS
    assert cuppers.read(path, columns="label,y").points.tolist() == [[1, 1], [9, 2], [4, 7]]
    edges = pd.DataFrame({"weight": [5.0, 7.0], "source": ["a", "b"], "target": ["b", "c"]})
    graph = cuppers.read(file(edges.to_parquet()), "graph")
    assert graph.vertices.tolist() == ["a", "b", "c"]
    assert sorted(bar.death for bar in cuppers.persistence(graph).ordinary(0)) == [5, 7, np.inf]


def test_parquet_that_is_cut_short_or_has_gaps_is_refused(file):
    frame = pd.DataFrame({"x": [0.5, None, 2], "y": [1, 2, 4]})
    with pytest.raises(InputError, match=r"a\.parquet.*cut short"):
        cuppers.read(file(frame.to_parquet()[:-20], "a.parquet"))
    with pytest.raises(InputError, match=r"row 1, column 1.*missing"):
        cuppers.read(file(frame.to_parquet()))


@pytest.mark.filterwarnings("ignore")
def test_anndata_has_a_point_for_each_cell(tmp_path):
    anndata = pytest.importorskip("anndata")
    square = COUNTS[:3] + COUNTS[:3].T - 2 * np.diag(COUNTS.diagonal())  # it looks like distances
    cells = anndata.AnnData(
        sparse.csr_matrix(square),
        layers={"dense": square, "by gene": sparse.csc_matrix(COUNTS[:3])},
        obsm={"X_pca": np.array(POINTS)},
        obsp={"distances": sparse.csr_matrix(square)},
    )
    cells.write_h5ad(path := tmp_path / "cells.h5ad", compression="gzip")
    assert cuppers.read(path).points.tolist() == square.tolist()
    expected = {"layers/dense": square, "layers/by gene": COUNTS[:3], "obsm/X_pca": POINTS}
    for name, points in expected.items():
        found = direct(hdf5.hdf5, path.read_bytes(), name=name)
        assert found.layout == "point-cloud" and np.array_equal(found.values, points)
    assert direct(hdf5.hdf5, path.read_bytes(), name="obsp/distances").size == 3


def test_the_hdf5_of_10x_has_a_point_for_each_barcode():
    genes_by_cells = sparse.csc_array(COUNTS.T)
    with h5py.File(data := io.BytesIO(), "w") as file:
        for part in ("data", "indices", "indptr", "shape"):
            file[f"matrix/{part}"] = getattr(genes_by_cells, part)
        file["matrix/barcodes"] = [b"A", b"C", b"G", b"T"]
    assert direct(hdf5.hdf5, data.getvalue()).values.tolist() == COUNTS.tolist()


def test_a_10x_folder_has_a_point_for_each_barcode(file, tmp_path):
    data = written(scipy.io.mmwrite, sparse.coo_array(COUNTS.T))
    path = file(gzip.compress(data), "matrix.mtx.gz")
    with pytest.raises(InputError, match=r'transpose=True.*format="point-cloud"'):
        matrix_market(open_source(path), Reading())
    assert cuppers.read(path, transpose=True).points.tolist() == COUNTS.tolist()
    file(gzip.compress(b"A\nC\nG\nT\n"), "barcodes.tsv.gz")
    assert cuppers.read(tmp_path).points.tolist() == COUNTS.tolist()
    assert matrix_market(open_source(path), Reading()).values.tolist() == COUNTS.tolist()


def test_a_sparse_array_that_is_not_square_is_points(file):
    path = file(written(sparse.save_npz, sparse.csr_array(COUNTS)))
    assert cuppers.read(path).points.tolist() == COUNTS.tolist()
    path = file(written(sparse.save_npz, sparse.csr_array(COUNTS[:3])))
    assert cuppers.read(path, "point-cloud").points.tolist() == COUNTS[:3].tolist()


@pytest.mark.parametrize("five", ["0.5D+01", "0.5d1", "5.", ".5E1", "50e-1"])
def test_matrix_market_has_fortrans_numbers(five):
    found = direct(matrix_market, market("real", "% 3D, made by hand", "2 2 1", f"2 1 {five}"))
    assert found.data.toarray().tolist() == [[0, 5], [5, 0]]


@pytest.mark.parametrize(
    ("field", "value"), [("real", "0,5"), ("real", "0.5+01"), ("real", "2km"), ("integer", "2.5")]
)
def test_matrix_market_never_gives_part_of_a_number(field, value):
    with pytest.raises(InputError, match=f"is no {field} number"):
        direct(matrix_market, market(field, "2 2 1", f"2 1 {value}"))


def test_a_matlab_object_does_not_hide_an_array():
    def element(kind, data):
        return struct.pack("<2I", kind, len(data)) + data + bytes(-len(data) % 8)

    numbers = written(scipy.io.savemat, {"m": np.uint32([[0xDD000000], [2], [1], [1], [1], [1]])})
    names = b"".join(element(1, name) for name in (b"title", b"MCOS", b"string"))
    opaque = element(14, element(6, struct.pack("<2I", 17, 0)) + names + numbers[128:])
    data = written(scipy.io.savemat, {"points": POINTS})
    for whole in (data + opaque, data[:128] + opaque + data[128:]):
        assert direct(containers.matlab, whole).tolist() == POINTS


def test_a_daemon_can_read_a_file_that_needs_a_child_process(file):
    path = file(written(scipy.io.savemat, {"points": POINTS}), "a.mat")
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(cuppers.read, [path]).points.tolist() == POINTS


def test_numbers_that_a_sheet_stores_as_text_are_read(content):
    for x in ("2,5", "3,5"), (2.5, 3.5):
        data = workbook(["x", "y"], [x[0], "1 000,5"], [x[1], "1 001,5"])
        assert content(data).data.tolist() == [[2.5, 1000.5], [3.5, 1001.5]]


def test_formulas_without_values_are_not_taken_for_an_empty_column(content):
    with pytest.raises(InputError, match="never computed"):
        content(workbook(["x", "y"], [0.5, "=2*A2"], [1.5, "=2*A3"]))


def test_an_array_of_integers_that_floats_would_merge_is_refused(content):
    with pytest.raises(InputError, match="too large"):
        content(written(np.save, np.int64([[2**53], [2**53 + 1]])))


@pytest.mark.parametrize("read", [lambda *_: os._exit(1), lambda *_: any(iter(int, 1))])
def test_a_library_that_crashes_or_spins_means_a_damaged_file(monkeypatch, read):
    monkeypatch.setattr(isolation, "_SECONDS", 1)
    with pytest.raises(InputError, match="damaged"):
        isolation.isolated(read)(source_of(b"MATLAB", "a.mat"), Reading())
