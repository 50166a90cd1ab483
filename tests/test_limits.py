"""Jobs that cannot fit, and jobs that run long."""

import io
import os
import pickle
import re
import signal
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import samples
from scipy import sparse

from cuppers import Filtration, Rips, TooLargeError, persistence
from cuppers._impl.support import system, watch

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits and signals")
NOISE = np.random.default_rng(0).random(330 * 329 // 2)  # its core in degree 3 takes gigabytes


def python(code, **options):
    prelude = (
        "import cuppers, numpy as np\nfrom cuppers._impl.support import system\n"
        "cuppers.persistence, cuppers.Rips\nrng = np.random.default_rng(0)\n"
    )
    command = [sys.executable, "-c", prelude + textwrap.dedent(code)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options)


@pytest.mark.parametrize(
    "job",
    [
        lambda points: persistence(points),
        lambda points: persistence(Rips(points, threshold=1.5)),
        lambda points: Rips(points, metric="cityblock"),
        lambda points: Rips(points, metric="cosine", threshold=0.5),
        lambda points: Rips(np.broadcast_to(1.0, (10**6, 10**6)), metric="precomputed"),
        lambda points: Rips(
            sparse.coo_array(([1.0], ([0], [10**12 - 1])), (10**12,) * 2), metric="precomputed"
        ),
        lambda points: Filtration.from_facets([range(60)]),
        lambda points: Filtration.from_facets([range(10**12)]),
        lambda points: Filtration([(tuple(range(60)), 0)]),
    ],
)
def test_what_cannot_fit_is_foreseen(job):
    with pytest.raises(TooLargeError, match=r"threshold|landmarks|maxdim"):
        job(np.random.default_rng(0).random((200_000, 10)))


@pytest.mark.parametrize("threads", [1, 3])
def test_a_core_that_outgrows_the_free_memory_is_stopped(threads, monkeypatch):
    monkeypatch.setattr(system, "machine_memory", lambda: 40_000_000)
    with pytest.raises(TooLargeError, match=r"threshold.*landmarks.*maxdim"):
        persistence(Rips(NOISE, metric="precomputed"), maxdim=3, threads=threads)
    assert len(persistence(Filtration.from_facets(samples.TORUS)).cup()) == 1


@on_linux
@pytest.mark.parametrize("spare", [5, 150])
def test_ulimit_gives_an_error_and_not_a_crash(spare):
    child = python(f"""
        import resource
        rips = cuppers.Rips(rng.random(330 * 329 // 2), metric="precomputed")
        used = system.field("/proc/self/status", "VmSize")
        resource.setrlimit(resource.RLIMIT_AS, (used + {spare} * 2**20, -1))
        try:
            cuppers.persistence(rips, maxdim=3, threads=4)
        except cuppers.TooLargeError:
            print(len(cuppers.persistence([[0], [1]]).ordinary()))
    """)
    assert child.communicate() == ("2\n", None) and child.returncode == 0


@on_linux
@pytest.mark.parametrize("spare", [90, 120, 140, 400])
def test_many_threads_under_ulimit_give_the_answer(spare):
    child = python(f"""
        import resource
        points = rng.random((1500, 2))
        used = system.field("/proc/self/status", "VmSize")
        resource.setrlimit(resource.RLIMIT_AS, (used + {spare} * 2**20, -1))
        print(len(cuppers.persistence(points, threads=16).ordinary(0)))
    """)
    assert child.communicate() == ("1500\n", None) and child.returncode == 0


def test_a_threshold_needs_nothing_that_is_n_by_n(monkeypatch):
    monkeypatch.setattr(system, "machine_memory", lambda: 110_000_000)  # 4 bytes a pair are 128 MB
    points = np.random.default_rng(0).random((8000, 2))
    assert len(persistence(Rips(points, threshold=0.087), threads=2).ordinary(0)) == 8000


def test_python_may_exit_while_a_daemon_thread_computes():
    child = python("""
        import threading, time
        from cuppers._impl.support.watch import Watch

        reports = threading.Semaphore(0)
        Watch.report = lambda *_: reports.release()

        class SlowToGo:  # so that the thread asks for the GIL while Python exits
            def __del__(self, sleep=time.sleep):
                sleep(0.3)

        lingering = SlowToGo()
        rips = cuppers.Rips(rng.random(330 * 329 // 2), metric="precomputed")
        work = lambda: cuppers.persistence(rips, maxdim=3, threads=2)
        threading.Thread(target=work, daemon=True).start()
        reports.acquire()
    """)
    assert child.communicate() == ("", None) and child.returncode == 0


@on_linux
def test_ctrl_c_stops_the_core_and_leaves_the_interpreter_usable():
    child = python(
        """
        from cuppers._impl.support.watch import Watch

        stages = iter(["running"])
        Watch.report = lambda *_: [print(stage, flush=True) for stage in stages]
        rips = cuppers.Rips(rng.random(330 * 329 // 2), metric="precomputed")
        try:
            while True:
                cuppers.persistence(rips, maxdim=3, threads=2)
        except KeyboardInterrupt:
            print(len(cuppers.persistence([[0], [1]]).ordinary()))
    """,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    try:
        assert child.stdout.readline() == "running\n"
        os.kill(child.pid, signal.SIGINT)
        assert child.communicate()[0] == "2\n"
    finally:
        child.kill()


def test_threads_may_share_filtrations_and_results():
    rips = Rips(samples.torus_points(200, np.random.default_rng(0)))
    shared = persistence(rips)

    def work(_):
        return (
            samples.answers(persistence(rips)),
            samples.answers(shared),
            shared.cup()[0].factors[0].cocycle().tolist(),
        )

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(work, range(12)))
    assert found == [work(0)] * 12


def test_threads_that_wake_an_unpickled_result_share_one_ring():
    result = persistence(samples.torus_points(600, np.random.default_rng(0)))
    twin = pickle.loads(pickle.dumps(result))
    with ThreadPoolExecutor(8) as pool:
        loops = list(pool.map(lambda _: twin.ring(1).elements(1), range(8)))
    assert all(loops[0][0] * each[1] for each in loops)


@pytest.mark.parametrize(
    ("terminal", "progress", "quiet", "shown"),
    [
        (True, None, 0, True),
        (False, None, 0, False),
        (True, False, 0, False),
        (False, True, 0, True),
        (True, True, 1e9, False),
    ],
)
def test_progress_shows_only_where_and_when_it_is_wanted(
    terminal, progress, quiet, shown, monkeypatch
):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(watch, "_QUIET_SECONDS", quiet)
    with watch.Watch("", progress=progress) as watching:
        watching.report("reducing", 0.5)
    assert bool(re.search(r"50%.* reducing", stream.getvalue())) == shown
    assert stream.getvalue().endswith(" \r") if shown else not stream.getvalue()
