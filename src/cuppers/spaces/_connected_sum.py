"""Connected sums of filtered closed manifolds, with their orientations."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from cuppers._impl.filtrations.explicit import Filtration
from cuppers.errors import InputError
from cuppers.spaces._arguments import integers
from cuppers.spaces._complex import (
    Complex,
    Simplex,
    closure,
    faces,
    filtration,
    make_room,
    vertex_count,
)
from cuppers.spaces._constructions import attach, operands


@dataclass(frozen=True)
class _Hole:
    """A facet to take out: its vertices from the earliest on, its value, and how they orient it."""

    corners: Simplex
    value: float
    sign: int


def connected_sum(*spaces: Filtration, signs: Sequence[int] | None = None) -> Filtration:
    """Cut a hole in each of some manifolds, and join the holes by tubes.

    Parameters
    ----------
    *spaces : Filtration
        Closed, connected manifolds of one dimension.
    signs : sequence of int, optional
        A 1 or a −1 for each space, where −1 reverses its orientation. So `signs=(1, -1)` makes CP²
        # −CP² out of two copies of CP². A manifold is oriented by its lexicographically first
        facet.

    Returns
    -------
    Filtration
        Its vertices are numbered space by space.

    Notes
    -----
    Each space is joined to the sum of those before it. Both lose their latest facet or, if several
    tie, the one with the earliest vertex. The two holes share their earliest vertex, and a tube
    joins their rims when the later of the two facets would have arrived. All else keeps its value,
    so a sum of natural cell filtrations is one too.

    Examples
    --------
    >>> import cuppers
    >>> torus = cuppers.spaces.torus()
    >>> cuppers.shape(cuppers.spaces.connected_sum(torus, torus)).name
    'genus 2'
    """
    summands = operands("connected sum", spaces)
    signs = [1] * len(spaces) if signs is None else integers(signs, "signs")
    if [abs(sign) for sign in signs] != [1] * len(spaces):
        raise InputError(f"signs must list 1 or -1 for each of {len(spaces)} spaces, not {signs!r}")
    dimension = spaces[0].dimension
    for i, space in enumerate(spaces):
        if space.dimension != dimension:
            raise InputError(
                f"a connected sum needs manifolds of one dimension, but space 0 has dimension "
                f"{dimension} and space {i} has dimension {space.dimension}"
            )
    if dimension == 0:
        raise InputError("a connected sum needs manifolds of dimension 1 or more, not 0")
    tubes = len(spaces) * (dimension + 1) * 2 ** (dimension + 1)
    make_room(sum(map(len, spaces)) + tubes, "this connected sum", "take fewer or smaller spaces")

    orientations = [
        _orientation(summand, sign, spaces[i], f"space {i} of the connected sum")
        for i, (summand, sign) in enumerate(zip(summands, signs, strict=True))
    ]
    total, oriented = summands[0], orientations[0]
    for other, other_oriented in zip(summands[1:], orientations[1:], strict=True):
        _add(total, oriented, other, other_oriented)
    return filtration(total)


def _add(
    total: Complex, oriented: dict[Simplex, int], other: Complex, other_oriented: dict[Simplex, int]
) -> None:
    """Make `total` its sum with `other`, and keep `oriented` the signs of its facets."""
    near, far = _punch(total, oriented), _punch(other, other_oriented)
    a = list(near.corners)
    number = attach(total, vertex_count(total), a[0], other, far.corners[0])
    b = [number[v] for v in far.corners]
    # The rims must meet with opposite orientations. A circle is its own mirror image.
    twist = near.sign == far.sign
    if twist and len(b) > 2:
        b[1], b[2] = b[2], b[1]
    mirror = -1 if twist and len(b) == 2 else 1
    for facet, sign in other_oriented.items():
        image = [number[v] for v in facet]
        oriented[tuple(sorted(image))] = mirror * sign * _parity(image)

    # The tube is the staircase on (rim × interval). Where it holds both a[0] and b[0] it is flat.
    tube = {}
    for skipped in range(len(a)):
        side = [i for i in range(len(a)) if i != skipped]
        for step in range(len(side)):
            prism = [a[i] for i in side[: step + 1]] + [b[i] for i in side[step:]]
            if len(set(prism)) == len(prism):
                tube[tuple(sorted(prism))] = -near.sign * (-1) ** (skipped + step) * _parity(prism)
    oriented |= tube
    arrival = max(near.value, far.value)
    for simplex, t in closure((facet, arrival) for facet in tube).items():
        total.setdefault(simplex, t)


def _punch(space: Complex, oriented: dict[Simplex, int]) -> _Hole:
    """Take out the latest facet."""
    facet = min(oriented, key=lambda f: (-space[f], min(space[v,] for v in f), f))
    corners = tuple(sorted(facet, key=lambda v: space[v,]))
    return _Hole(corners, space.pop(facet), oriented.pop(facet) * _parity(corners))


def _parity(vertices: Sequence[int]) -> int:
    return -1 if sum(u > v for u, v in combinations(vertices, 2)) % 2 else 1


def _orientation(space: Complex, sign: int, given: Filtration, name: str) -> dict[Simplex, int]:
    """A sign for each facet, which orients `space` if anything does.

    Refuses all but closed pseudomanifolds: whether one is a manifold is undecidable in general.
    """

    def refuse(simplex: Simplex, fault: str) -> InputError:
        shown = tuple(given.vertices[list(simplex)].tolist())
        return InputError(f"{name} is not a closed, connected manifold: simplex {shown} {fault}")

    facets = sorted(simplex for simplex in space if len(simplex) == given.dimension + 1)
    sides: defaultdict[Simplex, list[tuple[Simplex, int]]] = defaultdict(list)
    for facet in facets:
        for i, ridge in enumerate(faces(facet)):
            sides[ridge].append((facet, i))
    for ridge, pair in sides.items():
        if len(pair) != 2:
            count = "only 1 facet" if len(pair) == 1 else f"{len(pair)} facets"
            raise refuse(ridge, f"lies in {count}, not in 2")
    signs, queue = {facets[0]: sign}, [facets[0]]
    for facet in queue:
        for i, ridge in enumerate(faces(facet)):
            for neighbour, j in sides[ridge]:
                if neighbour not in signs:
                    signs[neighbour] = signs[facet] * (1 if (i + j) % 2 else -1)
                    queue.append(neighbour)
    if strays := space.keys() - closure((facet, 0) for facet in signs).keys():
        raise refuse(max(sorted(strays), key=len), "is not part of the same sheet as the rest")
    return signs
