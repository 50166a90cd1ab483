"""The voxels of a volume as a graph, with the small cycles that the solid fills.

Voxels with one label are joined through faces, edges and corners. So the solid has the loops of a
graph on their centres, once every cycle within a block of 2 × 2 × 2 voxels is filled. A diagonal is
an edge of that graph only where no shorter steps join its ends, so two edges cross only where two
labels pass through one corner.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.support.arrays import Rows

# Corner k of a block is at the binary digits of k. A set of corners is a number with those bits.
_CORNERS = np.array(list(product((0, 1), repeat=3)))
_FULL = 255
# From a voxel to the neighbours that come after it.
_STEPS = list(product((-1, 0, 1), repeat=3))[14:]

_Edge = tuple[int, int]


class Graph(NamedTuple):
    """Edges are numbered from 1 in `cycles`, whose rows are padded with 0."""

    places: Rows  # the index of each voxel
    ends: Rows
    spans: Rows  # along how many axes each edge runs
    rivals: NDArray[Any]  # for each edge, another label that passes through its middle, or 0
    cycles: NDArray[np.int32]


def graph_of(labels: NDArray[Any], wraps: Sequence[bool], corners: bool) -> Graph:
    """Without `corners`, voxels are joined only through faces."""
    places = np.argwhere(labels)
    numbers: NDArray[Any] = np.full(labels.shape, -1, np.int32)
    numbers[labels != 0] = np.arange(len(places))
    padded, numbers = _padded(labels, wraps), _padded(numbers, wraps)
    strides = np.array([padded.shape[1] * padded.shape[2], padded.shape[2], 1])
    padded, numbers, at = padded.ravel(), numbers.ravel(), (places + 1) @ strides
    own, offsets = padded[at], _CORNERS @ strides
    same = {step: padded[at + step @ strides] == own for step in product((-1, 0, 1), repeat=3)}

    # An edge has the slot of its first voxel and its step. Slot 0 is for the padding.
    is_edge = np.zeros(1 + len(_STEPS) * len(places), dtype=bool)
    cycles = []
    for first, corner in enumerate(_CORNERS):
        held = np.zeros(len(places), np.uint8)
        for k, each in enumerate(_CORNERS):
            held[same[tuple(each - corner)]] |= 1 << k
        voxels = np.flatnonzero(held % (1 << first) == 0)  # each block is found from one voxel
        voxels = voxels[np.argsort(held[voxels], kind="stable")]
        kinds, starts = np.unique(held[voxels], return_index=True)
        for kind, group in zip(kinds.tolist(), np.split(voxels, starts[1:]), strict=False):
            edges, filled = _block(kind, corners)
            slots = {}
            for u, v in edges:
                tails = numbers[at[group] - offsets[first] + offsets[u]].astype(np.int64)
                direction = _STEPS.index(tuple(_CORNERS[v] - _CORNERS[u]))
                slots[u, v] = 1 + len(_STEPS) * tails + direction
                is_edge[slots[u, v]] = True
            cycles += [np.column_stack([slots[edge] for edge in cycle]) for cycle in filled]

    tails, directions = np.divmod(np.flatnonzero(is_edge) - 1, len(_STEPS))
    ends = np.column_stack([tails, numbers[at[tails] + (_STEPS @ strides)[directions]]])
    rivals = np.zeros(len(ends), labels.dtype)
    for direction, step in enumerate(_STEPS):
        for across in _across(step):
            along = np.flatnonzero(directions == direction)
            others = padded[at[tails[along]] + (across @ strides)[:, None]]
            is_rival = (others == others[0]).all(axis=0) & (others[0] != 0)
            rivals[along[is_rival]] = others[0, is_rival]
    edge_in, width = is_edge.cumsum(dtype=np.int32), max((c.shape[1] for c in cycles), default=2)
    rows = [np.pad(edge_in[each], [(0, 0), (0, width - each.shape[1])]) for each in cycles]
    spans = np.count_nonzero(_STEPS, axis=1)[directions]
    return Graph(places, ends, spans, rivals, np.vstack([np.zeros((0, width), np.int32), *rows]))


def _padded(array: NDArray[Any], wraps: Sequence[bool]) -> NDArray[Any]:
    array = np.pad(array, [(int(flag),) * 2 for flag in wraps], mode="wrap")
    return np.pad(array, [(int(not flag),) * 2 for flag in wraps])


@functools.cache
def _block(kind: int, corners: bool) -> tuple[list[_Edge], list[list[_Edge]]]:
    """The edges among some corners of a block, and cycles of them that generate all the others."""
    held = [k for k in range(8) if kind >> k & 1]
    edges = [
        (u, v)
        for u, v in combinations(held, 2)
        if ((u ^ v).bit_count() == 1 or corners) and sum((k ^ u) & ~(u ^ v) == 0 for k in held) == 2
    ]
    if kind == _FULL or not corners:  # the other squares are in other blocks
        squares = [(a, b) for a, b in combinations((1, 2, 4), 2) if {0, a, b, a + b} <= set(held)]
        return edges, [[(0, a), (0, b), (a, a + b), (b, a + b)] for a, b in squares]
    paths: dict[int, set[_Edge]] = {held[0]: set()}
    for u in (reached := [held[0]]):
        for edge in edges:
            if u in edge and (v := sum(edge) - u) not in paths:
                paths[v] = paths[u] | {edge}
                reached.append(v)
    cycles = (paths[u] ^ paths[v] ^ {(u, v)} for u, v in edges)
    return edges, [sorted(cycle) for cycle in cycles if cycle]


def _across(step: tuple[int, ...]) -> list[Rows]:
    """The sets of voxels, from the start of a diagonal, that would cross it or close around it."""
    box = np.array(list(product(*({0, each} for each in step))))
    far = np.count_nonzero(box, axis=1)
    pairs = [np.array([voxel, step - voxel]) for voxel in box[far == 1]]
    return {1: [], 2: pairs[:1], 3: [*pairs, box[far == 1], box[far == 2]]}[far.max()]
