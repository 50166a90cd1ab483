"""Two angles for each point of a torus, from the factors of its product.

Each factor is lifted to an integer cocycle and smoothed by least squares, as in de Silva, Morozov
and Vejdemo-Johansson, "Persistent cohomology and circular coordinates".
"""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components
from scipy.spatial.distance import cdist

from cuppers._impl.algebra.barcode import Bar
from cuppers._impl.algebra.persistence import persistence
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.errors import InputError
from cuppers.analysis.torus.denoise import neighbours

# Entry [u, v] of a cochain is its value on the edge from u to v.
Cochain: TypeAlias = NDArray[np.int64]
Graph: TypeAlias = NDArray[np.bool_]

# Signs vanish over Z/2, so a lift needs a larger field.
_PRIME = 47


def angles(points: Values, landmarks: Values, bar: Bar) -> Values:
    """For every point, radians in [0, 2π). `bar` is the landmarks' longest product over Z/2."""
    products = persistence(landmarks, coeff=_PRIME, progress=False).cup()
    t = (bar.birth + bar.death) / 2
    product = next((each for each in products if each.birth <= t < each.death), None)
    if product is None:
        raise _failure(f"their product is zero over Z/{_PRIME}, as on a non-orientable surface")
    distances = cdist(landmarks, landmarks)
    # Ties with t are left out: the core rounds its distances in its own way.
    graph = (distances < t * (1 - 1e-9)) & ~np.eye(len(landmarks), dtype=bool)
    pair = np.array([lifted(factor.cocycle(t), graph) for factor in product.factors])
    rows = _part_with_torus(pair, graph)
    within = np.ix_(rows, rows)
    turns = _smoothed(pair[:, rows][:, :, rows], graph[within] * (1 - (distances[within] / t) ** 2))
    return _interpolated(points, landmarks[rows], turns)


def _failure(reason: str) -> InputError:
    return InputError(f"there are no coordinates: the two loops do not lift to integers: {reason}")


def lifted(cocycle: NDArray[np.int64], graph: Graph) -> Cochain:
    """The smallest integer cocycle on the graph's triangles that is a multiple of this, mod p."""
    high, low, values = cocycle.T
    multiples = (np.arange(1, _PRIME // 2 + 1)[:, None] * values + _PRIME // 2) % _PRIME
    for candidate in sorted(multiples - _PRIME // 2, key=lambda row: int(np.abs(row).sum())):
        cochain = np.zeros(graph.shape, dtype=np.int64)
        cochain[low, high], cochain[high, low] = candidate, -candidate
        cochain *= graph
        if all(_closed_at(u, cochain, graph) for u in np.flatnonzero(cochain.any(axis=1))):
            return cochain
    raise _failure(f"a cocycle over Z/{_PRIME} is none over the integers, so the data have torsion")


def _closed_at(u: np.intp, cochain: Cochain, graph: Graph) -> bool:
    near = np.flatnonzero(graph[u])
    among, out = np.ix_(near, near), cochain[u, near]
    return not (graph[among] * (out[:, None] + cochain[among] - out)).any()


def _part_with_torus(pair: Cochain, graph: Graph) -> NDArray[np.intp]:
    """The connected part on whose cycles the two cocycles take every pair of whole values."""
    sparse = csr_array(graph.astype(np.float64))
    parts = connected_components(sparse, directed=False)[1]
    for part in np.unique(parts[pair[0].any(axis=1)]):
        order, parents = breadth_first_order(sparse, int((parts == part).argmax()))
        heights = np.zeros((2, len(graph)), dtype=np.int64)
        for v in order[1:]:
            heights[:, v] = heights[:, parents[v]] + pair[:, parents[v], v]
        u, v = np.nonzero(graph & (parts == part))
        a, b = np.unique(pair[:, u, v] + heights[:, u] - heights[:, v], axis=1)
        if np.gcd.reduce(np.outer(a, b) - np.outer(b, a), axis=None) == 1:
            return np.flatnonzero(parts == part)
    raise _failure("their lifts would wrap the data round a torus more than once")


def _smoothed(pair: Cochain, weights: Values) -> Values:
    """Each landmark's two angles, in turns, that change least along the edges."""
    # Without this, the angles would run slowly where landmarks are dense.
    density = weights.sum(axis=1) + 1
    weights = weights / np.outer(density, density) * density.mean()
    laplacian = np.diag(weights.sum(axis=1)) - weights
    # Adding a constant to the matrix picks the solution with mean zero.
    turns = np.linalg.solve(laplacian + 1 / len(weights), (weights * pair).sum(axis=2).T)
    steps = pair + turns.T[:, None, :] - turns.T[:, :, None]
    return np.asarray(turns @ _shortest_basis(np.einsum("auv,buv->ab", steps * weights, steps)).T)


def _shortest_basis(gram: Values) -> Values:
    """Lagrange's reduction: a factor may be a sum of the two plain loops, and this undoes it."""
    short, other = np.eye(2)
    while True:
        other = other - np.round((short @ gram @ other) / (short @ gram @ short)) * short
        if other @ gram @ other >= short @ gram @ short:
            return np.array([short, other])
        short, other = other, short


def _interpolated(points: Values, landmarks: Values, turns: Values) -> Values:
    """A point takes the circular mean of the landmarks that are about as near as its nearest."""
    width = np.median(neighbours(landmarks, landmarks, 3)[0][:, -1])
    distances, rows = neighbours(points, landmarks, 10)
    weights = np.exp((distances[:, :1] ** 2 - distances**2) / width**2)
    means = np.einsum("ij,ijk->ik", weights, np.exp(2j * np.pi * turns)[rows])
    return np.asarray((np.angle(means) + np.pi) % (2 * np.pi))
