"""Runs a tool on a row in a process of its own, with caps on time and memory. Linux only."""

from __future__ import annotations

import argparse
import os
import pickle
import select
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from rows import DEFAULT_DATA, Row

import cuppers

Outcome = dict[str, Any]
# Ripser and its forks round to float32, and giotto-ph takes distances from inner products.
TOLERANCE = 2e-6


def parser_of(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("names", nargs="*", help="run only rows whose name has one of these")
    parser.add_argument("--gigabytes", type=float, default=16, help="the cap on each process")
    parser.add_argument("--data", type=Path, default=DEFAULT_DATA, help="the outside data")
    parser.add_argument("--earlier", type=Path, help="a folder with another version of cuppers")
    return parser


def run(tool: str, row: Row, options: argparse.Namespace, cap: float = 600) -> Outcome | None:
    """The measurements; or `None` if its first run takes longer than `cap`, or too much memory."""
    cap_in_bytes = int(options.gigabytes * 1e9)
    job = row.kind, row.maxdim, row.threshold, row.arrays(options.data), cap_in_bytes
    path = {"PYTHONPATH": str(options.earlier)} if tool == "earlier" else {}
    with tempfile.TemporaryDirectory() as folder, open(Path(folder, "errors"), "w+") as errors:
        given, out = Path(folder, "job"), Path(folder, "out")
        given.write_bytes(pickle.dumps(job))
        command = [sys.executable, Path(__file__).with_name("tools.py"), tool, given, out]
        with subprocess.Popen(
            command, bufsize=0, stdout=subprocess.PIPE, stderr=errors, env=os.environ | path
        ) as child:
            child.stdout.readline()  # once it has imported and loaded
            if not select.select([child.stdout], [], [], cap)[0]:
                child.kill()
                return None
            child.wait()
        errors.seek(0)
        if child.returncode and "alloc" not in (message := errors.read()):
            sys.exit(f"{tool} failed on {row.name}:\n{message}")
        outcome = None if child.returncode else pickle.loads(out.read_bytes())
    shown = "out of memory" if outcome is None else f"{outcome['seconds']:.4f} s"
    print(f"{row.name}, maxdim {row.maxdim}: {tool}: {shown}", file=sys.stderr, flush=True)
    return outcome


def check(ours: Outcome, theirs: Outcome, what: str, longer_than: float = 0) -> None:
    """Stops unless each pair of diagrams is the same, or within rounding of that."""
    for a, b in zip(ours["diagrams"], theirs["diagrams"], strict=False):
        a, b = _sorted(a, longer_than), _sorted(b, longer_than)
        if np.array_equal(a, b):
            continue
        if cuppers.bottleneck(a, b) > TOLERANCE * a[np.isfinite(a)].max(initial=1):
            sys.exit(f"the bars differ: {what}")


def _sorted(diagram: Any, longer_than: float) -> np.ndarray:
    bars = np.asarray(diagram, dtype=np.float64).reshape(-1, 2)
    bars = bars[bars[:, 1] - bars[:, 0] > longer_than]
    return bars[np.lexsort(bars.T)]


def table(header: list[str], lines: Iterable[list[Any]]) -> None:
    print()
    for line in (header, ["---"] * len(header), *lines):
        print("|", " | ".join(map(str, line)), "|", flush=True)
