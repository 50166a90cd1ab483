"""Triangulations of cell complexes of dimension 2, from their edges and attaching words."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from cuppers.spaces._complex import Complex, Simplex, closure
from cuppers.spaces._contraction import contracted

# The simplices that one letter of an attaching word takes, before any are contracted.
PER_LETTER = 32


def polygons(
    edges: Sequence[tuple[int, int, float]], disks: Sequence[tuple[Sequence[int], float]]
) -> Complex:
    """The complex with these edges (tail, head, value) and disks (word, value).

    Its vertices arrive at 0. In a word, i runs along the i-th edge, counted from 1, and −i runs
    back along it.
    """
    count = corners = 1 + max(max(tail, head) for tail, head, _ in edges)
    cells: list[tuple[Simplex, float]] = [((v,), 0) for v in range(corners)]
    paths: dict[int, Simplex] = {}
    for letter, (tail, head, t) in enumerate(edges, 1):
        path = paths[letter] = (tail, count, count + 1, head)
        paths[-letter] = path[::-1]
        cells += [(edge, t) for edge in pairwise(path)]
        count += 2
    for word, t in disks:
        # A ring of new vertices keeps apart the places where the word repeats itself.
        rim = [v for letter in word for v in paths[letter][:-1]]
        ring, centre = range(count, count + len(rim)), count + len(rim)
        for i in range(len(rim)):
            cells.append(((rim[i - 1], rim[i], ring[i]), t))
            cells.append(((rim[i - 1], ring[i - 1], ring[i]), t))
            cells.append(((ring[i - 1], ring[i], centre), t))
        count = centre + 1
    return contracted(closure(cells))


def one_relator(word: Sequence[int]) -> Complex:
    """A point at 0, a loop at 1 for each letter, and a disk at 2 that is attached along `word`."""
    return polygons([(0, 0, 1)] * max(word), [(word, 2)])
