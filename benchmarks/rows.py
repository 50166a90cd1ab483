"""The inputs of the speed benchmark. Each is seeded, or read from a file of outside data."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import permutations
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter
from scipy.spatial.distance import pdist, squareform

# docs/performance.md says where the files come from. Rows whose file is absent are skipped.
DEFAULT_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@dataclass(frozen=True)
class Row:
    """`kind` is points, distances, clouds (a stack of them), cech, complex (facets and vertex
    values), grid or periodic grid."""

    name: str
    kind: str
    maxdim: int
    make: Callable[..., tuple[np.ndarray, ...]]
    threshold: float = np.inf
    file: str | None = None

    def arrays(self, data: Path = DEFAULT_DATA) -> tuple[np.ndarray, ...]:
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


def noise(n: int, dimension: int, rng: np.random.Generator) -> tuple[np.ndarray]:
    return (rng.normal(size=(n, dimension)),)


def cube(n: int, rng: np.random.Generator) -> tuple[np.ndarray]:
    return (rng.random((n, 3)),)


def correlations(n: int, rng: np.random.Generator) -> tuple[np.ndarray]:
    return (squareform(pdist(rng.normal(size=(n, 100)), "correlation")),)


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


def tubes(count: int, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
    """A grid torus, with tubes between random triangles that share no vertex."""
    side = 2 * int(np.sqrt(4 * count))
    facets, values = lower_star(side, 2, rng)
    corners = np.arange(side * side).reshape(side, side)[::2, ::2].ravel()
    ends = rng.choice(corners, (2, count), replace=False)
    a, b = facets[ends[0]], facets[ends[1]][:, ::-1]
    walls = [(a, np.roll(a, 1, 1), b), (np.roll(a, 1, 1), np.roll(b, 1, 1), b)]
    added = [np.stack(wall, axis=2).reshape(-1, 3) for wall in walls]
    return np.vstack([np.delete(facets, ends.ravel(), axis=0), *added]), values


def field(shape: tuple[int, ...], width: float, rng: np.random.Generator) -> tuple[np.ndarray]:
    """White noise, smoothed by a Gaussian of this width."""
    return (gaussian_filter(rng.normal(size=shape), width, mode="wrap"),)


def read_image(path: Path) -> tuple[np.ndarray]:
    import cuppers

    return (np.array(cuppers.read(path).values),)


def read_tiled(copies: int, path: Path) -> tuple[np.ndarray]:
    return (np.tile(*read_image(path), (copies, copies)),)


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


CLOUDS_AND_COMPLEXES = [
    Row("torus 1000", "points", 1, partial(torus, 1000)),
    Row("torus 2000", "points", 1, partial(torus, 2000)),
    Row("torus 5000", "points", 1, partial(torus, 5000)),
    Row("flat torus 2000", "points", 1, partial(flat_torus, 2000, 2)),
    Row(
        "rp2_600",
        "distances",
        1,
        partial(read_triangle, 600),
        file="ripser/rp2_600.lower_distance_matrix.csv",
    ),
    Row("noise 1000", "points", 1, partial(noise, 1000, 16)),
    Row("torus 500", "points", 2, partial(torus, 500)),
    Row("torus 1000", "points", 2, partial(torus, 1000)),
    Row("flat 3-torus 800", "points", 2, partial(flat_torus, 800, 3)),
    Row(
        "sphere_3_192",
        "distances",
        2,
        partial(read_triangle, 192),
        file="ripser/sphere_3_192.lower_distance_matrix",
    ),
    Row("noise 300", "points", 2, partial(noise, 300, 16)),
    Row("noise 2000 in R^6", "points", 1, partial(noise, 2000, 6)),
    Row("noise 500 in R^7", "points", 2, partial(noise, 500, 7)),
    Row("noise 200 in R^8", "points", 3, partial(noise, 200, 8)),
    Row("random matrix 150", "distances", 2, partial(random_matrix, 150)),
    Row("grid 7x7x7", "points", 2, partial(grid, 7)),
    Row("o3_1024 at 1.8", "points", 3, partial(read_points, 9), 1.8, "ripser/o3_1024.txt"),
    Row("o3_4096 at 1.4", "points", 3, partial(read_points, 9), 1.4, "ripser/o3_4096.txt"),
    Row(
        "cyclo-octane at 0.8",
        "points",
        2,
        partial(read_points, 24),
        0.8,
        "ripser/pointsCycloOctane.csv",
    ),
    sparse_torus(100_000),
    Row("surface, 1.0M simplices", "complex", 2, partial(lower_star, 409, 2)),
    Row("3-torus, 1.0M simplices", "complex", 3, partial(lower_star, 34, 3)),
]

HARD_INPUTS = [
    *(Row(f"correlations {n}", "distances", 1, partial(correlations, n)) for n in (500, 1000)),
    *(Row(f"random matrix {n}", "distances", 1, partial(random_matrix, n)) for n in (250, 600)),
    *(Row(f"surface, {n} tubes", "complex", 2, partial(tubes, n)) for n in (250, 1000, 2000)),
    Row("noise 500 in R^20000", "points", 1, partial(noise, 500, 20_000)),
    *(
        Row(f"noise {n} in R^{d}", "points", 3, partial(noise, n, d))
        for n, d in ((100, 8), (120, 16))
    ),
    Row("cube 5000", "points", 0, partial(cube, 5000)),
    Row("1000 clouds of 50", "clouds", 1, small_clouds),
    Row("Čech, torus 20000", "cech", 2, partial(torus, 20_000)),
]

_SHAPES = [
    ("", 96, 3),
    ("", 192, 3),
    ("", 32, 4),
    ("periodic ", 96, 3),
]
GRIDS = [
    Row(
        f"{wraps}{side}^{axes}, {name}", f"{wraps}grid", axes, partial(field, (side,) * axes, width)
    )
    for wraps, side, axes in _SHAPES
    for name, width in (("noise", 0), ("smooth", 3))
] + [
    Row(name, "grid", 3, read_image, file=f"images/{name}")
    for name in ("anatomical.nii", "EMD-3001.map")
]

IMAGES = [
    Row(f"{side}^2, {name}", "grid", 2, partial(field, (side, side), width))
    for side in (512, 1024, 4096)
    for name, width in (("noise", 0), ("smooth", 3))
] + [
    Row(f"{512 * n}^2, camera.png", "grid", 2, partial(read_tiled, n), file="images/camera.png")
    for n in (1, 2, 8)
]

SUITES = {"clouds": CLOUDS_AND_COMPLEXES, "hard": HARD_INPUTS, "images": IMAGES, "grids": GRIDS}
