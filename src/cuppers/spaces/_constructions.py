"""Wedges, products, suspensions and cones of filtrations.

Each takes any labels and returns vertices 0, 1, 2, …, in an order that its docstring gives in terms
of the arguments' `vertices`. The base vertex of a filtration is its earliest, or the first of those
that tie. Wedges, products and suspensions of natural cell filtrations are natural cell filtrations.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cache
from math import comb, inf, isfinite

from cuppers._impl.filtrations.explicit import Filtration
from cuppers.errors import InputError
from cuppers.spaces._arguments import finite
from cuppers.spaces._complex import (
    Complex,
    base_vertex,
    filtration,
    make_room,
    numbered,
    vertex_count,
)


def wedge(*spaces: Filtration) -> Filtration:
    """The spaces joined at their base vertices, which become one at the earliest of their values.

    Every other simplex keeps its value. Vertices are numbered space by space.
    """
    first, *others = operands("wedge", spaces)
    make_room(sum(map(len, spaces)), "this wedge", "take fewer or smaller spaces")
    base, count = base_vertex(first), vertex_count(first)
    for other in others:
        count += len(attach(first, count, base, other, base_vertex(other))) - 1
    return filtration(first)


def product(*spaces: Filtration) -> Filtration:
    """The Cartesian product, in which values add: σ × τ arrives at value(σ) + value(τ).

    Vertices are numbered in the order of `itertools.product`.
    """
    first, *others = operands("product", spaces)
    census = _census(first)
    for other in others:
        census = product_census(census, _census(other))
        make_room(census.total(), "this product", "take fewer or smaller factors")
    for other in others:
        first = times(first, other)
    return filtration(_checked(first, "product"))


def suspension(space: Filtration, *, shift: float = 1.0) -> Filtration:
    """The suspension, filtered so that its level t + `shift` is the suspension of level t.

    So every bar but the base vertex's moves up one degree, and later by `shift`. The arc through
    the base vertex is there from the start. The two poles are the last two vertices.
    """
    if finite(shift, "shift") < 0:
        raise InputError(f"shift must be at least 0, not {shift}")
    working = numbered(space, "the space")
    make_room(3 * len(working), "this suspension", "take a smaller space")
    return filtration(_checked(suspended(working, float(shift)), "suspension"))


def cone(space: Filtration, *, at: float | None = None) -> Filtration:
    """The cone: the space itself before `at`, and from then on the cone on each of its levels.

    So every bar but one is cut off at `at`, which by default is 1 after the space's last value.
    The apex is the last vertex.
    """
    working = numbered(space, "the space")
    at = max(working.values()) + 1 if at is None else finite(at, "at")
    make_room(2 * len(working), "this cone", "take a smaller space")
    apex = vertex_count(working)
    working |= {(*simplex, apex): max(t, at) for simplex, t in working.items()}
    return filtration(working | {(apex,): at})


def operands(construction: str, spaces: Sequence[Filtration]) -> list[Complex]:
    """The working forms of the arguments of a construction that takes several."""
    if not spaces:
        raise InputError(f"a {construction} needs at least one space")
    if isinstance(spaces[0], list | tuple) and any(isinstance(s, Filtration) for s in spaces[0]):
        raise InputError(f"give the spaces of a {construction} as separate arguments: *spaces")
    return [numbered(space, f"space {i} of the {construction}") for i, space in enumerate(spaces)]


def attach(space: Complex, count: int, vertex: int, other: Complex, joint: int) -> list[int]:
    """Add `other` to `space`, of `count` vertices, with `joint` at `vertex`.

    Returns the new number of each vertex of `other`.
    """
    number = [vertex if v == joint else count + v - (v > joint) for v in range(vertex_count(other))]
    for simplex, t in other.items():
        image = tuple(sorted(number[v] for v in simplex))
        space[image] = min(t, space.get(image, inf))
    return number


def times(left: Complex, right: Complex) -> Complex:
    """The staircase triangulation of the product."""
    width = vertex_count(right)
    return {
        tuple([a[i] * width + b[j] for i, j in walk]): s + t
        for a, s in left.items()
        for b, t in right.items()
        for walk in _walks(len(a) - 1, len(b) - 1)
    }


def product_census(left: Counter[int], right: Counter[int]) -> Counter[int]:
    """How many simplices of each dimension a product has, given the same for its factors."""
    census: Counter[int] = Counter()
    for p, m in left.items():
        for q, n in right.items():
            for d in range(max(p, q), p + q + 1):
                census[d] += m * n * comb(d, p) * comb(p, d - q)
    return census


def suspended(space: Complex, shift: float) -> Complex:
    base, count = base_vertex(space), vertex_count(space)
    result = {
        simplex + pole: t + shift
        for simplex, t in space.items()
        for pole in ((), (count,), (count + 1,))
    }
    arc = [(base,), (count,), (count + 1,), (base, count), (base, count + 1)]
    return result | dict.fromkeys(arc, space[base,])


@cache
def _walks(p: int, q: int) -> list[tuple[tuple[int, int], ...]]:
    """The simplices inside Δ^p × Δ^q: the walks from (0, 0) to (p, q), diagonal steps included."""
    if p < 0 or q < 0:
        return []
    shorter = _walks(p - 1, q) + _walks(p, q - 1) + _walks(p - 1, q - 1) if p or q else [()]
    return [(*walk, (p, q)) for walk in shorter]


def _census(space: Complex) -> Counter[int]:
    return Counter(len(simplex) - 1 for simplex in space)


def _checked(space: Complex, construction: str) -> Complex:
    if not all(map(isfinite, space.values())):
        raise InputError(f"the values of this {construction} overflow; scale them down")
    return space
