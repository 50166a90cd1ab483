"""Times large clouds with no threshold, each against a uniform cube or against itself.

Every shape's bars are first checked, bit for bit, against those of its listed edges, on a sample
that is small enough to list.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable
from functools import cache, partial

import numpy as np
import rows
from rows import Row
from runs import Outcome, check, parser_of, run, table
from scipy.spatial.distance import pdist

from cuppers import Rips, persistence

Shape = Callable[[int, np.random.Generator], np.ndarray]


def noisy_torus(n: int, rng: np.random.Generator) -> np.ndarray:
    return rows.torus(n, rng)[0] + rng.normal(0, 0.05, (n, 3))


def with_outliers(
    points: np.ndarray, count: int, margin: float, rng: np.random.Generator
) -> np.ndarray:
    """The first points are moved anywhere within a margin of the box around them all."""
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    return np.vstack([rng.uniform(low, high, (count, 3)), points[count:]])


def clusters(centres: np.ndarray, n: int, rng: np.random.Generator) -> np.ndarray:
    return rng.normal(size=(n, 3)) + centres[np.arange(n) % len(centres)]


def sphere(n: int, rng: np.random.Generator) -> np.ndarray:
    points = rng.normal(size=(n, 3))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


SHAPES: dict[str, Shape] = {
    "cube": lambda n, rng: rng.random((n, 3)),
    "Gaussian in R^2": lambda n, rng: rng.normal(size=(n, 2)),
    "Gaussian in R^3": lambda n, rng: rng.normal(size=(n, 3)),
    "two Gaussians": partial(clusters, 3 * np.eye(2, 3, -1)),
    "cube and 100 outliers": lambda n, rng: with_outliers(rng.random((n, 3)), 100, 1, rng),
    "noisy torus and 5% outliers": lambda n, rng: with_outliers(
        noisy_torus(n, rng), n // 20, 0, rng
    ),
    "four far clusters": partial(clusters, 30 * np.eye(4, 3)),
    "torus": lambda n, rng: rows.torus(n, rng)[0],
    "noisy torus": noisy_torus,
    "flat torus in R^4": lambda n, rng: rows.flat_torus(n, 2, rng)[0],
    "sphere": sphere,
    "zeros and ones": lambda n, rng: rng.integers(0, 2, (n, 8)).astype(float),
}
_NOISY = list(SHAPES)[1:7]

# A shape, its size and its maxdim.
Job = tuple[str, int, int]
# Each job is timed against the one beside it.
SUITES: dict[str, list[tuple[Job, Job]]] = {
    "tails": [((name, 100_000, 1), ("cube", 100_000, 1)) for name in _NOISY],
    "growth": [((name, 100_000, 1), (name, 10_000, 1)) for name in _NOISY],
    "voids": [((name, 20_000, 2), (name, 20_000, 1)) for name in _NOISY]
    + [((name, n, 2), (name, n, 1)) for name, n in (("sphere", 5000), ("torus", 10_000))],
    "surfaces": [
        ((name, 20_000, 1), ("cube", 20_000, 1))
        for name in ("torus", "noisy torus", "flat torus in R^4")
    ]
    + [(("flat torus in R^4", n, 1), ("flat torus in R^4", 20_000, 1)) for n in (9000, 11_000)],
    "repeats": [(("zeros and ones", 10_000, 1), ("cube", 10_000, 1))],
    "largest": [
        (("cube", 1_000_000, 1), ("cube", 100_000, 1)),
        (("torus", 100_000, 1), ("torus", 20_000, 1)),
    ],
}


@cache
def check_shape(name: str, maxdim: int) -> None:
    """A matrix always has its edges listed."""
    points = SHAPES[name](4000, np.random.default_rng(0))
    listed = persistence(Rips(pdist(points), metric="precomputed"), maxdim=maxdim)
    ours = persistence(points, maxdim=maxdim)
    assert (ours.ordinary(), ours.cup()) == (listed.ordinary(), listed.cup()), name


def measure(tool: str, job: Job, options: argparse.Namespace) -> Outcome | None:
    name, n, maxdim = job
    check_shape(name, maxdim)
    n = int(n * options.scale)
    row = Row(f"{name} {n}", "points", maxdim, lambda rng: (SHAPES[name](n, rng),))
    return run(tool, row, options, options.seconds)


def main() -> None:
    parser = parser_of(__doc__)
    parser.add_argument("--scale", type=float, default=1, help="a factor for every size")
    parser.add_argument("--seconds", type=float, default=120, help="the cap on each run")
    options = parser.parse_args()
    measured = cache(lambda tool, job: measure(tool, job, options))
    lines = []
    for suite, pairs in SUITES.items():
        for job, other in pairs:
            if options.names and not any(name in f"{suite} {job[0]}" for name in options.names):
                continue
            label, base = (
                f"{name}, {int(n * options.scale):,}, maxdim {q}" for name, n, q in (job, other)
            )
            ours, against = measured("cuppers", job), measured("cuppers", other)
            if ours is None or against is None:
                lines.append([label, "over the cap", "", base, "", ""])
                continue
            seconds, to_earlier = ours["seconds"], ""
            if options.earlier and (earlier := measured("earlier", job)):
                check(ours, earlier, label)
                to_earlier = f"{seconds / earlier['seconds']:.2g}"
            figures = f"{seconds:.3g}", f"{ours['peak'] / 1e6:.0f}"
            lines.append([label, *figures, base, f"{seconds / against['seconds']:.2g}", to_earlier])
    table(["input", "seconds", "MB", "against", "ratio", "to the other version"], lines)


if __name__ == "__main__":
    main()
