"""The inputs of the speed benchmark. Each is seeded, or read from Ripser's example files."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import permutations
from pathlib import Path

import numpy as np

# The folder `examples` of github.com/Ripser/ripser. Rows whose file is absent are skipped.
DEFAULT_DATA = Path(__file__).resolve().parents[2] / "shared" / "data" / "ripser"


@dataclass(frozen=True)
class Row:
    """`kind` is points, distances, clouds (a stack of them) or complex (facets, vertex values)."""

    name: str
    kind: str
    maxdim: int
    make: Callable[..., tuple[np.ndarray, ...]]
    threshold: float = np.inf
    file: str | None = None

    def arrays(self, data: Path) -> tuple[np.ndarray, ...]:
        return self.make(data / self.file if self.file else np.random.default_rng(0))


def torus(n: int, rng: np.random.Generator) -> tuple[np.ndarray]:
    """Uniform by area, with radii 2 and 1."""
    tube, ring, height = rng.uniform(0, [[2 * np.pi], [2 * np.pi], [3]], (3, 2 * n + 99))
    radius = 2 + np.cos(tube)
    points = np.column_stack([radius * np.cos(ring), radius * np.sin(ring), np.sin(tube)])
    return (points[height < radius][:n],)


def radius_for(neighbours: int, n: int) -> float:
    """At which each of n points of that torus has about so many neighbours."""
    return float(np.sqrt(8 * np.pi * neighbours / n))


def flat_torus(n: int, circles: int, rng: np.random.Generator) -> tuple[np.ndarray]:
    angles = rng.uniform(0, 2 * np.pi, (n, circles))
    return (np.hstack([np.cos(angles), np.sin(angles)]),)


def noise(n: int, rng: np.random.Generator) -> tuple[np.ndarray]:
    return (rng.normal(size=(n, 16)),)


def random_matrix(n: int, rng: np.random.Generator) -> tuple[np.ndarray]:
    upper = np.triu(rng.random((n, n)), 1)
    return (upper + upper.T,)


def grid(side: int, _: np.random.Generator) -> tuple[np.ndarray]:
    return (np.indices((side,) * 3, dtype=float).reshape(3, -1).T.copy(),)


def small_clouds(rng: np.random.Generator) -> tuple[np.ndarray]:
    return (torus(50_000, rng)[0].reshape(1000, 50, 3),)


def lower_star(side: int, dimension: int, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
    """A torus cut into cubes and then simplices, and a random value for each vertex."""
    numbers = np.arange(side**dimension).reshape((side,) * dimension)
    blocks = []
    for order in permutations(range(dimension)):
        corners = [numbers]
        for axis in order:
            corners.append(np.roll(corners[-1], -1, axis))
        blocks.append(np.column_stack([corner.ravel() for corner in corners]))
    return np.vstack(blocks), rng.random(numbers.size)


def read_numbers(path: Path) -> np.ndarray:
    return np.array(path.read_text().replace(",", " ").split(), dtype=float)


def read_points(columns: int, path: Path) -> tuple[np.ndarray]:
    return (read_numbers(path).reshape(-1, columns),)


def read_triangle(n: int, path: Path) -> tuple[np.ndarray]:
    matrix = np.zeros((n, n))
    matrix[np.tril_indices(n, -1)] = read_numbers(path)
    return (matrix + matrix.T,)


def sparse_torus(n: int) -> Row:
    return Row(f"torus {n}, 30 neighbours", "points", 1, partial(torus, n), radius_for(30, n))


ROWS = [
    Row("torus 1000", "points", 1, partial(torus, 1000)),
    Row("torus 2000", "points", 1, partial(torus, 2000)),
    Row("torus 5000", "points", 1, partial(torus, 5000)),
    Row("flat torus 2000", "points", 1, partial(flat_torus, 2000, 2)),
    Row(
        "rp2_600",
        "distances",
        1,
        partial(read_triangle, 600),
        file="rp2_600.lower_distance_matrix.csv",
    ),
    Row("noise 1000", "points", 1, partial(noise, 1000)),
    Row("torus 500", "points", 2, partial(torus, 500)),
    Row("torus 1000", "points", 2, partial(torus, 1000)),
    Row("flat 3-torus 800", "points", 2, partial(flat_torus, 800, 3)),
    Row(
        "sphere_3_192",
        "distances",
        2,
        partial(read_triangle, 192),
        file="sphere_3_192.lower_distance_matrix",
    ),
    Row("noise 300", "points", 2, partial(noise, 300)),
    Row("random matrix 150", "distances", 2, partial(random_matrix, 150)),
    Row("grid 7x7x7", "points", 2, partial(grid, 7)),
    Row("o3_1024 at 1.8", "points", 3, partial(read_points, 9), 1.8, "o3_1024.txt"),
    Row("o3_4096 at 1.4", "points", 3, partial(read_points, 9), 1.4, "o3_4096.txt"),
    Row("cyclo-octane at 0.8", "points", 2, partial(read_points, 24), 0.8, "pointsCycloOctane.csv"),
    sparse_torus(100_000),
    Row("surface, 1.0M simplices", "complex", 2, partial(lower_star, 409, 2)),
    Row("3-torus, 1.0M simplices", "complex", 3, partial(lower_star, 34, 3)),
]

# Measured against the peers too, but no part of the geometric mean.
OTHER_ROWS = [
    Row("1000 clouds of 50", "clouds", 1, small_clouds),
    Row("Čech, torus 20000", "cech", 2, partial(torus, 20_000)),
]

# Each has a tenth of the size of the row that it is keyed by.
TENTHS = {
    "torus 100000, 30 neighbours": sparse_torus(10_000),
    "surface, 1.0M simplices": Row(
        "surface, 0.1M simplices", "complex", 2, partial(lower_star, 129, 2)
    ),
    "3-torus, 1.0M simplices": Row(
        "3-torus, 0.1M simplices", "complex", 3, partial(lower_star, 16, 3)
    ),
}
