"""Runs one tool on one row, in a process of its own: `python tools.py TOOL JOB OUT`.

A tool's time is from the user's array to its bars. Imports and loading the array are left out, and
so is building a peer's simplex tree for an explicit complex.
"""

from __future__ import annotations

import pickle
import resource
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

# Fast jobs are repeated until about this many seconds have gone, and the least time is kept.
REPEAT_SECONDS, MOST_REPEATS = 1.0, 15


class Job(NamedTuple):
    kind: str
    maxdim: int
    threshold: float
    arrays: tuple[np.ndarray, ...]
    memory_cap: int


Diagrams = list[np.ndarray]
# A tool imports what it needs, and returns what prepares a run; calling that result is timed.
Prepare = Callable[..., Callable[[], Diagrams]]


def plainly(run: Callable[..., Diagrams]) -> Prepare:
    return lambda *arrays: partial(run, *arrays)


def filtration_of(job: Job, *arrays: np.ndarray, **options: Any) -> Any:
    import cuppers

    if job.kind == "complex":
        return cuppers.Filtration.from_facets(*arrays)
    if job.kind == "cech":
        return cuppers.Cech(*arrays)
    if job.kind.endswith("grid"):
        return cuppers.Cubical(*arrays, periodic=job.kind != "grid", **options)
    metric = "precomputed" if job.kind == "distances" else "euclidean"
    return cuppers.Rips(*arrays, metric=metric, threshold=job.threshold)


# The seconds that each of our runs has spent on products, after its ordinary barcode.
multiplying: list[float] = []


def ours(job: Job, shortest: float | None = 0, **options: Any) -> Prepare:
    """With the products longer than this share of the range of values; with `None`, without any."""
    import cuppers
    from cuppers._impl.native import Cohomology

    def timed(*arguments: Any, multiply: Any = Cohomology.multiply) -> Any:
        start = time.perf_counter()
        products = multiply(*arguments)
        multiplying[-1] += time.perf_counter() - start
        return products

    Cohomology.multiply = timed
    least = shortest * np.ptp(job.arrays[0]) if shortest else 0

    def run(*arrays: np.ndarray) -> Diagrams:
        result = cuppers.persistence(
            filtration_of(job, *arrays, **options),
            maxdim=job.maxdim,
            min_length=least,
            products=shortest is not None,
        )
        return [np.asarray(result.ordinary(q)) for q in range(job.maxdim + 1)]

    return plainly(run)


def earlier(job: Job) -> Prepare:
    """Another version of cuppers, which the caller has put first on the path."""
    import cuppers

    return plainly(
        lambda *a: cuppers.persistence(filtration_of(job, *a), maxdim=job.maxdim).diagrams
    )


def perseus_tool(job: Job) -> Prepare:
    import perseus

    options = {"maxdim": job.maxdim, "coeff": 2, "classify": False}
    if job.kind.endswith("grid"):
        wraps = [job.kind != "grid"] * job.maxdim
        return plainly(lambda values: perseus.cubical(values, wraps, **options)["barcode"])
    options["threshold"] = job.threshold if job.threshold < np.inf else None
    keyword = "distances" if job.kind == "distances" else "points"
    return plainly(lambda data: perseus.rips(**{keyword: data}, **options)["barcode"])


def cripser_tool(job: Job) -> Prepare:
    import cripser

    def run(values: np.ndarray) -> Diagrams:
        rows = cripser.compute_ph(values, filtration="T", maxdim=job.maxdim - 1, n_threads=0)
        return [rows[rows[:, 0] == q, 1:3] for q in range(job.maxdim + 1)]

    return plainly(run)


def single_linkage(job: Job) -> Prepare:
    from scipy.cluster.hierarchy import linkage

    def run(points: np.ndarray) -> Diagrams:
        deaths = np.append(linkage(points)[:, 2], np.inf)
        return [np.column_stack([np.zeros(len(deaths)), deaths])]

    return plainly(run)


def redzed(job: Job) -> Prepare:
    import redzed_tda
    from scipy.spatial.distance import pdist

    def run(data: np.ndarray) -> Diagrams:
        distances = data if job.kind == "distances" else pdist(data)
        return redzed_tda.rips(distances, job.maxdim, job.threshold)

    return plainly(run)


def near_pairs(points: np.ndarray, threshold: float) -> Any:
    from scipy.sparse import coo_matrix
    from scipy.spatial import KDTree

    u, v = KDTree(points).query_pairs(threshold, output_type="ndarray").T
    return coo_matrix((np.linalg.norm(points[u] - points[v], axis=1), (u, v)), (len(points),) * 2)


def ripser_py(job: Job) -> Prepare:
    from ripser import ripser
    from scipy.spatial.distance import pdist, squareform

    def run(data: np.ndarray) -> Diagrams:
        if job.kind != "distances":  # its own way from points is slower, and always n × n
            data = (
                near_pairs(data, job.threshold)
                if job.threshold < np.inf
                else squareform(pdist(data))
            )
        return ripser(data, job.maxdim, job.threshold, distance_matrix=True)["dgms"]

    return plainly(run)


def giotto(job: Job, collapse: bool) -> Prepare:
    from gph import ripser_parallel

    options = {"maxdim": job.maxdim, "thresh": job.threshold, "collapse_edges": collapse}
    options["metric"] = "precomputed" if job.kind == "distances" else "euclidean"
    return plainly(lambda data: ripser_parallel(data, n_threads=-1, **options)["dgms"])


def gudhi_tool(job: Job) -> Prepare:
    import gudhi
    from gudhi.sklearn.cubical_persistence import CubicalPersistence
    from gudhi.sklearn.rips_persistence import RipsPersistence

    degrees = list(range(job.maxdim + 1))

    def bars(tree: gudhi.SimplexTree) -> Diagrams:
        tree.compute_persistence(2, persistence_dim_max=job.kind == "complex")
        return [tree.persistence_intervals_in_dimension(q) for q in degrees]

    def lower_star(facets: np.ndarray, values: np.ndarray) -> Callable[[], Diagrams]:
        tree = gudhi.SimplexTree()
        tree.insert_batch(facets.T, np.full(len(facets), values.min()))
        for vertex, value in enumerate(values):
            tree.assign_filtration([vertex], value)
        tree.make_filtration_non_decreasing()
        return partial(bars, tree)

    def alpha(points: np.ndarray) -> Diagrams:
        return [np.sqrt(d) for d in bars(gudhi.AlphaComplex(points=points).create_simplex_tree())]

    def cubical(values: np.ndarray) -> Diagrams:
        if job.kind == "grid":
            return CubicalPersistence(degrees, homology_coeff_field=2).fit_transform([values])[0]
        wraps = [True] * values.ndim
        grid = gudhi.PeriodicCubicalComplex(top_dimensional_cells=values, periodic_dimensions=wraps)
        grid.compute_persistence(2)
        return [grid.persistence_intervals_in_dimension(q) for q in degrees]

    if job.kind.endswith("grid"):
        degrees = degrees[: job.maxdim + (job.kind != "grid")]  # its quick way in the plane
        return plainly(cubical)
    if job.kind in ("complex", "cech"):
        return lower_star if job.kind == "complex" else plainly(alpha)
    kind = "full distance matrix" if job.kind == "distances" else "point cloud"
    rips = RipsPersistence(degrees, job.threshold, kind, homology_coeff_field=2).fit([])
    return plainly(
        lambda data: rips.transform(data) if job.kind == "clouds" else rips.transform([data])[0]
    )


_RIPS = ("points", "distances", "clouds")
# Each peer, and the kinds of row that it takes.
PEERS = {
    "Perseus": (perseus_tool, (*_RIPS, "grid", "periodic grid")),
    "RedZeD": (redzed, _RIPS),
    "GUDHI": (gudhi_tool, (*_RIPS, "complex", "cech", "grid", "periodic grid")),
    "cripser": (cripser_tool, ("grid",)),
    "giotto-ph": (partial(giotto, collapse=False), _RIPS),
    "giotto-ph, collapse": (partial(giotto, collapse=True), _RIPS),
    "ripser.py": (ripser_py, _RIPS),
    "SciPy": (single_linkage, ("components",)),
}
TOOLS = {name: tool for name, (tool, _) in PEERS.items()} | {
    "cuppers": ours,
    "ordinary": partial(ours, shortest=None),
    "vertices": partial(ours, shortest=None, cells="vertices"),
    "long products": partial(ours, shortest=0.05),
    "earlier": earlier,
}


def memory(field: str) -> int:
    """From the kernel's account of this process, which unlike rusage starts afresh at exec."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) * 1024 for line in lines if line.startswith(field))


def measure(tool: str, job: Job) -> dict[str, Any]:
    prepare = TOOLS[tool](job)
    if job.kind == "clouds" and tool != "GUDHI":  # which takes them all in one call
        one = prepare
        prepare = plainly(lambda clouds: [one(cloud)() for cloud in clouds])
    before = memory("VmRSS")
    print("ready", flush=True)
    times: list[float] = []
    while not times or (sum(times) < REPEAT_SECONDS and len(times) < MOST_REPEATS):
        run = prepare(*job.arrays)
        multiplying.append(0.0)
        start = time.perf_counter()
        diagrams = run()
        times.append(time.perf_counter() - start)
        if len(times) == 1:
            print("ran", flush=True)
            peak = memory("VmHWM")
    if job.kind == "clouds":
        diagrams = [diagram for each in diagrams for diagram in each]
    best, products = min(zip(times, multiplying, strict=True))
    return {
        "seconds": best,
        "products": products / (best - products),
        "peak": peak,
        "growth": peak - before,
        "diagrams": diagrams,
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    task = Job(*pickle.loads(Path(sys.argv[2]).read_bytes()))
    resource.setrlimit(resource.RLIMIT_AS, (task.memory_cap, task.memory_cap))
    try:
        outcome: dict[str, Any] | None = measure(sys.argv[1], task)
    except MemoryError:
        outcome = None
    Path(sys.argv[3]).write_bytes(pickle.dumps(outcome))
