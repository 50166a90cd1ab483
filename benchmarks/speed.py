"""Times cuppers' whole job against each peer's ordinary barcode, and prints Markdown tables.

Every run is a process of its own, with caps on time and memory. A time counts only after the bars
have been checked against ours. Linux only. Run it on an idle machine.
"""

from __future__ import annotations

import argparse
import pickle
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from rows import DEFAULT_DATA, OTHER_ROWS, ROWS, TENTHS, Row
from tools import PEERS

Outcome = dict[str, Any] | str  # the measurements, or why there are none
# Ripser and its forks round to float32, and giotto-ph takes distances from inner products.
TOLERANCE = 2e-6
ROUNDS = 4


def run(tool: str, row: Row, options: argparse.Namespace) -> Outcome:
    job = (
        row.kind,
        row.maxdim,
        row.threshold,
        row.arrays(options.data),
        int(options.gigabytes * 1e9),
    )
    with tempfile.TemporaryDirectory() as folder:
        given, out = Path(folder, "job"), Path(folder, "out")
        given.write_bytes(pickle.dumps(job))
        command = [sys.executable, Path(__file__).with_name("tools.py"), tool, given, out]
        try:
            done = subprocess.run(command, timeout=options.seconds, capture_output=True, text=True)
        except subprocess.TimeoutExpired:
            return "over the time cap"
        if done.returncode == 0:
            return pickle.loads(out.read_bytes())
    if "bad_alloc" in done.stderr:
        return "over the memory cap"
    return f"failed: {(done.stderr.strip().splitlines() or [done.returncode])[-1]}"


def agree(ours: list[np.ndarray], theirs: list[np.ndarray]) -> bool:
    """Whether each pair of diagrams is within rounding in the bottleneck distance."""
    import cuppers

    return all(
        cuppers.bottleneck(a, np.reshape(b, (-1, 2)))
        <= TOLERANCE * a[np.isfinite(a)].max(initial=1)
        for a, b in zip(ours, theirs, strict=True)
    )


def measure(row: Row, tools: Iterable[str], options: argparse.Namespace) -> dict[str, Outcome]:
    found: dict[str, Outcome] = {}
    for tool in tools:
        found[tool] = outcome = run(tool, row, options)
        shown = outcome if isinstance(outcome, str) else f"{outcome['seconds']:.4f} s"
        print(f"{row.name}, maxdim {row.maxdim}: {tool}: {shown}", file=sys.stderr, flush=True)
        if isinstance(outcome, str):
            if tool not in PEERS:
                sys.exit(f"{tool} did not finish {row.name}")
        elif not agree(found["cuppers"]["diagrams"], outcome["diagrams"]):
            sys.exit(f"{tool} and cuppers disagree on {row.name}")
    return found


def by_turns(runs: list[tuple[str, Row]], options: argparse.Namespace) -> list[dict[str, Any]]:
    """The best of several rounds for each, since a machine's speed drifts over seconds."""
    rounds = [[run(tool, row, options) for tool, row in runs] for _ in range(ROUNDS)]
    return [min(each, key=lambda outcome: outcome["seconds"]) for each in zip(*rounds, strict=True)]


def fastest(found: dict[str, Outcome]) -> tuple[str, dict[str, Any]] | None:
    finished = [(tool, found[tool]) for tool in PEERS if isinstance(found.get(tool), dict)]
    return min(finished, key=lambda pair: pair[1]["seconds"], default=None)


def seconds(outcome: Outcome | None) -> str:
    if isinstance(outcome, dict):
        return f"{outcome['seconds']:.3g}"
    return {None: "", "over the time cap": "time", "over the memory cap": "memory"}.get(
        outcome, "failed"
    )


def table(title: str, header: list[str], lines: Iterable[list[Any]]) -> None:
    print(f"\n### {title}\n")
    for line in (header, ["---"] * len(header), *lines):
        print("|", " | ".join(map(str, line)), "|")


def against_peers(results: dict[Row, dict[str, Outcome]]) -> None:
    times, memories, ratios = [], [], []
    for row, found in results.items():
        ours, best = found["cuppers"], fastest(found)
        ratio = ours["seconds"] / best[1]["seconds"] if best else np.nan
        ratios += [ratio] * (row in ROWS and best is not None)
        added = ours["products"]
        peers = [seconds(found.get(tool)) for tool in PEERS]
        times.append(
            [row.name, row.maxdim, seconds(ours), *peers, f"**{ratio:.2g}**", f"{added:+.0%}"]
        )
        if best and max(ours["peak"], best[1]["peak"]) > 200e6:
            sizes = [f"{each['peak'] / 1e6:.0f}" for each in (ours, best[1])]
            memories.append(
                [
                    row.name,
                    row.maxdim,
                    sizes[0],
                    f"{sizes[1]} ({best[0]})",
                    f"{ours['peak'] / best[1]['peak']:.2f}",
                ]
            )
    table("Seconds", ["input", "maxdim", "cuppers", *PEERS, "ratio", "products"], times)
    if ratios:
        mean = statistics.geometric_mean(ratios)
        print(f"\nGeometric mean of {len(ratios)} ratios: **{mean:.2g}**.")
    table(
        "Peak memory in MB, where either passes 200",
        ["input", "maxdim", "cuppers", "fastest peer", "ratio"],
        memories,
    )


def import_time() -> float:
    code = "import numpy; from time import time; t = time(); import cuppers; print(time() - t)"
    return min(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(7))


def other_targets(results: dict[Row, dict[str, Outcome]], options: argparse.Namespace) -> None:
    lines = []
    torus = {row.maxdim: found for row, found in results.items() if row.name == "torus 1000"}
    if len(torus) == 2 and (best := fastest(torus[2])):
        gain = best[1]["seconds"] / torus[1]["cuppers"]["seconds"]
        lines.append(
            ["torus 1000: our maxdim 1 against a peer's maxdim 2", f"{gain:.0f}× as fast", "20×"]
        )
    for row in results:
        if row.name in TENTHS:
            large, small = by_turns([("cuppers", row), ("cuppers", TENTHS[row.name])], options)
            time, memory = (large[key] / small[key] for key in ("seconds", "growth"))
            lines.append(
                [
                    f"{row.name}, against a tenth of it",
                    f"{time:.1f}× the time, {memory:.1f}× the memory",
                    "13×, 11×",
                ]
            )
        if (
            row.kind == "points"
            and row.threshold == np.inf
            and len(row.arrays(options.data)[0]) >= 2000
        ):
            tools = ["cuppers, one thread", "cuppers, two threads"]
            one, two = by_turns([(tool, row) for tool in tools], options)
            if not all(map(np.array_equal, one["diagrams"], two["diagrams"])):
                sys.exit(f"threads changed the bars of {row.name}")
            lines.append(
                [
                    f"{row.name}: two threads against one",
                    f"{one['seconds'] / two['seconds']:.2f}× as fast",
                    "1.5×",
                ]
            )
    lines.append(["`import cuppers` after NumPy", f"{import_time() * 1000:.0f} ms", "50 ms"])
    table("Other targets", ["what", "measured", "target"], lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="run only rows whose name has one of these")
    parser.add_argument("--peers", nargs="*", choices=list(PEERS), default=list(PEERS))
    parser.add_argument("--seconds", type=float, default=30, help="the cap on each process")
    parser.add_argument("--gigabytes", type=float, default=12, help="the cap on its address space")
    parser.add_argument("--data", type=Path, default=DEFAULT_DATA, help="Ripser's examples")
    options = parser.parse_args()

    results = {}
    for row in [*ROWS, *OTHER_ROWS]:
        if options.names and not any(name in row.name for name in options.names):
            continue
        if row.file and not (options.data / row.file).is_file():
            print(f"skipping {row.name}: no {options.data / row.file}", file=sys.stderr)
            continue
        peers = [p for p in options.peers if p == "GUDHI" or row.kind not in ("complex", "cech")]
        results[row] = measure(row, ["cuppers", *peers], options)
        best = fastest(results[row])
        if best and best[1]["seconds"] < 4 * results[row]["cuppers"]["seconds"]:  # a close race
            pair = ["cuppers", best[0]]
            results[row].update(
                zip(pair, by_turns([(tool, row) for tool in pair], options), strict=True)
            )
    against_peers(results)
    other_targets(results, options)


if __name__ == "__main__":
    main()
