"""Many small inputs in one call, with products, against a loop over Perseus's ordinary barcode.

The tools take turns in one process, and each keeps its least time. The bars are checked first.
"""

from __future__ import annotations

import time
from collections.abc import Callable

import numpy as np
import perseus
from runs import check, parser_of, table
from scipy.ndimage import gaussian_filter

from cuppers import spaces
from cuppers.analysis import persistence_many
from cuppers.sklearn import CupPersistence

TURNS = 7
MODULES = [("ordinary", 0), ("ordinary", 1), ("cup", 2, 2)]


def rows() -> dict[str, tuple[str, np.ndarray]]:
    rng = np.random.default_rng(0)
    noise = rng.random((10_000, 28, 28))
    # Strokes of ink on blank paper, as in handwriting.
    ink = (gaussian_filter(noise - 0.5, (0, 2, 2)) * 4000).clip(0, 255).astype(np.uint8)
    tori = spaces.sample_torus(200_000, seed=0)
    return {
        "1,000 clouds of 50, torus": ("rips", tori[:50_000].reshape(1000, 50, 3)),
        "1,000 clouds of 50, cube": ("rips", rng.random((1000, 50, 3))),
        "1,000 clouds of 200, torus": ("rips", tori.reshape(1000, 200, 3)),
        "10,000 images of 28 × 28, noise": ("cubical", noise),
        "10,000 images of 28 × 28, ink": ("cubical", ink),
    }


def by_perseus(kind: str, inputs: list[np.ndarray]) -> list[list[np.ndarray]]:
    options = {"maxdim": 1, "coeff": 2, "classify": False}
    if kind == "rips":
        return [perseus.rips(points=each, **options)["barcode"] for each in inputs]
    return [perseus.cubical(each, [False, False], **options)["barcode"] for each in inputs]


def least_times(*tools: Callable[[], object]) -> np.ndarray:
    seconds = np.empty((TURNS, len(tools)))
    for turn, place in np.ndindex(seconds.shape):
        start = time.perf_counter()
        tools[place]()
        seconds[turn, place] = time.perf_counter() - start
    return seconds.min(axis=0)


def measure(name: str, kind: str, stack: np.ndarray) -> list[str]:
    inputs, floats = list(stack), list(stack.astype(np.float64))
    step = CupPersistence(modules=MODULES, filtration=kind)
    results = persistence_many(inputs, filtration=kind)
    for result, diagrams in zip(results, by_perseus(kind, floats), strict=True):
        check({"diagrams": result.diagrams}, {"diagrams": diagrams}, name)
    del results
    peer, *ours = least_times(
        lambda: by_perseus(kind, floats),
        lambda: persistence_many(inputs, filtration=kind),
        lambda: step.transform(inputs),
    )
    return [name, f"{peer:.3f}", *(f"{seconds / peer:.2f}" for seconds in ours)]


if __name__ == "__main__":
    names = parser_of(__doc__).parse_args().names or [""]
    chosen = {name: row for name, row in rows().items() if any(part in name for part in names)}
    table(
        ["input", "Perseus (s)", "`persistence_many`", "`CupPersistence`"],
        (measure(name, *row) for name, row in chosen.items()),
    )
