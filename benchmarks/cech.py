"""Čech filtrations in space: against GUDHI's alpha complex, and the cost of a period and of radii.

    python benchmarks/cech.py [NAME ...] [--points 100000] [--threads N] [--no-gudhi]

The names are plain, period, lattice, radii, both, slab, torus and glass. We find every barcode
through degree 2, with products; GUDHI finds the ordinary ones, and its bars are checked against
ours. It has no lattice, so a periodic row is checked for the classes of its torus. Each run has a
process of its own, and its memory is the rise in that process's peak. Linux only.

The row `glass` sets ten cages and the export of a product beside the barcode, on outside data.
"""

from __future__ import annotations

import argparse
import math
import resource
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from rows import DEFAULT_DATA
from runs import Outcome, check, table

import cuppers

SKEW = np.array([[1, 0, 0], [0.5, 1, 0], [0.3, 0.2, 1]])
PERIODS = {"period": 1, "lattice": SKEW, "both": SKEW, "slab": [1, 1, math.inf]}
NAMES = ("plain", "period", "lattice", "radii", "both", "slab", "torus", "glass")


def balls(name: str, count: int) -> tuple[np.ndarray, np.ndarray | None]:
    """Uniform in a unit cell. Radii are up to half the spacing of the points."""
    if name == "torus":
        return cuppers.spaces.sample_torus(count, seed=0), None
    random = np.random.default_rng(0)
    points = random.random((count, 3))
    return points, random.random(count) / count ** (1 / 3) / 2 if name in (
        "radii",
        "both",
    ) else None


def ours(name: str, count: int, threads: int | None) -> Outcome:
    points, radii = balls(name, count)
    cuppers.persistence(cuppers.Cech(points[:20]))  # the imports

    def work() -> Any:
        cech = cuppers.Cech(points, radii=radii, period=PERIODS.get(name))
        return cuppers.persistence(cech, maxdim=2, threads=threads, progress=False)

    return measured(work, lambda result: result.diagrams)


def gudhis(name: str, count: int) -> Outcome:
    import gudhi

    points, radii = balls(name, count)

    def work() -> Any:
        weights = None if radii is None else radii**2
        tree = gudhi.AlphaComplex(points=points, weights=weights).create_simplex_tree()
        tree.compute_persistence(2)
        return tree

    def diagrams(tree: Any) -> list[np.ndarray]:
        powers = [tree.persistence_intervals_in_dimension(q) for q in range(3)]
        return [np.sign(each) * np.sqrt(abs(each)) for each in powers]

    return measured(work, diagrams)


def measured(work: Callable[[], Any], diagrams: Callable[[Any], list[np.ndarray]]) -> Outcome:
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
    result = work()
    seconds, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {"seconds": seconds, "bytes": 1024 * (peak - before), "diagrams": diagrams(result)}


def alone(tool: Callable[..., Outcome], *arguments: Any) -> Outcome:
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(tool, *arguments).result()


def check_bars(name: str, own: Outcome, peer: Outcome | None) -> None:
    directions = 0 if name not in PERIODS else 2 if name == "slab" else 3
    lasting = [int(np.isinf(bars).sum()) for bars in own["diagrams"]]
    if lasting != [math.comb(directions, q) for q in range(3)]:
        sys.exit(f"{name}: the classes that never die are {lasting}")
    if peer is not None:
        # Rounded, so that two equal diagrams need no matching, which is slow at these sizes.
        mine, theirs = ([bars.round(7) for bars in each["diagrams"]] for each in (own, peer))
        check({"diagrams": mine}, {"diagrams": theirs}, name)


def glass(data: Path, threads: int | None) -> None:
    cech = cuppers.read(data / "atoms" / "SiO2_0.xyz.gz")

    def least(work: Callable[[], Any]) -> float:
        return min(timeit.repeat(work, number=1, repeat=3))

    result = cuppers.persistence(cech, maxdim=2, threads=threads)
    barcode = least(lambda: cuppers.persistence(cech, maxdim=2, threads=threads))
    voids = [bar for bar in result.ordinary(2)[:13] if bar.death < math.inf]
    with tempfile.TemporaryDirectory() as folder:
        times = {
            "barcode": barcode,
            "ten cages": least(lambda: [bar.cage() for bar in voids]),
            "export": least(lambda: cuppers.export(result.cup(2, 2)[0], f"{folder}/sheet.ply")),
        }
    lines = [
        [what, f"{seconds:.3f}", f"{seconds / barcode:.2f}"] for what, seconds in times.items()
    ]
    table(["glass", "seconds", "to the barcode"], lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--points", type=int, default=100_000)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--no-gudhi", action="store_true")
    parser.add_argument("--data", type=Path, default=DEFAULT_DATA, help="the outside data")
    options = parser.parse_args()
    if unknown := set(options.names) - set(NAMES):
        parser.error(f"there is no row {unknown.pop()}")
    names, count = [name for name in NAMES if name in (options.names or NAMES)], options.points
    lines, plain = [], None
    for name in names:
        if name == "glass":
            continue
        own = alone(ours, name, count, options.threads)
        peer = None if options.no_gudhi or name in PERIODS else alone(gudhis, name, count)
        check_bars(name, own, peer)
        plain = own["seconds"] if name == "plain" else plain
        theirs = peer and peer["seconds"]
        ratios = [f"{own['seconds'] / other:.3f}" if other else "" for other in (theirs, plain)]
        lines.append([name, f"{own['seconds']:.2f}", *ratios, own["bytes"] // count])
    if lines:
        table([f"{count:,} points", "seconds", "to GUDHI", "to plain", "bytes a point"], lines)
    if "glass" in names:
        glass(options.data, options.threads)


if __name__ == "__main__":
    main()
