"""How much memory a job may take: the least of what the machine, its container and `ulimit` allow.

Swap never counts, so a job is refused before the machine starts to use it.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator

from cuppers._impl.support.errors import TooLargeError

# Smaller requests are granted unasked, because asking costs more than a small job does.
_UNCHECKED = 16 << 20
# The rest is left to the interpreter, the allocator's own overhead and other processes.
_SHARE = 0.85


def available() -> int:
    """The bytes that this process can still take."""
    return max(0, int(_SHARE * min(_machine(), *_container(), *_ulimits(), sys.maxsize)))


def require(size: float, what: str, remedy: str) -> None:
    """Raise `TooLargeError` unless `size` more bytes fit. `what` is the subject of "needs"."""
    if size > _UNCHECKED and size > (free := available()):
        raise TooLargeError(
            f"{what} would need about {readable(size)} of memory, and {readable(free)} is free; "
            f"{remedy}"
        )


def readable(size: float) -> str:
    """A number of bytes as people write it."""
    if size >= 1e21:
        return "a zettabyte or more"
    for unit in ("bytes", "kB", "MB", "GB", "TB", "PB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:.3g} EB"


def _text(path: str) -> str:
    try:
        with open(path, encoding="utf-8", errors="replace") as file:
            return file.read()
    except OSError:
        return ""


def _field(path: str, name: str) -> int | None:
    """The number after `name` in one of the kernel's tables."""
    for line in _text(path).splitlines():
        words = line.replace(":", " ").split()
        if words[:1] == [name]:
            return int(words[1]) * (1024 if words[-1] == "kB" else 1)
    return None


def _machine() -> int:
    if (free := _field("/proc/meminfo", "MemAvailable")) is not None:
        return free
    try:  # where the system does not say what is free, assume half
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    except (AttributeError, ValueError, OSError):
        return sys.maxsize


def _container(groups: str = "/proc/self/cgroup", root: str = "/sys/fs/cgroup") -> Iterator[int]:
    """The room left in this process's control group and in each one above it."""
    for line in _text(groups).splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers:
            base, limits = root, ["memory.max", "memory.high"]
            usage, cache = "memory.current", "inactive_file"
        elif "memory" in controllers.split(","):
            base, limits = f"{root}/memory", ["memory.limit_in_bytes"]
            usage, cache = "memory.usage_in_bytes", "total_inactive_file"
        else:
            continue
        steps = [step for step in path.split("/") if step]
        for depth in range(len(steps) + 1):
            folder = os.path.join(base, *steps[:depth])
            for name in limits:
                if (limit := _text(f"{folder}/{name}").strip()).isdigit():
                    used = int(_text(f"{folder}/{usage}").strip() or 0)
                    yield int(limit) - used + (_field(f"{folder}/memory.stat", cache) or 0)


def _ulimits() -> Iterator[int]:
    if sys.platform != "win32":
        import resource

        for kind, usage in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
            limit = resource.getrlimit(kind)[0]
            if limit != resource.RLIM_INFINITY:
                yield limit - (_field("/proc/self/status", usage) or 0)
