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
    """Join spaces at one point.

    The base vertex of a space is its earliest. The base vertices become one, at the earliest of
    their values, and every other simplex keeps its value.

    Parameters
    ----------
    *spaces : Filtration
        The spaces to join.

    Returns
    -------
    Filtration
        Its vertices are numbered space by space.

    Examples
    --------
    This space has the ordinary barcode of a torus, but no product.

    >>> import cuppers
    >>> circle = cuppers.spaces.sphere(1)
    >>> result = cuppers.persistence(cuppers.spaces.wedge(circle, circle, cuppers.spaces.sphere(2)))
    >>> result.ordinary() == cuppers.persistence(cuppers.spaces.torus()).ordinary(), result.cup()
    (True, <Barcode: no bars>)
    """
    first, *others = operands("wedge", spaces)
    make_room(sum(map(len, spaces)), "this wedge", "take fewer or smaller spaces")
    base, count = base_vertex(first), vertex_count(first)
    for other in others:
        count += len(attach(first, count, base, other, base_vertex(other))) - 1
    return filtration(first)


def product(*spaces: Filtration) -> Filtration:
    """The Cartesian product of spaces, in which values add.

    The cell σ × τ arrives at the value of σ plus the value of τ.

    Parameters
    ----------
    *spaces : Filtration
        The factors.

    Returns
    -------
    Filtration
        Its vertices are numbered in the order of `itertools.product`.

    Examples
    --------
    >>> import cuppers
    >>> circle = cuppers.spaces.sphere(1)
    >>> cuppers.shape(cuppers.spaces.product(circle, circle)).name
    'torus'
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
    """Join every point of a space to two new poles, which moves its bars up one degree.

    The complex at t + `shift` is the suspension of the space at t. The arc through the earliest
    vertex is there from the start, so the bar of that vertex stays as it is.

    Parameters
    ----------
    space : Filtration
        The space to suspend.
    shift : float
        How much later the other bars come.

    Returns
    -------
    Filtration
        The two poles are its last two vertices.

    Examples
    --------
    >>> import cuppers
    >>> cuppers.persistence(cuppers.spaces.suspension(cuppers.spaces.sphere(1))).ordinary(2)
    <Barcode: [2, inf) in degree 2>
    """
    if finite(shift, "shift") < 0:
        raise InputError(f"shift must be at least 0, not {shift}")
    working = numbered(space, "the space")
    make_room(3 * len(working), "this suspension", "take a smaller space")
    return filtration(_checked(suspended(working, float(shift)), "suspension"))


def cone(space: Filtration, *, at: float | None = None) -> Filtration:
    """Join every point of a space to a new apex, which cuts off every bar but one.

    Parameters
    ----------
    space : Filtration
        The result is this space before `at`. From then on it is the cone on each of its complexes.
    at : float, optional
        The value at which the apex arrives. By default it is 1 after the last value of the space.

    Returns
    -------
    Filtration
        The apex is its last vertex.

    Examples
    --------
    >>> import cuppers
    >>> cuppers.persistence(cuppers.spaces.cone(cuppers.spaces.torus(), at=5)).cup()
    <Barcode: [2, 5) in degree 2>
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
