"""Times cuppers against the fastest peer's ordinary barcode, and prints Markdown tables.

A name is that of a suite (clouds, hard, images or grids), or part of a row's. A time counts only
after the bars have been checked against ours. Run it on an idle machine.
"""

from __future__ import annotations

import argparse
import statistics
import sys
from typing import Any

import numpy as np
from rows import SUITES, Row
from runs import Outcome, check, parser_of, run, table
from tools import PEERS


def fastest_peer(row: Row, ours: Outcome, options: argparse.Namespace) -> tuple[str, Outcome]:
    """A peer is stopped once it has plainly lost, with room for a slow first call.

    If none finishes, the cap stands for its time.
    """
    best = "all over the cap", {"seconds": options.seconds}
    kinds = {row.kind, "components" if row.maxdim == 0 else None}
    # The likely winner goes first, so that the others are stopped early.
    for name in sorted(options.peers, key=lambda name: (name, row.maxdim) != ("RedZeD", 1)):
        if kinds & set(PEERS[name][1]):
            cap = min(options.seconds, 0.5 + 1.3 * best[1]["seconds"])
            if (outcome := run(name, row, options, cap)) is not None:
                check(ours, outcome, f"{name} on {row.name}")
                best = min(best, (name, outcome), key=lambda pair: pair[1]["seconds"])
    return best


def race(row: Row, tools: list[str], options: argparse.Namespace) -> tuple[str, list[Outcome]]:
    """The name of the fastest peer, and the best run of each of these tools and then of that."""
    best = [run(tool, row, options) for tool in tools]
    name, peer = fastest_peer(row, best[0], options)
    best.append(peer)
    for _ in range(1, options.rounds if name in PEERS else 1):
        for i, tool in enumerate([*tools, name]):
            best[i] = min(best[i], run(tool, row, options), key=lambda it: it["seconds"])
    return name, best


def with_products(row: Row, options: argparse.Namespace) -> dict[str, Any]:
    tools = ["cuppers", "earlier"] if options.earlier else ["cuppers"]
    name, (ours, *others, peer) = race(row, tools, options)
    line = {
        "input": row.name,
        "maxdim": row.maxdim,
        "seconds": f"{ours['seconds']:.3g}",
        "fastest peer": f"{peer['seconds']:.3g} ({name})",
        "ratio": ours["seconds"] / peer["seconds"],
        "products": f"{ours['products']:+.0%}",
        "MB": f"{ours['peak'] / 1e6:.0f}",
        "its MB": f"{peer['peak'] / 1e6:.0f}" if "peak" in peer else "",
    }
    for earlier in others:
        check(ours, earlier, f"the other version on {row.name}")
        line["to the other version"] = ours["seconds"] / earlier["seconds"]
    return line


def on_a_grid(row: Row, options: argparse.Namespace) -> dict[str, Any]:
    tools = ["ordinary", "long products", "vertices"]
    name, (ours, long, vertices, peer) = race(row, tools, options)
    (values,) = row.arrays(options.data)
    check(ours, long, f"min_length on {row.name}", 0.05 * np.ptp(values))
    return {
        "input": row.name,
        "seconds": f"{ours['seconds']:.3g}",
        "fastest peer": f"{peer['seconds']:.3g} ({name})",
        "ratio": ours["seconds"] / peer["seconds"],
        "with long products": long["seconds"] / peer["seconds"],
        "vertices to top cells": vertices["seconds"] / ours["seconds"],
        "bytes a voxel": f"{max(ours['growth'], long['growth']) / values.size:.0f}",
    }


def show(lines: list[dict[str, Any]]) -> None:
    means = {
        key: statistics.geometric_mean(line[key] for line in lines)
        if isinstance(value, float)
        else ""
        for key, value in lines[0].items()
    }
    rows = [line.values() for line in (*lines, means | {"input": "geometric mean"})]
    table(list(means), ([f"{x:.2g}" if isinstance(x, float) else x for x in row] for row in rows))


def main() -> None:
    parser = parser_of(__doc__)
    parser.add_argument("--peers", nargs="*", choices=list(PEERS), default=list(PEERS))
    parser.add_argument("--seconds", type=float, default=60, help="the cap on a peer's run")
    parser.add_argument("--rounds", type=int, default=1, help="take turns, and keep the best")
    options = parser.parse_args()
    for suite, rows in SUITES.items():
        lines = []
        for row in rows:
            if options.names and not any(
                n == suite or (n not in SUITES and n in row.name) for n in options.names
            ):
                continue
            if row.file and not (options.data / row.file).is_file():
                print(f"skipping {row.name}: no {options.data / row.file}", file=sys.stderr)
                continue
            lines.append((on_a_grid if suite == "grids" else with_products)(row, options))
            print(lines[-1], file=sys.stderr, flush=True)
        if lines:
            show(lines)


if __name__ == "__main__":
    main()
