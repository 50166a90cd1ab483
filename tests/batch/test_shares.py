"""A job takes only its share of the threads and the memory of a machine, a container or a pool."""

import ctypes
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


def test_windows_is_asked_for_its_free_memory(monkeypatch):
    class MemoryStatus(ctypes.Structure):
        _fields_ = [
            *((name, ctypes.c_uint32) for name in ("length", "load")),
            *((name, ctypes.c_uint64) for name in ("total", "free", "pages", "free_pages")),
            *((name, ctypes.c_uint64) for name in ("virtual", "free_virtual", "extended")),
        ]

    def fill(buffer):
        status = MemoryStatus.from_buffer(buffer)
        status.total, status.pages, status.virtual = 16 * GB, 20 * GB, 2**47
        status.free, status.free_pages, status.free_virtual = 5 * GB, 7 * GB, 2**46
        return status.length == ctypes.sizeof(MemoryStatus)

    monkeypatch.setattr(ctypes, "CDLL", lambda _: SimpleNamespace(GlobalMemoryStatusEx=fill))
    monkeypatch.setattr(sys, "platform", "win32")
    assert memory.available() == pytest.approx(0.85 * 5 * GB)


@pytest.mark.parametrize(("failure", "pages"), [(0, 100 + 30), (5, 1000 // 2)])
def test_macos_is_asked_for_its_free_memory(failure, pages, monkeypatch):
    def fill(host, flavour, statistics, count):
        assert (host, flavour, count._obj.value) == (7, 2, len(statistics))
        statistics[:4] = 100, 500, 30, 370  # free, active, inactive, wired
        return failure

    library = SimpleNamespace(mach_host_self=lambda: 7, host_statistics=fill)
    sizes = {"SC_PAGE_SIZE": 16384, "SC_PHYS_PAGES": 1000}
    monkeypatch.setattr(ctypes, "CDLL", lambda _: library)
    monkeypatch.setattr(os, "sysconf", sizes.get, raising=False)
    monkeypatch.setattr(sys, "platform", "darwin")
    assert system.machine_memory() == pages * 16384
