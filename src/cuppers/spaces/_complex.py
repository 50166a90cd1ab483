"""The working form of a space: a dict from ascending tuples of vertex numbers to values.

It is closed under faces, no face is later than a coface, and its vertices are 0, 1, 2, ….
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import inf
from typing import TypeAlias

from cuppers._impl.filtrations.explicit import Filtration
from cuppers._impl.support.memory import require
from cuppers.errors import InputError

Simplex: TypeAlias = tuple[int, ...]
Complex: TypeAlias = dict[Simplex, float]

# What a simplex costs at the peak: in this form, in a `Filtration`, and while it is contracted.
_BYTES = 1200


def numbered(space: Filtration, name: str) -> Complex:
    """The working form of the argument called `name`: each label becomes its rank."""
    if not isinstance(space, Filtration):
        raise InputError(
            f"{name} must be a cuppers.Filtration, such as spaces.torus() or "
            f"Filtration.from_facets(facets), not a {type(space).__name__}"
        )
    make_room(len(space), name, "take a smaller space")
    number = {label: i for i, label in enumerate(space.vertices.tolist())}
    return {tuple(sorted(number[v] for v in simplex)): t for simplex, t in space}


def renumbered(space: Complex) -> Complex:
    """`space` with the gaps in its vertex numbers closed."""
    number = {v: i for i, v in enumerate(sorted(s[0] for s in space if len(s) == 1))}
    return {tuple(sorted(number[v] for v in simplex)): t for simplex, t in space.items()}


def filtration(space: Complex) -> Filtration:
    return Filtration(space.items())


def closure(pairs: Iterable[tuple[Iterable[int], float]]) -> Complex:
    """These simplices and their faces, each at the earliest value of any that holds it."""
    layers: dict[int, Complex] = {}
    for vertices, t in pairs:
        simplex = tuple(sorted(vertices))
        layer = layers.setdefault(len(simplex), {})
        layer[simplex] = min(t, layer.get(simplex, inf))
    for size in range(max(layers), 1, -1):
        below = layers.setdefault(size - 1, {})
        for simplex, t in layers[size].items():
            for face in faces(simplex):
                if t < below.get(face, inf):
                    below[face] = t
    return {simplex: t for layer in layers.values() for simplex, t in layer.items()}


def faces(simplex: Simplex) -> list[Simplex]:
    """The faces of codimension one. The i-th lacks the i-th vertex."""
    return [simplex[:i] + simplex[i + 1 :] for i in range(len(simplex))]


def vertex_count(space: Complex) -> int:
    return sum(len(simplex) == 1 for simplex in space)


def base_vertex(space: Complex) -> int:
    """The earliest vertex, and the least of those that tie."""
    return min((t, simplex[0]) for simplex, t in space.items() if len(simplex) == 1)[1]


def staircases(factors: Sequence[Simplex]) -> Iterator[list[tuple[int, ...]]]:
    """The facets of a product of ordered simplices: the walks from its first corner to its last."""
    corner = tuple(factor[0] for factor in factors)
    if all(len(factor) == 1 for factor in factors):
        yield [corner]
    for i, factor in enumerate(factors):
        if len(factor) > 1:
            for rest in staircases([*factors[:i], factor[1:], *factors[i + 1 :]]):
                yield [corner, *rest]


def make_room(simplices: int, what: str, remedy: str) -> None:
    """Raise `TooLargeError` unless a space of this many simplices can be built."""
    require(min(simplices, 10**30) * _BYTES, f"the triangulation of {what}", remedy)
