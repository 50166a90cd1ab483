"""Projective and lens spaces, each with its natural cell filtration.

Each is the quotient of a simple complex by a finite group, triangulated finely enough that the
quotient is simplicial. The skeleta of the usual cell structure are subcomplexes of it, and the
i-skeleton arrives at i.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, combinations, permutations, product
from math import comb, factorial, gcd

from cuppers._impl.filtrations.explicit import Filtration, implied
from cuppers._impl.support.arguments import whole
from cuppers._impl.support.memory import require
from cuppers.errors import InputError
from cuppers.spaces._arguments import integers
from cuppers.spaces._complex import Simplex, closure, filtration, make_room, staircases
from cuppers.spaces._contraction import contracted

# The centre of a disk whose rim has the vertices 0, 1, 2, ….
_CENTRE = -1


def real_projective_space(n: int = 2) -> Filtration:
    """The real projective space RPⁿ, whose points are the lines through the origin of Rⁿ⁺¹.

    Parameters
    ----------
    n : int
        The dimension. The size grows like (n + 2)!, to 51 million simplices for n = 8.

    Returns
    -------
    Filtration
        At the value i it is RPⁱ.

    Examples
    --------
    >>> import cuppers
    >>> cuppers.persistence(cuppers.spaces.real_projective_space(3)).cup_length(3)
    3
    """
    n = whole(n, "n")
    chains = [1]  # chains[m] counts the chains of proper, nonempty subsets of m things
    for m in range(1, n + 3):
        chains.append(sum(comb(m, k) * chains[k] for k in range(m)))
        require(100 * chains[m], f"the triangulation of RP^{n}", "take a lower dimension")

    # Kühnel's triangulation: a vertex is a subset of n + 2 things, or its complement, and a simplex
    # is a chain of subsets. Those that keep the last n + 1 − i things together make up RPⁱ.
    everything = 2 ** (n + 2) - 1

    def cells(i: int) -> Iterator[list[int]]:
        blocks = [2**j for j in range(i + 1)]
        for order in permutations([*blocks, everything - sum(blocks)]):
            if order[0] < order[-1]:  # the reverse order gives the same simplex
                yield [min(subset, everything - subset) - 1 for subset in accumulate(order[:-1])]

    return implied((c, i) for i in range(n + 1) for c in cells(i))


def lens_space(p: int, q: int | Sequence[int] = 1) -> Filtration:
    """The lens space L(p, q), a closed manifold with a loop that is trivial when taken p times.

    It is the sphere S³ modulo the turn (z₀, z₁) ↦ (ζ z₀, ζ^q z₁), where ζ = exp(2πi/p).

    Parameters
    ----------
    p : int
        The order of the turn.
    q : int or sequence of int
        It must have no factor in common with `p`. A sequence of m integers turns m coordinates
        after the first, and gives a lens space of dimension 2m + 1.

    Returns
    -------
    Filtration
        One cell of each dimension i arrives at i.

    Examples
    --------
    >>> import cuppers
    >>> cuppers.shape(cuppers.spaces.lens_space(5, 2)).torsion
    ((), (5,), (), ())
    """
    p = whole(p, "p", 2)
    turns = [1, *integers(q, "q")]
    for turn in turns:
        if gcd(turn, p) != 1:
            raise InputError(f"q must be coprime to p, but {turn} and {p} are not coprime")
    m, sides = len(turns) - 1, 3 * p
    k = min(m, 30)
    facets = 3 * (k + 1) * sides**k * factorial(2 * k + 1) // 2**k
    make_room(facets * 3 ** (k + 1) // 2, "this lens space", "take a smaller p or a shorter q")

    # The sphere is the boundary of a product of disks, whose rims have 3p edges. The group
    # turns them by multiples of three, so a vertex and its image have no common neighbour.
    number: dict[tuple[int, ...], int] = {}
    inverses = [pow(turn, -1, p) for turn in turns]

    def orbit(point: tuple[int, ...]) -> int:
        lead = next(j for j, x in enumerate(point) if x != _CENTRE)
        power = point[lead] // 3 * inverses[lead]
        name = [
            x if x == _CENTRE else (x - 3 * power * turns[j]) % sides for j, x in enumerate(point)
        ]
        return number.setdefault((*name, *[_CENTRE] * (m + 1 - len(name))), len(number))

    def cells(i: int) -> Iterator[list[int]]:
        arcs = [(x, (x + 1) % sides) for x in range(sides)]
        last: list[Simplex] = [*arcs[:3]] if i % 2 else [(0,)]
        for rims in product(*[arcs] * (i // 2), last):
            for outer in range(len(rims)):
                sectors = [rim if j == outer else (_CENTRE, *rim) for j, rim in enumerate(rims)]
                yield from ([orbit(point) for point in walk] for walk in staircases(sectors))

    return filtration(contracted(closure((c, i) for i in range(2 * m + 2) for c in cells(i))))


def complex_projective_space(n: int = 2) -> Filtration:
    """The complex projective space CPⁿ, a manifold of dimension 2n.

    Parameters
    ----------
    n : int
        It can be at most 3. CP³ takes some seconds to build.

    Returns
    -------
    Filtration
        At the value 2j it is CPʲ.

    Examples
    --------
    >>> import cuppers
    >>> cuppers.persistence(cuppers.spaces.complex_projective_space(2)).cup()
    <Barcode: [4, inf) in degree 4>
    """
    n = whole(n, "n")
    if n > 3:
        raise InputError(f"CP^n is available up to n = 3, not for n = {n}")
    make_room(500_000 if n == 3 else 0, "CP^3", "free some memory")

    # CPⁿ is the space of n unordered points on S², which are the roots of a polynomial.
    points = list(product(range(4), repeat=n))
    number = {point: v for v, point in enumerate(points)}
    group = [[number[tuple(x[j] for j in g)] for x in points] for g in permutations(range(n))]
    facets = {
        frozenset(number[point] for point in walk)
        for triangles in product(combinations(range(4), 3), repeat=n)
        for walk in staircases(triangles)
    }
    # In CPʲ only the first j points move off the base point. A midpoint moves those that either
    # end of its edge does.
    moving = [max((j + 1 for j in range(n) if point[j]), default=0) for point in points]
    for u, v in _separate(facets, group):
        moving.append(max(moving[u], moving[v]))
    orbit = [min(images) for images in zip(*group, strict=True)]
    cells = {
        (frozenset(orbit[v] for v in facet if moving[v] <= j), 2 * j)
        for facet in facets
        for j in range(n + 1)
    }
    return filtration(contracted(closure(cell for cell in cells if cell[0])))


def _separate(facets: set[frozenset[int]], group: list[list[int]]) -> list[Simplex]:
    """Bisect edges, an orbit at a time, until no two orbits of edges join the same two of vertices.

    `facets` and the permutations in `group` are updated. Returns the edge that each new vertex
    bisects. That this ends, and leaves a simplicial quotient, is a fact about the three complexes
    that it is used on, and their tests show it.
    """
    stars: defaultdict[int, set[frozenset[int]]] = defaultdict(set)
    for facet in facets:
        for vertex in facet:
            stars[vertex].add(facet)

    def cost(edge: Simplex) -> tuple[int, Simplex]:
        return len(stars[edge[0]] & stars[edge[1]]), edge

    def images(edge: Simplex) -> list[Simplex]:
        return [tuple(sorted(g[v] for v in edge)) for g in group]

    def bisect(edge: Simplex, midpoint: int) -> None:
        for facet in stars[edge[0]] & stars[edge[1]]:
            facets.remove(facet)
            for vertex in facet:
                stars[vertex].remove(facet)
            for end in edge:
                facets.add(half := facet - {end} | {midpoint})
                for vertex in half:
                    stars[vertex].add(half)

    bisected: list[Simplex] = []
    while True:
        orbit = [min(column) for column in zip(*group, strict=True)]
        parallel: defaultdict[frozenset[int], set[Simplex]] = defaultdict(set)
        for u in set(orbit):
            for v in frozenset[int]().union(*stars[u]) - {u}:
                parallel[frozenset((u, orbit[v]))].add(min(images((u, v))))
        # Of parallel edges, the one in most facets stays whole.
        spare = [edge for edges in parallel.values() for edge in sorted(edges, key=cost)[:-1]]
        if not spare:
            return bisected
        for edge in sorted(spare, key=cost):
            midpoints = {e: len(group[0]) + i for i, e in enumerate(sorted(set(images(edge))))}
            for e, midpoint in midpoints.items():
                for g, image in zip(group, images(e), strict=True):
                    g.append(midpoints[image])
                bisect(e, midpoint)
                bisected.append(e)
