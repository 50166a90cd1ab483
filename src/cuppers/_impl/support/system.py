"""What the operating system says of free memory and cores: on the machine, and in a container."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress

_GROUPS, _ROOT = "/proc/self/cgroup", "/sys/fs/cgroup"


def cores() -> int:
    """Those that this process may run on, or as many as its container's quota keeps busy.

    joblib knows this too, but takes longer to import than a small job takes to run.
    """
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([allowed or 1, *_cpu_quotas()])


def machine_memory() -> int:
    """The bytes that are free or can be freed without swapping."""
    import psutil

    return psutil.virtual_memory().available


def container_memory() -> Iterator[int]:
    """The room under each limit of a control group. Cached files give way, so they are room."""
    for version, folder in _control_groups("memory"):
        if version == 2:
            limits, usage, prefix = ["memory.max", "memory.high"], "memory.current", ""
        else:
            limits, usage, prefix = ["memory.limit_in_bytes"], "memory.usage_in_bytes", "total_"
        for name in limits:
            if (limit := _text(f"{folder}/{name}").strip()).isdigit():
                used = int(_text(f"{folder}/{usage}").strip() or 0)
                for cache in ("active_file", "inactive_file"):
                    used -= field(f"{folder}/memory.stat", prefix + cache) or 0
                yield int(limit) - max(used, 0)


def ulimit_memory() -> Iterator[int]:
    """The room under `ulimit -v` and `ulimit -d`, which only Linux enforces."""
    if sys.platform == "linux":
        import resource

        for kind, usage in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
            limit = resource.getrlimit(kind)[0]
            if limit != resource.RLIM_INFINITY:
                yield limit - (field("/proc/self/status", usage) or 0)


def running_siblings() -> dict[int, int]:
    """The bytes held by each running child of this process's parent, by id."""
    import psutil

    held = {}
    for process in psutil.process_iter(["ppid"]):
        with suppress(psutil.Error):  # it has ended since
            if process.info["ppid"] == os.getppid() and process.status() == psutil.STATUS_RUNNING:
                held[process.pid] = process.memory_info().rss
    return held


def field(path: str, name: str) -> int | None:
    """The number after `name` in one of the kernel's tables."""
    for line in _text(path).splitlines():
        words = line.replace(":", " ").split()
        if words[:1] == [name]:
            return int(words[1]) * (1024 if words[-1] == "kB" else 1)
    return None


def _text(path: str) -> str:
    try:
        with open(path, encoding="utf-8", errors="replace") as file:
            return file.read()
    except OSError:
        return ""


def _control_groups(controller: str) -> Iterator[tuple[int, str]]:
    """The version and the folder of this process's control group, and of each one above it."""
    for line in _text(_GROUPS).splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            version, base = (1, f"{_ROOT}/{controller}") if controllers else (2, _ROOT)
            steps = [step for step in path.split("/") if step]
            for depth in range(len(steps) + 1):
                yield version, os.path.join(base, *steps[:depth])


def _cpu_quotas() -> Iterator[int]:
    for version, folder in _control_groups("cpu"):
        names = ["cpu.max"] if version == 2 else ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
        words = " ".join(_text(f"{folder}/{name}") for name in names).split()
        if len(words) == 2 and words[0].isdigit():  # no quota is "max", or -1
            yield max(1, math.ceil(int(words[0]) / int(words[1])))
