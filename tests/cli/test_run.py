"""`cuppers run`, and what every command does with errors, warnings and signals."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import samples
from click.testing import CliRunner

import cuppers
from cuppers._impl.batch import files
from cuppers.cli import main

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
Q = samples.csv(samples.Q)
SQUARE = samples.csv(samples.U)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("q.csv").write_text(Q)
    Path("square.csv").write_text(SQUARE)
    Path("rp2.json").write_text(json.dumps(samples.projective_space(2)))


def run(*arguments, input=None):
    return CliRunner().invoke(main, ["run", *map(str, arguments)], input, catch_exceptions=False)


def bars(output, module, degree):
    barcodes = json.loads(output)["barcodes"]
    return next(b["bars"] for b in barcodes if (b["module"], b["degree"]) == (module, degree))


def process(*arguments, **options):
    command = [sys.executable, "-m", "cuppers", "run", *arguments]
    return subprocess.run(command, stderr=subprocess.PIPE, text=True, **options)


def test_results_go_to_standard_output_and_the_reading_to_standard_error():
    result = run("q.csv")
    assert (result.exit_code, result.stderr) == (0, "q.csv: 4 × 4 distance matrix\n")
    assert [" ".join(line.split()) for line in result.stdout.splitlines()[1:]] == [
        "ordinary, degree 0 [0, inf) [0, 3) [0, 2) [0, 1)",
        "ordinary, degree 1 [4, 5)",
        "cup products none",
        "Cup-length 1 on [4, 5), counting products through degree 2.",
    ]


def test_only_the_torus_of_the_examples_has_a_product():
    files = EXAMPLES / "torus.csv", EXAMPLES / "sphere_with_loops.csv"
    torus, sphere = run(*files, "--json").stdout.splitlines()
    assert json.loads(sphere)["input"] == str(files[1])
    ((birth, death),) = bars(torus, "cup", 2)
    assert death > 1.5 * birth
    assert bars(sphere, "cup", 2) == []
    for output in (torus, sphere):
        assert sum(death - birth > 0.8 for birth, death in bars(output, "ordinary", 1)) == 2


def test_the_summary_fits_one_screen():
    Path("torus.csv").write_bytes((EXAMPLES / "torus.csv").read_bytes())
    Path("rp4.json").write_text(json.dumps(samples.projective_space(4)))
    for arguments in (["torus.csv", "--threshold", 1.5], ["rp4.json", "--steenrod"]):
        lines = run(*arguments).stdout.splitlines()
        assert 4 < len(lines) <= 22
        assert max(map(len, lines)) <= 80
    assert "Cup-length 4" in lines[-1]
    assert "and 39" in run("torus.csv").stdout  # 400 points, and a few bars shown


def test_the_summary_says_when_a_threshold_cut_bars_off():
    output = run("-", "--threshold", 1.2, input=SQUARE + "0,0\n1,1\n").stdout
    assert "[1, inf)" in output
    assert "cut off by the threshold 1.2" in output
    assert "cut off" not in run("square.csv", "--threshold", 2).stdout


def test_the_flags_reach_the_computation():
    document = json.loads(run("q.csv", "--dim", 2, "--modulus", 3, "--json").stdout)
    assert (document["maxdim"], document["coeff"]) == (2, 3)
    output = run("square.csv", "--metric", "cityblock", "--threads", 1, "-o", "-").stdout
    assert bars(output, "ordinary", 1) == [[1, 2]]
    output = run("square.csv", "--filtration", "cech", "--json").stdout
    assert bars(output, "ordinary", 1) == [pytest.approx([0.5, 0.5**0.5])]
    assert bars(run("rp2.json", "--steenrod", "--json").stdout, "steenrod", 2) == [[0, None]]
    assert bars(run("rp2.json", "--relative", "--json").stdout, "cup", 2) == [[None, 0]]


def test_json_output_and_save_are_one_format():
    printed = run("q.csv", "--json", "--output", "out.json").stdout
    cuppers.persistence(cuppers.read("q.csv")).save("saved.json")
    assert printed == Path("out.json").read_text() == Path("saved.json").read_text()


def test_one_bad_file_loses_no_other_result():
    result = run("q.csv", "absent.csv", "square.csv", "--output", "results")
    assert result.exit_code == 2
    assert "error: absent.csv" in result.stderr
    assert sorted(os.listdir("results")) == ["q.csv.json", "square.csv.json"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("q.csv -o absent/out.json", "folder does not exist"),
        ("q.csv -o ./q.csv", "is an input"),
        ("rp2.json --vertex-values q.csv -o q.csv", "is an input"),
        ("rp2 rp2.json -o .", "is an input"),
        ("q.csv square.csv -o out.json", "must be a folder"),
        ("q.csv ./q.csv -o out", "would share"),
        ("- -", "only once"),
        ("q.csv --coeff 4", "prime"),
        ("q.csv --threshold nan", "threshold"),
        ("q.csv --coeff 3 --steenrod", "--steenrod"),
        ("q.csv --filtration cech --landmarks 2", "--landmarks"),
    ],
)
def test_a_bad_request_is_one_line_before_any_file_is_read(arguments, message):
    result = run(*arguments.split())
    (line,) = result.stderr.splitlines()
    assert (result.exit_code, result.stdout) == (2, "")
    assert line.startswith("error: ")
    assert message in line
    assert Path("q.csv").read_text() == Q


def test_a_warning_is_a_plain_line():
    result = run("-", input="0,0,0,0\n1,0,0,0\n5,2,0,0\n4,6,3,0\n")
    assert result.exit_code == 0
    assert result.stderr.splitlines()[1].startswith("warning: ")
    assert ".py" not in result.stderr


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "meshio.vtu", None)
    result = run("-", input='<VTKFile type="UnstructuredGrid">')
    assert result.exit_code == 2
    assert "[mesh]" in result.stderr


def test_an_interrupt_is_quiet(monkeypatch):
    def interrupted(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(files, "filtration_in", interrupted)
    result = run("q.csv", "square.csv")
    assert (result.exit_code, result.output) == (130, "")


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        result = process("square.csv", stdout=pipe)
    assert result.stderr == "square.csv: 4 points in 2 dimensions\n"


def test_a_terminal_without_unicode_is_no_error():
    environment = {**os.environ, "PYTHONIOENCODING": "latin-1"}
    arguments = "square.csv", "--filtration", "cech"
    assert process(*arguments, stdout=subprocess.PIPE, env=environment).returncode == 0


def test_the_projective_plane_has_the_bar_that_a_separate_program_found(data):
    result = run(data / "ripser/rp2_600.lower_distance_matrix.csv", "--json")
    assert "600 × 600 distance matrix" in result.stderr
    assert bars(result.stdout, "cup", 2) == [pytest.approx([0.374, 1.048], abs=1e-3)]


def test_a_volume_with_every_option_of_a_grid():
    np.save("box.npy", np.random.default_rng(0).random((5, 6, 7)))
    flags = "--periodic", "all", "--superlevel", "--cells", "vertices", "--min-length", 0.2
    grid = cuppers.Cubical(np.load("box.npy"), cells="vertices", periodic=True, superlevel=True)
    run("box.npy", *flags, "-o", "box.json")
    loaded, expected = cuppers.load("box.json"), cuppers.persistence(grid, min_length=0.2)
    assert len(loaded.cup()) > 3 and loaded.cup() == expected.cup()
    assert loaded.cup()[0].birth_cell == expected.cup()[0].birth_cell
    assert "Products were not computed" in run("box.npy", "--no-products").stdout


def test_the_borromean_rings_from_a_mask():
    np.save("rings.npy", ~cuppers.spaces.link_complement("borromean"))
    output = run("rings.npy", "--from-mask", "--superlevel", "--massey", "--json").stdout
    assert sum(birth <= 0 < death for birth, death in bars(output, "massey", 2)) == 2
    assert "--min-length" in run("rings.npy", "--massey", "--min-length", 1).stderr


def test_a_period_and_weights():
    assert bars(run("square.csv", "--period", "1.25,inf", "--json").stdout, "ordinary", 0)[2] == [
        0,
        0.25,
    ]
    assert bars(run("square.csv", "--dtm", 2, "--json").stdout, "ordinary", 0)[0][
        0
    ] == pytest.approx(2**0.5)


def test_loops_and_surfaces_are_exported():
    assert run(EXAMPLES / "torus.csv", "--export", "torus.vtk").exit_code == 0
    assert cuppers.shape(cuppers.read("torus.vtk")).betti[2] >= 1
    assert ".ply or .vtk" in run("square.csv", "--export", "a.stl").stderr
    assert "no coordinates" in run("q.csv", "--export", "q.ply").stderr
    run("square.csv", EXAMPLES / "torus.csv", "--export", "all", "--jobs", 2)
    assert sorted(os.listdir("all")) == ["square.csv.ply", "torus.csv.ply"]


def test_shape_names_a_surface_and_chooses_a_scale_for_points():
    def shape(*arguments):
        return CliRunner().invoke(main, ["shape", *arguments], catch_exceptions=False)

    assert shape("rp2.json").stdout.startswith("rp2.json: projective plane, non-orientable")
    assert json.loads(shape("rp2.json", "--json").stdout)["torsion"] == [[], [2], []]
    assert json.loads(shape("square.csv", "--at", "1", "--json").stdout)["betti"] == [1, 1, 0]
    chosen = json.loads(shape("square.csv", "--json").stdout)
    assert (chosen["betti"], chosen["at"], chosen["stretch"]) == ([1, 1, 0], 1.2, [1, 2**0.5])
