"""A command that is stopped, or cannot write, says so in its status and leaves nothing behind.

Each signal is sent from a known place in the program. A child's pipes close only when the last of
its workers has gone, so reading them to the end shows that none is left.
"""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")
TORUS = str(Path(__file__).resolve().parents[2] / "examples" / "torus.csv")

# Python imports this as it starts, in the command and in each of its workers.
HOOK = """
import os, signal, sys, time

def hook(event, arguments, sent=[]):
    is_worker = "--process-name" in sys.orig_argv
    if not sent and ({when}):
        sent.append(True)
        {send}
        time.sleep(3600 if is_worker else 0)

sys.addaudithook(hook)
"""


def command(*arguments, environment=(), **options):
    return subprocess.run(
        [sys.executable, "-m", "cuppers", *arguments],
        env={**os.environ, **dict(environment)},
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )


def signalled(folder, when, send, *arguments):
    (folder / "sitecustomize.py").write_text(HOOK.format(when=when, send=send))
    ended = command(
        *arguments,
        environment={"PYTHONPATH": f"{folder}{os.pathsep}{os.environ.get('PYTHONPATH', '')}"},
        stdout=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    return ended.returncode, ended.stderr


@pytest.mark.parametrize("module", ["click", "scipy.spatial"])
def test_ctrl_c_during_an_import_is_quiet(module, tmp_path):
    when = f"event == 'import' and arguments[0] == {module!r}"
    send = "os.kill(os.getpid(), signal.SIGINT)"
    status, said = signalled(tmp_path, when, send, "run", TORUS, "--metric", "cityblock")
    assert status == 130
    assert all(line.startswith(TORUS) for line in said.splitlines())


STARTING = "is_worker and event == 'import' and arguments[0] == 'joblib'"
WORKING = "is_worker and event == 'pickle.find_class' and arguments[1] == 'on_worker'"


@pytest.mark.parametrize(
    ("when", "send", "status"),
    [
        (STARTING, "os.killpg(0, signal.SIGINT)", 130),
        (WORKING, "os.kill(os.getsid(0), signal.SIGTERM)", 143),
    ],
)
def test_a_signal_stops_every_worker_quietly(when, send, status, tmp_path):
    assert signalled(tmp_path, when, send, "run", TORUS, TORUS, "--jobs", "2") == (status, "")


def test_workers_end_when_the_command_is_killed_outright(tmp_path):
    send = "os.kill(os.getsid(0), signal.SIGKILL)"
    status, _ = signalled(tmp_path, WORKING, send, "run", TORUS, TORUS, "--jobs", "2")
    assert status == -signal.SIGKILL


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("arguments", [["run", TORUS, "--json"], ["--help"]])
def test_output_that_is_cut_short_is_a_failure(arguments, unbuffered, tmp_path):
    import resource

    with open(tmp_path / "out", "wb") as file:
        ended = command(
            *arguments,
            environment={"PYTHONUNBUFFERED": unbuffered, "PYTHONDONTWRITEBYTECODE": "1"},
            stdout=file,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
        )
    assert (ended.returncode, ended.stderr.splitlines()[-1]) == (2, "error: file too large")
