"""For each pair of pieces, the greatest common divisor of the linking numbers of their loops."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.support.arrays import Rows
from cuppers._impl.support.watch import Watch
from cuppers.analysis.linking.crossings import Meeting, linking_number
from cuppers.errors import InputError

Pair = tuple[int, int]
Witness = tuple[NDArray[Any], NDArray[Any]]


class Ring(NamedTuple):
    """A loop of one connected component of a piece.

    `lattice` is an echelon basis of the shifts that take that component to itself.
    """

    piece: int
    component: int
    corners: NDArray[Any]
    lattice: Sequence[Rows] = ()


def linked(
    rings: Sequence[Ring], period: Rows, watch: Watch
) -> tuple[dict[Pair, int], dict[Pair, Witness]]:
    """The divisors that are not 0, and for each, two loops whose linking number is the least."""
    divisors: dict[Pair, int] = {}
    least: dict[Pair, tuple[int, Witness]] = {}
    rings = sorted(rings, key=lambda ring: (ring.piece, len(ring.corners)))
    for one, other, shifts in _near(rings, period, watch):
        pair = one.piece, other.piece
        for shift in shifts:
            if divisors.get(pair) == 1:
                break
            if one.piece == other.piece and _is_in(shift, one.lattice):
                continue
            loops = one.corners, other.corners + shift
            try:
                number = abs(linking_number(*loops))
            except Meeting as meeting:
                raise InputError(
                    f"the curves {one.piece} and {other.piece} meet, on the segment from "
                    f"{meeting.args[0].tolist()}, so they have no linking number; move them apart"
                ) from None
            if number:
                divisors[pair] = math.gcd(divisors.get(pair, 0), number)
                if pair not in least or number < least[pair][0]:
                    least[pair] = number, loops
    return dict(sorted(divisors.items())), {pair: least[pair][1] for pair in sorted(least)}


def _near(
    rings: Sequence[Ring], period: Rows, watch: Watch
) -> Iterator[tuple[Ring, Ring, Iterator[Rows]]]:
    """Pairs of loops, with the shifts of the second that make their boxes overlap."""
    if not rings:
        return
    pieces, components = np.array([ring[:2] for ring in rings], dtype=np.uint64).T
    lows = np.array([ring.corners.min(axis=0) for ring in rings])
    highs = np.array([ring.corners.max(axis=0) for ring in rings])
    for k, ring in enumerate(rings):
        watch.report("counting crossings", k / len(rings))
        has_copies = not all(_is_in(shift, ring.lattice) for shift in np.diag(period))
        later = np.arange(
            k if has_copies else np.searchsorted(pieces, pieces[k], "right"), len(rings)
        )
        later = later[(pieces[later] != pieces[k]) | (components[later] == components[k])]
        below, above = lows[k] - highs[later], highs[k] - lows[later]
        cell = np.maximum(period, 1)
        first = np.where(period, -(-below // cell), below > 0).astype(np.int64)
        last = np.where(period, above // cell, -1 * (above < 0)).astype(np.int64)
        for near in np.flatnonzero((first <= last).all(axis=1)):
            turns = product(*map(range, first[near], last[near] + 1))
            yield ring, rings[later[near]], (period * each for each in turns)


def _is_in(shift: Rows, lattice: Sequence[Rows]) -> bool:
    for vector in lattice:
        axis = np.flatnonzero(vector)[0]
        shift = shift - shift[axis] // vector[axis] * vector
    return not shift.any()
