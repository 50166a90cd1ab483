"""Whatever a worker or its input does, every input has one outcome, and nothing waits for ever."""

import os
import threading

import dask
import joblib
import pytest
from distributed import Client

import cuppers
from cuppers._impl.batch.parallel import outcomes, run_all
from cuppers._impl.support import memory, share, system
from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import option

on_workers = pytest.mark.parametrize("workers", ["joblib", "dask"], indirect=True)


def ends(function, inputs, **workers):
    """The value or the error of each input."""
    ended = sorted(outcomes(function, inputs, **workers), key=lambda outcome: outcome.index)
    assert [outcome.index for outcome in ended] == list(range(len(inputs)))
    return [outcome.error or outcome.value for outcome in ended]


@on_workers
def test_an_input_that_always_kills_its_worker_fails_alone(workers):
    found = ends(lambda number: os._exit(1) if number == 2 else -number, range(8), **workers)
    assert isinstance(found.pop(2), cuppers.TooLargeError)
    assert found == [0, -1, -3, -4, -5, -6, -7]


def test_the_first_error_is_raised_where_all_results_are_needed(workers):
    with pytest.raises(ValueError, match="'x'"):
        run_all(int, ["1", "x", "3"], **workers)


def test_an_error_in_drawing_the_inputs_is_raised_after_the_outcomes_before_it(workers):
    arriving = outcomes(abs, (6 // n for n in (1, 2, 3, 0)), **workers)
    assert {next(arriving).value for _ in range(3)} == {6, 3, 2}
    with pytest.raises(ZeroDivisionError):
        next(arriving)


@on_workers
def test_an_error_that_does_not_survive_pickling_keeps_its_cause(workers):
    class Fussy(ValueError):
        def __init__(self, row, column):
            super().__init__(f"bad at {row}, {column}")

    def fail(how):
        if how == "unpickling":
            raise Fussy(1, 2)
        error = OSError("locked")
        error.lock = threading.Lock()
        raise error

    fussy, locked = ends(fail, ["unpickling", "pickling"], **workers)
    assert (type(fussy), str(fussy)) == (ValueError, "Fussy: bad at 1, 2")
    assert str(locked) == "OSError: locked"


def test_an_input_that_does_not_survive_pickling_fails_alone_with_its_cause():
    class Spoilt:
        def __reduce__(self):
            return int, ("spoilt",)

    first, lock, spoilt, last = ends(str, [1, threading.Lock(), Spoilt(), 4], n_jobs=2)
    assert (first, last) == ("1", "4")
    assert "lock" in str(lock)
    assert "'spoilt'" in str(spoilt)


def test_a_worker_warns_the_caller(workers):
    with pytest.warns(UserWarning, match="^min_length$"):
        run_all(lambda keyword: warn(option(keyword)), ["min_length"], **workers)


@on_workers
def test_a_worker_takes_one_thread(workers):
    assert run_all(lambda _: share.threads(), [0], **workers) == [1]


def test_workers_split_the_memory_and_an_input_that_needs_more_runs_alone(monkeypatch):
    def take(size):
        memory.require(size, "it", "take less")
        return memory.available()

    monkeypatch.setattr(system, "machine_memory", lambda: 100_000_000)
    with joblib.parallel_config("threading"):
        small, large, huge = ends(take, [20e6, 60e6, 90e6], n_jobs=2)
    assert (small, large) == (42_500_000, 85_000_000)
    assert isinstance(huge, cuppers.TooLargeError)


def test_joblibs_settings_are_obeyed():
    def where(_):
        return os.getpid(), threading.get_ident()

    process, thread = where(None)
    assert run_all(where, [0]) == [(process, thread)]
    with joblib.parallel_config("threading", n_jobs=2):
        ((same, other),) = run_all(where, [0])
        assert same == process and other != thread
        assert run_all(where, [0], n_jobs=1) == [(process, thread)]
    with joblib.parallel_config("multiprocessing", n_jobs=2):
        assert run_all(where, [0])[0][0] != process


@pytest.fixture
def small_cluster(local_cluster):
    """One worker of two threads, inside this process, that never pauses for its memory."""
    with (
        dask.config.set(
            {f"distributed.worker.memory.{each}": False for each in ("pause", "spill")}
        ),
        local_cluster(n_workers=1, threads_per_worker=2, processes=False) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield cluster, client


def test_any_task_keeps_to_its_dask_workers_limit(small_cluster, monkeypatch):
    cluster, client = small_cluster
    (worker,) = cluster.workers.values()
    monkeypatch.setattr(worker.memory_manager, "memory_limit", 200_000_000)
    monkeypatch.setattr(worker.monitor, "get_process_memory", lambda: 40_000_000)
    assert client.submit(lambda: (memory.free(), share.threads())).result() == (100_000_000, 1)
    large, huge = ends(lambda size: memory.require(size, "it", ""), [120e6, 150e6], client=client)
    assert large is None
    assert isinstance(huge, cuppers.TooLargeError)


def test_a_cluster_that_has_lost_its_workers_fails_the_rest(small_cluster):
    cluster, client = small_cluster

    def inputs():
        yield from range(30)
        cluster.sync(next(iter(cluster.workers.values())).close)
        yield from range(30, 60)

    with dask.config.set({"distributed.scheduler.no-workers-timeout": 0}):
        ended = {o.index: o for o in outcomes(abs, inputs(), client=client)}
    assert len(ended) == 60
    assert sum(outcome.value == index for index, outcome in ended.items()) >= 30 - 16
    assert all(isinstance(ended[index].error, ConnectionError) for index in range(30, 60))
    assert "no running worker" in str(ended[59].error)
