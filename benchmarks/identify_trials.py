"""Seeded trials of `analysis.identify`: how often it is right, and how often it claims too much.

    python benchmarks/identify_trials.py [--trials 3] [--first-seed 9000] [--level 1] [--rows A B]
        [--conditions NAME ...] [SPACE ...]

A trial is right if the name and every count are the space's. It is false if a count is too high or
the name is another's, and otherwise a miss. `--level` multiplies the noise and the share of
outliers, and divides the cells' peak. The shapeless kinds take no condition.
"""

from __future__ import annotations

import argparse
import zlib
from collections import Counter
from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.distance import cdist
from scipy.spatial.transform import Rotation
from torus_trials import Array, solid_torus

from cuppers import analysis, spaces


def figure_of_eight(n: int, seed: Generator) -> Array:
    return spaces.sample_circle(n, seed=seed) + seed.choice([-1, 1], (n, 1)) * [1, 0]


def rotations(n: int, seed: Generator) -> Array:
    return Rotation.from_quat(seed.standard_normal((n, 4))).as_matrix().reshape(n, 9)


def curved_sheet(n: int, seed: Generator) -> Array:
    along, across = seed.uniform(-1, 1, (2, n))
    return np.column_stack([np.sin(2 * along), np.cos(2 * along), 1.5 * across])


# Each space's sampler; its name; and its pieces, loops, voids, products and triple products.
SPACES: dict[str, tuple[Callable[..., Array], str | None, tuple[int, ...]]] = {
    "circle": (spaces.sample_circle, "circle", (1, 1, 0, 0, 0)),
    "tube": (solid_torus, "circle", (1, 1, 0, 0, 0)),
    "figure-of-eight": (figure_of_eight, None, (1, 2, 0, 0, 0)),
    "sphere": (spaces.sample_sphere, "sphere", (1, 0, 1, 0, 0)),
    "sphere-with-loops": (spaces.sample_sphere_with_loops, None, (1, 2, 1, 0, 0)),
    "round-torus": (spaces.sample_torus, "torus", (1, 2, 1, 1, 0)),
    "flat-torus": (spaces.sample_flat_torus, "torus", (1, 2, 1, 1, 0)),
    "klein-bottle": (spaces.sample_klein_bottle, "klein bottle", (1, 2, 1, 1, 0)),
    "projective-plane": (spaces.sample_real_projective_space, "projective plane", (1, 1, 1, 1, 0)),
    "3-torus": (
        lambda n, seed: spaces.sample_flat_torus(n, 3, seed=seed),
        "3-torus",
        (1, 3, 3, 3, 1),
    ),
    "so3": (rotations, "projective 3-space", (1, 1, 1, 1, 1)),
    "blob": (lambda n, seed: seed.standard_normal((n, 3)), "no holes", (1, 0, 0, 0, 0)),
    "curved-sheet": (curved_sheet, "no holes", (1, 0, 0, 0, 0)),
}


def with_outliers(rng: Generator, points: Array, level: float) -> Array:
    points = points + rng.normal(0, 0.04 * level, points.shape)
    stray = rng.random(len(points)) < 0.05 * level
    points[stray] = rng.uniform(points.min(axis=0), points.max(axis=0), points[stray].shape)
    return points


def in_200_columns(rng: Generator, points: Array, level: float) -> Array:
    axes = np.linalg.qr(rng.standard_normal((200, points.shape[1])))[0]
    return points @ axes.T + rng.normal(0, 0.08 * level, (len(points), 200))


def cells(count: int, share: float) -> Callable[[Generator, Array, float], Array]:
    """Poisson counts of cells, each of which passes half its peak on `share` of the space."""

    def counts(rng: Generator, points: Array, level: float) -> Array:
        squares = cdist(points, points[rng.choice(len(points), count)], "sqeuclidean")
        halfway = np.quantile(squares[:2000], share, axis=0)
        return rng.poisson(0.1 + 3 / level * 0.5 ** (squares / halfway)).astype(float)

    return counts


CONDITIONS = {
    "outliers": with_outliers,
    "200-columns": in_200_columns,
    "broad-cells": cells(150, 0.12),
    "narrow-cells": cells(500, 0.02),
}


def smoothed_poisson(rng: Generator, n: int) -> Array:
    counts = rng.poisson(rng.uniform(0.1, 2), (n, rng.integers(10, 150))).astype(float)
    return gaussian_filter1d(counts, 2 * 25 ** rng.random(), axis=0)


def smooth_signals(rng: Generator, n: int) -> Array:
    """Mixtures of 2 to 6 signals, each smooth over 10 to 300 rows. Half get white noise."""
    width = 10 * 30 ** rng.random()
    signals = gaussian_filter1d(rng.standard_normal((n, rng.integers(2, 7))), width, axis=0)
    mixed = signals @ rng.standard_normal((signals.shape[1], 30))
    return mixed / mixed.std() + rng.normal(0, rng.choice([0, 0.1]), mixed.shape)


SHAPELESS: dict[str, Callable[[Generator, int], Array]] = {
    "square": lambda rng, n: rng.random((n, 2)),
    "gaussian": lambda rng, n: rng.standard_normal((n, rng.integers(2, 13))),
    "smoothed-poisson": smoothed_poisson,
    "smooth-signals": smooth_signals,
}


def sample(
    space: str, condition: str, seed: int, level: float = 1, rows: tuple[int, int] = (3000, 15_000)
) -> Array:
    rng = np.random.default_rng([seed, zlib.crc32(f"{space} {condition}".encode())])
    n = round(rows[0] * (rows[1] / rows[0]) ** rng.random())
    if space in SHAPELESS:
        return SHAPELESS[space](rng, n)
    points = SPACES[space][0](n, seed=rng)
    points -= points.mean(axis=0)
    return CONDITIONS[condition](rng, points / np.sqrt((points**2).sum(axis=1).mean()), level)


def outcome(space: str, found: analysis.Identification) -> str:
    _, name, true = SPACES.get(space, SPACES["blob"])
    counts = (*found.betti, found.products, found.triple_products)
    if found.name not in (name, None, "no holes") or np.greater(counts, true).any():
        return "false"
    return "right" if space in SHAPELESS or (found.name, counts) == (name, true) else "miss"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("spaces", nargs="*", metavar="SPACE", help=", ".join(SPACES | SHAPELESS))
    parser.add_argument("--conditions", nargs="+", choices=CONDITIONS, default=list(CONDITIONS))
    parser.add_argument("--trials", type=int, default=3)
    parser.add_argument("--first-seed", type=int, default=9000)
    parser.add_argument("--level", type=float, default=1)
    parser.add_argument("--rows", type=int, nargs=2, default=(3000, 15_000))
    options = parser.parse_args()
    if unknown := set(options.spaces) - set(SPACES | SHAPELESS):
        parser.error(f"no such space: {', '.join(sorted(unknown))}")
    total: Counter[str] = Counter()
    for space in options.spaces or SPACES:
        for condition in [""] if space in SHAPELESS else options.conditions:
            outcomes: Counter[str] = Counter()
            for seed in range(options.first_seed, options.first_seed + options.trials):
                data = sample(space, condition, seed, options.level, options.rows)
                outcomes[outcome(space, analysis.identify(data))] += 1
            print(f"{space:18} {condition:13} {dict(outcomes)}", flush=True)
            total += outcomes
    print(f"{'all':32} {dict(total)}")


if __name__ == "__main__":
    main()
