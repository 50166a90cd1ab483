"""Files that claim too much, or never end."""

import gzip
import io
import struct
import sys
import types
from itertools import islice

import numpy as np
import pytest
from fuzz_formats import families, fuzz
from scipy import sparse

import cuppers
from cuppers import InputError, TooLargeError
from cuppers._impl.formats.source import open_source
from cuppers._impl.support import memory

HUGE = 10**12


def npy_claiming(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(file := io.BytesIO(), header)
    return file.getvalue() + bytes(64)


def huge_npz():
    sparse.save_npz(file := io.BytesIO(), sparse.coo_array(([1.0], ([0], [1])), (HUGE, HUGE)))
    return file.getvalue()


CLAIMS = {
    "a.off": f"OFF\n{HUGE} 0 0\n0 0 0\n",
    "face.off": f"OFF\n1 1 0\n0 0 0\n{HUGE} 0\n",
    "dimension.off": f"nOFF\n{HUGE} 1 0 0\n0 0 0\n",
    "a.obj": f"v 0 0 0\nv 1 0 0\nf 1 2 {HUGE}\n",
    "a.sparse_matrix": f"0 {HUGE} 1.5\n",
    "a.fsc": f"{HUGE} 0 1 0.5\n",
    "range.facets": f"[[1..{HUGE}]]",
    "wide.facets": " ".join(map(str, range(60))),
    "wide.simplices": " ".join(map(str, range(61))),
    "a.dipha": struct.pack("<3q", 8067171840, 7, HUGE) + bytes(64),
    "a.npy": npy_claiming((HUGE, 3)),
    "a.npz": huge_npz(),
    "a.ply": f"ply\nformat ascii 1.0\nelement vertex {HUGE}\nproperty float x\nend_header\n0\n",
    "a.stl": bytes(80) + struct.pack("<I", 2**32 - 1) + bytes(50),
    "a.vtk": "# vtk DataFile Version 4.2\na\nASCII\n"
    f"DATASET UNSTRUCTURED_GRID\nPOINTS {HUGE} float\n",
}


@pytest.mark.parametrize("name", CLAIMS)
def test_a_huge_claim_is_refused(file, name):
    with pytest.raises((InputError, TooLargeError), match=name):
        cuppers.read(file(CLAIMS[name], name))


def test_a_gzip_that_unpacks_to_a_hundred_gigabytes_is_refused(file):
    with pytest.raises(TooLargeError, match="of it unpack to"):
        cuppers.read(file(gzip.compress(b"0,0\n" * 2**22) * 6000))


def test_a_gzip_that_is_cut_short_gives_no_fewer_points(file):
    with pytest.raises(InputError, match="cut short"):
        cuppers.read(file(gzip.compress(b"0.5,1\n" * 1000)[:-6]))


def test_a_stream_without_end_is_refused(monkeypatch):
    class Endless:
        buffer = property(lambda self: self)

        def read(self, size):
            return b"1\n" * (size // 2)

    monkeypatch.setattr(memory, "available", lambda: 10**9)
    monkeypatch.setattr("sys.stdin", Endless())
    with pytest.raises(TooLargeError, match="standard input"):
        cuppers.read("-")


@pytest.mark.parametrize("family", families())
def test_damaged_files_give_a_result_or_a_clear_error(tmp_path, family):
    count = {"containers": 20, "images": 200}.get(family, 1000)  # their parsers are not ours
    outcomes = list(islice(fuzz(family, 0, tmp_path), count))
    assert [report for _, report in outcomes if report][:1] == []
    assert 0.02 < sum(was_read for was_read, _ in outcomes) / count < 0.98


def test_a_gzip_that_arrives_without_end_is_refused(monkeypatch):
    member = gzip.compress(b"1,2\n" * 2**20)

    class Endless(io.RawIOBase):
        sent = 0

        def read(self, size):
            start = self.sent % len(member)
            self.sent += len(data := member[start : start + size])
            assert self.sent < 2**20
            return data

    monkeypatch.setattr(sys, "stdin", types.SimpleNamespace(buffer=Endless()))
    with pytest.raises(TooLargeError, match="unpack"):
        open_source("-")
