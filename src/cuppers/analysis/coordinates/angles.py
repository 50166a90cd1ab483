"""From loops over Z/p to angles.

Each is lifted to an integer cocycle and smoothed by least squares, as in de Silva, Morozov and
Vejdemo-Johansson, "Persistent cohomology and circular coordinates". Several are then untangled by
lattice reduction, as in Scoccola et al., "Toroidal coordinates".
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components
from scipy.spatial.distance import cdist

from cuppers._impl.algebra.barcode import Bar
from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Values
from cuppers.analysis.confirm.reading import barcodes
from cuppers.analysis.confirm.rings import dimension_of
from cuppers.analysis.denoise import neighbours
from cuppers.errors import InputError

# Entry [u, v] of a cochain is its value on the edge from u to v.
Cochain: TypeAlias = NDArray[np.int64]
Graph: TypeAlias = NDArray[np.bool_]
# A unit complex number for each landmark and each loop.
Phases: TypeAlias = NDArray[np.complex128]

# Signs vanish over Z/2, so a lift needs a larger field.
PRIME = 47


def no_lift(reason: str) -> InputError:
    return InputError(f"there are no coordinates: the loops do not lift to integers: {reason}")


def lifting(distances: Values, confirmed: Sequence[Bar], end: float | None) -> list[Bar]:
    """The loops over Z/`PRIME` that are as long as confirmed ones over Z/2, the longest first."""

    def covers(bar: Bar, other: Bar) -> bool:
        slack = ((death := min(other.death, end or math.inf)) - other.birth) / 20
        return bar.birth <= other.birth + slack and bar.death >= death - slack

    bars = barcodes(distances, end, coeff=PRIME).ordinary(1) if confirmed else []
    return [bar for bar in bars if any(covers(bar, it) for it in confirmed)][: len(confirmed)]


def phases_of(
    landmarks: Values, distances: Values, loops: Sequence[Bar], end: float | None
) -> Phases:
    """`loops` are bars of `distances` up to `end`. Those that live together are taken together."""
    found = np.empty((len(landmarks), len(loops)), dtype=np.complex128)
    left = dict(enumerate(loops))
    while left:
        death = min(end or math.inf, *(loop.death for loop in left.values()))
        group = [column for column, loop in left.items() if loop.birth < death]
        t = (max(left.pop(column).birth for column in group) + death) / 2
        found[:, group] = phases(landmarks, distances, [loops[column] for column in group], t)
    return found


def phases(landmarks: Values, distances: Values, loops: Sequence[Bar], t: float) -> Phases:
    """`loops` are bars over Z/`PRIME` of the landmarks' `distances`, all alive at `t`."""
    count = len(landmarks)
    memory.require(
        48 * (1 + len(loops)) * count**2, f"angles on {count:,} landmarks", "take fewer landmarks"
    )
    # Ties with t are left out: the core rounds its distances in its own way.
    graph = (distances < t * (1 - 1e-9)) & ~np.eye(count, dtype=bool)
    sparse = csr_array(graph.astype(np.float64))
    parts = connected_components(sparse, directed=False)[1]
    cochains = np.array([lifted(loop.cocycle(t), graph) for loop in loops])
    cochains = _primitive(_windings(cochains, graph, sparse, parts))
    turns = _smoothed(cochains, _weights(landmarks, distances, graph, t), parts)
    # A part without any of the loops, such as an outlier, follows the nearest that has one.
    looped = np.isin(parts, parts[cochains.any(axis=(0, 2))])
    found: Phases = np.exp(2j * np.pi * turns)
    if not looped.all():
        found[~looped] = np.exp(1j * angles(landmarks[~looped], landmarks[looped], found[looped]))
    return found


def angles(points: Values, landmarks: Values, phases: Phases) -> Values:
    """In [0, 2π): the circular mean of the landmarks that are about as near as the nearest."""
    width = np.median(neighbours(landmarks, landmarks, 3)[0][:, -1])
    distances, rows = neighbours(points, landmarks, 10)
    weights = np.exp((distances[:, :1] ** 2 - distances**2) / width**2)
    means = np.einsum("ij,ijk->ik", weights, phases[rows])
    return np.asarray((np.angle(means) + np.pi) % (2 * np.pi))


def lifted(cocycle: NDArray[np.int64], graph: Graph) -> Cochain:
    """The smallest integer cocycle on the graph's triangles that is a multiple of this, mod p."""
    high, low, values = cocycle.T
    multiples = (np.arange(1, PRIME // 2 + 1)[:, None] * values + PRIME // 2) % PRIME
    for candidate in sorted(multiples - PRIME // 2, key=lambda row: int(np.abs(row).sum())):
        cochain = np.zeros(graph.shape, dtype=np.int64)
        cochain[low, high], cochain[high, low] = candidate, -candidate
        cochain *= graph
        if _is_closed(cochain, graph):
            return cochain
    raise no_lift(f"a cocycle over Z/{PRIME} is none over the integers, so the data have torsion")


def _is_closed(cochain: Cochain, graph: Graph) -> bool:
    """The squares of c[u, v] + c[v, w] + c[w, u] over all triangles add up to three times this."""
    rows = cochain.any(axis=1)
    c, edges = cochain[rows].astype(np.float64), graph[rows].astype(np.float64)
    squares = (c[:, rows] ** 2 * (edges @ edges.T)).sum()
    return bool(squares == 2 * ((c @ c.T) * edges[:, rows]).sum())


def _windings(
    cochains: Cochain, graph: Graph, sparse: csr_array, parts: NDArray[np.int32]
) -> Cochain:
    """The same classes, zero on a spanning forest. Each other edge then stands for a cycle."""
    heights = np.zeros(cochains.shape[:2], dtype=np.int64)
    for part in np.unique(parts[cochains.any(axis=(0, 2))]):
        order, parents = breadth_first_order(sparse, int((parts == part).argmax()))
        for v in order[1:].tolist():
            heights[:, v] = heights[:, parents[v]] + cochains[:, parents[v], v]
    return np.asarray((cochains + heights[:, :, None] - heights[:, None, :]) * graph)


def _primitive(windings: Cochain) -> Cochain:
    """A basis of the same span that takes every whole value on cycles, and so wraps only once."""
    flat = windings.reshape(len(windings), -1)
    cycles, basis = flat[:, flat.any(axis=0)], list[Cochain]()
    for values in cycles:  # Euclid's algorithm, on the columns
        while True:
            live = np.flatnonzero(values)
            least = cycles[:, live[np.abs(values[live]).argmin()]].copy()
            pivot = least[len(basis)]
            if not (values % pivot).any():
                break
            cycles -= np.outer(least, np.where(values % pivot, values // pivot, 0))
        cycles -= np.outer(least, values // pivot)
        basis.append(least)
    # In Hermite's normal form, it is the identity if the classes were such a basis already.
    lattice = np.array(basis).T
    for column in range(len(basis)):
        for row in range(column + 1, len(basis)):
            lattice[:, column] -= lattice[row, column] // lattice[row, row] * lattice[:, row]
    return np.rint(np.linalg.inv(lattice) @ flat).astype(np.int64).reshape(windings.shape)


def _weights(landmarks: Values, distances: Values, graph: Graph, t: float) -> Values:
    """Of the edges, such that the angles run evenly in length however dense the landmarks are."""
    weights = graph * (1 - (distances / t) ** 2)
    density = weights.sum(axis=1) + 1
    # Overlaps reach farther where rows are sparse. Only on a surface does that cancel out.
    reach = np.sqrt((weights * cdist(landmarks, landmarks, "sqeuclidean")).sum(axis=1) / density)
    reach = np.where(reach > 0, reach / reach.mean(), 1)
    shares = reach ** (min(round(dimension_of(distances)), 2) / 2 - 1) / density
    return np.asarray(weights * np.outer(shares, shares) * density.mean())


def _smoothed(cochains: Cochain, weights: Values, parts: NDArray[np.int32]) -> Values:
    """Each landmark's angles, in turns, that change least along the edges."""
    laplacian = np.diag(weights.sum(axis=1)) - weights
    # Adding a constant to the matrix picks the solution with mean zero on each part.
    constant = (parts[:, None] == parts) / len(weights)
    turns = np.linalg.solve(laplacian + constant, (weights * cochains).sum(axis=2).T)
    steps = (cochains + turns.T[:, None, :] - turns.T[:, :, None]).reshape(len(cochains), -1)
    return np.asarray(turns @ _short_basis((steps * weights.ravel()) @ steps.T).T)


def _short_basis(gram: Values) -> Values:
    """A class may be a sum of plain loops. Lagrange's reduction, pair by pair, undoes that."""
    basis, shortened = np.eye(len(gram)), True
    while shortened:
        shortened = False
        for short, other in itertools.permutations(basis, 2):
            share = (short @ gram @ other) / (short @ gram @ short)
            if abs(share) > 0.5 + 1e-9:
                other -= np.round(share) * short
                shortened = True
    return basis
