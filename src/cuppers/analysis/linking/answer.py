"""`links`: which pieces are linked, how many times, and by which loops."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.filtrations.cubical import Cubical
from cuppers._impl.filtrations.cubical_geometry import in_world
from cuppers._impl.filtrations.cubical_values import periodic_axes
from cuppers._impl.formats.export import Part, writer_of
from cuppers._impl.formats.source import Path, display_name
from cuppers._impl.support import arguments, memory
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.atomic import write_atomically
from cuppers._impl.support.pickling import Picklable
from cuppers._impl.support.watch import Watch
from cuppers._impl.support.wording import counted, option
from cuppers.analysis.linking import picture
from cuppers.analysis.linking.given import as_rings
from cuppers.analysis.linking.loops import REMEDY, Forest
from cuppers.analysis.linking.pairs import Pair, Ring, Witness, linked
from cuppers.analysis.linking.voxels import graph_of
from cuppers.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BYTES_PER_VOXEL, _BYTES_PER_ENTRY = 700, 24
_MOST_LISTED = 20


@dataclass(frozen=True, eq=False, repr=False)
class Links(Picklable):
    """What `links` finds. It prints as `cuppers links` does.

    Attributes
    ----------
    pairs : dict
        `{(i, j): n}` for the linked pieces i ≤ j, where n is the greatest common divisor of the
        linking numbers of their loops. `(i, i)` is a piece that is linked to a periodic copy.
    loops : dict
        For each of those pairs, a loop of either piece, which are linked. Each is an array with a
        row for each corner: a curve as it was given, or the indices of voxels. In a periodic box
        the indices go on past the walls.
    pieces : tuple of int
        The number of every piece. Curves count from 0, and the pieces of a mask from 1. Labels keep
        their own numbers.
    labels : numpy.ndarray or None
        Of a volume, the piece of each voxel, with 0 for the space around.
    unexamined : tuple of int
        The pieces that have several loops. Links within one piece are not examined.
    wrapping : tuple of int
        The pieces that wrap the periodic box. Their loops that wrap have no linking numbers.

    Examples
    --------
    >>> import cuppers
    >>> found = cuppers.analysis.links(~cuppers.spaces.link_complement("hopf", 32))
    >>> found.pieces, found.pairs, found.unexamined
    ((1, 2), {(1, 2): 1}, ())
    """

    pairs: dict[Pair, int]
    loops: dict[Pair, Witness]
    pieces: tuple[int, ...]
    labels: NDArray[Any] | None = None
    unexamined: tuple[int, ...] = ()
    wrapping: tuple[int, ...] = ()
    _curves: tuple[Values, ...] = ()
    _affine: Values | None = None

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the linked pieces in colour with their loops, and the others in grey.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            A 3-D Axes. By default that of a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        loops = [(piece, corners) for piece, _, corners in _in_world(self)]
        return picture.draw(ax, loops, self._curves, self.labels, self._affine)

    def export(self, path: Path) -> None:
        """Writes the linked loops as a .ply or .vtk file, in the coordinates of the world.

        Parameters
        ----------
        path : str or path-like
            Its ending chooses the format.
        """
        write_atomically(path, exported(self, display_name(path)))

    def __repr__(self) -> str:
        noun = "curve" if self.labels is None else "piece"
        found = counted(len(self.pairs), "linked pair") if self.pairs else "no linked pair"
        lines = [f"Links: {found} among {counted(len(self.pieces), noun)}"]
        for (i, j), number in list(self.pairs.items())[:_MOST_LISTED]:
            lines.append(f"{i} and {'a copy of itself' if i == j else j}: linking number {number}")
        if len(self.pairs) > _MOST_LISTED:
            lines.append(f"and {len(self.pairs) - _MOST_LISTED:,} more")
        if self.unexamined:
            lines.append(
                f"Links within a piece were not examined. Several loops are in "
                f"{_listed(self.unexamined)}, as where rings touch."
            )
        if self.wrapping:
            lines.append(
                f"Loops that wrap the box, as in {_listed(self.wrapping)}, have no linking number."
            )
        return "\n  ".join(lines)


def links(rings: Any, *, periodic: bool | Sequence[bool] = False, corners: bool = True) -> Links:
    """Which pieces are linked, how many times, and by which loops. The numbers are exact.

    Parameters
    ----------
    rings : array_like, Cubical, or list of array_like
        A mask, whose connected parts are the pieces. Or a volume of labels, with 0 for the space
        around; different labels are different pieces even where they touch. Or a list of closed
        curves, each with a row of x, y and z for each point, whose last point is joined to the
        first. A `Cubical`, as from `cuppers.read`, brings its affine and its periodic axes.
    periodic : bool or sequence of bool
        Whether the axes of a volume wrap around: one flag, or one for each axis.
    corners : bool
        Whether voxels that touch only along an edge or at a corner are joined.

    Returns
    -------
    Links

    Examples
    --------
    >>> import cuppers
    >>> flat = [[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0]]
    >>> upright = [[1, 1, -1], [3, 1, -1], [3, 1, 1], [1, 1, 1]]
    >>> cuppers.analysis.links([flat, upright])
    Links: 1 linked pair among 2 curves
      0 and 1: linking number 1
    """
    wraps, corners = np.array(periodic_axes(periodic, 3)), arguments.flag(corners, "corners")
    affine = None
    if isinstance(rings, Cubical) and len(rings.shape) == 3:
        wraps, affine = wraps | rings.periodic, rings.affine
    with Watch(REMEDY) as watch:
        if not isinstance(given := as_rings(rings), list):
            return replace(_of_volume(given, wraps, corners, watch), _affine=affine)
        if wraps.any():
            raise InputError(f"{option('periodic')} is for a volume, and these are curves")
        curves = [Ring(k, k, curve) for k, curve in enumerate(given)]
        found = linked(curves, np.zeros(3, np.int64), watch)
    return Links(*found, tuple(range(len(given))), _curves=tuple(given))


def _of_volume(
    labels: NDArray[Any], wraps: NDArray[np.bool_], corners: bool, watch: Watch
) -> Links:
    period: Rows = np.where(wraps, labels.shape, 0)
    if (short := wraps & (period < 3)).any():
        raise InputError(
            f"a periodic axis needs 3 voxels or more, and axis {short.argmax()} has fewer; repeat "
            "each layer with np.repeat"
        )
    count = int(np.count_nonzero(labels))
    if not count:
        return Links({}, {}, (), labels)
    room = _BYTES_PER_VOXEL * count + _BYTES_PER_ENTRY * labels.size
    memory.require(room, f"the graph of {count:,} voxels", REMEDY)
    graph = graph_of(labels, wraps.tolist(), corners)
    forest = Forest(graph, period)
    owners = labels[tuple(graph.places[forest.roots].T)].tolist()
    if len(set(owners)) == 1:
        owners = list(range(1, len(owners) + 1))
        labels = np.zeros(labels.shape, np.int32)
        labels[tuple(graph.places.T)] = forest.components + 1
    counts: Counter[int] = Counter()
    for component, edges in forest.closing.items():
        counts[owners[component]] += len(edges)

    rings, wrapping = [], set()
    for k, component in enumerate(forest.closing if len(counts) > 1 or wraps.any() else ()):
        watch.report("finding loops", k / len(forest.closing))
        piece, (walks, lattice) = owners[component], forest.loops(component)
        wrapping |= {piece} if lattice else set()
        for walk in walks:
            for rival, voxel in forest.rivals(walk).items():
                if counts[rival]:
                    raise _contested(piece, rival, graph.places[voxel])
            rings.append(Ring(piece, component, forest.corners(walk), lattice))
    several = tuple(sorted(piece for piece, count in counts.items() if count > 1))
    pieces = tuple(sorted(set(owners)))
    return Links(*linked(rings, period, watch), pieces, labels, several, tuple(sorted(wrapping)))


def _contested(piece: int, rival: int, place: Rows) -> InputError:
    return InputError(
        f"the labels {piece} and {rival} pass through each other at a corner of the voxel "
        f"{tuple(place.tolist())}, so their linking is not defined; mend the labels there, or pass "
        f"{option('corners', False)} to join voxels only through their faces"
    )


def _listed(pieces: Sequence[int]) -> str:
    more = f" and {len(pieces) - _MOST_LISTED:,} more" * (len(pieces) > _MOST_LISTED)
    return f"piece{'s' * (len(pieces) > 1)} {', '.join(map(str, pieces[:_MOST_LISTED]))}{more}"


def _in_world(found: Links) -> list[tuple[int, Pair, Values]]:
    """Each linked loop, with its piece and its pair."""
    return [
        (piece, pair, in_world(corners, found._affine))
        for pair, loops in found.loops.items()
        for piece, corners in zip(pair, loops, strict=True)
    ]


def exported(found: Links, name: str) -> bytes:
    parts = []
    for piece, pair, corners in _in_world(found):
        partner, rows = sum(pair) - piece, np.arange(len(corners))
        fields = {"piece": piece, "partner": partner, "linking": found.pairs[pair]}
        edges = np.column_stack([rows, np.roll(rows, -1)])
        typed: dict[str, float] = {f"{key} double": value for key, value in fields.items()}
        parts.append(Part(1, corners, edges, f"piece {piece}, linked to {partner}", typed))
    return writer_of(name)(parts)


def as_json(found: Links) -> str:
    pairs = [
        {"pieces": pair, "number": number, "loops": [loop.tolist() for loop in found.loops[pair]]}
        for pair, number in found.pairs.items()
    ]
    members = {name: getattr(found, name) for name in ("pieces", "unexamined", "wrapping")}
    return json.dumps({"format": "cuppers-links", "version": 1, "pairs": pairs, **members})
