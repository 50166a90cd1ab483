"""Circular coordinates against DREiMac's: the mean error in radians, and the time.

    python benchmarks/coordinates.py [--seeds 3] [--landmarks 200 400] [ROW ...]

Both get the same 10,000 rows. For grid cells DREiMac gets their first six principal components,
untimed, since it does not denoise. It runs with each number of landmarks, at two scales, and its
least error counts, with the time of that run alone. Its compilation is not timed.
"""

from __future__ import annotations

import argparse
import time
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator
from torus_trials import Array, angle_error, grid_cells_with_angles

from cuppers import analysis

SIZE = 10_000


def circles(count: int, rng: Generator) -> tuple[Array, Array]:
    angles = rng.uniform(0, 2 * np.pi, (SIZE, count))
    points = np.hstack([np.cos(angles), np.sin(angles)])
    return points + rng.normal(0, 0.1, points.shape), angles


ROWS: dict[str, Callable[[Generator], tuple[Array, Array]]] = {
    "circle": partial(circles, 1),
    "flat-torus": partial(circles, 2),
    "grid-cells": lambda rng: grid_cells_with_angles(rng, SIZE),
}
OURS: dict[str, Callable[[Array, int], Array]] = {
    "circular_coordinates": lambda data, n: analysis.circular_coordinates(data, n).angles,
    "torus_test": lambda data, n: analysis.torus_test(data, n_null=0).coordinates(),
}


def dreimac(data: Array, n: int, landmarks: int, scale: float) -> Array:
    from dreimac import ToroidalCoords

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fitted = ToroidalCoords(data, landmarks)
        return np.transpose(fitted.get_coordinates(scale, list(range(n)), standard_range=False))


def measured(run: Callable[[], Array], true: Array, clock: Callable[[], float]) -> Array:
    """The error and the seconds."""
    start = clock()
    found = run()
    seconds = clock() - start
    return np.array([angle_error(found, true), seconds])


def peer(data: Array, true: Array, options: argparse.Namespace) -> Array:
    if data.shape[1] > 6:
        centred = data - data.mean(axis=0)
        data = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -6:]
    runs = []
    for landmarks in options.landmarks:
        for scale in (0.5, 0.9):
            run = partial(dreimac, data, true.shape[1], landmarks, scale)
            try:
                runs.append(measured(run, true, options.clock))
            except Exception as error:  # its only kind, as where the loops are too short
                if type(error) is not Exception:
                    raise
                print(f"DREiMac fails on {landmarks} landmarks: {' '.join(str(error).split())}")
    return min(runs, key=lambda run: run[0], default=np.full(2, np.nan))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join(ROWS))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--landmarks", type=int, nargs="+", default=[200, 400])
    parser.add_argument(
        "--cpu",
        dest="clock",
        action="store_const",
        const=time.process_time,
        default=time.perf_counter,
        help="count CPU time, as on a busy machine",
    )
    options = parser.parse_args()
    if unknown := set(options.rows) - set(ROWS):
        parser.error(f"no such row: {', '.join(sorted(unknown))}")
    warm = circles(2, np.random.default_rng(0))[0][:1000]
    for run in (*OURS.values(), partial(dreimac, landmarks=100, scale=0.5)):
        run(warm, 2)

    print(
        "| row | function | error | DREiMac's | seconds | DREiMac's | ratio |\n" + "|---" * 7 + "|"
    )
    for row in options.rows or ROWS:
        samples = [ROWS[row](np.random.default_rng(seed)) for seed in range(options.seeds)]
        n = samples[0][1].shape[1]
        theirs = np.mean([peer(data, true, options) for data, true in samples], axis=0)
        for name in list(OURS)[:n]:
            runs = [measured(partial(OURS[name], x, n), true, options.clock) for x, true in samples]
            error, seconds = np.mean(runs, axis=0)
            print(
                f"| {row} | `{name}` | {error:.4f} | {theirs[0]:.4f} | {seconds:.3f} | "
                f"{theirs[1]:.2f} | {seconds / theirs[1]:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
