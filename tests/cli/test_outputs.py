"""No command loses a user's file, shows an old result as new, or lets a name act on a terminal."""

import json
import os
from pathlib import Path
from xml.etree import ElementTree

import pytest
import samples
from click.testing import CliRunner
from matplotlib.figure import Figure

import cuppers
from cuppers.analysis import persistence_many
from cuppers.cli import main

SQUARE = samples.csv(samples.U)
OUTPUTS = [
    ("-o", "m.json"),
    *(("--plot", f"m.{suffix}") for suffix in ("png", "pdf", "svg")),
    *(("--export", f"m.{suffix}") for suffix in ("ply", "vtk")),
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "a.csv", "b.csv":
        Path(name).write_text(SQUARE)


def run(*arguments):
    return CliRunner().invoke(main, ["run", *arguments], catch_exceptions=False, color=True)


def test_a_forgotten_output_name_destroys_nothing():
    ended = run("-o", "a.csv", "b.csv")
    assert (ended.exit_code, Path("a.csv").read_text()) == (2, SQUARE)
    assert "a.csv exists" in ended.stderr and "--force" in ended.stderr


@pytest.mark.parametrize(("flag", "name"), OUTPUTS)
def test_only_our_own_file_is_replaced_without_force(flag, name):
    if flag == "--plot":
        Figure().savefig(name)
    else:
        Path(name).write_text("ply\nformat ascii 1.0\ncomment my mesh, for cuppers\n")
    theirs = Path(name).read_bytes()
    assert (run("a.csv", flag, name).exit_code, Path(name).read_bytes()) == (2, theirs)
    assert run("a.csv", flag, name, "--force").exit_code == 0
    assert Path(name).read_bytes() != theirs
    assert run("b.csv", flag, name).exit_code == 0


def test_a_users_file_in_a_batch_folder_or_behind_a_link_is_kept():
    os.mkdir("out")
    Path("mine.json").write_text("[1, 2]")
    os.symlink("../mine.json", "out/b.csv.json")
    assert run("a.csv", "b.csv", "-o", "out").exit_code == 2
    Path("out/000000.json").write_text("[3]")
    with pytest.warns(UserWarning, match="did not write it"):
        persistence_many([samples.U], output="out")
    assert [Path(name).read_text() for name in ("mine.json", "out/000000.json")] == [
        "[1, 2]",
        "[3]",
    ]


def test_force_never_replaces_an_input_nor_one_output_another():
    assert "is an input" in run("a.csv", "-o", "a.csv", "--force").stderr
    assert "both write" in run("a.csv", "-o", "m.png", "--plot", "./m.png", "--force").stderr
    assert sorted(os.listdir()) == ["a.csv", "b.csv"] and Path("a.csv").read_text() == SQUARE


def test_an_empty_file_as_from_mktemp_is_replaced():
    Path("empty").touch()
    assert run("a.csv", "-o", "empty").exit_code == 0
    assert cuppers.load("empty").ordinary(1)[0].birth == 1


@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_text("0,0\n1,NA\n2,5\n")])
def test_the_old_results_of_an_input_that_now_fails_are_renamed_and_never_deleted(spoil):
    for _ in range(2):
        Path("a.csv").write_text(SQUARE)
        assert run("a.csv", "b.csv", "-o", "out", "--export", "out").exit_code == 0
        spoil(Path("a.csv"))
        assert "out/a.csv.json." in run("a.csv", "b.csv", "-o", "out", "--export", "out").stderr
    stale = [f"a.csv.{kind}{number}.stale" for kind in ("json", "ply") for number in (".2", "")]
    assert sorted(os.listdir("out")) == [*stale, "b.csv.json", "b.csv.ply"]


def test_a_batch_in_python_renames_them_too():
    persistence_many([samples.U, samples.U], output="out")
    with pytest.warns(UserWarning, match="failed"):
        persistence_many([[[float("nan")]], samples.U], output="out")
    assert sorted(os.listdir("out")) == ["000000.json.stale", "000001.json"]


def test_a_resumed_batch_repeats_its_warnings():
    first, second = (run("a.csv", "b.csv", "--relative", "-o", "out").stderr for _ in range(2))
    warnings = [line for line in first.splitlines() if line.startswith("warning")]
    assert len(warnings) == second.count("already done") == 2 and "--maxdim 1" in warnings[0]
    assert [line for line in second.splitlines() if line.startswith("warning")] == warnings
    for _ in range(2):
        with pytest.warns(UserWarning, match="trivial.*maxdim=1"):
            persistence_many([samples.U], relative=True, output="more")


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("a\x1b]0;x\x07.csv", r"a\x1b]0;x\x07.csv"),
        ("a\nb\x9b\u202e.csv", r"a\nb\x9b\u202e.csv"),
        (os.fsdecode(b"\xff.csv"), r"\udcff.csv"),
        ("$\\frac$ <é>&.csv", "$\\frac$ <é>&.csv"),
    ],
)
def test_a_files_name_stays_text(name, shown):
    Path(name).write_text(SQUARE)
    for _ in range(2):  # the second time, it names the result that was there
        ended = run(name, "absent" + name, "-o", "out")
        assert shown in ended.stdout and f"error: absent{shown}: " in ended.stderr
        assert ended.output.replace("\n", "").isprintable()
    assert run(name, "--plot", "a.svg").exit_code == 0
    assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")
    assert json.loads(run(name, "b.csv", "--json").stdout.splitlines()[0])["input"] == name
