"""Seeded trials of `analysis.torus_test`: how often it finds tori, and how often it is fooled.

    python benchmarks/torus_trials.py [--trials 30] [--nulls 19] [--first-seed 9000] [FAMILY ...]

Except in the small, hard and clean families, each trial draws its own size, shape and noise, and
all but the cells their own outliers, unevenness, dimension, rotation and scale.
"""

from __future__ import annotations

import argparse
import itertools
import time
from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from cuppers import analysis, spaces

Array = NDArray[np.float64]


def size(rng: Generator, least: int = 400) -> int:
    return int(least * (10_000 / least) ** rng.random())


def uneven(rng: Generator, points: Array, n: int) -> NDArray[np.intp]:
    """`n` rows, up to four times as dense at one side of the cloud as at the other."""
    height = points @ rng.standard_normal(points.shape[1])
    weights = rng.uniform(1, 4) ** (height / np.ptp(height))
    return rng.choice(len(points), n, replace=False, p=weights / weights.sum())


def disguise(rng: Generator, points: Array, noise: float) -> Array:
    """Half get more dimensions, half get outliers and most are rotated. All are scaled."""
    n, width = points.shape
    extra = rng.choice([0, 0, 0, 2, 8, 40])
    if rng.random() < 0.5:
        low, high = points.min(axis=0), points.max(axis=0)
        stray = int(n * rng.uniform(0, 0.1))
        points = np.vstack(
            [points[: n - stray], rng.uniform(1.2 * low, 1.2 * high, (stray, width))]
        )
    points = np.pad(points, [(0, 0), (0, extra)]) + rng.normal(0, noise, (n, width + extra))
    if rng.random() < 0.75:
        points = points @ np.linalg.qr(rng.standard_normal((width + extra,) * 2))[0]
    return (points + rng.normal(0, 10, width + extra)) * 10 ** rng.uniform(-3, 3)


def noisy(rng: Generator, sample: Callable[..., Array], n: int, radius: float = 1.0) -> Array:
    """The noise in each coordinate is 3% to 20% of `radius`."""
    points = sample(10 * n, seed=rng)
    return disguise(rng, points[uneven(rng, points, n)], radius * rng.uniform(0.03, 0.2))


def flat_torus_with_angles(rng: Generator) -> tuple[Array, Array]:
    """The angles are those of the first rows, which are no outliers."""
    n, radius = size(rng), rng.uniform(0.5, 1)
    points = spaces.sample_flat_torus(10 * n, seed=rng)
    points = points[uneven(rng, points, n)]
    angles = np.arctan2(points[:, 1::2], points[:, ::2])[: int(0.9 * n)]
    return disguise(rng, points * [1, 1, radius, radius], radius * rng.uniform(0.03, 0.2)), angles


def torus(rng: Generator) -> Array:
    """A longer tube gets more points: at least 300 for each unit of the ratio of the radii."""
    major = rng.uniform(2, 4)
    n = size(rng, int(300 * major))
    return noisy(rng, lambda n, seed: spaces.sample_torus(n, radii=(major, 1), seed=seed), n)


def spikes(rng: Generator, distances: Array) -> Array:
    """Poisson counts of cells at these distances from their fields, in periods of the lattice."""
    peaks = rng.uniform(1, 8) * rng.lognormal(0, 0.3, distances.shape[1])
    rates = peaks * np.exp(-0.5 * (distances / rng.uniform(0.12, 0.22)) ** 2)
    return rng.poisson(rates + rng.uniform(0.02, 0.2)).astype(float)


def walk(rng: Generator, n: int, dimension: int) -> Array:
    """A random walk's offsets from the fields of 100 cells, within half a period."""
    places = np.cumsum(rng.normal(0, 0.15, (n, 1, dimension)), axis=0)
    return (places - rng.random((100, dimension))) % 1 - 0.5


def grid_cells_with_angles(rng: Generator, n: int) -> tuple[Array, Array]:
    """One module: the cells share a hexagonal lattice, and each has its own phase."""
    offsets = walk(rng, n, 2)
    u, v = np.moveaxis(offsets, 2, 0)
    near = [(u + i, v + j) for i in (-0.5, 0.5) for j in (-0.5, 0.5)]
    distances = np.sqrt(np.min([a * a + a * b + b * b for a, b in near], axis=0))
    return spikes(rng, distances), 2 * np.pi * offsets[:, 0]


def grid_cells(rng: Generator, n: int) -> Array:
    return grid_cells_with_angles(rng, n)[0]


def blob(rng: Generator) -> Array:
    """Gaussian or uniform, in 2 to 12 dimensions before its disguise."""
    shape = size(rng), rng.integers(2, 13)
    points = rng.standard_normal(shape) if rng.random() < 0.5 else rng.uniform(-1, 1, shape)
    return disguise(rng, points * rng.uniform(0.5, 1, shape[1]), 0.1)


def solid_torus(n: int, seed: Generator) -> Array:
    along, around = seed.uniform(0, 2 * np.pi, (2, n))
    depth = np.sqrt(seed.random(n))
    reach = 2.5 + depth * np.cos(around)
    return np.column_stack([reach * np.cos(along), reach * np.sin(along), depth * np.sin(around)])


def clean(sample: Callable[..., Array]) -> Callable[[Generator], Array]:
    return lambda rng: sample(size(rng, 1000), seed=rng)


# Each family's sampler, and the surface that it is.
FAMILIES: dict[str, tuple[Callable[[Generator], Array], str | None]] = {
    "flat-torus": (lambda rng: flat_torus_with_angles(rng)[0], "torus"),
    "torus": (torus, "torus"),
    "grid-cells": (lambda rng: grid_cells(rng, size(rng)), "torus"),
    "large-grid-cells": (lambda rng: grid_cells(rng, 10_000), "torus"),
    "small-torus": (lambda rng: spaces.sample_torus(300, noise=0.05, seed=rng), "torus"),
    "small-flat-torus": (lambda rng: spaces.sample_flat_torus(200, noise=0.1, seed=rng), "torus"),
    "sphere-with-loops": (lambda rng: noisy(rng, spaces.sample_sphere_with_loops, size(rng)), None),
    "circle": (lambda rng: noisy(rng, spaces.sample_circle, size(rng)), None),
    "blob": (blob, None),
    "solid-torus": (lambda rng: noisy(rng, solid_torus, size(rng)), None),
    "ring-cells": (lambda rng: spikes(rng, 0.5 - abs(walk(rng, size(rng), 1)[..., 0])), None),
    "hard-small": (lambda rng: spaces.sample_torus(300, noise=0.1, seed=rng), "torus"),
    "hard-sparse": (lambda rng: spaces.sample_torus(300, radii=(4, 1), seed=rng), "torus"),
    "hard-thin": (
        lambda rng: spaces.sample_torus(10_000, radii=(8, 1), noise=0.1, seed=rng),
        "torus",
    ),
    "hard-noisy": (lambda rng: spaces.sample_torus(10_000, noise=0.33, seed=rng), "torus"),
    "clean-torus": (clean(spaces.sample_torus), "torus"),
    "clean-genus-2": (clean(spaces.sample_surface), "genus 2"),
    "clean-projective-plane": (clean(spaces.sample_real_projective_space), "projective plane"),
    "clean-klein-bottle": (clean(spaces.sample_klein_bottle), "klein bottle"),
}


def angle_error(found: Array, true: Array) -> float:
    """The mean error in radians, after the best change of basis and of origin."""

    def error(row: Array, column: int) -> float:
        turns = np.exp(1j * (found @ row - true[:, column]))
        return float(np.abs(np.angle(turns / turns.mean())).mean())

    rows = np.array(list(itertools.product(range(-2, 3), repeat=found.shape[1])))
    basis = [min(rows, key=lambda row: error(row, column)) for column in range(true.shape[1])]
    if round(abs(np.linalg.det(basis))) != 1:
        return np.pi / 2  # that of guessing
    return float(np.mean([error(row, column) for column, row in enumerate(basis)]))


def report(family: str, seeds: range, nulls: int) -> str:
    sample, surface = FAMILIES[family]
    null = "shift" if family.endswith("cells") else "shuffle"
    passed, named, slowest, errors = 0, 0, 0.0, []
    for seed in seeds:
        data = sample(np.random.default_rng(seed))
        start = time.process_time()
        test = analysis.torus_test(data, null=null, n_null=nulls, seed=seed)
        slowest = max(slowest, time.process_time() - start)
        passed += test.pvalue <= 0.05
        named += test.surface == surface
        if family == "flat-torus" and test.surface == "torus":
            true = flat_torus_with_angles(np.random.default_rng(seed))[1]
            errors.append(angle_error(test.coordinates()[: len(true)], true))
    row = f"| {family} | {len(seeds)} | {passed if nulls else ''} | {named} | {slowest:.1f} |"
    if errors:
        row += f" angles off by {np.mean(errors):.3f} rad, at worst {max(errors):.3f}"
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=", ".join(FAMILIES))
    parser.add_argument("--trials", type=int, default=30)
    parser.add_argument("--nulls", type=int, default=19)
    parser.add_argument("--first-seed", type=int, default=9000)
    options = parser.parse_args()
    if unknown := set(options.families) - set(FAMILIES):
        parser.error(f"no such family: {', '.join(sorted(unknown))}")
    seeds = range(options.first_seed, options.first_seed + options.trials)
    print("| family | trials | p ≤ 0.05 | surface right | most CPU seconds |\n" + "|---" * 5 + "|")
    for family in options.families or FAMILIES:
        print(report(family, seeds, options.nulls), flush=True)


if __name__ == "__main__":
    main()
