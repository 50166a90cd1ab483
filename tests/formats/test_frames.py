"""Trajectories: `cuppers.frames`, and `cuppers run --frames`."""

import gzip
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import cuppers
from cuppers.cli import main
from cuppers.errors import InputError

ase = pytest.importorskip("ase")
ase_io = pytest.importorskip("ase.io")


def frame(k):
    """Two oxygens that are 2 + k apart across the side of a cell that grows."""
    places = [[1, 0, 0], [9, 0, 0], [5, 5, 5]]
    return ase.Atoms("O2H", places, cell=[10 + k, 20, 20], pbc=True)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ase_io.write("md.xyz", [frame(k) for k in range(4)])


def run(*arguments):
    return CliRunner().invoke(main, ["run", "--select", "O", *arguments], catch_exceptions=False)


def death(document):
    Path("one.json").write_text(json.dumps(document))
    return np.asarray(cuppers.load("one.json").ordinary(0))[1, 1]


@pytest.mark.parametrize("name", ["a.xyz", "a.xyz.gz", "a.pdb", "a.traj", "a.gro", "a.lammpstrj"])
def test_each_frame_has_its_own_cell(name):
    if name == "a.gro":
        for k in range(4):
            ase_io.write("one.gro", frame(k))
            with open(name, "a") as file:
                file.write(Path("one.gro").read_text())
    elif name == "a.lammpstrj":
        text = (
            "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS pp pp pp\n"
            "0 {}\n0 20\n0 20\nITEM: ATOMS id element x y z\n1 O 1 0 0\n2 O 9 0 0\n"
        )
        Path(name).write_text("".join(text.format(10 + k) for k in range(4)))
    else:
        ase_io.write(name, [frame(k) for k in range(4)])
    found = list(cuppers.frames(name, select="O", period="cell"))
    assert [each.period[0] for each in found] == pytest.approx([10, 11, 12, 13])
    assert all(len(each.points) == 2 for each in found)
    assert cuppers.read(name, frame=2, period="cell").period == found[2].period


@pytest.mark.parametrize(
    ("which", "sides"),
    [("1::2", [11, 13]), (slice(-2, None), [12, 13]), (range(3), [10, 11, 12]), ("3:99", [13])],
)
def test_frames_are_chosen_as_a_slice_chooses(which, sides):
    assert [each.period[0] for each in cuppers.frames("md.xyz", which)] == sides


@pytest.mark.parametrize("which", ["::-1", "::0", "1", "a:b", 3, slice(0.5, 2), "7:9"])
def test_a_choice_of_no_frames_is_an_error(which):
    with pytest.raises(InputError, match="frame"):
        list(cuppers.frames("md.xyz", which))


def test_only_atoms_have_frames():
    Path("a.csv").write_text("0.5,1\n2,3\n")
    with pytest.raises(InputError, match="needs a file of atoms"):
        list(cuppers.frames("a.csv"))


# In a process of its own, since the threads that other tests leave behind allocate too.
PEAKS = """
import sys, tracemalloc, cuppers
list(cuppers.frames("md.xyz"))  # which imports what is needed
for name in sys.argv[1:]:
    tracemalloc.start()
    print(sum(1 for _ in cuppers.frames(name, "::10")), tracemalloc.get_traced_memory()[1])
    tracemalloc.stop()
"""


def test_memory_does_not_grow_with_the_frames():
    one = "500\n\n" + "C 0.123456789 0.123456789 0.123456789\n" * 500
    for length in 30, 130:
        Path(f"{length}.xyz.gz").write_bytes(gzip.compress(one.encode() * length, 1))
    printed = subprocess.check_output([sys.executable, "-c", PEAKS, "30.xyz.gz", "130.xyz.gz"])
    few, low, many, high = map(int, printed.split())
    assert (few, many) == (3, 13) and high - low < 5 * len(one)


@pytest.mark.parametrize("workers", [(), ("--jobs", "2")])
def test_the_command_runs_a_batch_over_the_frames(workers):
    lines = run("md.xyz", "--frames", "1:", "--json", *workers).stdout.splitlines()
    documents = list(map(json.loads, lines))
    assert [each["frame"] for each in documents] == [1, 2, 3]
    assert list(map(death, documents)) == pytest.approx([1.5, 2, 2.5])


def test_a_batch_resumes_as_its_trajectory_grows():
    assert run("md.xyz", "--frames", "all", "-o", "out").exit_code == 0
    ase_io.write("md.xyz", [frame(k % 4) for k in (1, *range(1, 20))])
    again = run("md.xyz", "--frames", "all", "-o", "out")
    assert again.stderr.count("already done") == 3
    assert death(json.loads(Path("out/md.xyz.000000.json").read_text())) == pytest.approx(1.5)
    last = run("md.xyz", "--frames", "all", "-o", "out")
    assert last.stderr.count("already done") == last.stdout.count("md.xyz, frame") == 20


def test_a_damaged_frame_loses_no_other():
    text = Path("md.xyz").read_text().replace('"11.0', '"eleven')
    Path("md.xyz").write_text(text[:-70])
    result = run("md.xyz", "--frames", "all", "--json")
    assert [json.loads(line)["frame"] for line in result.stdout.splitlines()] == [0, 2]
    assert "md.xyz, frame 1: the XYZ file is damaged" in result.stderr
    assert "cut short: a frame claims 3 atoms" in result.stderr and result.exit_code == 2


def test_a_frames_result_replaces_no_file_of_the_users():
    Path("out").mkdir()
    Path("out/md.xyz.000001.json").write_text("mine")
    assert "--force" in run("md.xyz", "--frames", "all", "-o", "out").stderr
    assert Path("out/md.xyz.000001.json").read_text() == "mine"
