"""The Massey barcode of docs/paper.md, straight from its definition. It suits a dozen loops."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import inf

import numpy as np
from oracle import Bars, Filtration, _Cochains, _echelon, _left_kernel


def _primitive(c: _Cochains, level: int, cocycle: np.ndarray) -> np.ndarray:
    """A 1-cochain whose coboundary is the cocycle less its remainder. It is linear."""
    edges, triangles = c.masks[level][1], c.masks[level][2]
    rows = np.hstack([c.delta[1] * triangles, np.eye(len(edges), dtype=np.int64)])[edges]
    echelon, pivots = _echelon(rows, c.p)
    pivots = [pivot for pivot in pivots if pivot < len(triangles)]
    return cocycle[:, pivots] @ echelon[: len(pivots), len(triangles) :] % c.p


def _spaces(c: _Cochains, level: int) -> tuple[np.ndarray, np.ndarray]:
    """Bases of the cup products D, and of M, which the triple products span with them."""
    x = c.cohomology(level, 1)
    n, width = len(x), len(c.cells[2])
    cups = np.array(c.cups(x, 1, x, 1), dtype=np.int64).reshape(n * n, width) * c.masks[level][2]
    d = c.span(level, 2, cups)
    if not n:
        return d, d
    echelon, pivots = c.coboundaries(level, 2)
    remainders = (cups - cups[:, pivots] @ echelon) % c.p
    classes = remainders[:, _echelon(d, c.p)[1]]  # the coordinates of x_i x_j in D
    identity = np.eye(n, dtype=np.int64)
    tensors = _left_kernel(np.hstack([np.kron(classes, identity), np.kron(identity, classes)]), c.p)
    a = _primitive(c, level, cups % c.p)
    triples = np.array(c.cups(a, 1, x, 1)) + np.array(c.cups(x, 1, a, 1))
    values = tensors @ triples * c.masks[level][2] % c.p
    assert not (values @ c.delta[2] * c.masks[level][3] % c.p).any(), "they must be cocycles"
    return d, c.span(level, 2, np.vstack([d, values]))


def massey(filtration: Filtration, p: int = 2) -> Bars:
    """The barcode of M / D."""
    c = _Cochains(filtration, p, relative=False)
    if c.top < 2:
        return []
    count = len(c.levels)
    d, m = zip(*(_spaces(c, level) for level in range(count)), strict=True)
    rank = np.zeros((count + 1, count + 1), dtype=int)  # index -1 and index count are zero
    for b in range(count):
        for a in range(b + 1):
            rank[a, b] = len(c.span(a, 2, np.vstack([d[a], m[b]]))) - len(d[a])
    ends = [*c.levels, inf]
    return sorted(
        (ends[a], ends[b + 1])
        for b in range(count)
        for a in range(b + 1)
        for _ in range(rank[a, b] - rank[a - 1, b] - rank[a, b + 1] + rank[a - 1, b + 1])
    )


def presentation(generators: str, relators: Sequence[tuple[str, float]]) -> Filtration:
    """Circles at 0, and a disk along each word at its value. A capital is an inverse."""
    value = {(0,): 0.0}

    def add(facet: Sequence[int], t: float) -> None:
        for keep in product((False, True), repeat=len(facet)):
            if face := tuple(sorted(v for v, kept in zip(facet, keep, strict=True) if kept)):
                value[face] = min(t, value.get(face, inf))

    loops = {g: [0, 2 * i + 1, 2 * i + 2] for i, g in enumerate(generators)}
    for _, u, v in loops.values():
        for edge in ((0, u), (u, v), (0, v)):
            add(edge, 0.0)
    loops |= {g.upper(): [0, v, u] for g, (_, u, v) in loops.items()}
    fresh = 2 * len(generators) + 1
    for word, t in relators:
        rim = [v for letter in word for v in loops[letter]]
        inner = [fresh + i // 2 for i in range(len(rim))]
        if len(rim) == 3:
            inner = [fresh] * 3
        centre = inner[-1] + 1
        for i in range(len(rim)):
            add((rim[i - 1], rim[i], inner[i - 1]), t)
            if inner[i - 1] != inner[i]:
                add((rim[i], inner[i - 1], inner[i]), t)
                add((inner[i - 1], inner[i], centre), t)
        fresh = centre + 1
    return list(value.items())
