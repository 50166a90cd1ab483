"""Batches keep their order, lose nothing to a bad input or a dead worker, and resume safely."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from distributed import Client

import cuppers
from cuppers import spaces
from cuppers._impl.batch import blocks
from cuppers._impl.batch import files as batch_files
from cuppers.analysis import many, persistence_many, quasiperiodicity_blocks
from cuppers.cli import main

SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])


@pytest.fixture(autouse=True)
def no_blocks(monkeypatch):
    """These inputs are small, and must reach the workers all the same."""
    monkeypatch.setattr(blocks, "sift", lambda inputs, *_: enumerate(inputs))


@pytest.fixture
def flags(workers):
    if "client" in workers:
        return ["--scheduler", workers["client"].scheduler.address]
    return ["--jobs", "2"] if workers else []


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Squares of sides 1, 2 and 3, whose loops are born at those values."""
    monkeypatch.chdir(tmp_path)
    names = ["a/square.csv", "b/square.csv", "b/third.csv"]
    for side, name in enumerate(names, 1):
        Path(name).parent.mkdir(exist_ok=True)
        np.savetxt(name, side * SQUARE, delimiter=",")
    return names


def births(results):
    return [result.ordinary(1)[0].birth for result in results]


def run(*arguments):
    return CliRunner().invoke(main, ["run", *arguments], catch_exceptions=False)


def counting(monkeypatch, module, name, interrupt_at=None):
    """The calls of a function from now on. One of them may meet a Ctrl-C."""
    calls, function = [], getattr(module, name)

    def counted(*arguments):
        calls.append(arguments)
        if len(calls) == interrupt_at:
            raise KeyboardInterrupt
        return function(*arguments)

    monkeypatch.setattr(module, name, counted)
    return calls


def test_results_come_in_order_and_have_cocycles(workers):
    results = persistence_many((side * SQUARE for side in range(1, 41)), coeff=3, **workers)
    assert births(results) == list(range(1, 41))
    assert results[-1].coeff == 3
    assert len(results[-1].ordinary(1)[0].cocycle())


def test_a_bad_input_has_its_error_in_its_place(workers, files):
    noise = np.random.default_rng(0).normal(size=(500_000, 8))
    inputs = [SQUARE, [[0, np.nan]], "absent.csv", files[1], noise]
    with pytest.warns(UserWarning, match="failed") as warned:
        first, nan, absent, second, huge = persistence_many(inputs, **workers)
    assert births([first, second]) == [1, 2]
    assert (type(nan), type(absent)) == (cuppers.InputError, cuppers.InputError)
    assert isinstance(huge, cuppers.TooLargeError)
    assert [str(w.message).split(":")[0] for w in warned] == ["input 1", "input 2", "input 4"]


def test_the_warnings_of_workers_reach_the_caller_once(workers):
    with pytest.warns(UserWarning, match="inputs 0, 1: the relative products are trivial"):
        persistence_many([SQUARE, SQUARE], relative=True, **workers)


def test_blocks_of_a_signal_score_the_same_on_any_workers(workers):
    series = np.sin(np.arange(600) / 2) + np.sin(np.arange(600) / 5**0.5 / 2)
    alone = quasiperiodicity_blocks(series, 300, landmarks=150)
    shared = quasiperiodicity_blocks(series, 300, landmarks=150, **workers)
    assert [b.score for b in shared] == pytest.approx([b.score for b in alone])


def test_a_worker_killed_on_the_way_loses_nothing(client):
    clouds = [spaces.sample_torus(300, seed=seed) for seed in range(40)]
    victim = min(client.run(os.getpid).values())

    def killing_half_way():
        yield from clouds[:20]
        os.kill(victim, signal.SIGKILL)
        yield from clouds[20:]

    results = persistence_many(killing_half_way(), client=client)
    assert [r.cup() for r in results] == [cuppers.persistence(cloud).cup() for cloud in clouds]
    assert victim not in client.run(os.getpid).values()


def test_losing_the_cluster_keeps_the_results_that_had_arrived(client):
    def closing_half_way(own):
        yield from [SQUARE] * 30
        own.close()
        yield from [SQUARE] * 30

    own = Client(client.scheduler.address, set_as_default=False)
    with pytest.warns(UserWarning, match="scheduler went away"):
        results = persistence_many(closing_half_way(own), client=own)
    assert len(results) == 60
    assert {type(result) for result in results} == {cuppers.Persistence, ConnectionError}


def test_a_loop_imports_neither_joblib_nor_dask():
    code = (
        "import sys; sys.modules.update(joblib=None, distributed=None); import cuppers;"
        "print(cuppers.analysis.persistence_many([[[0], [1]]])[0].ordinary(0)[1].death)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "1.0\n"


@pytest.mark.parametrize(
    ("inputs", "options", "message"),
    [
        (SQUARE, {}, r"write \[points\]"),
        ("a.csv", {}, "list of inputs"),
        ([SQUARE], {"coeff": 4}, "prime"),
        ([SQUARE], {"n_jobs": 0}, "n_jobs"),
        ([SQUARE], {"client": "scheduler"}, "distributed.Client"),
        ([SQUARE], {"output": __file__}, "cannot make the folder"),
    ],
)
def test_a_bad_request_is_raised_and_not_blamed_on_an_input(inputs, options, message):
    with pytest.raises(cuppers.InputError, match=message):
        persistence_many(inputs, **options)


def test_an_interrupted_batch_computes_only_what_is_left(tmp_path, monkeypatch):
    squares = [side * SQUARE for side in (1, 2, 3, 4)]
    calls = counting(monkeypatch, many, "_compute", interrupt_at=3)
    with pytest.raises(KeyboardInterrupt):
        persistence_many(squares, output=tmp_path)
    results = persistence_many(squares, output=tmp_path)
    assert births(results) == [1, 2, 3, 4]
    assert len(calls) == 3 + 2
    assert len(results[0].ordinary(1)[0].cocycle())
    assert births([cuppers.load(tmp_path / "000003.json")]) == [4]


def test_a_result_of_other_input_or_options_is_never_resumed(tmp_path):
    persistence_many([SQUARE], output=tmp_path)
    assert births(persistence_many([5 * SQUARE], output=tmp_path)) == [5]
    assert persistence_many([5 * SQUARE], coeff=3, output=tmp_path)[0].coeff == 3
    cut = cuppers.Rips(5 * SQUARE, threshold=6)
    assert persistence_many([cut], coeff=3, output=tmp_path)[0].ordinary(1)[0].death == np.inf


def test_the_command_prints_in_order_and_saves_namesakes_apart(files, flags):
    Path("bad.csv").write_text("0,0\n1,NA\n2,5\n3,1\n")
    ended = run(files[0], "bad.csv", "absent.csv", *files[1:], "--json", "-o", "out", *flags)
    assert ended.exit_code == 2
    assert [json.loads(line)["input"] for line in ended.stdout.splitlines()] == files
    errors = [line.split(": ")[1] for line in ended.stderr.splitlines() if line.startswith("error")]
    assert errors == ["bad.csv", "absent.csv"]
    assert births(cuppers.load(f"out/{name}.json") for name in files) == [1, 2, 3]
    again = run(*files, "--json", "-o", "out", *flags)
    assert (again.stdout, again.stderr.count("already done")) == (ended.stdout, 3)


def test_the_command_brings_back_steenrod_squares_and_warnings(files, flags):
    ended = run(*files, "--steenrod", "--relative", "--json", *flags)
    assert ended.stdout == run(*files, "--steenrod", "--relative", "--json").stdout
    assert (ended.stdout.count('"steenrod"'), ended.stderr.count("warning: ")) == (3, 3)


@pytest.mark.parametrize("address", ["bogus://127.0.0.1:1", "127.0.0.1:port", ""])
def test_what_is_no_address_is_refused_without_connecting(files, address):
    ended = run(*files, "--scheduler", address)
    assert (ended.exit_code, ended.stderr.count("\n")) == (2, 1)
    assert "--scheduler is an address" in ended.stderr


def test_the_interrupted_command_computes_only_what_is_left(files, monkeypatch):
    expected = run(*files).stdout
    calls = counting(monkeypatch, batch_files, "_compute", interrupt_at=3)
    assert run(*files, "-o", "out").exit_code == 130
    assert run(*files, "-o", "out", "--threads", "1").stdout == expected
    assert [task.path for _, task, _ in calls[3:]] == files[2:]


def test_the_command_redoes_what_has_changed_or_is_damaged(files):
    run(*files, "-o", "out")
    status = os.stat(files[0])
    np.savetxt(files[0], 7 * SQUARE, delimiter=",")
    os.utime(files[0], ns=(status.st_atime_ns, status.st_mtime_ns))
    saved = Path(f"out/{files[1]}.json")
    saved.write_text(saved.read_text()[:-20])
    assert run(*files, "-o", "out").stderr.count("already done") == 1
    assert births(cuppers.load(f"out/{name}.json") for name in files) == [7, 2, 3]
    for option in (["--coeff", "3"], ["--threshold", "9"], ["--columns", "2,1"], ["--steenrod"]):
        run(*files, "-o", "out")
        assert "already done" not in run(*files, "-o", "out", *option).stderr


def test_the_command_redoes_a_complex_whose_vertex_values_changed(files):
    Path("loop.json").write_text("[[0, 1], [1, 2], [0, 2]]")
    for last in (5, 6):
        Path("values.txt").write_text(f"0\n1\n{last}\n")
        run("loop.json", "--vertex-values", "values.txt", "-o", "out/")
        assert births([cuppers.load("out/loop.json.json")]) == [last]
