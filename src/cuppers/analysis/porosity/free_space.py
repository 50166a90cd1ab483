"""The space that a crystal leaves to the centre of a probe, exactly, whatever the atoms' radii.

That space is what lies outside the atoms once the probe's radius is added to theirs, which is the
Čech filtration of those balls at the value 0. By duality it has the shape of a graph, with a room
for each tetrahedron that arrives later than 0 and a door for each such triangle. The last
tetrahedron gives birth to the product of three loops, and the triangle that closes the last way
through gives birth to the last product of two.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cuppers._impl.filtrations.base import core_of
from cuppers._impl.filtrations.cech import Cech
from cuppers._impl.filtrations.cech_core import FoldedCore
from cuppers._impl.filtrations.core import Wanted
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.watch import Watch
from cuppers.analysis.porosity import windings

# A radius is bracketed to this share of the largest atom's. Within that it is nearly always exact.
_TOLERANCE = 1e-5
_MOST_GUESSES = 6


class Crystal(NamedTuple):
    positions: Values
    radii: Values
    cell: Values


class Sphere(NamedTuple):
    centre: Values
    radius: float


class FreeSpace:
    """That of a probe with this radius."""

    def __init__(self, crystal: Crystal, probe: float, watch: Watch) -> None:
        self.crystal, self.probe = crystal, probe
        positions, radii, cell = crystal
        core = core_of(Cech(positions, period=cell, radii=radii + probe), Wanted(3), watch)
        assert isinstance(core, FoldedCore)
        self._core, self._values = core, {q: core.complex.values(q) for q in (2, 3)}

    def widest_room(self) -> tuple[int, int]:
        """The dimension and the index of a simplex, as the next method gives too."""
        return 3, len(self._values[3]) - 1

    def bottleneck(self) -> tuple[int, int]:
        """The narrowest door on the widest way that has no end."""
        sides, crossings = self._core.passages()
        forest = windings.Forest(len(self._values[3]))
        from_the_widest, _ = next(forest.grow(sides[::-1], crossings[::-1]))
        return 2, len(sides) - 1 - from_the_widest

    def channels(self) -> list[tuple[int, Rows]]:
        """The dimension and the rooms of each component without end, the highest first."""
        sides, crossings = self._core.passages()
        is_open, rooms = self._values[2] > 0, np.flatnonzero(self._values[3] > 0)
        forest = windings.Forest(len(self._values[3]))
        spans = forest.spans(sides[is_open], crossings[is_open])
        roots = np.array([forest.find(room)[0] for room in rooms.tolist()])
        found = [(windings.dimension(span), rooms[roots == root]) for root, span in spans.items()]
        return sorted(found, key=lambda channel: -channel[0])

    def wall(self, watch: Watch) -> Values:
        """The triangles around the widest room, halfway in power from its sealing to 0."""
        sealed = float(self._values[2][self.bottleneck()[1]])
        rows = self._core.cage(self.widest_room()[1], max(sealed, sealed / 2**0.5), watch)
        shifts = rows[:, 3:-1].reshape(-1, 3, 3)
        return np.asarray(self.crystal.positions[rows[:, :3]] + shifts @ self.crystal.cell)

    def corners(self, dimension: int, simplices: Rows) -> tuple[Rows, Values]:
        """The atoms at the corners of these simplices, and where those copies of them are."""
        rows, shifts = self._core.corners(dimension, simplices.astype(np.uint32))
        return rows, self.crystal.positions[rows] + shifts @ self.crystal.cell

    def measure(self, dimension: int, simplex: int) -> tuple[float, Sphere]:
        """A simplex's power, and the least sphere that touches the atoms at its corners."""
        value = float(self._values[dimension][simplex])
        [rows], [places] = self.corners(dimension, np.array([simplex]))
        return value * abs(value), _touching(places, self.crystal.radii[rows])


def largest_probe(
    space: FreeSpace, critical: Callable[[FreeSpace], tuple[int, int]], watch: Watch
) -> Sphere:
    """The probe for which the `critical` simplex arrives at 0. Its radius is 0 if none is as small.

    Balls that grow by power do not grow by equal lengths, so one filtration only brackets that
    radius. The next is made for the probe that would just touch the critical simplex's atoms.
    """
    extremes = float(space.crystal.radii.min()), float(space.crystal.radii.max())
    low, high = 0.0, math.inf
    for turn in itertools.count():
        power, sphere = space.measure(*critical(space))
        ends = [math.sqrt(max(power + (r + space.probe) ** 2, 0)) - r for r in extremes]
        low, high = max(low, min(ends)), max(0, min(high, max(ends)))
        guess = min(max(sphere.radius, low), high)
        if high - low <= _TOLERANCE * extremes[1]:
            break
        space = FreeSpace(space.crystal, guess if turn < _MOST_GUESSES else (low + high) / 2, watch)
    return Sphere(sphere.centre, guess)


def _touching(places: Values, radii: Values) -> Sphere:
    """Its centre lies in the flat of these balls, and moves along a line as its radius grows."""
    edges = places[1:] - places[0]
    sides = [((edges**2).sum(axis=1) - radii[1:] ** 2 + radii[0] ** 2) / 2, radii[0] - radii[1:]]
    start, drift = np.linalg.lstsq(edges, np.transpose(sides), rcond=1e-9)[0].T
    # The root of |start + ρ·drift| = radii[0] + ρ, in the form that stays sound as drift nears 1.
    a, b, c = drift @ drift - 1, start @ drift - radii[0], start @ start - radii[0] ** 2
    divisor = math.sqrt(max(b * b - a * c, 0)) - b
    radius = float(c / divisor) if divisor > 0 else 0.0
    return Sphere(places[0] + start + radius * drift, radius)
