"""`cuppers pores`: one table for a folder of crystals."""

import csv
import io
import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from cuppers.cli import _pores, main

ase = pytest.importorskip("ase")
ase_io = pytest.importorskip("ase.io")


def write(name, side):
    ase_io.write(name, ase.Atoms("C", cell=[side] * 3, pbc=True), format="cif")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("all").mkdir()
    write("all/a.cif", 6)
    write("all/c.CIF", 4)
    Path("all/b.cif").write_text(Path("all/a.cif").read_text()[:-12])
    Path("all/notes.txt").write_text("no crystal")


def pores(*arguments):
    return CliRunner().invoke(main, ["pores", *arguments], catch_exceptions=False)


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize("workers", [(), ("--jobs", "2")])
def test_a_folder_gives_a_row_a_file_and_a_bad_file_its_error(workers):
    result = pores("all", *workers)
    a, b, c = rows(result.stdout)
    assert [Path(row["file"]).name for row in (a, b, c)] == ["a.cif", "b.cif", "c.CIF"]
    assert float(a["largest_cavity"]) == pytest.approx(6 * 3**0.5 - 3.4, abs=1e-5)
    assert float(c["limiting_diameter"]) == pytest.approx(4 * 2**0.5 - 3.4, abs=1e-5)
    assert (a["channels"], c["channels"], a["nets"], a["error"]) == ("3", "", "0", "")
    assert "cut short" in b["error"] and not b["largest_cavity"] and result.exit_code == 2


def test_json_has_the_same_row_and_options_apply():
    row = json.loads(pores("all/c.CIF", "--json", "--radii", "C=1", "--probe", "1.8").stdout)
    assert row["limiting_diameter"] == pytest.approx(4 * 2**0.5 - 2, abs=1e-5)
    assert (row["channels"], row["error"]) == ([3], None)


def test_a_table_resumes_only_what_has_not_changed():
    first = pores("all", "-o", "table.csv")
    again = pores("all", "-o", "table.csv")
    assert again.stdout == first.stdout and "2 of 3 were already done" in again.stderr
    write("all/a.cif", 7)
    assert "1 of 3" in pores("all", "-o", "table.csv").stderr
    saved = rows(Path("table.csv").read_text())
    assert float(saved[0]["largest_cavity"]) == pytest.approx(7 * 3**0.5 - 3.4, abs=1e-5)
    assert "already" not in pores("all", "-o", "table.csv", "--probe", "1").stderr


def test_a_run_that_is_stopped_loses_no_row(monkeypatch):
    pores("all/c.CIF", "-o", "table.csv")
    opened = _pores._opened

    def stopping(job, path):
        if path.endswith("b.cif"):
            raise KeyboardInterrupt
        return opened(job, path)

    with monkeypatch.context() as patch:
        patch.setattr(_pores, "_opened", stopping)
        assert pores("all", "-o", "table.csv").exit_code != 0
    assert "2 of 3 were already done" in pores("all", "-o", "table.csv").stderr


def test_the_users_own_table_is_not_replaced():
    Path("mine.csv").write_text("file,notes\n")
    assert "--force" in pores("all", "-o", "mine.csv").stderr
    assert Path("mine.csv").read_text() == "file,notes\n"


def test_no_cell_is_a_formula():
    for name in "=1+1.cif", "-a,b.cif":
        Path(name).write_text(Path("all/a.cif").read_text())
    table = rows(pores("--select", "Si", "--", "=1+1.cif", "-a,b.cif").stdout)
    assert all(Path(row["file"]).is_file() and "--select" in row["error"] for row in table)
    assert not any(cell.startswith(tuple("=+-@")) for row in table for cell in row.values())


def test_one_crystal_can_be_drawn():
    pytest.importorskip("matplotlib")
    assert "one file" in pores("all", "--plot", "a.png").stderr
    assert pores("all/c.CIF", "--plot", "a.png").exit_code == 0
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
