"""A job takes only its share of the threads and the memory of a machine, a container or a pool."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from cuppers._impl.support import memory, share, system
from cuppers._impl.support.watch import Watch

GB = 10**9


@pytest.fixture(autouse=True)
def machine(monkeypatch):
    """64 cores, and nothing remembered of the real ones."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(system, "_GROUPS", os.devnull)
    monkeypatch.setattr(share, "_cores_and_processes", share._cores_and_processes.__wrapped__)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)


@pytest.fixture
def container(tmp_path, monkeypatch):
    def enter(line, files):
        for name, text in {**files, "groups": line}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text + "\n")
        monkeypatch.setattr(system, "_GROUPS", str(tmp_path / "groups"))
        monkeypatch.setattr(system, "_ROOT", str(tmp_path))

    return enter


@pytest.mark.parametrize(
    ("line", "files"),
    [
        (
            "0::/a/b",
            {
                "a/b/memory.max": "max",
                "a/memory.max": "900",
                "a/memory.current": "800",
                "a/memory.stat": "anon 300\ninactive_file 200\nactive_file 300",
            },
        ),
        (
            "4:cpu,memory:/host/path",
            {
                "memory/memory.limit_in_bytes": "1000",
                "memory/memory.usage_in_bytes": "990",
                "memory/memory.stat": "active_file 1\ntotal_active_file 590",
            },
        ),
    ],
)
def test_a_containers_room_is_its_limit_less_what_is_not_cache(line, files, container):
    container(line, files)
    assert memory.free() == 600


@pytest.mark.parametrize(
    ("line", "files", "threads"),
    [
        ("0::/a/b", {"a/cpu.max": "250000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("0::/", {"cpu.max": "5000 100000"}, 1),
        ("0::/", {"cpu.max": "max 100000"}, 16),
        ("1:cpu,cpuacct:/", {"cpu/cpu.cfs_quota_us": "200", "cpu/cpu.cfs_period_us": "100"}, 2),
        ("1:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, 16),
    ],
)
def test_a_containers_quota_limits_the_threads(line, files, threads, container):
    container(line, files)
    assert Watch("").threads == threads


@pytest.mark.parametrize(
    ("value", "threads"), [("3", 3), (" 2,4", 2), ("", 16), ("0", 16), ("many", 16)]
)
def test_omp_num_threads_sets_only_the_default(value, threads, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", value)
    assert (Watch("").threads, Watch("", threads=5).threads) == (threads, 5)


def test_the_busy_workers_of_anyones_pool_split_the_machine(monkeypatch):
    held = {os.getpid(): GB, **{-other: 2 * GB for other in range(1, 8)}}
    monkeypatch.setattr(system, "running_siblings", lambda: held)
    monkeypatch.setattr(system, "machine_memory", lambda: 17 * GB)
    assert (Watch("").threads, memory.free()) == (16, 17 * GB)
    monkeypatch.setitem(sys.modules, "multiprocessing", SimpleNamespace(parent_process=object))
    assert (Watch("").threads, memory.free()) == (8, 32 * GB // 8 - GB)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells")
def test_a_running_process_is_among_its_parents_running_children():
    resident = system.field("/proc/self/status", "VmRSS")
    assert system.running_siblings()[os.getpid()] == pytest.approx(resident, rel=0.2)


def test_every_thread_of_a_job_keeps_to_its_share():
    with share.keeping_to(share.Share(1000)):
        watch = Watch("")
    with ThreadPoolExecutor(1) as other:
        assert (watch.threads, other.submit(watch.room).result()) == (1, 850)
