"""The bonds of a crystal, and the frameworks that they make."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.filtrations import periods
from cuppers._impl.filtrations.atoms import radius_table
from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Rows, Values
from cuppers.analysis.porosity import windings

_SLACK = 0.4  # Å, beyond the sum of the covalent radii


class Bonds(NamedTuple):
    """Each joins its first atom to a shifted copy of its second. Each is listed from both ends."""

    ends: Rows
    crossings: Rows

    def nets(self, count: int) -> int:
        """How many frameworks of these atoms fill space, none of them bonded to another."""
        once = self.ends[:, 0] <= self.ends[:, 1]
        spans = windings.Forest(count).spans(self.ends[once], self.crossings[once])
        return sum(map(windings.index_in_lattice, spans.values()))


def bonds_of(positions: Values, kinds: NDArray[np.str_] | None, cell: Values) -> Bonds | None:
    """`None` unless every atom is of an element that has a covalent radius."""
    from scipy.spatial import KDTree

    if kinds is None or not (table := radius_table("covalent")).keys() >= set(kinds.tolist()):
        return None
    radii = np.array([table[kind] for kind in kinds.tolist()])
    reach = 2 * radii.max() + _SLACK
    rows, shifts = images(positions, cell, reach)
    places = positions[rows] + shifts @ cell
    pairs = KDTree(places[: len(positions)]).sparse_distance_matrix(
        KDTree(places), reach, output_type="ndarray"
    )
    atoms, copies = pairs["i"], pairs["j"]
    is_bond = (atoms != copies) & (pairs["v"] <= radii[atoms] + radii[rows[copies]] + _SLACK)
    atoms, copies = atoms[is_bond], copies[is_bond]
    return Bonds(np.column_stack([atoms, rows[copies]]), shifts[copies] - shifts[atoms])


def images(positions: Values, cell: Values, reach: float) -> tuple[Rows, Rows]:
    """The rows and shifts of the atoms in one reduced cell, and then of their copies near it."""
    lattice = periods.lattice_of(periods.as_period(cell, 3))
    margins = reach * np.linalg.norm(lattice.duals, axis=1)
    needed = 100 * len(positions) * float(np.prod(1 + 2 * margins)) ** 2
    memory.require(needed, "the neighbours of its atoms", "are its lengths in ångströms?")
    return lattice.images(positions, margins)
